"""Clocks, which turn the seconds of a performance into the ticks of a driver."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from chipsynthd.arrange.performance import Performance

TEMPO_TOLERANCE = 0.005  # of a stretch of even bars

_SLACK_TICKS = 0.02  # a note's time is rounded to a frame, which must not move it over a tick


@dataclass(frozen=True)
class Clock:
    """At each of `times` it is exactly the tick in `ticks`, and it runs evenly between them."""

    hz: float
    times: Sequence[float]
    ticks: Sequence[float]
    bias: float  # added before rounding down

    def tick(self, seconds: float) -> int:
        return math.floor(_between(self.times, self.ticks, seconds) + self.bias)

    def ticks_between(self, start: float, end: float) -> int:
        return round(
            _between(self.times, self.ticks, end) - _between(self.times, self.ticks, start)
        )

    def seconds(self, tick: float) -> float:
        """On the performance's own time."""
        return _between(self.ticks, self.times, tick)


def _between(known: Sequence[float], wanted: Sequence[float], value: float) -> float:
    index = min(max(bisect_right(known, value), 1), len(known) - 1)
    share = (value - known[index - 1]) / (known[index] - known[index - 1])
    return wanted[index - 1] + share * (wanted[index] - wanted[index - 1])


def make_clock(performance: Performance, hz: float, even_bars: bool) -> Clock:
    """An exact clock is never late, since a driver takes up to a tick to make a note heard.

    With `even_bars`, equal bars get equal ticks, and the tempo moves by `TEMPO_TOLERANCE` at most.
    """
    if not even_bars:
        return Clock(hz, (0.0, 1.0), (0.0, hz), _SLACK_TICKS)
    times, ticks = [0.0], [0.0]
    for start, end in pairwise([*(bar.start for bar in performance.bars), performance.seconds]):
        length = (end - times[-1]) * hz
        whole = math.floor(length + 0.5 + _SLACK_TICKS)
        if end > start and whole and abs(whole - length) <= length * TEMPO_TOLERANCE:
            times.append(end)
            ticks.append(ticks[-1] + whole)
    times.append(max(performance.seconds, times[-1]) + 1.0)
    ticks.append(ticks[-1] + (times[-1] - times[-2]) * hz)
    return Clock(hz, times, ticks, 0.5 + _SLACK_TICKS)
