"""A preset played from MIDI: one script on one Mikey channel of its own."""

import numpy as np

from chipsynthd.emu.mikey import LEFT, mean_output, write
from chipsynthd.emu.mikey_output import (
    LEVEL_PER_OUTPUT,
    advance_clock,
    close_clock,
    open_clock,
    run_channel,
)
from chipsynthd.emu.stream import set_level
from chipsynthd.model.handymusic import waveform_period
from chipsynthd.model.lynx import ENGINE, KNOB_DUTIES, KNOB_TAPS, LiveLane, SoundKind
from chipsynthd.model.midi import SWITCH_ON
from chipsynthd.model.mikey import CONTROL, FEEDBACK, FINE_BITS, INTEGRATE, OTHER, SHIFT, TAP_7
from chipsynthd.model.rack import LIVE, UNTOUCHED, Rack, Voice
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.journal import report_fault
from chipsynthd.voices.lynx.sample import open_sample, run_sample
from chipsynthd.voices.lynx.script import (
    LIVE_HEADER_BYTES,
    advance,
    live_sound_at,
    load_preset,
    silence,
    write_back,
    write_waveform,
)

_TAPS, _INTEGRATE, _DUTY = map(list(ENGINE.knobs).index, ("taps", "integrate", "duty"))
_TAP_CHOICES, _DUTY_CHOICES = len(KNOB_TAPS), len(KNOB_DUTIES)
_MASKS = np.array(KNOB_TAPS + KNOB_DUTIES, np.int64)
_PERIODS = np.array([waveform_period(mask, 0) for mask in KNOB_TAPS + KNOB_DUTIES], np.int64)

# One microsecond before an edge of every prescaler, so that a clean channel starts at once.
_BEFORE_ALL_EDGES_US = 63


@kernel
def start_note(rack: Rack, voice: Voice, lane: LiveLane, number: int) -> None:
    if not rack.settings.on_tick:
        zero_record(lane)
        lane.channel.now_us = _BEFORE_ALL_EDGES_US
    channel, script = lane.channel, lane.script
    channel.fine_period, channel.centre = 0, 0.0
    channel.fine_wait = max(channel.fine_wait, 1 << FINE_BITS)
    channel.attenuation = 0xFF
    lane.started = lane.sample.size = lane.sample.playing = 0
    lane.knob_taps = lane.knob_integrate = UNTOUCHED
    if live_sound_at(voice.code_address).kind == SoundKind.SAMPLE.value:
        data, size = voice.code_address + LIVE_HEADER_BYTES, voice.code_size - LIVE_HEADER_BYTES
        open_sample(lane.sample, data, size)
        return
    script.exact_pitch = not rack.settings.hardware_pitch
    load_preset(script, channel, voice.code_address, voice.code_size)
    if not rack.settings.on_tick:
        tick_note(rack, voice, lane, number)


@kernel
def _knob_taps(voice: Voice) -> int:
    """An index of _MASKS, or UNTOUCHED. At 0 the `taps` knob hands over to `duty`."""
    taps, duty = voice.knobs[_TAPS], voice.knobs[_DUTY]
    if duty != UNTOUCHED and taps <= 0:
        return _TAP_CHOICES + duty * _DUTY_CHOICES // 128
    return UNTOUCHED if taps == UNTOUCHED else taps * _TAP_CHOICES // 128


@kernel
def _follow_controls(voice: Voice, lane: LiveLane) -> bool:
    """Take up the voice's pitch and knobs. Says whether anything moved."""
    script, channel = lane.script, lane.channel
    moved = script.hz != voice.hz or script.bend != voice.bend
    script.hz, script.bend = voice.hz, voice.bend
    taps = _knob_taps(voice)
    knob = voice.knobs[_INTEGRATE]
    integrate = UNTOUCHED if knob == UNTOUCHED else int(knob >= SWITCH_ON)
    turned = taps != lane.knob_taps or integrate != lane.knob_integrate
    if turned:
        write_waveform(script, channel)
    if turned or script.new_waveform:
        lane.knob_taps, lane.knob_integrate, script.new_waveform = taps, integrate, 0
        script.knob_tuning = 0.0
        if taps != UNTOUCHED:
            mask, script.knob_tuning = _MASKS[taps], _PERIODS[taps]
            write(channel, SHIFT, 0)
            write(channel, OTHER, 0)
            write(channel, FEEDBACK, (mask & 0x3F) | (mask >> 4 & 0xC0))
            write(channel, CONTROL, (channel.control & ~TAP_7) | (mask & TAP_7))
        if integrate != UNTOUCHED:
            write(channel, CONTROL, (channel.control & ~INTEGRATE) | INTEGRATE * integrate)
        lane.new_waveform = 1
    if moved or turned:
        script.is_tuned = 0
    return moved or turned


@kernel
def _centre(lane: LiveLane) -> None:
    """A narrow pulse or an integrated wave is mostly DC, which would start each note with a thump.

    A plain wave's DC follows its volume. An integrated one stays about where it began.
    """
    channel = lane.channel
    if channel.control & INTEGRATE:
        if lane.new_waveform:
            channel.centre = mean_output(channel, channel.volume)
    else:
        if lane.new_waveform:
            lane.mean_per_volume = mean_output(channel, 1)
        channel.centre = lane.mean_per_volume * channel.volume
    lane.new_waveform = 0


@kernel
def _update_chip(rack: Rack, lane: LiveLane) -> None:
    write_back(lane.script, lane.channel)
    if not rack.settings.on_tick:
        _centre(lane)


@kernel
def tick_note(rack: Rack, voice: Voice, lane: LiveLane, number: int) -> None:
    script = lane.script
    if lane.sample.playing:
        return
    if advance(script, lane.channel):
        lane.started = 1
        _follow_controls(voice, lane)
        _update_chip(rack, lane)
        return
    if script.cursor.fault:
        report_fault(rack, LIVE, number, script.cursor.fault, script.cursor.pointer)
    silence(lane.channel)
    voice.sounding = 0


@kernel
def render_note(rack: Rack, voice: Voice, lane: LiveLane, begin: int, end: int) -> None:
    channel, clock, stream = lane.channel, lane.clock, voice.stream
    if lane.started and _follow_controls(voice, lane):
        _update_chip(rack, lane)
    gains = (0.0 if lane.muted else LEVEL_PER_OUTPUT, 0.0)
    left_us = open_clock(clock, rack.rate, begin, end)
    while left_us > 0:
        held_us = run_sample(lane.sample, channel, left_us)
        level = (channel.output - channel.centre) * gains[LEFT]
        set_level(stream, clock.position + clock.microsecond, level)
        run_channel(channel, clock, held_us, (stream, stream), gains)
        advance_clock(clock, held_us)
        left_us -= held_us
    close_clock(clock, end)
    if lane.sample.size and not lane.sample.playing:
        voice.sounding = 0
