"""What a file seems to hold, where its name does not say. The kind's reader has the last word."""

import os
import re
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.files import read_start, text_of_start
from chipsynthd.formats.kinds import FileKind

_SEARCHED_BYTES = 1 << 20

_WITH_SIGNATURES = (kinds.MIDI, kinds.WAV, kinds.XM)
# These must tell a kind with no help from its ending, so they ask for more than its own `mark`.
# The first that is found counts. `[^;\n]` keeps out of the comments of SASS and Z80 source.
_MARKS = {
    kinds.TRACKER_PROJECT: r'\A\s*+\{(?s:.*?)"(fxType|active)"\s*+:',
    kinds.C_SOURCE: r"^[^;\n]*?(\]\s*+(PROGMEM\s*+)?=\s*+\{|\bATM_[A-Z])",
    kinds.SASS: r"(?i)^[^\S\n]*+(\{[^\S\n]*+(;|$)|(waveform|frequency)[ \t,]++[$%\d])",
    kinds.ASSEMBLY: r"(?i)^[^;\n]*?\b((dw|defw)[ \t]++[\w#$]|ld[ \t]++(hl|sp),)",
    kinds.PROJECT: rf"^({'|'.join(kinds.PROJECT.keys)}):",
    kinds.SCENE: rf"^({'|'.join(kinds.SCENE.keys)}):",
    kinds.HEX: r"\A[\s,]*+(?:[0-9a-fA-F]{2}[\s,]*+)++\Z",
}


def content_of(path: Path) -> FileKind | None:
    """None unless it is a regular file, since a pipe can be read only once."""
    if not os.path.isfile(path):
        return None
    start = read_start(path, _SEARCHED_BYTES)
    for kind in _WITH_SIGNATURES:
        if kind.is_in(start[: kinds.HEAD_BYTES]):
            return kind
    text = text_of_start(start)
    if not text:
        return kinds.BYTES
    is_garbled = text.count("\ufffd") > len(text) // 4  # more than Latin-1's accents would be
    found = (kind for kind, mark in _MARKS.items() if re.search(mark, text, re.MULTILINE))
    return next(found, kinds.BYTES if is_garbled else kinds.TEXT)
