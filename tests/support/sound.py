"""Measuring sound."""

import numpy as np

RATE = 48_000
ROUNDING = 2**-22  # between two takes of a note that start at different frames


def hz_of(note):
    return 440 * 2 ** ((note - 69) / 12)


def mono(samples):
    samples = np.asarray(samples, float)
    return samples.mean(axis=1) if samples.ndim == 2 else samples


def rms(samples):
    return float(np.sqrt(np.mean(np.square(samples, dtype=float))))


def decibels(ratio):
    return 20 * np.log10(max(ratio, 1e-12))


def spectrum(samples, rate=RATE, padding=1):
    """Frequencies and magnitudes, through a window whose side lobes are below -150 dB."""
    signal = mono(samples)
    size = len(signal) * padding
    return np.fft.rfftfreq(size, 1 / rate), abs(
        np.fft.rfft(signal * np.kaiser(len(signal), 20), size)
    )


def pitch_hz(samples, rate=RATE, near=None):
    """The strongest partial, or the strongest within three semitones of `near`."""
    hz, size = spectrum(samples, rate, padding=4)
    wanted = (hz > 10) if near is None else (hz > near / 1.19) & (hz < near * 1.19)
    peak = int(np.argmax(size * wanted))
    a, b, c = np.log(size[peak - 1 : peak + 2] + 1e-30)
    return (peak + (a - c) / (2 * (a - 2 * b + c))) * hz[1]


def note_of(samples, rate=RATE):
    return 69 + 12 * np.log2(pitch_hz(samples, rate) / 440)


def has_note(samples, note, rate=RATE):
    """Whether the note's fundamental is within 20 dB of the strongest partial."""
    hz, size = spectrum(samples, rate, padding=2)
    return size.max() > 1e-2 and size[abs(hz / hz_of(note) - 1) < 0.004].max() > size.max() / 10


def worst_alias_db(samples, fundamental_hz, rate=RATE):
    """The strongest line below 20 kHz that is no harmonic, against the fundamental."""
    hz, size = spectrum(samples, rate)
    off_harmonic = abs((hz + fundamental_hz / 2) % fundamental_hz - fundamental_hz / 2)
    return decibels(size[(off_harmonic > 10 * hz[1]) & (hz < 20_000)].max() / size.max())


def onset(samples, threshold=1e-3):
    return int(
        np.argmax(abs(np.asarray(samples)).reshape(len(samples), -1).max(axis=1) > threshold)
    )


def between(samples, begin, end, rate=RATE):
    """From one time to another, in seconds."""
    return samples[round(begin * rate) : round(end * rate)]


def centroid_hz(samples, rate=RATE):
    hz, size = spectrum(samples, rate)
    return float((hz * size).sum() / size.sum())


def onsets_after_silence(sound, gap_frames=1000, level=2e-3):
    """The frames at which it gets loud after that long a rest."""
    loud = np.flatnonzero(np.abs(sound).reshape(len(sound), -1).max(axis=1) > level)
    return loud[np.diff(loud, prepend=-gap_frames - 1) > gap_frames]
