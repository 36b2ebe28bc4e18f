"""The one file that the editor writes. The page sees it as plain text with LF line ends."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import kinds
from chipsynthd.formats.files import MAX_TEXT_BYTES, decode_text, lossless_encoding, read_bytes
from chipsynthd.formats.writing import Output, write_files
from chipsynthd.model.errors import ChipsynthError

NEW_BANK = "# Presets from `chipsynthd edit`. Edit at will.\nversion: 1\n\npresets: {}\n"

_LINE_END = re.compile(r"(\r\r\n|\r\n|\r|\n)")
_MARKS_AND_BODY = re.compile(r"(?s)(\ufeff*)(.*?)(\x1a*)")
_BIG_ENDIAN_MARKS = (codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


class Version(NamedTuple):
    text: str
    stamp: str  # tells one content of the file from another
    is_new: bool = False  # there is no file, or an empty one


@dataclass(frozen=True)
class BankFile:
    path: Path

    def read(self) -> Version:
        data = self._bytes()
        return Version(decode_text(data, self.path) if data else NEW_BANK, _stamp(data), not data)

    def stamp(self) -> str:
        return _stamp(self._bytes())

    def write(self, text: str, stamp: str) -> tuple[Version, list[str]]:
        """If the file no longer has that stamp, a backup keeps it, and a line says so."""
        old, told = self._bytes(), list[str]()
        new = in_form_of(old, text, self.path)
        if len(new) > MAX_TEXT_BYTES:
            message = f"the bank is larger than the limit of {MAX_TEXT_BYTES:,} bytes"
            raise ChipsynthError(message, self.path)
        if new != old:
            seen = old if _stamp(old) == stamp else b""
            output = Output(self.path, kinds.BANK, is_update=True, supersedes=seen)
            write_files([(output, new)], told.append)
        return Version(text, _stamp(new)), told

    def _bytes(self) -> bytes:
        if not os.path.exists(self.path):
            return b""
        if not os.path.isfile(self.path):
            raise ChipsynthError("this is not an ordinary file", self.path, remedy="name a bank")
        return read_bytes(self.path, MAX_TEXT_BYTES)


def _stamp(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def in_form_of(old: bytes, text: str, path: Path) -> bytes:
    """`text` in the old file's encoding, where each line that stays keeps its own ending."""
    try:
        if decode_text(old, path) == text:
            return old
    except ChipsynthError:
        old = b""
    encoding = _encoding(old)
    parts = _MARKS_AND_BODY.fullmatch(old.decode(encoding, errors="replace"))
    assert parts
    pieces = _LINE_END.split(parts[2])
    lines, old_lines, old_ends = text.split("\n"), pieces[::2], pieces[1::2]
    ends = [max(set(old_ends), key=old_ends.count, default="\n")] * len(lines)
    if len(set(old_ends)) > 1:
        for _, was, was_end, now, now_end in SequenceMatcher(None, old_lines, lines).get_opcodes():
            kept = old_ends[was:was_end][: now_end - now]
            ends[now : now + len(kept)] = kept
    ends[-1] = ""
    whole = parts[1] + "".join(map(str.__add__, lines, ends)) + parts[3]
    try:
        return whole.encode(encoding)
    except UnicodeEncodeError:
        return whole.encode()


def _encoding(data: bytes) -> str:
    """One that leaves a byte order mark in the text, so that it is written back as it was."""
    encoding = lossless_encoding(data)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if data.startswith(_BIG_ENDIAN_MARKS) else "-le")
    return "cp1252" if encoding == "latin-1" else encoding
