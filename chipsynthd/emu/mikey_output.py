"""Runs Mikey's channels from step to step, into band-limited streams."""

from chipsynthd.emu.mikey import (
    LEFT,
    RIGHT,
    clock_chip,
    is_linked,
    is_running,
    mark_done,
    mixer_gain,
    stepped,
    taps_of,
)
from chipsynthd.emu.stream import add_moments, clock_period, moments_of, set_level
from chipsynthd.model.mikey import (
    CHANNELS,
    CLOCK_SELECT,
    FINE_BITS,
    FULL_GAIN,
    INTEGRATE,
    MOST_STEPS_A_FRAME,
    RELOAD,
    Clock,
    Mikey,
    MikeyChannel,
)
from chipsynthd.model.records import Array
from chipsynthd.model.stream import FRACTION_BITS, FRAME, MOMENT_CENTRE, Stream
from chipsynthd.native.jit import inlined, kernel

CLOCK_HZ = 1e6
LEVEL_PER_OUTPUT = 1.0 / 128
_CHIP_SHARE = 0.5  # so that a whole chip swings from -2 to 2


@kernel
def open_clock(clock: Clock, rate: int, begin: int, end: int) -> int:
    """Start a render. Returns the microseconds that fall before frame `end`."""
    if not clock.microsecond:
        clock.microsecond = clock_period(rate, CLOCK_HZ)
    clock.position += begin << FRACTION_BITS
    return ((end << FRACTION_BITS) - 1 - clock.position) // clock.microsecond


@kernel
def advance_clock(clock: Clock, microseconds: int) -> None:
    clock.position += microseconds * clock.microsecond


@kernel
def close_clock(clock: Clock, end: int) -> None:
    clock.position -= end << FRACTION_BITS


@kernel
def run_channel(
    channel: MikeyChannel,
    clock: Clock,
    microseconds: int,
    streams: tuple[Stream, Stream],
    gains: tuple[float, float],
) -> None:
    """Run an unlinked channel into two streams, which already stand at its output.

    The clock is left where it was. A right gain of 0 leaves the right stream alone.
    """
    start_us = channel.now_us
    channel.now_us += microseconds
    if not is_running(channel) or is_linked(channel):
        return
    select = channel.control & CLOCK_SELECT
    wait, period = channel.fine_wait, channel.fine_period
    if period == 0:
        wait = ((((start_us >> select) + 1 + channel.counter) << select) - start_us) << FINE_BITS
        period = (channel.backup + 1) << (select + FINE_BITS)
    limit = (microseconds + 1) << FINE_BITS
    expires = wait < limit
    if expires:
        mark_done(channel)
        if (channel.control & RELOAD) == 0 and channel.done:
            limit = wait + 1
        elif (channel.control & RELOAD) == 0:  # COUNTER stays at 0, so every edge expires
            period = 1 << (select + FINE_BITS)
        if period * clock.microsecond < (FRAME // 2) << FINE_BITS:
            wait = _run_dense(channel, clock, (wait, period, limit), streams, gains)
        else:
            wait = _run_sparse(channel, clock, (wait, period, limit), streams, gains)
    if channel.fine_period:
        channel.fine_wait = wait - (microseconds << FINE_BITS)
    elif expires and not is_running(channel):
        channel.counter = 0
    else:
        next_us = start_us + (wait >> FINE_BITS)
        channel.counter = (next_us >> select) - (channel.now_us >> select) - 1


@kernel
def _run_sparse(
    channel: MikeyChannel,
    clock: Clock,
    timing: tuple[int, int, int],
    streams: tuple[Stream, Stream],
    gains: tuple[float, float],
) -> int:
    wait, period, limit = timing
    shift, output, taps = channel.shift, channel.output, taps_of(channel)
    volume, integrate, centre = channel.volume, channel.control & INTEGRATE, channel.centre
    origin, microsecond = clock.position, clock.microsecond
    while wait < limit:
        shift, output = stepped(shift, output, taps, volume, integrate)
        position = origin + (wait * microsecond >> FINE_BITS)
        set_level(streams[LEFT], position, (output - centre) * gains[LEFT])
        if gains[RIGHT] != 0.0:
            set_level(streams[RIGHT], position, (output - centre) * gains[RIGHT])
        wait += period
    channel.shift, channel.output = shift, output
    return wait


@kernel
def _run_dense(
    channel: MikeyChannel,
    clock: Clock,
    timing: tuple[int, int, int],
    streams: tuple[Stream, Stream],
    gains: tuple[float, float],
) -> int:
    """Two or more steps to a frame: filter once a frame, and not once a step."""
    wait, period, limit = timing
    shift, output, taps = channel.shift, channel.output, taps_of(channel)
    volume, integrate = channel.volume, channel.control & INTEGRATE
    origin, microsecond = clock.position, clock.microsecond
    heights = channel.heights
    step_frames = period * microsecond / (FRAME << FINE_BITS)
    while wait < limit:
        # Steps are grouped by their whole microsecond, as renders are, so blocks split no group.
        frame = (origin + (wait >> FINE_BITS) * microsecond) >> FRACTION_BITS
        start = origin - (frame << FRACTION_BITS)
        frame_limit = min(limit, ((FRAME - 1 - start) // microsecond + 1) << FINE_BITS)
        x = (start + (wait * microsecond >> FINE_BITS)) * (1.0 / FRAME) - MOMENT_CENTRE
        count = 0
        while wait < frame_limit:
            before = output
            shift, output = stepped(shift, output, taps, volume, integrate)
            heights[count & (MOST_STEPS_A_FRAME - 1)] = output - before
            wait, count = wait + period, count + 1
        moments = moments_of(heights, count, x, step_frames)
        _flush(streams[LEFT], frame, moments, output - channel.centre, gains[LEFT])
        _flush(streams[RIGHT], frame, moments, output - channel.centre, gains[RIGHT])
    channel.shift, channel.output = shift, output
    return wait


@inlined
def _flush(
    stream: Stream, frame: int, moments: tuple[float, ...], output: float, gain: float
) -> None:
    if gain != 0.0:
        add_moments(stream, frame, moments, gain)
        stream.level = output * gain


@kernel
def _gains(chip: Mikey, number: int, mono: int, muted: int) -> tuple[float, float]:
    scale = 0.0 if muted >> number & 1 else _CHIP_SHARE * LEVEL_PER_OUTPUT / FULL_GAIN
    left, right = mixer_gain(chip, number, LEFT, mono), mixer_gain(chip, number, RIGHT, mono)
    return left * scale, right * scale


@kernel
def _show_outputs(
    chip: Mikey, position: int, streams: Array[Stream], mono: int, muted: int
) -> None:
    for number in range(CHANNELS):
        left, right = _gains(chip, number, mono, muted)
        set_level(streams[2 * number + LEFT], position, chip.channels[number].output * left)
        set_level(streams[2 * number + RIGHT], position, chip.channels[number].output * right)


@kernel
def run_chip(
    chip: Mikey, clock: Clock, microseconds: int, streams: Array[Stream], mono: int, muted: int
) -> None:
    """Run all four channels, each into a left and a right stream, and advance the clock."""
    _show_outputs(chip, clock.position + clock.microsecond, streams, mono, muted)
    linked = False
    for number in range(1, CHANNELS):
        linked |= is_linked(chip.channels[number]) and is_running(chip.channels[number])
    if linked:
        for _ in range(microseconds):
            clock_chip(chip)
            advance_clock(clock, 1)
            _show_outputs(chip, clock.position, streams, mono, muted)
        return
    for number in range(CHANNELS):
        chip.borrows[number] = 0
        pair = (streams[2 * number + LEFT], streams[2 * number + RIGHT])
        gains = _gains(chip, number, mono, muted)
        run_channel(chip.channels[number], clock, microseconds, pair, gains)
    advance_clock(clock, microseconds)
