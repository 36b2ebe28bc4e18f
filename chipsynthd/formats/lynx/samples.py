"""PCM for the driver's sample player: signed bytes, one every 126 microseconds."""

import hashlib
import os
from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np

from chipsynthd.formats.files import read_bytes, read_start
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.lynx.resampling import Signal, resample
from chipsynthd.formats.wav import WavReader, open_wav
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import SAMPLE_PERIOD_US

RATE_HZ = 1e6 / SAMPLE_PERIOD_US
MAX_SAMPLE_BYTES = 1 << 20  # a whole cartridge, and 132 seconds
MAX_WAV_FRAMES = 1 << 27  # all of that at 1 MHz

_FULL_SCALE = 128
_OTHER_AUDIO = {".aif", ".aiff", ".flac", ".mp3", ".ogg", ".m4a", ".opus"}


def read_sample(path: Path, warnings: list[Problem] | None = None) -> bytes:
    """A raw file as it is; a .wav file mixed to mono, resampled and rounded to 8 bits."""
    if not _is_wav(path):
        return _raw(path)
    with open_wav(path, warnings) as wav:
        return _converted(wav)


def sample_size(path: Path) -> int:
    """How many bytes `read_sample` would give, found without decoding any."""
    if not _is_wav(path):
        return len(_raw(path))
    with open_wav(path) as wav:
        return _length(wav)


def content_key(path: Path, warnings: list[Problem] | None = None) -> Hashable:
    """Equal only for equal samples. Times and sizes would miss a quick or a backdated save."""
    if not _is_wav(path):
        return hashlib.sha256(_raw(path)).digest()
    with open_wav(path, warnings) as wav:
        _length(wav)
        digest = hashlib.sha256()
        for piece in wav.raw_pieces(0, wav.frames):
            digest.update(piece)
        return wav.format, digest.digest()


def file_key(path: Path) -> Hashable:
    """Equal for every path to one file, hard links too, unless the ending makes it read apart."""
    try:
        status = path.stat()
    except OSError:
        return path
    file = (status.st_dev, status.st_ino) if status.st_ino else identity(path)
    return file, path.suffix.lower()


def _is_wav(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in _OTHER_AUDIO:
        raise ChipsynthError(
            "a sample is a WAV file or raw bytes", path, remedy="convert it to WAV"
        )
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe may never end
        raise ChipsynthError("this is not an ordinary file", path, remedy="name a sample's file")
    return suffix == ".wav" or read_start(path, 4) == b"RIFF"


def _raw(path: Path) -> bytes:
    if data := read_bytes(path, MAX_SAMPLE_BYTES):
        return data
    raise ChipsynthError("the sample is empty", path)


def _has_own_rate(wav: WavReader) -> bool:
    return abs(wav.format.rate_hz - RATE_HZ) >= 1


def _length(wav: WavReader) -> int:
    length = wav.frames * RATE_HZ / wav.format.rate_hz
    if not length:
        raise ChipsynthError("the sample is empty", wav.path)
    if length > MAX_SAMPLE_BYTES:
        limit = MAX_SAMPLE_BYTES / RATE_HZ
        raise ChipsynthError(f"the sample is longer than {limit:.0f} s", wav.path, remedy="trim it")
    if wav.frames > MAX_WAV_FRAMES:
        message = f"the sample has more than the limit of {MAX_WAV_FRAMES:,} frames"
        raise ChipsynthError(message, wav.path, remedy="save it at a lower rate")
    return max(round(length), 1) if _has_own_rate(wav) else wav.frames


def _converted(wav: WavReader) -> bytes:
    length = _length(wav)
    if _has_own_rate(wav):
        step = Fraction(wav.format.rate_hz * SAMPLE_PERIOD_US, 1_000_000)
        mono = resample(partial(_mono, wav), step, length)
    else:
        mono = _mono(wav, 0, length)
    # The filter overshoots on loud edges; turning the whole down is cleaner than clipping them.
    peak = max(mono.max(initial=0) * _FULL_SCALE / (_FULL_SCALE - 1), -mono.min(initial=0), 1)
    return np.rint(mono * (_FULL_SCALE / peak)).astype(np.int8).tobytes()


def _mono(wav: WavReader, begin: int, end: int) -> Signal:
    """The mean of the channels, with silence before and after the file."""
    mono = np.zeros(end - begin)
    at = max(-begin, 0)
    for piece in wav.pieces(max(begin, 0), min(end, wav.frames)):
        mono[at : at + len(piece)] = piece @ np.ones(wav.format.channels)
        at += len(piece)
    return mono / wav.format.channels
