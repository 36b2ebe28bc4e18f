"""The library's slides, which move by whole steps, as near as they come to a slope."""

from functools import lru_cache
from typing import NamedTuple

from chipsynthd.formats.atmlib.writer.spans import MAX_STEP, whole_ticks
from chipsynthd.model import atmlib as atm

_MAX_STAIR_TICKS = atm.SLIDE_TICKS + 1
_TRIES = 3  # longer stairs would be truer, but their steps would be heard


class Stairs(NamedTuple):
    step: int = 0
    ticks: int = 1

    @property
    def command(self) -> bytes:
        if self.ticks == 1:
            return bytes((atm.SL_VOL, self.step & 0xFF))
        return bytes((atm.SL_VOL_ADV, self.step & 0xFF, self.ticks - 1))


class Ramp(NamedTuple):
    tick: int
    least: int
    most: int
    stairs: Stairs

    def bounds(self, tick: int) -> tuple[int, int]:
        """A counter that was left running holds the first step back by up to a whole stair."""
        step, ticks = self.stairs
        passed = tick - self.tick
        early, late = step * -(-passed // ticks), step * (max(passed - 1, 0) // ticks)
        return max(self.least + min(early, late), 0), max(self.most + max(early, late), 0)


@lru_cache(maxsize=4096)
def stairs_of(slope: float, own_ticks: float, tolerance: float) -> Stairs:
    """The shortest stairs that are near enough, since only those of one tick reload a volume."""
    rate = min(abs(slope), MAX_STEP)
    if rate * _MAX_STAIR_TICKS < 1:
        return Stairs(-1, _MAX_STAIR_TICKS) if slope < 0 else Stairs()
    counts = range(1, _TRIES + 1)
    if own_ticks >= 1.5 and rate * own_ticks >= 1.5:
        lengths = [own_ticks]
    else:
        lengths = [count / min(rate, 1) for count in counts]
    ticks = [whole_ticks(length, atm.SLIDE_TICKS) for length in lengths]
    tries = [Stairs(min(max(round(rate * each), 1), MAX_STEP), each) for each in ticks]
    step, length = min(tries, key=lambda s: max(abs(s.step / s.ticks / rate - 1), tolerance))
    return Stairs(step if slope > 0 else -step, length)


def way(distance: int, ticks: int, slack: float) -> list[tuple[Stairs, int]]:
    """Slides that go so far in so many ticks, each with its number of steps."""
    sign, size = (1 if distance > 0 else -1), min(abs(distance), MAX_STEP * ticks)
    if size < ticks:
        return [(Stairs(sign, min(ticks // size, _MAX_STAIR_TICKS)), size)]
    if not ticks:
        return []
    step, steeper = divmod(size, ticks)
    if min(steeper, ticks - steeper) <= slack:
        return [(Stairs(sign * round(size / ticks)), ticks)]
    return [(Stairs(sign * (step + 1)), steeper), (Stairs(sign * step), ticks - steeper)]
