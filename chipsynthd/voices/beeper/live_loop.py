"""Runs the sound loops of live voices: one for each voice, or one that a chip's voices share.

The original's rate is too low for high notes, so a loop may run at a whole multiple of it. Its
carrier is then beyond hearing, and the mean of each pass is all that is left to play.
"""

import math

from chipsynthd.emu.beeper import step_drum
from chipsynthd.emu.stream import clock_period, set_level
from chipsynthd.model.beeper import CLOCK_HZ, FINE_BITS, LAST_WRITE, PHASE_MASK, Cpu, State
from chipsynthd.model.rack import Rack
from chipsynthd.model.stream import FRACTION_BITS
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.live import follow_pitch
from chipsynthd.voices.beeper.variant import Variant

# A shared loop has no shortcut through its passes, so it settles for fewer.
_SHARED_RESOLUTION = 64
_SHARED_MAX_MULTIPLE = 32
# A note that bends upwards keeps its rate until it is this far short of what it should have.
_RATE_SLACK = 1.4
_DRUM_SWING = 2.0
_MIN_DRUM_BEND, _MAX_DRUM_BEND = 0.25, 4.0


@kernel
def _tune(variant: Variant[Cpu], rack: Rack, state: State[Cpu], first: int, end: int) -> None:
    """Set the rate of the loop that lanes `first` to `end` run in, and their dividers."""
    settings, loop = rack.settings, state.lanes[first]
    # The whine that unfiltered output is chosen for is the original's rate itself.
    fixed = settings.original_rate != 0 or (settings.raw_output != 0 and not settings.lowpass_hz)
    needed, multiple = 1.0, 1
    for index in range(first, end):
        voice, lane = rack.voices[index], state.lanes[index]
        if voice.sounding:
            if voice.hz != lane.hz:
                follow_pitch(variant, settings, voice, lane)
            passes, most = variant.resolution(state.cpus[index], lane.channel)
            if settings.shared_loop:
                passes, most = _SHARED_RESOLUTION, min(most, _SHARED_MAX_MULTIPLE)
            needed = max(needed, passes * lane.wanted / (1 << lane.bits))
            multiple = max(multiple, min(math.ceil(needed), most))
            fixed |= lane.fixed_rate != 0
    if fixed:
        loop.multiple = 1
    elif needed > loop.multiple * _RATE_SLACK:
        loop.multiple = multiple
    for index in range(first, end):
        lane = state.lanes[index]
        divider = int(lane.wanted * (1 << FINE_BITS) / loop.multiple + 0.5) & PHASE_MASK
        if divider != lane.divider:  # or else a patch's own changes to it would be lost
            lane.divider = divider
            state.cpus[index].dividers[lane.channel] = divider


@kernel
def _run_drum(rack: Rack, state: State[Cpu], index: int, swing: float, at: int, limit: int) -> int:
    """Play a drum from position `at`, and return the position that it reached."""
    voice, lane = rack.voices[index], state.lanes[index]
    speed = min(max(voice.bend, _MIN_DRUM_BEND), _MAX_DRUM_BEND)
    period = clock_period(rack.rate, CLOCK_HZ * speed)
    while at < limit and lane.drum.steps > 0:
        bit, write_t, length_t = step_drum(lane.drum)
        level = (bit - lane.centre) * swing * lane.gain if lane.drum.steps else 0.0
        set_level(voice.stream, at + write_t * period, level)
        at += length_t * period
    return at


@kernel
def _run_alone(
    variant: Variant[Cpu],
    rack: Rack,
    state: State[Cpu],
    index: int,
    at: int,
    limit: int,
    period: int,
) -> int:
    """The usual case: one voice, and the mean of each pass."""
    stream, lane, cpu = rack.voices[index].stream, state.lanes[index], state.cpus[index]
    channel, multiple = lane.channel, lane.multiple
    gain, centre = lane.gain * variant.timing.swing, lane.centre
    lag, length = variant.timing.first_write_t * period, variant.timing.pass_t * period // multiple
    left = (limit - at + length - 1) // length
    last = -1
    while left > 0:
        pattern = variant.play(cpu, channel, multiple)
        if pattern != last:
            set_level(stream, at + lag, (variant.timing.means[-1, pattern] - centre) * gain)
            last = pattern
        passes = 1 + variant.coast(cpu, channel, pattern, left - 1)
        left -= passes
        at += passes * length
    return at


@kernel
def _run_pass(
    variant: Variant[Cpu], rack: Rack, state: State[Cpu], first: int, end: int, at: int, period: int
) -> None:
    """One pass of a loop, with each voice in its own time slot."""
    multiple = state.lanes[first].multiple
    # Alone, a voice of BM-1 or Pytha takes the last slot, whose weights are exactly 1, 2 and 4.
    slot = (
        first % variant.lanes_per_chip if variant.packs_pulses else variant.channels - (end - first)
    )
    for index in range(first, end):
        voice, lane = rack.voices[index], state.lanes[index]
        lane.pattern = 0
        if voice.sounding:
            lane.pattern = pattern = variant.play(state.cpus[index], lane.channel, multiple)
            gain = lane.gain * variant.timing.swing
            if rack.settings.raw_output and multiple == 1:
                for write in range(len(variant.timing.write_masks)):
                    level = (
                        (pattern & variant.timing.write_masks[write] != 0) - lane.centre
                    ) * gain
                    set_level(
                        voice.stream, at + variant.timing.writes_t[slot][write] * period, level
                    )
            else:
                level = (variant.timing.means[slot, pattern] - lane.centre) * gain
                set_level(voice.stream, at + variant.timing.first_write_t * period, level)
        slot += lane.pattern if variant.packs_pulses else 1


@kernel
def _interrupt(
    variant: Variant[Cpu], rack: Rack, state: State[Cpu], first: int, at: int, length: int
) -> None:
    """Silence a shared loop from position `at`, but for its last bit, which lasts `length` more."""
    for index in range(first, first + variant.channels):
        voice, lane = rack.voices[index], state.lanes[index]
        if voice.sounding:
            holds = index == first + variant.channels - 1 and lane.pattern & LAST_WRITE != 0
            set_level(voice.stream, at, holds * lane.gain * variant.timing.swing)
            set_level(voice.stream, at + length, 0.0)


@kernel
def _run_loop(
    variant: Variant[Cpu],
    rack: Rack,
    state: State[Cpu],
    first: int,
    end: int,
    begin: int,
    limit: int,
) -> None:
    """Run the loop of tone lanes `first` to `end`."""
    loop, shared = state.lanes[first], rack.settings.shared_loop
    period = clock_period(rack.rate, float(CLOCK_HZ))
    _tune(variant, rack, state, first, end)
    at = begin + loop.ahead
    if not shared and not (rack.settings.raw_output and loop.multiple == 1):
        at = _run_alone(variant, rack, state, first, at, limit, period)
    length = variant.timing.pass_t * period // loop.multiple
    while at < limit:
        drums = shared and state.lanes[end].drum.steps > 0
        if (
            drums
            or loop.new_row
            or (shared and loop.passes >= variant.timing.tick_passes * loop.multiple)
        ):
            gap_t = (
                variant.timing.row_gap_t
                if loop.new_row
                else 0
                if drums
                else variant.timing.tick_gap_t
            )
            _interrupt(
                variant,
                rack,
                state,
                first,
                at + variant.timing.first_write_t * period,
                gap_t * period,
            )
            at += gap_t * period
            if variant.packs_pulses and loop.new_row:
                for index in range(first, end):
                    state.cpus[index].phases[0] = 0
            loop.new_row = loop.passes = 0
            if drums:
                state.lanes[end - 1].pattern = 0
                at = _run_drum(rack, state, end, variant.timing.swing, at, limit)
        else:
            _run_pass(variant, rack, state, first, end, at, period)
            loop.passes += 1
            at += length
    loop.ahead = at - limit


@kernel
def render(
    variant: Variant[Cpu],
    rack: Rack,
    state: State[Cpu],
    first: int,
    after: int,
    begin: int,
    end: int,
) -> None:
    drum = first - first % variant.lanes_per_chip + variant.channels
    at, limit = begin << FRACTION_BITS, end << FRACTION_BITS
    if rack.settings.shared_loop:
        _run_loop(variant, rack, state, first, drum, at, limit)
        return
    for index in range(first, min(after, drum)):
        if rack.voices[index].sounding:
            _run_loop(variant, rack, state, index, index + 1, at, limit)
    if drum < after and rack.voices[drum].sounding:
        lane = state.lanes[drum]
        at = _run_drum(rack, state, drum, _DRUM_SWING, at + lane.ahead, limit)
        lane.ahead = max(at - limit, 0)
