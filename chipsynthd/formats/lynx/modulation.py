"""Vibrato and arpeggio as pitch against time.

The driver runs one script a channel, so the preset compiler cuts the script's waits at the corners
of these curves and sets the pitch there.
"""

from dataclasses import dataclass
from itertools import pairwise

from chipsynthd.formats.lynx.fields import SHORTEST_WAIT_TICKS
from chipsynthd.formats.yaml import Values


@dataclass(frozen=True)
class Modulation:
    """At rest for `delay` ticks, then at its first corner at `start`, then round and round."""

    corners: tuple[tuple[int, float], ...]  # ticks into the cycle, and cents
    cycle: int
    smooth: bool  # straight lines between the corners, or else steps
    delay: int = 0
    start: int = 0

    def wrapped(self, tick: int) -> int:
        """The earliest tick from which the curve goes on in the same way."""
        return tick if tick < self.start else self.start + (tick - self.start) % self.cycle

    def next_corner(self, tick: int) -> int:
        """The first that a wait from `tick` can reach."""
        earliest = tick + SHORTEST_WAIT_TICKS
        if earliest <= self.start:
            return self.delay if earliest <= self.delay else self.start
        return earliest + min((self.start + at - earliest) % self.cycle for at, _ in self.corners)

    def stretch(self, tick: int, ticks_left: int) -> int:
        """How long the next wait is, such that what it leaves can be waited for too."""
        length = self.next_corner(tick) - tick
        if self.smooth and length == ticks_left - 1 and length > SHORTEST_WAIT_TICKS:
            length -= 1  # the last two ticks then hear the corner and the tick after it
        return length if ticks_left - length >= SHORTEST_WAIT_TICKS else ticks_left

    def line(self, begin: int, end: int) -> tuple[float, float]:
        """Cents at both ends of a wait. The first that is heard is already one step along."""
        if not self.smooth:
            middle = self._cents((begin + end) // 2)
            return middle, middle
        first, last = self._cents(begin + 1), self._cents(end)
        return first - (last - first) / (end - begin - 1), last

    def _cents(self, tick: int) -> float:
        first_cents = self.corners[0][1]
        if tick < self.start:
            return first_cents * max(tick - self.delay, 0) / (self.start - self.delay)
        tick = self.wrapped(tick) - self.start
        lines = pairwise((*self.corners, (self.cycle, first_cents)))
        (begin, cents), (end, next_cents) = next(line for line in lines if tick < line[1][0])
        if not self.smooth:
            return cents
        return cents + (next_cents - cents) * (tick - begin) / (end - begin)


def modulation_of(values: Values) -> Modulation | None:
    vibrato, arpeggio = values["vibrato"], values["arpeggio"]
    if arpeggio:
        ticks, notes = arpeggio["ticks"], arpeggio["notes"]
        corners = tuple((index * ticks, 100 * note) for index, note in enumerate(notes))
        return Modulation(corners, ticks * len(notes), smooth=False)
    if vibrato and vibrato["cents"]:
        cycle = max(round(values["tick_hz"] / vibrato["hz"]), 2 * SHORTEST_WAIT_TICKS)
        corners = ((0, vibrato["cents"]), (cycle // 2, -vibrato["cents"]))
        delay = vibrato["delay"]
        start = delay + max(cycle // 4, SHORTEST_WAIT_TICKS)
        return Modulation(corners, cycle, smooth=True, delay=delay, start=start)
    return None
