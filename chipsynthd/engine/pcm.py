"""Floats to the whole numbers of a WAV file."""

import numpy as np

from chipsynthd.model.layout import Array
from chipsynthd.native.jit import kernel

_WORD = 0xFFFFFFFF


@kernel
def _dither(number: int) -> float:
    """Triangular noise from -1 to 1. A hash of the frame number, so blocks play no part."""
    bits = (number & _WORD) * 0x3C6EF35F & _WORD
    bits = (bits ^ bits >> 16) * 0x45D9F3B & _WORD
    bits = (bits ^ bits >> 16) * 0x45D9F3B & _WORD
    bits ^= bits >> 16
    return np.int32((bits & 0xFFFF) - (bits >> 16)) * (1.0 / 0x10000)


@kernel
def _whole(value: float, top: float) -> int:
    return np.int32(max(-top, min(np.rint(value), top - 1)))  # type: ignore[return-value]


@kernel
def to_16_bits(samples: Array, out: Array, first_frame: int) -> None:
    """Stereo, with the same dither on both sides so that mono stays mono. Silence gets none."""
    for index in range(len(samples)):
        noise = _dither(first_frame + (index >> 1)) if samples[index] != 0.0 else 0.0
        out[index] = _whole(samples[index] * 32768.0 + noise, 32768.0)


@kernel
def to_24_bits(samples: Array, out: Array) -> None:
    """float32 has no more bits than this at the levels that matter, so there is no dither."""
    for index in range(len(samples)):
        value = _whole(samples[index] * 8388608.0, 8388608.0)
        for byte in range(3):
            out[3 * index + byte] = value >> 8 * byte & 0xFF
