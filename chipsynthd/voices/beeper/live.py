"""A live beeper voice from its start to its end: sequences, knobs and pitch.

Every voice has a CPU to itself, even in a shared loop, so no patch can disturb another note.
"""

import math

from chipsynthd.emu.beeper import written_ahead
from chipsynthd.model.beeper import (
    CLOCK_HZ,
    CPU_OPTION,
    FINE_BITS,
    FULL_LEVEL,
    LEVEL,
    PITCH,
    SEQUENCES,
    SETTING,
    Cpu,
    LiveLane,
    State,
)
from chipsynthd.model.rack import UNTOUCHED, Rack, RackSettings, Voice
from chipsynthd.native.intrinsics import copy_record, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.sequence import REPLACED, UNCHANGED, advance, sound_at
from chipsynthd.voices.beeper.trial import ACCUMULATOR_BITS, SWEEP, try_out
from chipsynthd.voices.beeper.variant import Variant

_STALE = 0.0  # as a lane's `hz`
# Octode's whole speaker is eight voices high, which would hold the limiter down all the time.
_MAX_SHARED_SWING = 4.0
_MAX_DIVIDER = float(1 << 30)


@kernel
def _take_settings(
    variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int, ticks: int
) -> None:
    """Pass on whatever the sequences and the knobs have changed.

    Knobs too wait for a tick: a new wave is costly, and one turn moves all of a channel's voices.
    """
    voice, lane = rack.voices[index], state.lanes[index]
    sound, cursors = sound_at(voice.code_address), lane.cursors
    for knob in range(variant.knobs):
        cursor = cursors[SETTING + knob]
        cursor.fresh |= cursor.knob != voice.knobs[knob]
        cursor.knob = voice.knobs[knob]
    lane.gain = cursors[LEVEL].value / FULL_LEVEL
    if rack.settings.shared_loop:
        lane.gain *= min(_MAX_SHARED_SWING / variant.timing.swing, 1.0)
    if sound.drum.routine:
        lane.drum.volume = int(cursors[SETTING].value + 0.5)
        # A kick's offset is its thump. A cymbal is better without one.
        is_centred = sound.is_noise_drum != 0 and not rack.settings.shared_loop
        lane.centre = lane.drum.volume / 256 if is_centred else 0.0
        return
    if rack.settings.options[CPU_OPTION]:
        lane.gain = -lane.gain
    change = variant.apply(state.cpus[index], lane, sound, ticks)
    if cursors[PITCH].fresh or change == REPLACED:
        lane.hz = _STALE
    if change != UNCHANGED:
        divider = sound.divider << FINE_BITS if sound.divider else SWEEP
        mean, bits, feeds_back = try_out(variant, state, index, lane.channel, divider)
        # A shared loop's voices add up to the original's signal, which rests at 0.
        lane.centre = 0.0 if rack.settings.shared_loop else mean
        lane.fixed_rate = feeds_back or sound.keep_rate != 0 or sound.divider != 0
        if change == REPLACED and bits and not sound.bits:
            lane.bits = bits
    for number in range(SEQUENCES):
        cursors[number].fresh = 0


@kernel
def follow_pitch(
    variant: Variant[Cpu], settings: RackSettings, voice: Voice, lane: LiveLane
) -> None:
    """Work out `lane.wanted` for the voice's pitch."""
    lane.hz = voice.hz
    fixed = sound_at(voice.code_address).divider
    ratio = math.exp(lane.cursors[PITCH].value * (math.log(2.0) / 12))
    pass_t = float(variant.timing.pass_t)
    if settings.shared_loop and not settings.hardware_pitch:
        pass_t += variant.timing.tick_gap_t / variant.timing.tick_passes
    wanted = fixed * voice.bend if fixed else voice.hz * (1 << lane.bits) * pass_t / CLOCK_HZ
    wanted = min(wanted * ratio, _MAX_DIVIDER)
    lane.wanted = float(max(int(wanted + 0.5), 1)) if settings.hardware_pitch or fixed else wanted


@kernel
def _step(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int, ticks: int) -> bool:
    """Play one tick of every sequence. False once the sound is over."""
    lane, sound = state.lanes[index], sound_at(rack.voices[index].code_address)
    releasing, faded = False, False
    for number in range(SEQUENCES):
        cursor, sequence = lane.cursors[number], sound.sequences[number]
        running = advance(cursor, sequence, sound)
        releasing |= running and cursor.end > sequence.release
        faded |= number == LEVEL and not running and cursor.value == 0.0
    _take_settings(variant, rack, state, index, ticks)
    lane.age += ticks
    spent = sound.drum.routine != 0 and lane.drum.steps <= 0
    return not (faded or spent or 0 < sound.length <= lane.age or (lane.released and not releasing))


@kernel
def stop(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int) -> None:
    """In a shared loop, any note's start or end costs what reading a row does."""
    state.lanes[index].drum.steps = 0
    if rack.settings.shared_loop:
        state.lanes[index - index % variant.lanes_per_chip].new_row = 1


@kernel
def _restart_loop(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int) -> None:
    first = index
    busy = 0
    if rack.settings.shared_loop:
        first -= index % variant.lanes_per_chip
        for other in range(first, first + variant.lanes_per_chip):
            busy |= rack.voices[other].sounding if other != index else 0
    loop = state.lanes[first]
    loop.multiple = 0
    loop.passes = 0
    loop.new_row = busy
    loop.ahead = max(loop.ahead if busy else 0, written_ahead(rack, rack.voices[index].stream))


@kernel
def start(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int) -> None:
    lane, sound = state.lanes[index], sound_at(rack.voices[index].code_address)
    zero_record(state.cpus[index])
    variant.power_up(state, index)
    _restart_loop(variant, rack, state, index)
    for number in range(SEQUENCES):
        cursor, sequence = lane.cursors[number], sound.sequences[number]
        cursor.value = sequence.initial
        cursor.step = sequence.first
        cursor.end = sequence.release
        cursor.ticks = 0
        cursor.fresh = 1
        cursor.knob = UNTOUCHED
    copy_record(lane.drum, sound.drum)
    if rack.settings.shared_loop:  # it holds up the tones, so no longer than the original can
        lane.drum.steps = min(lane.drum.steps, sound.original_drum_steps)
    lane.channel = sound.channel
    lane.bits = sound.bits if sound.bits else ACCUMULATOR_BITS
    lane.age = lane.released = lane.divider = lane.pattern = 0
    _step(variant, rack, state, index, 0)


@kernel
def release(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int) -> None:
    lane, sound = state.lanes[index], sound_at(rack.voices[index].code_address)
    for number in range(SEQUENCES):
        cursor, sequence = lane.cursors[number], sound.sequences[number]
        if sequence.end > sequence.release and not lane.released:
            cursor.step, cursor.end, cursor.ticks = sequence.release, sequence.end, 0
    lane.released = 1


@kernel
def tick(variant: Variant[Cpu], rack: Rack, state: State[Cpu], index: int) -> None:
    if not _step(variant, rack, state, index, 1):
        rack.voices[index].sounding = 0
        stop(variant, rack, state, index)
