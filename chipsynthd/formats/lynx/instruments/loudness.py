"""Volume to level and back. An integrated wave clips, so its level is not in proportion."""

from functools import lru_cache

import numpy as np

from chipsynthd.formats.lynx.instruments.course import Floats, Ints, waveform_of
from chipsynthd.model.handymusic import SHIFT_MASK

LOUDEST = 127
_VOLUMES = np.arange(LOUDEST + 1)
_MOST_STEPS = 512  # enough of a noise to know its level
_SETTLING_CYCLES = 2
_CLIPPED_SHARE = 0.9


def ratio_of(db: float) -> float:
    return float(10 ** (db / 20))


def _signs(number: int) -> list[int]:
    """Which way each step of a cycle goes."""
    waveform = waveform_of(number)
    taps, shift, signs = sum(1 << tap for tap in waveform.taps), waveform.seed, []
    for _ in range(min(waveform.period, _MOST_STEPS)):
        bit = 1 - (shift & taps).bit_count() % 2
        shift = (2 * shift + bit) & SHIFT_MASK
        signs.append(2 * bit - 1)
    return signs


@lru_cache(maxsize=1024)
def _levels(number: int) -> Floats:
    """The RMS about the mean at each volume, once the wave has settled."""
    signs = _signs(number)
    if not waveform_of(number).integrate:
        levels = np.std(signs) * _VOLUMES
    else:
        drift = np.sign(sum(signs)) if len(signs) < _MOST_STEPS else 0
        outputs = [np.full(len(_VOLUMES), LOUDEST * drift)]
        for sign in signs * (1 + _SETTLING_CYCLES * (len(signs) < _MOST_STEPS)):
            moved = outputs[-1] + sign * _VOLUMES
            outputs.append(np.minimum(np.maximum(moved, -LOUDEST - 1), LOUDEST))
        levels = np.std(outputs[-len(signs) :], axis=0)
    rising: Floats = np.maximum.accumulate(levels) + _VOLUMES * 1e-6  # so that it has an inverse
    return rising


def _by_waveform(waveforms: Ints) -> list[tuple[Floats, slice | Ints]]:
    numbers = set(waveforms.tolist())
    if len(numbers) == 1:
        return [(_levels(numbers.pop()), slice(None))]
    return [(_levels(number), np.flatnonzero(waveforms == number)) for number in numbers]


def levels_of(volumes: Ints, waveforms: Ints) -> Floats:
    levels = np.empty(len(volumes))
    for table, ticks in _by_waveform(waveforms):
        levels[ticks] = table[np.minimum(np.abs(volumes[ticks]), LOUDEST)]
    return levels


def volumes_of(levels: Floats, waveforms: Ints) -> Floats:
    volumes = np.empty(len(levels))
    for table, ticks in _by_waveform(waveforms):
        volumes[ticks] = np.interp(levels[ticks], table, _VOLUMES)
    return volumes


def is_clipped(level: float, number: int) -> bool:
    table = _levels(number)
    return bool(level < _CLIPPED_SHARE * table[1] * np.interp(level, table, _VOLUMES))


def headroom_db(levels: Floats, waveforms: Ints) -> float:
    """How much louder they can all be made."""
    shares = levels / levels_of(np.full(len(levels), LOUDEST), waveforms)
    return max(-20 * float(np.log10(shares.max())), 0.0) if shares.any() else 0.0
