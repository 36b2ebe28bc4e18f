"""Floats to the whole numbers of a WAV file."""

import numpy as np

from chipsynthd.model.layout import Array
from chipsynthd.native.jit import indexes, kernel

_WORD = 0xFFFFFFFF


@kernel
def _dither(frame: int) -> np.float32:
    """Triangular noise from -1 to 1. It is a hash of the frame's number, so blocks play no part."""
    bits = (frame & _WORD) * 0x3C6EF35F & _WORD
    bits = (bits ^ bits >> 16) * 0x45D9F3B & _WORD
    bits = (bits ^ bits >> 16) * 0x45D9F3B & _WORD
    bits ^= bits >> 16
    return np.float32(np.int32((bits & 0xFFFF) - (bits >> 16))) * np.float32(1 / 0x10000)


@kernel
def _whole(value: np.float32, top: int) -> np.int32:
    rounded = np.rint(value)
    rounded = rounded if rounded < np.float32(top - 1) else np.float32(top - 1)
    return np.int32(rounded if rounded > np.float32(-top) else np.float32(-top))


@kernel
def to_16_bits(samples: Array, out: Array, first_frame: int) -> None:
    """Stereo, with the same dither on both sides so that mono stays mono. Silence gets none."""
    for index in indexes(0, len(samples)):
        sample = samples[index]
        noise = _dither(first_frame + (int(np.int64(index)) >> 1)) * np.float32(sample != 0)
        out[index] = _whole(sample * np.float32(1 << 15) + noise, 1 << 15)


@kernel
def to_24_bits(samples: Array, out: Array) -> None:
    """float32 has no more bits than this at the levels that matter, so there is no dither."""
    for index in range(len(samples)):
        value = _whole(samples[index] * np.float32(1 << 23), 1 << 23)
        for byte in range(3):
            out[3 * index + byte] = value >> 8 * byte & 0xFF
