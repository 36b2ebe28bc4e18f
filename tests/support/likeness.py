"""How alike two recordings are, whatever their phases, levels and starts."""

import numpy as np

WINDOW_SECONDS = 0.1
HOP_SECONDS = 0.02
BAND_HZ = (60, 4000)
MOST_SHIFT_SECONDS = 0.5  # between the two, once the silence before each is cut
SHORTEST_SECONDS = 1.0


def score(a, b, rate):
    """The correlation of two mono sounds' square-rooted spectrograms, over the shorter's length.

    1 is the same sound. Silence scores 0, and so do sounds that share less than a second.
    """
    first, second = (_spectrogram(_from_onset(sound, rate), rate) for sound in (a, b))
    shifts = range(round(MOST_SHIFT_SECONDS / HOP_SECONDS) + 1)
    return max(
        max(_correlation(first[shift:], second), _correlation(first, second[shift:]))
        for shift in shifts
    )


def _from_onset(sound, rate):
    """From the first movement that goes on, so that a click at power-on does not count."""
    sound = np.asarray(sound, float)
    hop = round(rate * HOP_SECONDS)
    moves = abs(np.diff(sound))
    busy = moves[: len(moves) // hop * hop].reshape(-1, hop).sum(axis=1)
    is_loud = busy > busy.max(initial=0) / 50
    lasting = np.flatnonzero(is_loud[:-2] & is_loud[1:-1] & is_loud[2:])
    if not len(lasting):
        return sound[:0]
    head = moves[lasting[0] * hop :][:hop]
    return sound[lasting[0] * hop + np.argmax(head > head.max() / 4) :]


def _spectrogram(sound, rate):
    size, hop = round(rate * WINDOW_SECONDS), round(rate * HOP_SECONDS)
    if len(sound) < size:
        return np.zeros((0, 0))
    frames = np.lib.stride_tricks.sliding_window_view(sound, size)[::hop]
    hz = np.fft.rfftfreq(size, 1 / rate)
    band = (hz >= BAND_HZ[0]) & (hz <= BAND_HZ[1])
    return np.sqrt(abs(np.fft.rfft(frames * np.hanning(size)))[:, band])


def _correlation(first, second):
    count = min(len(first), len(second))
    if count * HOP_SECONDS < SHORTEST_SECONDS:
        return 0.0
    x, y = (part[:count] - part[:count].mean() for part in (first, second))
    scale = np.sqrt((x * x).sum() * (y * y).sum())
    return float((x * y).sum() / scale) if scale else 0.0
