"""The core's unit, with the one entry point: apply the timed events and render n frames."""

from chipsynthd.core.arpeggio import run_arpeggios
from chipsynthd.core.echo import end_echo_span, run_echo
from chipsynthd.core.events import apply_event
from chipsynthd.core.grants import grant_waiting
from chipsynthd.core.mixer import has_residue, mix_voice, write_output
from chipsynthd.core.note_offs import end_spared
from chipsynthd.core.notes import (
    begin_release,
    end_span,
    follow_stale_parts,
    render_chip,
)
from chipsynthd.core.pcm import to_16_bits, to_24_bits
from chipsynthd.core.ports import lift_silent_ports
from chipsynthd.core.queue import front, next_frame, pop, push, push_midi
from chipsynthd.core.score import (
    advance_score,
    is_past_hit,
    next_score_frame,
    score_event,
    stop_score,
)
from chipsynthd.core.views import active_note, core_at, generation_bit, operate, voice_of, wake_at
from chipsynthd.model.core import Core
from chipsynthd.model.events import NEVER, QUEUE_SIZE
from chipsynthd.model.rack import MAX_CHIPS
from chipsynthd.model.setup_image import NONE
from chipsynthd.model.stream import FRAME_BYTES, SPAN_FRAMES
from chipsynthd.native.intrinsics import (
    bytes_at,
    floats_at,
    load_acquire,
    longs_at,
    shorts_at,
    store_release,
)
from chipsynthd.native.jit import export, kernel


@kernel
def _run_timers(core: Core) -> None:
    core.wake = NEVER
    if core.sensing_ports:
        lift_silent_ports(core)
    for number in range(core.part_count):
        if core.parts[number].has_spared:
            end_spared(core, number, core.now)
        if core.parts[number].arpeggios:
            run_arpeggios(core, number)
    grant_waiting(core)
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.playing and note.release_due <= core.now:
            begin_release(core, note)
        elif note.playing:
            wake_at(core, note.release_due)


@kernel
def _apply_due_events(core: Core) -> int:
    """Returns the frame of the next one."""
    following = NEVER
    for number in range(len(core.queues)):
        queue = core.queues[number]
        for _ in range(QUEUE_SIZE):  # a writer that never rests cannot keep us here
            if next_frame(queue) > core.now:
                break
            apply_event(core, front(queue))
            pop(queue)
        following = min(following, next_frame(queue))
    score = core.score
    while next_score_frame(score) <= core.now:
        if score.index == score.count:
            stop_score(core)
        else:
            if not is_past_hit(core, score_event(score)):
                apply_event(core, score_event(score))
            advance_score(score)
    return min(following, next_score_frame(score))


@kernel
def _render_engines(core: Core, begin: int, end: int) -> None:
    for engine in range(core.engine_count):
        link = core.links[engine]
        if link.busy_chips:
            for chip in range(MAX_CHIPS):
                if link.busy_chips >> chip & 1:
                    render_chip(core, engine, chip, begin, end)
        if engine == core.song_engine and core.racks[engine].song.sounding:
            operate(core, engine, link.render_song, (begin, end))


@kernel
def _is_quiet(core: Core) -> bool:
    """An arpeggio is not over in the rests between its notes."""
    if core.active_count or core.echo.is_running or has_residue(core.mixer):
        return False
    arpeggios = 0
    for number in range(core.part_count):
        arpeggios |= core.parts[number].arpeggios
    return not arpeggios


@kernel
def _begin_span(core: Core) -> None:
    for engine in range(core.engine_count):
        core.racks[engine].span_start = core.now
    generation_bits = end_span(core) | generation_bit(core)
    for index in range(core.waiting_count):
        generation_bits |= core.waiting[index].generation_bit
    if core.song_engine != NONE:
        generation_bits |= core.racks[core.song_engine].song.generation_bits
    store_release(core.in_use.setup_bits, generation_bits)
    store_release(core.in_use.setup, core.generation)
    end_echo_span(core)
    if core.quiet_since == NEVER and _is_quiet(core):
        core.quiet_since = core.now


@export
def process(core_address: int, out_address: int, stems_address: int, frames: int) -> int:
    """Render interleaved stereo float32. With 0 frames, only apply the events that are due.

    Unless `stems_address` is 0, each bus in turn writes as many frames there.
    """
    core = core_at(core_address)
    first = core.now
    last = first + frames
    following = _apply_due_events(core)
    while core.now < last:
        if core.wake <= core.now:
            _run_timers(core)
        if core.stale_parts:
            follow_stale_parts(core)
        begin = core.now & (SPAN_FRAMES - 1)
        span = core.now - begin
        until = min(min(last, span + SPAN_FRAMES), min(following, core.wake))
        end = max(until - span, begin + 1)
        _render_engines(core, begin, end)
        for index in range(core.active_count):
            note = active_note(core, index)
            if note.mixing and not core.transcript.is_sketch:
                mix_voice(core, note, voice_of(core, note).stream, begin, end)
        run_echo(core, begin, end)
        done = (core.now - first) * FRAME_BYTES
        stems = stems_address + done if stems_address else 0
        write_output(core.mixer, span, begin, end, out_address + done, stems, frames * FRAME_BYTES)
        core.now = span + end
        if end == SPAN_FRAMES:
            _begin_span(core)
        if following <= core.now < last:
            following = _apply_due_events(core)
    store_release(core.frame, core.now)
    return 0


@export
def post(
    core_address: int, queue: int, frame: int, kind: int, port: int, argument: int, value: int
) -> int:
    """Queue an event. Returns 0 if there is no room."""
    return push(core_at(core_address).queues[queue], frame, kind, port, argument, value)


@export
def post_midi(core_address: int, queue: int, frame: int, port: int, data: int, size: int) -> int:
    """Queue `size` MIDI bytes from the address `data`. Returns 0 if there is no room."""
    return push_midi(core_at(core_address).queues[queue], frame, port, bytes_at(data, size))


@export
def quantize(samples: int, out: int, frames: int, bits: int, first_frame: int) -> int:
    """Stereo float32 to little-endian PCM."""
    if bits == 16:
        to_16_bits(floats_at(samples, 2 * frames), shorts_at(out, 2 * frames), first_frame)
    else:
        to_24_bits(floats_at(samples, 2 * frames), bytes_at(out, 6 * frames))
    return 0


@export
def acquire(address: int) -> int:
    """Read a counter of the audio thread's, with the ordering that Python cannot ask for."""
    return load_acquire(longs_at(address, 1))
