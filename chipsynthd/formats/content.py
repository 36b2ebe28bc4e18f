"""What a file seems to hold, where its name does not say. The kind's reader has the last word."""

import os
import re
from enum import Enum
from pathlib import Path

from chipsynthd.formats.files import read_start, text_of_start

XM_SIGNATURE = b"Extended Module:"

_SEARCHED_BYTES = 1 << 20


class Content(Enum):
    MIDI = "a MIDI file"
    WAV = "a WAV file"
    XM = "an XM module"
    BYTES = "a binary file"
    TRACKER_PROJECT = "an ATMlib tracker project"
    C = "C source"
    SASS = "a SASS script"
    ASSEMBLY = "Z80 source"
    PROJECT = "a HandyMusic project"
    HEX = "a block in hex"
    TEXT = "text"


_SIGNATURES = {
    Content.MIDI: rb"MThd|RIFF....RMID",
    Content.WAV: rb"(RIFF|RF64)....WAVE",
    Content.XM: XM_SIGNATURE,
}
# The first that is found counts. `[^;\n]` keeps out of the comments of SASS and Z80 source.
_MARKS = {
    Content.TRACKER_PROJECT: r'\A\s*+\{(?s:.*?)"(fxType|active)"\s*+:',
    Content.C: r"^[^;\n]*?(\]\s*+(PROGMEM\s*+)?=\s*+\{|\bATM_[A-Z])",
    Content.SASS: r"(?i)^[^\S\n]*+(\{[^\S\n]*+(;|$)|(waveform|frequency)[ \t,]++[$%\d])",
    Content.ASSEMBLY: r"(?i)^[^;\n]*?\b((dw|defw)[ \t]++[\w#$]|ld[ \t]++(hl|sp),)",
    Content.PROJECT: r"^(sfx|music|songs):",
    Content.HEX: r"\A[\s,]*+(?:[0-9a-fA-F]{2}[\s,]*+)++\Z",
}


def content_of(path: Path) -> Content | None:
    """None unless it is a regular file, since a pipe can be read only once."""
    if not os.path.isfile(path):
        return None
    start = read_start(path, _SEARCHED_BYTES)
    for content, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return content
    text = text_of_start(start)
    if not text:
        return Content.BYTES
    is_garbled = text.count("\ufffd") > len(text) // 4  # more than Latin-1's accents would be
    found = (content for content, mark in _MARKS.items() if re.search(mark, text, re.MULTILINE))
    return next(found, Content.BYTES if is_garbled else Content.TEXT)
