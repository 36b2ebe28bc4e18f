"""Pytha's sound loop: 215 T-states a pass, in which each of two channels writes three bits.

With `h` the accumulator's high byte and `m` the modulator, `x = (h + m) | h`. The saw is `x`, the
rectangle is its top bit, and the triangle is `h` inverted by that bit. Bits 5, 6 and 7 of the
result are written in turn. In noise mode `h` is then rotated in place. Measured on utz's player.
"""

from chipsynthd.emu.bits import rotate_left
from chipsynthd.model.beeper import HIGH_SHIFT, PHASE_MASK
from chipsynthd.model.pytha import RECTANGLE, SAW, TRIANGLE, PythaCpu
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel


@kernel
def _pattern(phase: int, waveform: int, modulator: int) -> int:
    high = phase >> HIGH_SHIFT
    bent = (high + modulator | high) & 255
    if waveform == TRIANGLE:
        return (-(bent >> 7) ^ high) >> 5 & 7
    if waveform == RECTANGLE:
        return -(bent >> 7) & 7
    # Before a song sets a waveform, nothing undoes the rotation that fetched the top bit.
    return bent >> 5 if waveform == SAW else bent >> 4 & 7


@kernel
def run_channel(cpu: PythaCpu, channel: int) -> int:
    """One channel's half of a pass. Returns its pattern."""
    wave = cpu.waves[channel]
    phase = widen(cpu.phases[channel]) + widen(cpu.dividers[channel]) & PHASE_MASK
    pattern = _pattern(phase, wave.waveform, wave.modulator)
    if wave.noise:
        high = phase >> HIGH_SHIFT
        phase ^= (high ^ rotate_left(high)) << HIGH_SHIFT
    cpu.phases[channel] = phase
    return pattern


@kernel
def coast(cpu: PythaCpu, channel: int, pattern: int, limit: int) -> int:
    """Run up to `limit` passes for as long as they repeat `pattern`. Returns how many."""
    wave = cpu.waves[channel]
    if wave.noise:
        return 0
    phase, divider = widen(cpu.phases[channel]), widen(cpu.dividers[channel])
    passes = 0
    while passes < limit and pattern == _pattern(
        phase + divider & PHASE_MASK, wave.waveform, wave.modulator
    ):
        phase += divider
        passes += 1
    cpu.phases[channel] = phase & PHASE_MASK
    return passes
