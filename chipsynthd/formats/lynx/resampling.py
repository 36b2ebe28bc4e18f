"""A change of rate through a Kaiser-windowed sinc, a stretch of the input at a time.

The stop band, 70 dB down, begins at the lower rate's Nyquist frequency.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Signal = NDArray[np.float64]

_HALF_WIDTH = 24
_CUTOFF = 0.91
_KAISER_BETA = 6.8
_TABLE_POINTS = 8193
_MAX_WEIGHTS = 1 << 21  # enough for every phase of every usual rate
_STRETCH_FRAMES = 1 << 18
_CHUNK_PRODUCTS = 1 << 15  # these stay in the processor's cache


class _Filter:
    """A row of weights for each phase: each place between two inputs at which an output can fall.

    An odd rate has too many phases to keep, and gets the nearest of some 40,000 for each cycle of
    the lower rate. A row is worked out when it is first needed.
    """

    def __init__(self, step: Fraction) -> None:
        self._scale = max(float(step), 1.0)  # input samples in one sample of the lower rate
        self.reach = math.ceil(_HALF_WIDTH * self._scale)
        self._taps = np.arange(-self.reach, self.reach + 1)
        self.phases = min(step.denominator, _MAX_WEIGHTS // len(self._taps))
        self._grid = np.linspace(-_HALF_WIDTH, _HALF_WIDTH, _TABLE_POINTS)
        window = np.kaiser(_TABLE_POINTS, _KAISER_BETA)
        self._table = np.sinc(_CUTOFF * self._grid) * window * _CUTOFF / self._scale
        self._rows = np.empty((self.phases, len(self._taps)))
        self._is_known = np.zeros(self.phases, bool)

    def apply(self, signal: Signal, starts: NDArray[np.int64], phases: NDArray[np.int64]) -> Signal:
        new = np.unique(phases[~self._is_known[phases]])
        distances = (self._taps - new[:, None] / self.phases) / self._scale
        self._rows[new] = np.interp(distances, self._grid, self._table, left=0, right=0)
        self._is_known[new] = True
        windows = sliding_window_view(signal, len(self._taps))
        result = np.empty(len(starts))
        count = max(_CHUNK_PRODUCTS // len(self._taps), 1)
        for at in range(0, len(starts), count):
            part = slice(at, at + count)
            result[part] = np.einsum("ij,ij->i", windows[starts[part]], self._rows[phases[part]])
        return result


_filter = lru_cache(maxsize=6)(_Filter)


def resample(read: Callable[[int, int], Signal], step: Fraction, length: int) -> Signal:
    """`length` outputs, `step` inputs apart. `read(begin, end)` gives 0 outside the input."""
    sinc = _filter(step)
    result = np.empty(length)
    count = int(_STRETCH_FRAMES / max(float(step), 1))
    for at in range(0, length, count):
        outputs = np.arange(at, min(at + count, length), dtype=np.int64)
        whole, part = np.divmod(outputs * step.numerator, step.denominator)
        nearest = (part * sinc.phases + step.denominator // 2) // step.denominator
        centres, phases = whole + nearest // sinc.phases, nearest % sinc.phases
        signal = read(int(centres[0]) - sinc.reach, int(centres[-1]) + sinc.reach + 1)
        result[at : at + count] = sinc.apply(signal, centres - centres[0], phases)
    return result
