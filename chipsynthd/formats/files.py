"""Reading files as people save them. Every input is opened here."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from chipsynthd.formats.ledger import note_input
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
_NOT_IN_TEXT = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open an input, which nothing may then be written over."""
    note_input(path)
    try:
        with _open(path) as file:
            yield file
    except OSError as error:
        raise _unreadable(path, error.strerror or error) from None


def _open(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except ValueError as error:  # a name with a NUL in it
        raise _unreadable(path, error) from None


def _unreadable(path: Path, cause: object) -> ChipsynthError:
    return ChipsynthError(f"cannot read it: {cause}", path, remedy="check the path")


def read_start(path: Path, count: int) -> bytes:
    """The first bytes of a file, or all of a shorter one."""
    with reading(path) as file:
        return file.read(count)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Read a whole file, refusing one over the limit without reading all of it."""
    with reading(path) as file:
        if os.fstat(file.fileno()).st_size <= max_bytes:
            data = file.read(max_bytes + 1)  # a pipe does not tell its size
            if len(data) <= max_bytes:
                return data
    raise ChipsynthError(f"the file is larger than the limit of {max_bytes:,} bytes", path)


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Latin-1 with any line ending; lines end in LF after."""
    return decode_text(read_bytes(path, max_bytes), path)


def decode_text(data: bytes, path: Path) -> str:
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
    return _tidied(text)


def text_of_start(data: bytes) -> str | None:
    """A file's first bytes as text, good enough to tell its kind. None if they are not text."""
    text = data.decode(_wide_encoding(data) or "utf-8", errors="replace")
    return None if _NOT_IN_TEXT.search(text) else _tidied(text)


def lossless_encoding(data: bytes) -> str:
    """One in which a text file's bytes can be decoded, and encoded again as they were."""
    try:
        encoding = _wide_encoding(data) or "utf-8"
        data.decode(encoding)
    except UnicodeDecodeError:
        return "latin-1"
    return encoding


def _tidied(text: str) -> str:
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
