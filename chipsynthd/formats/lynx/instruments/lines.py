"""The fewest straight lines that stay between two bounds, as the driver draws lines."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.lynx.bytecode import ONE
from chipsynthd.formats.lynx.instruments.course import Floats, Ints

_STARTS = np.linspace(0, 1, 13)
_FIRST_LOOK_TICKS = 96
_LONGEST_TICKS = 4096


class Band(NamedTuple):
    """For each tick, the value wanted and the whole values that will do."""

    wanted: Floats
    low: Ints
    high: Ints

    def part(self, begin: int, end: int) -> "Band":
        return Band(self.wanted[begin:end], self.low[begin:end], self.high[begin:end])


class Line(NamedTuple):
    """The first value heard is one step along, and fractions are dropped."""

    start: int
    step: int  # in 1/256ths
    strays: bool = False  # from its band

    def worst_error(self, wanted: Floats) -> float:
        values = self.start + self.step * np.arange(1, len(wanted) + 1) // ONE
        return float(np.abs(values - wanted).max())


class Breaks(NamedTuple):
    """The ticks at which a new line may start, with one more for the end."""

    allowed: NDArray[np.bool_]
    liked: Ints  # those at which it leaves a loop whole

    def choose(self, begin: int, reach: int) -> int:
        if reach == len(self.allowed) - 1:
            return reach
        liked = self.liked[(self.liked > begin + 1) & (self.liked <= reach)]
        if len(liked):
            return int(liked[-1])
        later = np.flatnonzero(self.allowed[begin + 2 :]) + begin + 2
        if not len(later):
            return len(self.allowed) - 1
        return int(later[max(int(later.searchsorted(reach, "right")) - 1, 0)])

    def can_move_back(self, tick: int, before: int) -> bool:
        """Whether the break at `tick` can be a tick sooner, if the last one is at `before`."""
        return tick - before > 2 and bool(self.allowed[tick - 1])


class _Fan:
    """For each of a few starts, the steps that stay in a band up to each tick."""

    def __init__(self, band: Band, limits: tuple[int, int]) -> None:
        second = min(1, len(band.low) - 1)
        low, high = 2 * band.low[0] - band.high[second] - 1, 2 * band.high[0] - band.low[second] + 1
        aim = 2 * band.wanted[0] - band.wanted[second]
        spread = np.append(low + (high - low) * _STARTS, (aim, aim + 1, band.low[0], band.high[0]))
        self.starts = np.minimum(np.maximum(np.rint(spread), limits[0]), limits[1])[:, None]
        self.ticks = np.arange(1.0, len(band.low) + 1)
        least = np.ceil((band.low - self.starts) * ONE / self.ticks)
        most = np.floor(((band.high + 1 - self.starts) * ONE - 1) / self.ticks)
        self.least = np.maximum.accumulate(least, axis=1)
        self.most = np.minimum.accumulate(most, axis=1)
        self.reaches = (self.least <= self.most).sum(axis=1)

    def best(self, wanted: Floats) -> Line | None:
        count = len(wanted)
        fits = self.reaches >= count
        if not fits.any():
            return None
        ticks, rises = self.ticks[:count], wanted + 0.5 - self.starts[fits]
        steps = np.rint(rises @ ticks * ONE / (ticks @ ticks))
        steps = np.minimum(
            np.maximum(steps, self.least[fits, count - 1]), self.most[fits, count - 1]
        )
        best = ((steps[:, None] * ticks / ONE - rises) ** 2).sum(axis=1).argmin()
        return Line(int(self.starts[fits][best, 0]), int(steps[best]))


def _flat_reach(band: Band) -> int:
    return int((np.maximum.accumulate(band.low) <= np.minimum.accumulate(band.high)).sum())


def _flat(band: Band) -> Line:
    return Line(int(min(max(round(band.wanted.mean()), band.low.max()), band.high.min())), 0)


def _nearest(wanted: Floats, limits: tuple[int, int]) -> Line:
    """For ticks that no line fits. It stays between the least and the greatest that is wanted."""
    if len(wanted) > 1:
        slope, first = np.polyfit(np.arange(len(wanted)), wanted, 1)
        low, high = round(wanted.min()), round(wanted.max())
        first, last = np.clip([first, first + slope * (len(wanted) - 1)], low, high)
        start = int(np.clip(round(first - (last - first) / (len(wanted) - 1)), *limits))
        step = int((round(last) - start + 0.5) * ONE / len(wanted))
        if low <= start + step // ONE <= high:
            return Line(start, step, strays=True)
    return Line(round(wanted.mean()), 0, strays=True)


def _longest(band: Band, begin: int, breaks: Breaks, limits: tuple[int, int]) -> tuple[Line, int]:
    """The line that starts at `begin`, and where it ends."""
    count = len(band.low)
    rest = band.part(begin, count)
    flat_reach = _flat_reach(rest.part(0, _FIRST_LOOK_TICKS))
    if flat_reach == _FIRST_LOOK_TICKS:
        flat_reach = _flat_reach(rest)
    if begin + flat_reach == count and np.ptp(rest.wanted) < 1:
        return _flat(rest), count
    fan = _Fan(rest.part(0, _FIRST_LOOK_TICKS), limits)
    if fan.reaches.max() == _FIRST_LOOK_TICKS:
        fan = _Fan(rest.part(0, _LONGEST_TICKS), limits)
    end = breaks.choose(begin, begin + max(int(fan.reaches.max()), flat_reach))
    part = band.part(begin, end)
    is_flat = end - begin <= flat_reach
    line = None if is_flat and np.ptp(part.wanted) < 1 else fan.best(part.wanted)
    return line or (_flat(part) if is_flat else _nearest(part.wanted, limits)), end


def fit(band: Band, breaks: Breaks, limits: tuple[int, int]) -> dict[int, Line]:
    """Lines by their first tick. `limits` bound the value that one starts from."""
    lines: dict[int, Line] = {}
    begin = 0
    while begin < len(band.low):
        line, end = _longest(band, begin, breaks, limits)
        if line.strays and lines and breaks.can_move_back(begin, max(lines)):
            # Three ticks cannot be split, but with one from the line before they are two and two.
            first, middle = _longest(band, begin - 1, breaks, limits)
            if middle < end and not first.strays:
                lines[begin - 1], begin = first, middle
                continue
        lines[begin], begin = line, end
    return lines
