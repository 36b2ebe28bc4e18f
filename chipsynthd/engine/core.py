"""The engine's unit, with the one entry point: apply the timed events and render n frames."""

from chipsynthd.engine.events import apply_event
from chipsynthd.engine.keys import run_arpeggios
from chipsynthd.engine.mixer import has_residue, mix_voice, write_output
from chipsynthd.engine.notes import (
    begin_release,
    end_span,
    follow_stale_parts,
    render_chip,
    wake_at,
)
from chipsynthd.engine.pcm import to_16_bits, to_24_bits
from chipsynthd.engine.queue import front, next_frame, pop, push, push_midi
from chipsynthd.engine.requests import grant_waiting
from chipsynthd.engine.score import next_score_frame, score_event, stop_score
from chipsynthd.engine.views import active_note, engine_at, generation_bit, operate, voice_of
from chipsynthd.model.events import NEVER, QUEUE_SIZE
from chipsynthd.model.layout import I16, I64, Record
from chipsynthd.model.rack import MAX_CHIPS
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.model.tables import NONE
from chipsynthd.native.intrinsics import (
    array_at,
    bytes_at,
    floats_at,
    load_acquire,
    store_release,
)
from chipsynthd.native.jit import export, kernel

_FRAME_BYTES = 8
_shorts_at = array_at(I16)
_cells_at = array_at(I64)


@kernel
def _run_timers(engine: Record) -> None:
    engine.wake = NEVER
    run_arpeggios(engine, False)
    grant_waiting(engine)
    for index in range(engine.active_count):
        note = active_note(engine, index)
        if note.playing and note.release_due <= engine.now:
            begin_release(engine, note)
        elif note.playing:
            wake_at(engine, note.release_due)


@kernel
def _apply_due_events(engine: Record) -> int:
    """Returns the frame of the next one."""
    following = NEVER
    for number in range(len(engine.queues)):
        queue = engine.queues[number]
        for _ in range(QUEUE_SIZE):  # a writer that never rests cannot keep us here
            if next_frame(queue) > engine.now:
                break
            apply_event(engine, front(queue))
            pop(queue)
        following = min(following, next_frame(queue))
    score = engine.score
    while next_score_frame(score) <= engine.now:
        if score.index == score.count:
            stop_score(engine)
        else:
            apply_event(engine, score_event(score))
            score.index += 1
    return min(following, next_score_frame(score))


@kernel
def _render_sources(engine: Record, begin: int, end: int) -> None:
    for source in range(engine.source_count):
        unit = engine.units[source]
        for chip in range(MAX_CHIPS if unit.busy_chips else 0):
            if unit.busy_chips >> chip & 1:
                render_chip(engine, source, chip, begin, end)
        if source == engine.song_source and engine.racks[source].song.sounding:
            operate(engine, source, unit.render_song, begin, end, 0)


@kernel
def _begin_span(engine: Record) -> None:
    for source in range(engine.source_count):
        engine.racks[source].span_start = engine.now
    generation_bits = end_span(engine) | generation_bit(engine)
    for index in range(engine.waiting_count):
        generation_bits |= engine.waiting[index].generation_bit
    if engine.song_source != NONE:
        generation_bits |= engine.racks[engine.song_source].song.generation_bits
    store_release(engine.in_use.bank_bits, generation_bits)
    store_release(engine.in_use.bank, engine.generation)
    if engine.quiet_since == NEVER and not engine.active_count and not has_residue(engine.mixer):
        engine.quiet_since = engine.now


@export
def process(engine_address: int, out_address: int, stems_address: int, frames: int) -> int:
    """Render interleaved stereo float32. With 0 frames, only apply the events that are due.

    Unless `stems_address` is 0, each bus in turn writes as many frames there.
    """
    engine = engine_at(engine_address)
    first = engine.now
    last = first + frames
    following = _apply_due_events(engine)
    while engine.now < last:
        if engine.wake <= engine.now:
            _run_timers(engine)
        if engine.stale_parts:
            follow_stale_parts(engine)
        begin = engine.now & (SPAN_FRAMES - 1)
        span = engine.now - begin
        until = min(min(last, span + SPAN_FRAMES), min(following, engine.wake))
        end = max(until - span, begin + 1)
        _render_sources(engine, begin, end)
        for index in range(engine.active_count):
            note = active_note(engine, index)
            if note.mixing:
                mix_voice(engine, note, voice_of(engine, note).stream, begin, end)
        done = (engine.now - first) * _FRAME_BYTES
        stems = stems_address + done if stems_address else 0
        write_output(
            engine.mixer, span, begin, end, out_address + done, stems, frames * _FRAME_BYTES
        )
        engine.now = span + end
        if end == SPAN_FRAMES:
            _begin_span(engine)
        if following <= engine.now < last:
            following = _apply_due_events(engine)
    store_release(engine.frame, engine.now)
    return 0


@export
def post(
    engine_address: int, queue: int, frame: int, kind: int, port: int, argument: int, value: int
) -> int:
    """Queue an event. Returns 0 if there is no room."""
    return push(engine_at(engine_address).queues[queue], frame, kind, port, argument, value)


@export
def post_midi(engine_address: int, queue: int, frame: int, port: int, data: int, size: int) -> int:
    """Queue `size` MIDI bytes from the address `data`. Returns 0 if there is no room."""
    return push_midi(engine_at(engine_address).queues[queue], frame, port, bytes_at(data, size))


@export
def quantize(samples: int, out: int, frames: int, bits: int, first_frame: int) -> int:
    """Stereo float32 to little-endian PCM."""
    if bits == 16:
        to_16_bits(floats_at(samples, 2 * frames), _shorts_at(out, 2 * frames), first_frame)
    else:
        to_24_bits(floats_at(samples, 2 * frames), bytes_at(out, 6 * frames))
    return 0


@export
def acquire(address: int) -> int:
    """Read a counter of the audio thread's, with the ordering that Python cannot ask for."""
    return load_acquire(_cells_at(address, 1))
