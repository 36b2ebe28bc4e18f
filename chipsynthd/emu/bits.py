"""Arithmetic on bytes that more than one machine needs."""

from chipsynthd.native.jit import kernel


@kernel
def signed_byte(value: int) -> int:
    """Of the low eight bits."""
    return ((value & 0xFF) ^ 0x80) - 0x80


@kernel
def rotate_left(byte: int) -> int:
    return (byte << 1 | byte >> 7) & 255
