"""The note table as it sounds, and a note's bends as a few straight lines on it."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from chipsynthd.arrange.performance import Note
from chipsynthd.model import atmlib as atm

# The table is 80 cents flat of its names, so the note above is the nearer: 20 cents sharp.
KEY_OF_NOTE_0 = atm.KEY_OF_NOTE_0 - 1

LATE_TICKS = 2  # by which a slide can trail a sudden move

_HOLD_SECONDS = 0.1  # a pitch that stays for this long is no part of a slide
_NEAR_SEMITONES = 0.02


class Knot(NamedTuple):
    """From this tick on. Its pitch is a place on the note table, which may lie between notes."""

    tick: int
    pitch: float
    rate: float = 0.0  # in a tick

    def at(self, tick: int) -> float:
        return self.pitch + self.rate * (tick - self.tick)


def key_of(increment: float) -> float:
    """The MIDI note that an increment sounds."""
    return 69 + 12 * math.log2(max(increment, 1) * atm.RATE_HZ / 0x10000 / 440)


_SHARPNESS = key_of(440) - KEY_OF_NOTE_0 - atm.NOTE_TABLE.index(440)
LOWEST_KEY, HIGHEST_KEY = KEY_OF_NOTE_0 + 0.75, KEY_OF_NOTE_0 + atm.LAST_NOTE + 0.5


def increment_of(pitch: float) -> int:
    return min(round(440 * 2 ** ((pitch - atm.NOTE_TABLE.index(440)) / 12)), atm.NOTE_TABLE[-1])


def nearest_note(key: float) -> int:
    """It may lie outside the table."""
    return round(key - KEY_OF_NOTE_0 - _SHARPNESS)


def folded(note: int) -> int:
    """Brought into the table by octaves."""
    return note + 12 * (max(math.ceil((1 - note) / 12), 0) + min((atm.LAST_NOTE - note) // 12, 0))


def keys_by_tick(note: Note, hz: float, ticks: int) -> dict[int, float]:
    """The key that is wanted from each tick at which it changes."""
    key = note.pitch
    keys = {0: key} | {round(move.seconds * hz): key + move.cents / 100 for move in note.moves}
    steps = [step for step in keys.items() if step[0] < ticks]
    return dict([steps[0], *(after for before, after in pairwise(steps) if after[1] != before[1])])


def error(increment: int, key: float) -> float:
    """In cents, and not counting octaves."""
    return ((key_of(increment) - key + 6) % 12 - 6) * 100


def errors(keys: dict[int, float], increments: Sequence[int]) -> list[float]:
    """At each tick. A move that is under way, or a little early or late, is not out of tune."""
    wanted = list(accumulate(range(len(increments)), lambda key, t: keys.get(t, key), initial=0.0))
    found = []
    for at, increment in enumerate(increments, 1):
        near = [error(increment, key) for key in wanted[max(at - LATE_TICKS, 1) : at + 2]]
        found.append(0.0 if min(near) < 0 < max(near) else min(near, key=abs))
    return found


def knots_of(keys: dict[int, float], hz: float, tolerance_cents: float) -> list[Knot]:
    """Whole semitones are new notes. Anything else slides, as sharp as the notes around it."""
    if all(_is_whole(key - keys[0]) for key in keys.values()):
        return [Knot(tick, nearest_note(key)) for tick, key in keys.items()]
    points = [Knot(tick, key - KEY_OF_NOTE_0) for tick, key in keys.items()]
    slides = [points[:1]]
    for before, point in pairwise(points):
        if _is_whole(point.pitch - before.pitch):
            slides.append([point])
        elif point.tick - before.tick > max(_HOLD_SECONDS * hz, 1):
            slides.append([Knot(point.tick - 1, before.pitch), point])
        else:
            slides[-1].append(point)
    return [knot for slide in slides for knot in _straightened(slide, tolerance_cents / 100)]


def _is_whole(semitones: float) -> bool:
    return abs(semitones - round(semitones)) < _NEAR_SEMITONES


def _straightened(points: Sequence[Knot], tolerance: float) -> list[Knot]:
    """Each line goes on for as long as it passes near all the points that it stands for."""
    knots = [points[0]]
    least, most = -math.inf, math.inf
    for before, point in pairwise(points):
        if not least <= _rate(knots[-1], point) <= most:
            knots.append(before)
            least, most = -math.inf, math.inf
        rate, slack = _rate(knots[-1], point), tolerance / (point.tick - knots[-1].tick)
        least, most = max(least, rate - slack), min(most, rate + slack)
    knots += points[1:][-1:]
    return [*(knot._replace(rate=_rate(knot, after)) for knot, after in pairwise(knots)), knots[-1]]


def _rate(knot: Knot, after: Knot) -> float:
    return (after.pitch - knot.pitch) / (after.tick - knot.tick)
