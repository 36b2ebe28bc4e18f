"""Shares a note's level between its instrument's volume and the track's `pan`.

A Lynx I ignores `pan`, so the balance of the parts is in their volumes, and only what changes from
note to note is in `pan`.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from chipsynthd.arrange.performance import Note

_FULL = 15
_GAIN_STEP_DB = 0.5  # parts that are closer than this can share an instrument


class Level(NamedTuple):
    gain_db: float
    pan: int


def levels_of(notes: Iterable[Note]) -> dict[Note, Level]:
    """The loudest sound of the song is as loud as its preset."""
    sides = {note: _sides(note) for note in notes}
    loudest: dict[tuple[int, str], float] = {}
    for note, gains in sides.items():
        loudest[note.part, note.preset] = max(loudest.get((note.part, note.preset), 0.0), *gains)
    top = max(loudest.values(), default=1.0)
    levels = {}
    for note, gains in sides.items():
        own = loudest[note.part, note.preset]
        left, right = (round(_FULL * gain / own) for gain in gains)
        gain_db = round(20 * math.log10(own / top) / _GAIN_STEP_DB) * _GAIN_STEP_DB
        levels[note] = Level(gain_db, left << 4 | right or 0x11)
    return levels


def _sides(note: Note) -> tuple[float, float]:
    """As the mixer pans, with constant power."""
    gain, angle = 10 ** (note.gain_db / 20), (1 + note.pan) * math.pi / 4
    return gain * math.cos(angle), gain * math.sin(angle)
