"""Lengths that are written as note values, such as `1/8`, `1/8.` (dotted) or `1/8t` (triplet)."""

import re

from chipsynthd.model.fields import Text
from chipsynthd.model.midi import CLOCKS_PER_BEAT

_PATTERN = r"([1-9]|1[0-6]) */ *(16|32|1|2|4|8) *([.dDtT]?)"
_STRETCHES = {"": 1, ".": 3 / 2, "d": 3 / 2, "t": 2 / 3}

NOTE_VALUE = Text(12, _PATTERN, "a note value such as 1/8, 1/8. (dotted) or 1/8t (triplet)")


def clocks_of(note_value: str) -> float:
    [(count, unit, mark)] = re.findall(_PATTERN, note_value)
    return round(4 * CLOCKS_PER_BEAT * int(count) / int(unit) * _STRETCHES[mark.lower()], 1)
