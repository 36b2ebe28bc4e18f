"""Mikey's audio registers, timers and shift registers. `model/mikey.py` has the register map.

The behaviour is that of laoo's core in libvgm and of Epyx's hardware notes; none of it has been
measured on a console. Where emulators differ: BACKUP 0 steps on every edge, clock select 7 links,
a negated VOLUME of -128 gives 127, and ATTEN scales by fifteenths. Left out: the system timers,
so a linked channel 0 never steps.

This module is the chip one microsecond at a time. `mikey_output` skips from step to step.
"""

from chipsynthd.emu.bits import signed_byte
from chipsynthd.model.mikey import (
    BACKUP,
    CHANNEL_REGISTERS,
    CHANNELS,
    CLOCK_ONCE,
    CLOCK_SELECT,
    CONTROL,
    COUNT,
    COUNTER,
    DONE,
    FEEDBACK,
    FULL_GAIN,
    INTEGRATE,
    KEEP_DONE_CLEAR,
    LINKED,
    OUTPUT,
    RELOAD,
    SHIFT,
    TAP_7,
    VOLUME,
    Mikey,
    MikeyChannel,
)
from chipsynthd.native.intrinsics import popcount
from chipsynthd.native.jit import kernel

LEFT = 0
RIGHT = 1

_LONGEST_MEASURED_PERIOD = 64
_CYCLES_TO_SETTLE = 2


@kernel
def taps_of(channel: MikeyChannel) -> int:
    return (channel.feedback & 0x3F) | (channel.feedback & 0xC0) << 4 | (channel.control & TAP_7)


@kernel
def stepped(shift: int, output: int, taps: int, volume: int, integrate: int) -> tuple[int, int]:
    """The shift register and the output after one step."""
    odd = popcount(shift & taps) & 1
    shift = (2 * shift + 1 - odd) & 0xFFF
    if integrate:
        return shift, max(-128, min(output + (-volume if odd else volume), 127))
    return shift, min(-volume, 127) if odd else volume


@kernel
def mean_output(channel: MikeyChannel, volume: int) -> float:
    """Where the waveform will settle at this volume. 0 for a long one, which is nearly even."""
    taps, integrate = taps_of(channel), channel.control & INTEGRATE
    fed_back = taps
    for _ in range(11):
        fed_back |= fed_back >> 1
    shift, output = channel.shift, channel.output
    cycles, total, steps = 0, 0, 0
    while steps < _LONGEST_MEASURED_PERIOD:
        shift, output = stepped(shift, output, taps, volume, integrate)
        total, steps = total + output, steps + 1
        if (shift ^ channel.shift) & fed_back == 0:
            if cycles == _CYCLES_TO_SETTLE:
                return total / steps
            cycles, total, steps = cycles + 1, 0, 0
    return 0.0


@kernel
def is_running(channel: MikeyChannel) -> bool:
    return (channel.control & COUNT) != 0 and ((channel.control & RELOAD) != 0 or channel.done == 0)


@kernel
def mark_done(channel: MikeyChannel) -> None:
    channel.done = (channel.control & KEEP_DONE_CLEAR) == 0


@kernel
def _clock_timer(channel: MikeyChannel) -> bool:
    """One edge of the timer's clock. Says whether the timer expired."""
    if not is_running(channel):
        return False
    if channel.counter > 0:
        channel.counter -= 1
        return False
    channel.shift, channel.output = stepped(
        channel.shift, channel.output, taps_of(channel), channel.volume, channel.control & INTEGRATE
    )
    mark_done(channel)
    if channel.control & RELOAD:
        channel.counter = channel.backup
    return True


@kernel
def write(channel: MikeyChannel, register: int, value: int) -> None:
    value &= 0xFF
    channel.written[register & (CHANNEL_REGISTERS - 1)] = value + 1
    if register == VOLUME:
        channel.volume = signed_byte(value)
    elif register == FEEDBACK:
        channel.feedback = value
    elif register == OUTPUT:
        channel.output = signed_byte(value)
    elif register == SHIFT:
        channel.shift = (channel.shift & 0xF00) | value
    elif register == BACKUP:
        channel.backup = value
    elif register == CONTROL:
        channel.control = value
        if value & KEEP_DONE_CLEAR:
            channel.done = 0
    elif register == COUNTER:
        channel.counter = value
    else:
        channel.shift = (channel.shift & 0xFF) | (value & 0xF0) << 4
        channel.done = (value & DONE) != 0
        if value & CLOCK_ONCE:
            _clock_timer(channel)


@kernel
def write_attenuation(channel: MikeyChannel, value: int) -> None:
    channel.attenuation = value & 0xFF
    channel.written[CHANNEL_REGISTERS] = channel.attenuation + 1


@kernel
def write_panning(chip: Mikey, pan: int, stereo: int) -> None:
    chip.pan = pan
    chip.stereo = stereo
    chip.written[0] = pan + 1
    chip.written[1] = stereo + 1


@kernel
def mixer_gain(chip: Mikey, number: int, side: int, mono: int) -> int:
    """A channel's weight in one side's sum. The Lynx I, `mono`, has no panning registers."""
    if mono:
        return FULL_GAIN
    nibble = 4 if side == LEFT else 0
    if chip.stereo >> (nibble + number) & 1:
        return 0
    if chip.pan >> (nibble + number) & 1:
        return 4 * (chip.channels[number].attenuation >> nibble & 0xF)
    return FULL_GAIN


@kernel
def is_linked(channel: MikeyChannel) -> bool:
    return (channel.control & CLOCK_SELECT) == LINKED


@kernel
def clock_chip(chip: Mikey) -> None:
    """One microsecond. An expiry reaches linked channels in the next, and ripples through them."""
    carried = False
    for number in range(CHANNELS):
        channel = chip.channels[number]
        channel.now_us += 1
        borrowed = carried or chip.borrows[number] != 0
        chip.borrows[number] = 0
        carried = is_linked(channel) and borrowed and _clock_timer(channel)
    for number in range(CHANNELS):
        channel = chip.channels[number]
        on_edge = channel.now_us & ((1 << (channel.control & CLOCK_SELECT)) - 1) == 0
        if on_edge and not is_linked(channel) and _clock_timer(channel) and number + 1 < CHANNELS:
            chip.borrows[number + 1] = 1
