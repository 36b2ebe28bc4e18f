"""Designs the band-limited step, for one output rate."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.stream import (
    DELAY_FRAMES,
    MOMENT_CENTRE,
    MOMENTS,
    PHASES,
    ROW_FRAMES,
    ROW_ZEROS,
    TAPS,
    StepFilter,
)

AUDIBLE_HZ = 20_000
KAISER_BETA = 8.6
# What that window needs to fall by 86 dB, as a share of the rate.
_TRANSITION = 5.5 / TAPS


def design_filter(target: StepFilter, rate: int) -> None:
    target.numpy[...] = _designed(rate).numpy


@lru_cache(maxsize=1)
def _designed(rate: int) -> StepFilter:
    """Its stop band starts where aliases would fold back into hearing."""
    stop = min(max(1 - AUDIBLE_HZ / rate, 0.5), 7 / 12)
    cutoff = stop - _TRANSITION / 2
    fine = 4 * PHASES
    times = np.arange(-TAPS // 2 * fine, TAPS // 2 * fine + 1) / fine
    # The window is smooth, and costly, so it is drawn through fewer points.
    window = np.interp(times, times[::16], np.kaiser(len(times[::16]), KAISER_BETA))
    impulse = np.sinc(2 * cutoff * times) * window
    step = np.concatenate([[0], np.cumsum(impulse[1:] + impulse[:-1])])
    step /= step[-1]

    def rows(fractions: NDArray[np.floating[Any]]) -> NDArray[np.float64]:
        places = np.arange(TAPS) - DELAY_FRAMES - fractions[:, None]
        changes = np.diff(np.interp(places, times, step), prepend=0, append=1)
        return np.pad(changes, ((0, 0), (ROW_ZEROS, 0)))

    target = StepFilter()
    target.steps.numpy[:-ROW_FRAMES] = rows(np.arange(PHASES + 1) / PHASES).ravel()
    nodes = MOMENT_CENTRE * np.cos(np.pi * (np.arange(MOMENTS) + 0.5) / MOMENTS)
    powers = np.vander(nodes, increasing=True)
    target.moments.numpy[:-ROW_FRAMES] = np.linalg.solve(
        powers, rows(nodes + MOMENT_CENTRE)
    ).ravel()
    return target
