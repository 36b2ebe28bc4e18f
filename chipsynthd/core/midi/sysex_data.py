"""Numbers in a System Exclusive message. `data` is what lies between $F0 and $F7."""

from chipsynthd.model import midi
from chipsynthd.model.records import Array
from chipsynthd.native.jit import kernel

NON_REAL_TIME, REAL_TIME = 0x7E, 0x7F


@kernel
def number_at(data: Array[int], start: int, count: int, bits: int) -> int:
    """From so many bytes, the highest first, each of which stands for so many bits."""
    value = 0
    for index in range(start, start + count):
        value = value << bits | (int(data[index]) & 0x7F & (1 << bits) - 1)
    return value


@kernel
def byte_at(data: Array[int], index: int) -> int:
    return int(data[index]) & 0x7F


@kernel
def fine_semitones(value: int) -> float:
    """From 14 bits, a semitone each way."""
    return (value - midi.CENTRE_14_BITS) / midi.CENTRE_14_BITS
