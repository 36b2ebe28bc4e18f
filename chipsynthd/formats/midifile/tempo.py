"""A file's tempo map, which turns its ticks into seconds and its seconds into MIDI clocks."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chipsynthd.model.midi import CLOCKS_PER_BEAT

DEFAULT_TEMPO_US = 500_000
SMPTE_FLAG = 0x8000

_DROP_FRAME = 29

Floats = NDArray[np.float64]


class TempoMap:
    """From `times[i]` on, which is `clocks[i]` into the music, a beat lasts `tempos_us[i]`."""

    def __init__(self, division: int, ticks: ArrayLike, tempos_us: ArrayLike) -> None:
        """The first change is at tick 0. Of several at one tick, the last counts."""
        self._division = division
        self._ticks, chosen = np.unique(np.array(ticks, np.float64)[::-1], return_index=True)
        self.tempos_us = np.array(tempos_us, np.int64)[::-1][chosen]
        self._elapsed = _running_total(np.diff(self._ticks) * self.tempos_us[:-1])
        self.times = self.seconds(self._ticks)
        if division & SMPTE_FLAG:
            beats = _running_total(np.diff(self.times) * 1e6 / self.tempos_us[:-1])
            self.clocks = beats * CLOCKS_PER_BEAT
        else:
            self.clocks = self._ticks * CLOCKS_PER_BEAT / division

    def seconds(self, ticks: NDArray[np.int64] | Floats) -> Floats:
        """Sums of ticks times microseconds are whole numbers, so only the last division rounds."""
        if self._division & SMPTE_FLAG:
            frames, ticks_per_frame = 256 - (self._division >> 8), self._division & 0xFF
            return ticks / (ticks_per_frame * (30_000 / 1001 if frames == _DROP_FRAME else frames))
        span = np.searchsorted(self._ticks, ticks, side="right") - 1
        elapsed: Floats = self._elapsed[span] + (ticks - self._ticks[span]) * self.tempos_us[span]
        return elapsed / (self._division * 1e6)

    def beats_at(self, seconds: ArrayLike) -> Floats:
        span = np.searchsorted(self.times, seconds, side="right") - 1
        since = np.subtract(seconds, self.times[span]) * 1e6 / self.tempos_us[span]
        beats: Floats = self.clocks[span] / CLOCKS_PER_BEAT + since
        return beats

    def time_of_beats(self, beats: ArrayLike) -> Floats:
        known = self.clocks / CLOCKS_PER_BEAT
        span = np.searchsorted(known, beats, side="right") - 1
        since: Floats = np.subtract(beats, known[span]) * self.tempos_us[span] / 1e6
        return since + self.times[span]

    def between(self, begin: float, end: float) -> tuple[Floats, NDArray[np.int64], Floats]:
        """The times, tempos and clocks at `begin`, and at each later change before `end`."""
        first = max(int(np.searchsorted(self.times, begin, side="right")) - 1, 0)
        some = slice(first, max(int(np.searchsorted(self.times, end)), first + 1))
        times, tempos_us, clocks = self.times[some].copy(), self.tempos_us[some], self.clocks[some]
        clocks = clocks.copy()
        clocks[0] += (begin - times[0]) * 1e6 / tempos_us[0] * CLOCKS_PER_BEAT
        times[0] = begin
        return times, tempos_us, clocks


def _running_total(steps: Floats) -> Floats:
    return np.concatenate(([0.0], np.cumsum(steps)))
