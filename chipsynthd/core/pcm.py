"""Floats to the whole numbers of a WAV file."""

import numpy as np

from chipsynthd.model.records import Array
from chipsynthd.native.intrinsics import narrow, single, unsigned, widen, wrap_32
from chipsynthd.native.jit import indexes, kernel


@kernel
def _folded(bits: int) -> int:
    return wrap_32(bits ^ bits >> 16)


@kernel
def _dither(frame: int) -> float:
    """Triangular noise from -1 to 1. It is a hash of the frame's number, so blocks play no part."""
    bits = _folded(wrap_32(frame * 0x3C6EF35F))
    bits = _folded(wrap_32(bits * 0x45D9F3B))
    bits = _folded(wrap_32(bits * 0x45D9F3B))
    return single(narrow((bits & 0xFFFF) - (bits >> 16))) * single(1 / 0x10000)


@kernel
def _whole(value: float, top: int) -> int:
    rounded = np.rint(value)
    rounded = rounded if rounded < single(top - 1) else single(top - 1)
    return narrow(rounded if rounded > single(-top) else single(-top))


@kernel
def _dithered(sample: float, noise: float) -> int:
    return _whole(sample * single(1 << 15) + noise * single(sample != 0), 1 << 15)


@kernel
def to_16_bits(samples: Array[float], out: Array[int], first_frame: int) -> None:
    """Stereo, with the same dither on both sides so that mono stays mono. Silence gets none."""
    for frame in indexes(0, len(samples) // 2):
        noise, left = _dither(first_frame + widen(frame)), frame + frame
        out[left] = _dithered(samples[left], noise)
        out[left + unsigned(1)] = _dithered(samples[left + unsigned(1)], noise)


@kernel
def to_24_bits(samples: Array[float], out: Array[int]) -> None:
    """float32 has no more bits than this at the levels that matter, so there is no dither."""
    for index in range(len(samples)):
        value = _whole(samples[index] * single(1 << 23), 1 << 23)
        for byte in range(3):
            out[3 * index + byte] = value >> 8 * byte & 0xFF
