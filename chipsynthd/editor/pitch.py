"""The pitch that the page names. Two ways of finding it must agree, or it names none."""

import numpy as np
from numpy.typing import NDArray

from chipsynthd.plots import measure

_STRONG_DB = 15  # a line counts if it is this near the strongest
_LOWEST_HZ = 20
_TOLERANCE = 0.03
_NEAR_A_HARMONIC = 0.15  # of the way to the next
_HARMONIC_SHARE = 0.8  # of the power


def sure_hz(window: NDArray[np.float64], rate: int) -> float | None:
    """The period alone can mislead by a whole factor, and the lowest strong line says by which.

    A beeper's slow loop makes a wave repeat exactly only after several cycles, and a wave with a
    weak fundamental nearly repeats within one.
    """
    repeats_hz = measure.pitch_hz(window, rate) if window.any() else np.nan
    if np.isnan(repeats_hz):
        return None
    hz, sizes = measure.spectrum_db(window - window.mean(), rate)
    is_line = (sizes > np.roll(sizes, 1)) & (sizes >= np.roll(sizes, -1)) & (hz >= _LOWEST_HZ)
    lowest = hz[np.argmax(is_line & (sizes > sizes.max() - _STRONG_DB))]
    if not lowest:
        return None
    ratio = lowest / repeats_hz
    found = repeats_hz * round(ratio) if ratio > 1 else repeats_hz / round(1 / ratio)
    if abs(found - lowest) > _TOLERANCE * found + hz[1]:
        return None
    power, harmonics = 10 ** (sizes / 10), hz / found
    share = power[np.abs(harmonics - np.round(harmonics)) < _NEAR_A_HARMONIC].sum() / power.sum()
    return float(found) if found == repeats_hz or share > _HARMONIC_SHARE else None
