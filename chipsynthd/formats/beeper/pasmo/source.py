"""Source lines with their places, and the files that a source includes."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

from chipsynthd.formats import files
from chipsynthd.formats.beeper.pasmo.tokens import Token, tokenize
from chipsynthd.model.beeper import MEMORY_SIZE
from chipsynthd.model.errors import ChipsynthError, CodeError, Place

MAX_SOURCE_BYTES = 1 << 20
MAX_ALL_BYTES = 2 << 20  # of a source and all that it includes
MAX_LINES = 100_000  # likewise, and without the empty ones


@dataclass
class Line:
    """A line is cut into tokens when first needed, so `if 0` can hide any text."""

    place: Place
    text: str

    @cached_property
    def tokens(self) -> list[Token]:
        return tokenize(self.text)

    @cached_property
    def opening(self) -> list[Token]:
        """Enough tokens to see whether the line opens or closes a block: label, colon and word."""
        try:
            return self.tokens[:3]
        except CodeError:
            return []


def numbered_lines(texts: Iterable[str], file: Path | None = None) -> list[Line]:
    return [Line(Place(file, n), text) for n, text in enumerate(texts, 1) if text.strip()]


class Sources:
    """Reads each file once, however many passes and includes ask for it."""

    def __init__(self) -> None:
        self._lines: dict[Path, list[Line]] = {}
        self._binaries: dict[Path, bytes] = {}
        self._found: dict[tuple[str, tuple[Path, ...]], Path] = {}
        self._size = self._line_count = 0

    def _count(self, size: int, path: Path) -> None:
        self._size += size
        if self._size > MAX_ALL_BYTES:
            message = f"the song's files come to more than the limit of {MAX_ALL_BYTES:,} bytes"
            raise ChipsynthError(message, path, remedy="include less")

    def lines(self, path: Path) -> list[Line]:
        if path not in self._lines:
            text = files.read_text(path, MAX_SOURCE_BYTES)
            self._count(len(text), path)
            texts = text.split("\n")
            self._line_count += sum(1 for line in texts if line.strip())
            if self._line_count > MAX_LINES:
                message = f"the song's files have more than the limit of {MAX_LINES:,} lines"
                raise ChipsynthError(message, path, remedy="put more data on each")
            self._lines[path] = numbered_lines(texts, path)
        return self._lines[path]

    def all_lines(self) -> Iterator[Line]:
        """The lines of every file read so far."""
        return chain.from_iterable(self._lines.values())

    def binary(self, path: Path) -> bytes:
        if path not in self._binaries:
            try:
                data = files.read_bytes(path, MEMORY_SIZE)
                self._count(len(data), path)
            except ChipsynthError as error:
                raise CodeError(str(error)) from None
            self._binaries[path] = data
        return self._binaries[path]

    def find(self, name: str, beside: tuple[Path, ...]) -> Path:
        """The file called `name` in the folder of one of the files `beside`."""
        if (name, beside) not in self._found:
            candidates = (_as_on_windows(file.parent, name) for file in beside)
            found = next((path for path in candidates if os.path.isfile(path)), None)
            if found is None:
                raise CodeError(
                    f"cannot find the file '{name[:200]}'", remedy="put it beside the song"
                )
            self._found[name, beside] = found
        return self._found[name, beside]


def _as_on_windows(folder: Path, name: str) -> Path:
    """Follow a name whose slashes and letter case may only have been right on Windows."""
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        if not os.path.exists(path / part):
            try:
                part = next(
                    (n for n in sorted(os.listdir(path)) if n.lower() == part.lower()), part
                )
            except OSError:
                return folder / name
        path /= part
    return path
