"""Level, pitch and spectrum of a mono signal, for the picture of a preset."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

FLOOR_DB = -120.0
_POINTS = 400  # along the time axis
_LOWEST_HZ = 25
_LEAST_CLARITY = 0.8
_PEAK_SHARE = 0.93
_UPSAMPLING = 8  # the peaks of a bright wave's autocorrelation are narrower than a sample


def decibels(amplitude: NDArray[np.float64]) -> NDArray[np.float64]:
    return 20 * np.log10(np.maximum(amplitude, 10 ** (FLOOR_DB / 20)))


def windows(
    signal: NDArray[np.float64], rate: int, size: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The times of evenly spread windows, and the windows centred on them."""
    hop = max(len(signal) // _POINTS, 1)
    padded = np.pad(signal, (size // 2, size - size // 2))
    cut = sliding_window_view(padded, size)[::hop]
    return np.arange(len(cut)) * hop / rate, cut


def level_db(
    signal: NDArray[np.float64], rate: int, window_seconds: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """RMS, weighted so that a window need not hold whole cycles."""
    weights = np.hanning(max(round(window_seconds * rate), 3))
    times, cut = windows(signal, rate, len(weights))
    return times, decibels(np.sqrt(cut**2 @ weights / weights.sum()))


def pitch_hz(window: NDArray[np.float64], rate: int) -> float:
    """By McLeod's normalised autocorrelation. NaN for noise and silence."""
    window, size = window - window.mean(), len(window)
    power = np.abs(np.fft.rfft(window, 2 * size)) ** 2
    lags = np.arange(min(size // 2, rate // _LOWEST_HZ) * _UPSAMPLING) / _UPSAMPLING
    correlation = np.fft.irfft(power, 2 * size * _UPSAMPLING)[: len(lags)] * _UPSAMPLING
    energy = np.concatenate(([0.0], np.cumsum(window**2)))
    overlap = np.interp(lags, np.arange(size + 1), energy[::-1] + energy[-1] - energy)
    clarity = 2 * correlation / np.maximum(overlap, 1e-12)
    inner = clarity[1:-1]
    past_first_dip = np.cumsum(inner < 0) > 0
    peaks = 1 + np.flatnonzero((inner > clarity[:-2]) & (inner >= clarity[2:]) & past_first_dip)
    if not len(peaks) or clarity[peaks].max() < _LEAST_CLARITY:
        return np.nan
    peak = peaks[np.argmax(clarity[peaks] >= _PEAK_SHARE * clarity[peaks].max())]
    before, top, after = clarity[peak - 1 : peak + 2]
    return float(rate * _UPSAMPLING / (peak + (before - after) / (2 * (before - 2 * top + after))))


def pitch_track(
    signal: NDArray[np.float64], rate: int, window_seconds: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Fractional MIDI notes, with NaN where there is no pitch or it is 50 dB down."""
    times, cut = windows(signal, rate, round(window_seconds * rate))
    level = cut.std(axis=1)
    audible = level > max(level.max() / 300, 1e-5)
    hz = [pitch_hz(w, rate) if heard else np.nan for w, heard in zip(cut, audible, strict=True)]
    return times, 69 + 12 * np.log2(np.array(hz) / 440)


def spectrum_db(
    cut: NDArray[np.float64], rate: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Along the last axis. A full-scale sine reads 0 dB."""
    weights = np.kaiser(cut.shape[-1], 12)
    sizes = np.abs(np.fft.rfft(cut * weights)) * 2 / weights.sum()
    return np.fft.rfftfreq(len(weights), 1 / rate).astype(np.float64), decibels(sizes)
