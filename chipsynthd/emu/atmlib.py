"""ATMlib's four oscillators and its mixer, as the Arduboy's timer interrupt computes them.

    pulse     high for the first 75 % of a 16-bit phase
    square    high for the first 50 %
    triangle  the phase's high byte, folded, times the volume as a signed byte
    noise     a 16-bit shift register, clocked at every sample whatever the pitch

The four terms are added in 8 bits, so a loud sum rolls over and never clips. All of this was
measured from the library in an AVR simulator. The PWM carrier and the piezo are left out.
"""

from chipsynthd.emu.bits import signed_byte
from chipsynthd.emu.stream import set_level
from chipsynthd.model.atmlib import EXTRA_BITS, NOISE, PULSE, SQUARE, TRIANGLE, Oscillator
from chipsynthd.model.records import Array
from chipsynthd.model.stream import FRACTION_BITS, Stream
from chipsynthd.native.jit import kernel

CENTRE = 128
CYCLE = 1 << (16 + EXTRA_BITS)

_STAIR_BITS = 8  # the waves look only at the phase's high byte
_STAIRS = 1 << _STAIR_BITS
_STAIR_SHIFT = 16 + EXTRA_BITS - _STAIR_BITS


@kernel
def advance(oscillator: Oscillator, wave: int) -> None:
    if wave == NOISE:
        shift = (oscillator.shift << 1) & 0xFFFF
        oscillator.shift = shift | ((shift >> 15) ^ (shift >> 14)) & 1
    else:
        oscillator.phase = (oscillator.phase + oscillator.increment) & (CYCLE - 1)


@kernel
def term(oscillator: Oscillator, wave: int) -> int:
    """What one oscillator adds to the sample."""
    stair = oscillator.phase >> _STAIR_SHIFT
    if wave == TRIANGLE:
        height = min(stair, _STAIRS - 1 - stair)
        return 2 * (((2 * height - 128) * signed_byte(oscillator.volume)) >> 8)
    if wave == NOISE:
        stair = oscillator.shift >> 8
    return -oscillator.volume if stair >= (0xC0 if wave == PULSE else 0x80) else oscillator.volume


@kernel
def next_sample(oscillators: Array[Oscillator]) -> int:
    """One unsigned 8-bit sample of the whole chip."""
    total = 0
    for wave in range(len(oscillators)):
        advance(oscillators[wave], wave)
        total += term(oscillators[wave], wave)
    return CENTRE + signed_byte(total)


@kernel
def step_length(cycle: int, stairs: int) -> int:
    return (cycle >> _STAIR_BITS) * stairs


@kernel
def stairs_per_step(wave: int, cycle: int, longest_step: int) -> int:
    """How far `run_in_step` may move a wave at a time without missing anything audible."""
    if wave == NOISE:
        return _STAIRS
    if wave != TRIANGLE:
        return _STAIRS // 2 if wave == SQUARE else _STAIRS // 4
    stairs = _STAIRS // 4
    while stairs > 1 and step_length(cycle, stairs) > longest_step:
        stairs >>= 1
    return stairs


@kernel
def run_in_step(
    oscillator: Oscillator,
    wave: int,
    stream: Stream,
    position: int,
    end: int,
    cycle: int,
    stairs: int,
    offset: float,
    scale: float,
) -> int:
    """Clock an oscillator at a multiple of its own pitch, where nothing can alias.

    Every edge then falls at its exact time. `cycle` is the length of the wave, or of one sample of
    noise. Return the position of the first step at or after frame `end`.
    """
    step = step_length(cycle, stairs)
    oscillator.increment = stairs << _STAIR_SHIFT
    while position >> FRACTION_BITS < end:
        advance(oscillator, wave)
        set_level(stream, position, (term(oscillator, wave) - offset) * scale)
        position += step
    return position
