"""A song's one tempo, and the tick on which each moment of the music falls."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from statistics import median_low

import numpy as np

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Performance
from chipsynthd.arrange.ticks import Clock, make_clock
from chipsynthd.model import atmlib as atm

TEMPOS = range(1, 256)

_USUAL_TEMPOS = range(36, 101)
_BEST_TEMPO = 50  # drums want more, and slow fades and long notes take fewer bytes with less
_COST_OF_AN_OCTAVE = 0.1  # from that tempo, as a share of the notes that fall between ticks
_COST_OF_ERROR = 4.0
_MOST_ERROR = 0.0055  # of the tempo
_ON_A_TICK = 0.12
_FIRST_TICK_SECONDS = 1 / atm.DEFAULT_TEMPO  # whatever the tempo


def tick_hz_of(tempo: int) -> float:
    return atm.RATE_HZ / (atm.RATE_HZ // tempo)


def _best_clock(arrangement: Arrangement, tempos: Iterable[int]) -> tuple[int, Clock]:
    """The one at which most beats and notes fall on whole ticks, since repeats are then equal."""
    performance, notes = arrangement.performance, list(chain(*arrangement.lanes))
    beats = [beat for bar in performance.bars for beat in bar.beats]
    starts = [*beats, *(note.start for note in notes)]
    times = np.array([*starts, *starts, *(note.end for note in notes if not note.one_shot)])

    def cost(choice: tuple[int, Clock]) -> float:
        tempo, clock = choice
        ticks = np.interp(times, clock.times, clock.ticks)
        between = np.mean(abs(ticks - ticks.round()) > _ON_A_TICK)
        distance = _COST_OF_AN_OCTAVE * abs(np.log2(tempo / _BEST_TEMPO))
        return float(between + distance + _COST_OF_ERROR * _tempo_error(clock, tempo))

    return min(((t, clock) for t in tempos for clock in _even_clocks(performance, t)), key=cost)


def _even_clocks(performance: Performance, tempo: int) -> Iterator[Clock]:
    """One that gives each bar whole ticks, and if it is near enough one that does so for beats."""
    hz = tick_hz_of(tempo)
    yield make_clock(performance, hz, even_bars=True)
    beat = median_low(bar.beats[1] - bar.beats[0] for bar in performance.bars)
    if abs(round(beat * hz) - beat * hz) < beat * hz * _MOST_ERROR:
        clock = make_clock(performance, round(beat * hz) / beat, even_bars=True)
        if _tempo_error(clock, tempo) <= _MOST_ERROR:
            yield clock


def _tempo_error(clock: Clock, tempo: int) -> float:
    """Of its worst stretch."""
    rates = np.diff(clock.ticks) / np.diff(clock.times)
    return float(abs(rates / tick_hz_of(tempo) - 1).max())


@dataclass(frozen=True)
class Timing:
    tempo: int
    clock: Clock
    skipped: int  # ticks that are left out at the start, to make up for the long first one
    end: int
    loop: int | None

    @classmethod
    def of(cls, arrangement: Arrangement, tempo: int | None, even_bars: bool) -> "Timing":
        performance = arrangement.performance
        tempo, clock = _best_clock(arrangement, [tempo] if tempo else _USUAL_TEMPOS)
        if not even_bars:
            clock = make_clock(performance, tick_hz_of(tempo), even_bars)
        skipped = max(round(_FIRST_TICK_SECONDS * clock.hz) - 1, 0)
        loop = None if performance.loop_start is None else _nearest(clock, performance.loop_start)
        if loop is not None and loop <= skipped:  # later rounds need every tick
            skipped = 0
        end = max(_nearest(clock, performance.seconds) - skipped, 1)
        loop = None if loop is None else min(loop - skipped, end - 1)
        return cls(tempo, clock, skipped, end, loop)

    @property
    def hz(self) -> float:
        return tick_hz_of(self.tempo)

    def tick(self, seconds: float) -> int:
        return min(max(_nearest(self.clock, seconds) - self.skipped, 0), self.end)

    def heard_at(self, tick: int) -> float:
        """On the performance's own time."""
        return self.clock.seconds(self.length(tick) * self.hz)

    def length(self, ticks: int) -> float:
        """Of so many ticks from the start, in seconds."""
        return _FIRST_TICK_SECONDS + (ticks - 1) / self.hz if ticks else 0.0


def _nearest(clock: Clock, seconds: float) -> int:
    """ATMlib is heard on the very tick of a command, so it has no need to be early."""
    return clock.tick(seconds + (0.5 / clock.hz if clock.bias < 0.5 else 0.0))
