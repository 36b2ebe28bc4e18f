"""Reading files as people save them, and writing files whole or not at all."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from chipsynthd.model.errors import ChipsynthError

MAX_TEXT_BYTES = 4 << 20

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Read a whole file, refusing one over the limit without reading all of it."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ChipsynthError(f"cannot read it: {cause}", path, remedy="check the path") from None
    if len(data) > max_bytes:
        raise ChipsynthError(f"the file is larger than the limit of {max_bytes:,} bytes", path)
    return data


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Latin-1 with any line ending; lines end in LF after."""
    data = read_bytes(path, max_bytes)
    encoding = _wide_encoding(data)
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ChipsynthError(
                f"broken {encoding.upper()} text", path, remedy="save it as UTF-8"
            ) from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ChipsynthError("this is a binary file, where text was expected", path)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:16:2], data[1:16:2]
    if len(data) >= 4 and all(even) and not any(odd):
        return "utf-16-le"
    if len(data) >= 4 and all(odd) and not any(even):
        return "utf-16-be"
    return None


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path` and rename on success, so a failure leaves what was there before."""
    try:
        if path.exists() and not stat.S_ISREG(path.stat().st_mode):
            with path.open("wb") as file:  # a device or a pipe must not be replaced
                yield file
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name[:64]}.{os.getpid()}.part")
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise ChipsynthError(
            f"cannot write it: {error.strerror}", path, remedy="choose another place"
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)
