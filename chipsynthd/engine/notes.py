"""A note's life on its lane: start, ticks, release, fade, end."""

import numpy as np

from chipsynthd.emu.stream import clear, next_span, set_level
from chipsynthd.engine.expression import RAMP_SECONDS, follow_channel, move_pitch, start_glide
from chipsynthd.engine.mixer import cut, ramp_to
from chipsynthd.engine.views import active_note, note_on_lane, operate, preset_at, voice_of
from chipsynthd.model.engine import Stems
from chipsynthd.model.events import NEVER
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import MAX_LANES, RACK_VOICES
from chipsynthd.model.stream import DELAY_FRAMES, FRACTION_BITS, SPAN_FRAMES, TAPS
from chipsynthd.native.intrinsics import address_of, copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.claims import free_lane, release_lane

FADE_SECONDS = 0.05
_LIVE = 0
# An ended voice is mixed until all that it wrote has come out of the filter.
_SPANS_TO_DRAIN = 2


@kernel
def next_grid_tick(engine: Record, tick_hz: int) -> int:
    """The frame of the driver's next tick, which may be this one."""
    ticks = (engine.now - 1) * tick_hz // engine.rate + 1
    return (ticks * engine.rate + tick_hz - 1) // tick_hz


@kernel
def wake_at(engine: Record, frame: int) -> None:
    engine.wake = min(engine.wake, frame)


@kernel
def _schedule_tick(engine: Record, note: Record) -> None:
    tick_hz = preset_at(note.request.preset_address).tick_hz
    note.ticks += 1
    note.next_tick = note.tick_origin + (note.ticks * engine.rate + tick_hz - 1) // tick_hz


@kernel
def cut_note(engine: Record, note: Record) -> None:
    if note.mixing:
        note.mixing = 0
        cut(engine.mixer, note.strip, engine.now)


@kernel
def connect(engine: Record, source: int, lane: int, part: int) -> Record:
    """Put a lane's voice into the mix, starting from silence unless it is there already."""
    note, rack = note_on_lane(engine, source, lane), engine.racks[source]
    if not note.listed:
        note.listed, note.source, note.lane = 1, source, lane
        engine.active[engine.active_count] = source * RACK_VOICES + lane
        engine.active_count += 1
    if not note.mixing:
        note.mixing = 1
        rack.voices[lane].stream.filter_address = address_of(engine.filter)
        clear(rack.voices[lane].stream, engine.now & (SPAN_FRAMES - 1))
    stems = engine.mixer.stems
    note.strip.bus = source * (stems == Stems.ENGINES.value) + part * (
        stems == Stems.CHANNELS.value
    )
    note.spans_ended = 0
    engine.quiet_since = NEVER
    return note


@kernel
def _finish(engine: Record, note: Record) -> None:
    note.playing = note.held = 0
    engine.racks[note.source].now = engine.now
    free_lane(engine.racks[note.source], _LIVE, note.lane)


@kernel
def _finish_if_over(engine: Record, note: Record) -> None:
    """After an operation. The level steps to the voice's own DC, where it is heard as zero."""
    voice = voice_of(engine, note)
    if note.playing and not voice.sounding:
        _finish(engine, note)
        frame = max(engine.now - engine.racks[note.source].span_start, voice.stream.filled - TAPS)
        set_level(voice.stream, frame << FRACTION_BITS, np.float64(note.strip.filters.offset))


@kernel
def start_note(engine: Record, request: Record, lane: int) -> None:
    source, preset = request.source, preset_at(request.preset_address)
    rack, unit = engine.racks[source], engine.units[source]
    note = note_on_lane(engine, source, lane)
    if not rack.settings.on_tick:
        cut_note(engine, note)
    ramp_frames = DELAY_FRAMES if note.mixing else 0
    connect(engine, source, lane, request.claim.part)
    copy_record(note.request, request)
    note.playing = note.held = 1
    note.started = engine.now
    note.fading, note.vibrato_phase = 0, 0.0
    note.release_due = note.fade_due = NEVER
    note.tick_origin = 0 if rack.settings.on_tick else engine.now
    note.ticks = (engine.now - note.tick_origin) * preset.tick_hz // engine.rate
    _schedule_tick(engine, note)
    start_glide(engine, note)
    follow_channel(engine, note, ramp_frames)
    voice = rack.voices[lane]
    voice.code_address, voice.code_size, voice.sounding = request.code_address, preset.code_size, 1
    unit.busy_chips |= 1 << lane // rack.pool.lanes_per_chip
    operate(engine, source, unit.start, lane, 0, 0)
    _finish_if_over(engine, note)
    if request.key_up:
        release_note(engine, note)


@kernel
def _tick(engine: Record, note: Record) -> None:
    operate(engine, note.source, engine.units[note.source].tick, note.lane, 0, 0)
    _schedule_tick(engine, note)


@kernel
def begin_release(engine: Record, note: Record) -> None:
    rack = engine.racks[note.source]
    note.release_due = NEVER
    operate(engine, note.source, engine.units[note.source].release, note.lane, 0, 0)
    release_lane(rack, _LIVE, note.lane)
    if not rack.settings.on_tick and voice_of(engine, note).sounding:
        note.tick_origin, note.ticks = engine.now, 0
        _tick(engine, note)
    _finish_if_over(engine, note)


@kernel
def release_note(engine: Record, note: Record) -> None:
    """The key is up. Even a one-shot now has only so long to live."""
    if not note.held:
        return
    note.held = 0
    preset = preset_at(note.request.preset_address)
    note.fade_due = engine.now + preset.release_frames
    if note.request.one_shot:
        return
    if engine.racks[note.source].settings.on_tick:
        note.release_due = next_grid_tick(engine, preset.tick_hz)
        wake_at(engine, note.release_due)
    else:
        begin_release(engine, note)


@kernel
def stop_note(engine: Record, note: Record) -> None:
    if note.playing:
        voice_of(engine, note).sounding = 0
        operate(engine, note.source, engine.units[note.source].stop, note.lane, 0, 0)
        _finish(engine, note)
    cut_note(engine, note)


@kernel
def render_chip(engine: Record, source: int, chip: int, begin: int, end: int) -> None:
    """Run a chip from one tick to the next. A tick comes before the events of its frame."""
    rack, unit = engine.racks[source], engine.units[source]
    first = chip * rack.pool.lanes_per_chip
    last = first + rack.pool.lanes_per_chip - 1
    at = begin
    while at < end:
        next_tick = NEVER
        for lane in range(first, last + 1):
            if rack.voices[lane].sounding:
                next_tick = min(next_tick, note_on_lane(engine, source, lane).next_tick)
        if next_tick == NEVER:
            unit.busy_chips &= ~(1 << chip)
            break
        until = min(end, next_tick - rack.span_start)
        operate(engine, source, unit.render, chip, at, until)
        at = until
        engine.now = rack.span_start + at
        for lane in range(last, first - 1, -1):
            note = note_on_lane(engine, source, lane)
            if note.playing and not rack.voices[lane].sounding:
                _finish(engine, note)
            elif note.playing and note.next_tick == engine.now:
                _tick(engine, note)
                _finish_if_over(engine, note)
    engine.now = rack.span_start + begin


@kernel
def _age_note(engine: Record, note: Record) -> None:
    if not note.playing:
        is_song = note.lane >= MAX_LANES and engine.racks[note.source].song.sounding
        note.spans_ended = 0 if is_song else note.spans_ended + 1
        if note.spans_ended >= _SPANS_TO_DRAIN:
            cut_note(engine, note)
    elif note.fading:
        if engine.now >= note.strip.ramp_end:
            stop_note(engine, note)
    elif engine.now >= note.fade_due:
        note.fading = 1
        ramp_to(note.strip, 0.0, 0.0, engine.now, int(FADE_SECONDS * engine.rate))
    else:
        move_pitch(engine, note)


@kernel
def end_span(engine: Record) -> int:
    """The slow work, on the grid of spans. Returns the bits of the banks that notes still read."""
    kept = generation_bits = 0
    for index in range(engine.active_count):
        note = active_note(engine, index)
        next_span(voice_of(engine, note).stream)
        _age_note(engine, note)
        note.listed = note.mixing
        if note.listed:
            engine.active[kept] = engine.active[index]
            kept += 1
        if note.playing:
            generation_bits |= note.request.generation_bit
    engine.active_count = kept
    return generation_bits


@kernel
def follow_stale_parts(engine: Record) -> None:
    """Once for all the controllers of a frame."""
    for index in range(engine.active_count):
        note = active_note(engine, index)
        if note.playing and engine.stale_parts >> note.request.claim.part & 1:
            follow_channel(engine, note, int(RAMP_SECONDS * engine.rate))
    engine.stale_parts = 0
