"""Runs the sound loops of live voices: one for each voice, or one that a chip's voices share.

The original's rate is too low for high notes, so a loop may run at a whole multiple of it. Its
carrier is then beyond hearing, and the mean of each pass is all that is left to play.
"""

import math

from chipsynthd.emu.beeper import step_drum
from chipsynthd.emu.stream import clock_period, set_level
from chipsynthd.model.beeper import CLOCK_HZ, FINE_BITS, LAST_WRITE, PHASE_MASK
from chipsynthd.model.layout import Record
from chipsynthd.model.stream import FRACTION_BITS
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.live import follow_pitch

# A shared loop has no shortcut through its passes, so it settles for fewer.
_SHARED_RESOLUTION = 64
_SHARED_MAX_MULTIPLE = 32
# A note that bends upwards keeps its rate until it is this far short of what it should have.
_RATE_SLACK = 1.4
_DRUM_SWING = 2.0
_MIN_DRUM_BEND, _MAX_DRUM_BEND = 0.25, 4.0


@kernel
def _tune(engine: Record, rack: Record, state: Record, first: int, end: int) -> None:
    """Set the rate of the loop that lanes `first` to `end` run in, and their dividers."""
    settings, loop = rack.settings, state.lanes[first]
    # The whine that unfiltered output is chosen for is the original's rate itself.
    fixed = settings.original_rate != 0 or (settings.raw_output != 0 and not settings.lowpass_hz)
    needed, multiple = 1.0, 1
    for index in range(first, end):
        voice, lane = rack.voices[index], state.lanes[index]
        if voice.sounding:
            if voice.hz != lane.hz:
                follow_pitch(engine, settings, voice, lane)
            passes, most = engine.resolution(state.cores[index], lane.channel)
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
            state.cores[index].dividers[lane.channel] = divider


@kernel
def _run_drum(rack: Record, state: Record, index: int, swing: float, at: int, limit: int) -> int:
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
    engine: Record, rack: Record, state: Record, index: int, at: int, limit: int, period: int
) -> int:
    """The usual case: one voice, and the mean of each pass."""
    stream, lane, core = rack.voices[index].stream, state.lanes[index], state.cores[index]
    channel, multiple = lane.channel, lane.multiple
    gain, centre = lane.gain * engine.SWING, lane.centre
    lag, length = engine.FIRST_WRITE_T * period, engine.PASS_T * period // multiple
    left = (limit - at + length - 1) // length
    last = -1
    while left > 0:
        pattern = engine.play(core, channel, multiple)
        if pattern != last:
            set_level(stream, at + lag, (engine.MEANS[-1, pattern] - centre) * gain)
            last = pattern
        passes = 1 + engine.coast(core, channel, pattern, left - 1)
        left -= passes
        at += passes * length
    return at


@kernel
def _run_pass(
    engine: Record, rack: Record, state: Record, first: int, end: int, at: int, period: int
) -> None:
    """One pass of a loop, with each voice in its own time slot."""
    multiple = state.lanes[first].multiple
    # Alone, a voice of BM-1 or Pytha takes the last slot, whose weights are exactly 1, 2 and 4.
    slot = first % (engine.CHANNELS + 1) if engine.packs_pulses else engine.CHANNELS - (end - first)
    for index in range(first, end):
        voice, lane = rack.voices[index], state.lanes[index]
        lane.pattern = 0
        if voice.sounding:
            lane.pattern = pattern = engine.play(state.cores[index], lane.channel, multiple)
            gain = lane.gain * engine.SWING
            if rack.settings.raw_output and multiple == 1:
                for write in range(len(engine.WRITE_MASKS)):
                    level = ((pattern & engine.WRITE_MASKS[write] != 0) - lane.centre) * gain
                    set_level(voice.stream, at + engine.WRITES_T[slot, write] * period, level)
            else:
                level = (engine.MEANS[slot, pattern] - lane.centre) * gain
                set_level(voice.stream, at + engine.FIRST_WRITE_T * period, level)
        slot += lane.pattern if engine.packs_pulses else 1


@kernel
def _interrupt(
    engine: Record, rack: Record, state: Record, first: int, at: int, length: int
) -> None:
    """Silence a shared loop from position `at`, but for its last bit, which lasts `length` more."""
    for index in range(first, first + engine.CHANNELS):
        voice, lane = rack.voices[index], state.lanes[index]
        if voice.sounding:
            holds = index == first + engine.CHANNELS - 1 and lane.pattern & LAST_WRITE != 0
            set_level(voice.stream, at, holds * lane.gain * engine.SWING)
            set_level(voice.stream, at + length, 0.0)


@kernel
def _run_loop(
    engine: Record, rack: Record, state: Record, first: int, end: int, begin: int, limit: int
) -> None:
    """Run the loop of tone lanes `first` to `end`."""
    loop, shared = state.lanes[first], rack.settings.shared_loop
    period = clock_period(rack.rate, float(CLOCK_HZ))
    _tune(engine, rack, state, first, end)
    at = begin + loop.ahead
    if not shared and not (rack.settings.raw_output and loop.multiple == 1):
        at = _run_alone(engine, rack, state, first, at, limit, period)
    length = engine.PASS_T * period // loop.multiple
    while at < limit:
        drums = shared and state.lanes[end].drum.steps > 0
        if drums or loop.new_row or (shared and loop.passes >= engine.TICK_PASSES * loop.multiple):
            gap_t = engine.ROW_GAP_T if loop.new_row else 0 if drums else engine.TICK_GAP_T
            _interrupt(
                engine, rack, state, first, at + engine.FIRST_WRITE_T * period, gap_t * period
            )
            at += gap_t * period
            if engine.packs_pulses and loop.new_row:
                for index in range(first, end):
                    state.cores[index].phases[0] = 0
            loop.new_row = loop.passes = 0
            if drums:
                state.lanes[end - 1].pattern = 0
                at = _run_drum(rack, state, end, engine.SWING, at, limit)
        else:
            _run_pass(engine, rack, state, first, end, at, period)
            loop.passes += 1
            at += length
    loop.ahead = at - limit


@kernel
def render(engine: Record, rack: Record, state: Record, chip: int, begin: int, end: int) -> None:
    first = chip * (engine.CHANNELS + 1)
    drum = first + engine.CHANNELS
    at, limit = begin << FRACTION_BITS, end << FRACTION_BITS
    if rack.settings.shared_loop:
        _run_loop(engine, rack, state, first, drum, at, limit)
        return
    for index in range(first, drum):
        if rack.voices[index].sounding:
            _run_loop(engine, rack, state, index, index + 1, at, limit)
    if rack.voices[drum].sounding:
        lane = state.lanes[drum]
        at = _run_drum(rack, state, drum, _DRUM_SWING, at + lane.ahead, limit)
        lane.ahead = max(at - limit, 0)
