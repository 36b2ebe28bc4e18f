"""A note's life on its lane: start, ticks, release, fade, end."""

import math

from chipsynthd.core.expression import follow_channel, move_on, start_following, start_lingering
from chipsynthd.core.knobs import amount
from chipsynthd.core.mixer import cut, ramp_to, route_strip
from chipsynthd.core.transcript import is_only_sketched, mark_note
from chipsynthd.core.views import (
    active_note,
    channel_of,
    note_on_lane,
    operate,
    preset_at,
    voice_of,
    wake_at,
)
from chipsynthd.emu.stream import clear, next_span, set_level, span_rise
from chipsynthd.model.channels import HITS
from chipsynthd.model.core import Core, Note, Request
from chipsynthd.model.events import NEVER
from chipsynthd.model.knobs import TICK_RATE_RATIO, SoundKnob
from chipsynthd.model.rack import LIVE, MAX_LANES, RACK_VOICES
from chipsynthd.model.stream import DELAY_FRAMES, FRACTION_BITS
from chipsynthd.model.transcript import MarkKind
from chipsynthd.native.intrinsics import address_of, copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.claims import free_lane, release_lane

_STEPS_PER_HZ = 64  # of a note's tick rate
FADE_SECONDS = 0.05
# An ended voice is mixed until all that it wrote has come out of the filter.
_SPANS_TO_DRAIN = 2


@kernel
def next_grid_tick(core: Core, tick_hz: int) -> int:
    """The frame of the driver's next tick, which may be this one."""
    ticks = (core.now - 1) * tick_hz // core.rate + 1
    return (ticks * core.rate + tick_hz - 1) // tick_hz


@kernel
def _tick_rate(note: Note) -> int:
    rate = preset_at(note.request.preset_address).tick_hz * _STEPS_PER_HZ
    slowing = amount(note, SoundKnob.DECAY.value)
    if note.let_go != NEVER and note.release_due == NEVER:
        slowing = min(amount(note, SoundKnob.RELEASE.value), 0.0)
    return int(rate * math.pow(TICK_RATE_RATIO, -slowing)) if slowing else rate


@kernel
def _schedule_tick(core: Core, note: Note) -> None:
    rate = _tick_rate(note)
    if rate != note.tick_rate:
        note.tick_rate, note.tick_origin, note.ticks = rate, core.now, 0
    note.ticks += 1
    frames = (note.ticks * core.rate * _STEPS_PER_HZ + rate - 1) // rate
    note.next_tick = note.tick_origin + frames


@kernel
def cut_note(core: Core, note: Note) -> None:
    if note.mixing:
        note.mixing = 0
        cut(core.mixer, note.strip, core.now)


@kernel
def connect(core: Core, engine: int, lane: int, part: int) -> Note:
    """Put a lane's voice into the mix, starting from silence unless it is there already."""
    note, rack = note_on_lane(core, engine, lane), core.racks[engine]
    if not note.listed:
        note.listed, note.engine, note.lane = 1, engine, lane
        core.active[core.active_count] = engine * RACK_VOICES + lane
        core.active_count += 1
    if not note.mixing:
        note.mixing = 1
        rack.voices[lane].stream.filter_address = address_of(core.filter)
        clear(rack.voices[lane].stream)
    route_strip(core.mixer, note.strip, engine, channel_of(part))
    note.spans_ended = 0
    core.quiet_since = NEVER
    return note


@kernel
def _finish(core: Core, note: Note) -> None:
    mark_note(core, note, MarkKind.END.value, core.now)
    note.playing = note.held = 0
    core.racks[note.engine].now = core.now
    free_lane(core.racks[note.engine], LIVE, note.lane)


@kernel
def _finish_if_over(core: Core, note: Note) -> None:
    """After an operation. The level steps to the voice's own DC, where it is heard as zero."""
    voice = voice_of(core, note)
    if note.playing and not voice.sounding:
        _finish(core, note)
        frame = max(core.now - core.racks[note.engine].span_start, voice.stream.last_frame)
        heard = note.strip.filters.at_span_start + span_rise(voice.stream)
        set_level(voice.stream, frame << FRACTION_BITS, voice.stream.level - heard)


@kernel
def start_note(core: Core, request: Request, lane: int) -> None:
    engine, preset = request.engine, preset_at(request.preset_address)
    rack, link = core.racks[engine], core.links[engine]
    note = note_on_lane(core, engine, lane)
    if not rack.settings.on_tick:
        cut_note(core, note)
    ramp_frames = DELAY_FRAMES if note.mixing else 0
    connect(core, engine, lane, request.claim.part)
    copy_record(note.request, request)
    note.playing = note.held = 1
    note.started, note.fading = core.now, 0
    note.release_due = note.fade_due = NEVER
    note.tick_origin = 0 if rack.settings.on_tick else core.now
    note.ticks = (core.now - note.tick_origin) * preset.tick_hz // core.rate
    note.tick_rate = preset.tick_hz * _STEPS_PER_HZ
    start_following(core, note, ramp_frames)
    _schedule_tick(core, note)
    voice = rack.voices[lane]
    voice.code_address, voice.code_size, voice.sounding = request.code_address, preset.code_size, 1
    link.busy_chips |= 1 << lane // rack.pool.lanes_per_chip
    operate(core, engine, link.start, (lane,))
    _finish_if_over(core, note)
    if request.key_up or (
        request.hand == HITS and request.one_shot and is_only_sketched(core, note)
    ):
        release_note(core, note)


@kernel
def _tick(core: Core, note: Note) -> None:
    operate(core, note.engine, core.links[note.engine].tick, (note.lane,))
    _schedule_tick(core, note)


@kernel
def begin_release(core: Core, note: Note) -> None:
    rack = core.racks[note.engine]
    note.release_due = NEVER
    operate(core, note.engine, core.links[note.engine].release, (note.lane,))
    release_lane(rack, LIVE, note.lane)
    if not rack.settings.on_tick and voice_of(core, note).sounding:
        note.tick_origin, note.ticks = core.now, 0
        _tick(core, note)
    _finish_if_over(core, note)


@kernel
def release_note(core: Core, note: Note) -> None:
    """The key is up. Even a one-shot now has only so long to live."""
    if not note.held:
        return
    note.held = 0
    preset = preset_at(note.request.preset_address)
    note.fade_due = core.now + preset.release_frames
    is_on_tick = core.racks[note.engine].settings.on_tick
    due = next_grid_tick(core, preset.tick_hz) if is_on_tick else core.now
    mark_note(core, note, MarkKind.KEY_UP.value, due)
    if is_only_sketched(core, note):
        stop_note(core, note)
    if note.request.one_shot or not note.playing:
        return
    start_lingering(core, note)
    if note.linger_frames:
        note.fade_due += note.linger_frames
        note.release_due = core.now + note.linger_frames
        wake_at(core, note.release_due)
        core.racks[note.engine].now = core.now
        release_lane(core.racks[note.engine], LIVE, note.lane)
    elif is_on_tick:
        note.release_due = due
        wake_at(core, note.release_due)
    else:
        begin_release(core, note)


@kernel
def stop_note(core: Core, note: Note) -> None:
    if note.playing:
        voice_of(core, note).sounding = 0
        operate(core, note.engine, core.links[note.engine].stop, (note.lane,))
        _finish(core, note)
    cut_note(core, note)


@kernel
def _render_lanes(core: Core, engine: int, first: int, after: int, begin: int, end: int) -> None:
    """Run them from one tick to the next. A tick comes before the events of its frame."""
    rack, link = core.racks[engine], core.links[engine]
    at = begin
    while at < end:
        next_tick = NEVER
        for lane in range(first, after):
            if rack.voices[lane].sounding:
                next_tick = min(next_tick, note_on_lane(core, engine, lane).next_tick)
        if next_tick == NEVER:
            break
        until = min(end, next_tick - rack.span_start)
        if not core.transcript.is_sketch:
            operate(core, engine, link.render, (first, after, at, until))
        at = until
        core.now = rack.span_start + at
        for lane in range(after - 1, first - 1, -1):
            note = note_on_lane(core, engine, lane)
            if note.playing and not rack.voices[lane].sounding:
                _finish(core, note)
            elif note.playing and note.next_tick == core.now:
                _tick(core, note)
                _finish_if_over(core, note)
    core.now = rack.span_start + begin


@kernel
def render_chip(core: Core, engine: int, chip: int, begin: int, end: int) -> None:
    """Lanes run one by one where they can, so that none has to stop for another's tick."""
    rack = core.racks[engine]
    first, is_busy = chip * rack.pool.lanes_per_chip, False
    after = first + rack.pool.lanes_per_chip
    is_joined = rack.settings.shared_loop or rack.settings.original_rate
    for lane in range(first, after):
        if rack.voices[lane].sounding and not (is_joined and is_busy):
            lanes = (first, after) if is_joined else (lane, lane + 1)
            _render_lanes(core, engine, lanes[0], lanes[1], begin, end)
            is_busy = True
    if not is_busy:
        core.links[engine].busy_chips &= ~(1 << chip)


@kernel
def _age_note(core: Core, note: Note) -> None:
    if not note.playing:
        is_song = note.lane >= MAX_LANES and core.racks[note.engine].song.sounding
        note.spans_ended = 0 if is_song else note.spans_ended + 1
        if note.spans_ended >= _SPANS_TO_DRAIN:
            cut_note(core, note)
    elif note.fading:
        if core.now >= note.strip.ramp_end:
            stop_note(core, note)
    elif core.now >= note.fade_due:
        note.fading = 1
        ramp_to(note.strip, 0.0, 0.0, 0.0, core.now, int(FADE_SECONDS * core.rate))
    else:
        move_on(core, note)


@kernel
def end_span(core: Core) -> int:
    """The slow work, on the grid of spans. Returns the bits of the setups that notes still read."""
    kept = generation_bits = 0
    for index in range(core.active_count):
        note = active_note(core, index)
        next_span(voice_of(core, note).stream)
        _age_note(core, note)
        note.listed = note.mixing
        if note.listed:
            core.active[kept] = core.active[index]
            kept += 1
        if note.playing:
            generation_bits |= note.request.generation_bit
    core.active_count = kept
    return generation_bits


@kernel
def follow_stale_parts(core: Core) -> None:
    """Once for all the controllers of a frame."""
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.playing and core.stale_parts >> channel_of(note.request.claim.part) & 1:
            follow_channel(core, note)
    core.stale_parts = 0
