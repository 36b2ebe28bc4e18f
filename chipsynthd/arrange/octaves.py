"""Brings notes into a machine's range of pitch, and keeps the shape of each part if it can."""

import math
from collections import defaultdict
from collections.abc import Callable

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Note

_MOST_OCTAVES = 5
# A part stays where it was written if no more than this share of its notes has to be folded.
_FEW = 0.02


def octave_shifts(
    arrangement: Arrangement, range_of: Callable[[Note], tuple[float, float] | None]
) -> dict[int, int]:
    """The octaves by which each note goes up, by its number.

    `range_of` gives the lowest and highest pitch that can be played, or None if any will do.
    """
    shifts: dict[int, int] = {}
    parts: dict[tuple[int, int], dict[int, range]] = defaultdict(dict)
    for lane in arrangement.lanes:
        for note in lane:
            shifts[note.number] = 0
            if limits := range_of(note):
                line = parts[note.part, note.key if note.is_hit else -1]
                line[note.number] = _fitting(note, *limits)
    for fitting in parts.values():
        whole = _shift_of_part(list(fitting.values()))
        for number, octaves in fitting.items():
            shifts[number] = min(max(whole, octaves[0]), octaves[-1])
    return shifts


def _fitting(note: Note, lowest: float, highest: float) -> range:
    """If the whole of a bend or a chord cannot fit, its own pitch must."""
    steps = [0.0, *note.chord, *(move.cents / 100 for move in note.moves)]
    for below, above in ((min(steps), max(steps)), (0.0, 0.0)):
        first = math.ceil((lowest - note.pitch - below) / 12)
        last = math.floor((highest - note.pitch - above) / 12)
        if first <= last:
            break
    return range(first, max(first, last) + 1)


def _shift_of_part(fitting: list[range]) -> int:
    def folded(shift: int) -> int:
        return sum(shift not in octaves for octaves in fitting)

    if folded(0) <= _FEW * len(fitting):
        return 0
    return min(sorted(range(-_MOST_OCTAVES, _MOST_OCTAVES + 1), key=abs), key=folded)
