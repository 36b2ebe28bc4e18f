"""WAV files for samples."""

import struct

import numpy as np

HEADER_BYTES = 44


def wav_header(data_bytes, rate=48_000, channels=1, bits=16):
    """64 bits are floating point."""
    frame, tag = channels * bits // 8, 3 if bits == 64 else 1
    layout = struct.pack("<IHHIIHH", 16, tag, channels, rate, rate * frame, frame, bits)
    riff = struct.pack("<I", min(data_bytes + HEADER_BYTES - 8, 0xFFFF_FFFF))
    return b"RIFF" + riff + b"WAVEfmt " + layout + b"data" + struct.pack("<I", data_bytes)


def write_noise(path, seconds=0.1, rate=48_000, channels=1, seed=0):
    count = round(seconds * rate) * channels
    data = np.random.default_rng(seed).integers(-30_000, 30_000, count).astype("<i2").tobytes()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(wav_header(len(data), rate, channels) + data)
    return path


def write_silence(path, seconds, rate=48_000, channels=1, bits=16):
    """A sparse file, which takes no room however long it is."""
    size = seconds * rate * channels * bits // 8
    with path.open("wb") as file:
        file.write(wav_header(size, rate, channels, bits))
        file.truncate(HEADER_BYTES + size)
    return path
