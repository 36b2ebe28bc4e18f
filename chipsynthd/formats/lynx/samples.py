"""PCM for the driver's sample player: signed bytes, one every 126 microseconds."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats import document
from chipsynthd.formats.files import read_bytes
from chipsynthd.formats.schema import Items, Values
from chipsynthd.formats.wav import read_wav
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.handymusic import SAMPLE_PERIOD_US

RATE_HZ = 1e6 / SAMPLE_PERIOD_US
MAX_SAMPLE_BYTES = 1 << 20  # a whole cartridge, and 132 seconds

# A Kaiser-windowed sinc whose stop band, 70 dB down, begins at the lower rate's Nyquist frequency.
_HALF_WIDTH = 24
_CUTOFF = 0.91
_KAISER_BETA = 6.8
_TABLE_POINTS = 8193
_CHUNK_PRODUCTS = 1 << 20
_FULL_SCALE = 128
_OTHER_AUDIO = {".aif", ".aiff", ".flac", ".mp3", ".ogg", ".m4a", ".opus"}


def named_file(owner: Values | Items, key: Any) -> Path:
    return document.named_file(owner[key], owner.place(key))


def read_sample(path: Path) -> bytes:
    """A raw file as it is; a .wav file mixed to mono, resampled and rounded to 8 bits."""
    suffix = path.suffix.lower()
    if suffix in _OTHER_AUDIO:
        raise ChipsynthError(
            "a sample is a WAV file or raw bytes", path, remedy="convert it to WAV"
        )
    data = b"" if suffix == ".wav" else read_bytes(path, MAX_SAMPLE_BYTES)
    if suffix == ".wav" or data.startswith(b"RIFF"):
        data = _converted(path)
    if not data:
        raise ChipsynthError("the sample is empty", path)
    return data


def _converted(path: Path) -> bytes:
    frames, rate_hz = read_wav(path)
    if len(frames) * RATE_HZ / rate_hz > MAX_SAMPLE_BYTES:
        limit = MAX_SAMPLE_BYTES / RATE_HZ
        raise ChipsynthError(f"the sample is longer than {limit:.0f} s", path, remedy="trim it")
    mono = np.nan_to_num(frames.mean(axis=1, dtype=np.float64), posinf=0, neginf=0)
    if abs(rate_hz - RATE_HZ) >= 1 and len(mono):
        mono = resample(mono, rate_hz, RATE_HZ)
    # The filter overshoots on loud edges; turning the whole down is cleaner than clipping them.
    peak = max(mono.max(initial=0) * _FULL_SCALE / (_FULL_SCALE - 1), -mono.min(initial=0), 1)
    return np.rint(mono * (_FULL_SCALE / peak)).astype(np.int8).tobytes()


def resample(signal: NDArray[np.float64], from_hz: float, to_hz: float) -> NDArray[np.float64]:
    stretch = max(from_hz / to_hz, 1.0)  # input samples in one sample of the lower rate
    reach = int(np.ceil(_HALF_WIDTH * stretch))
    grid = np.linspace(-_HALF_WIDTH, _HALF_WIDTH, _TABLE_POINTS)
    table = np.sinc(_CUTOFF * grid) * np.kaiser(_TABLE_POINTS, _KAISER_BETA) * _CUTOFF / stretch
    padded = np.pad(signal, reach + 1)
    times = np.arange(max(round(len(signal) * to_hz / from_hz), 1)) * (from_hz / to_hz)
    taps = np.arange(-reach, reach + 1)
    chunks = []
    for chunk in np.array_split(times, len(times) * len(taps) // _CHUNK_PRODUCTS + 1):
        indices = chunk.astype(np.int64)[:, None] + taps
        weights = np.interp((indices - chunk[:, None]) / stretch, grid, table, left=0, right=0)
        chunks.append((padded[indices + reach + 1] * weights).sum(axis=1))
    return np.concatenate(chunks)
