"""The unit of machine code that PortAudio, JACK and the null clock call. It never meets Python."""

from numba import types

from chipsynthd.daemon.layout import (
    CHUNK_FRAMES,
    LIVE,
    OWN_PORT,
    PERFORMANCE_COUNTER,
    PORT_CHANGES,
    TAP_FRAMES,
    Timing,
)
from chipsynthd.engine.queue import front, next_frame, pop, push, push_midi, room
from chipsynthd.model.engine import ENGINE
from chipsynthd.model.events import NEVER, Kind, Queue
from chipsynthd.model.layout import Record
from chipsynthd.native.intrinsics import (
    address_of,
    bytes_at,
    call,
    floats_at,
    load_acquire,
    record_at,
    store_release,
)
from chipsynthd.native.jit import export, export_as, kernel

LEAD_WINDOW_SECONDS = 1
NULL_PATIENCE_SECONDS = 0.5  # the null clock catches up on this much, and skips more

_FRAME_BYTES = 8
_UINT32 = 0xFFFF_FFFF  # the upper half of a register that returns a C int is rubbish
_HALF_UINT32 = 1 << 31
_PA_OUTPUT_UNDERFLOW = 4
_POINTER, _INT, _UINT = types.int64, types.int32, types.uint32

_live_at = record_at(LIVE)
_engine_at = record_at(ENGINE)


@kernel
def _seconds(live: Record, time: Record) -> float:
    system = live.system
    if system.clock_id == PERFORMANCE_COUNTER:
        call(system.clock, (address_of(time), 0))
        return time.seconds / system.counter_hz
    call(system.clock, (system.clock_id, address_of(time)))
    return time.seconds + time.nanoseconds * 1e-9


@kernel
def _clock_stamp(live: Record) -> int:
    return int(_seconds(live, live.midi_time) * live.rate)


@kernel
def _follow_clock(live: Record, lead_frames: int, frames: int) -> int:
    """What to add to a stamp so that its frame is never one that is already rendered.

    Callbacks come late or in bursts, never early. So the greatest lead of the last second or two
    is steady where their times are not, and it follows the drift between the two clocks.
    """
    lead = live.lead
    if not lead.known:
        lead.known, lead.frames = 1, 0
        lead.present = lead.previous = lead_frames
    if lead.frames >= LEAD_WINDOW_SECONDS * live.rate:
        lead.previous, lead.present, lead.frames = lead.present, lead_frames, 0
    lead.present = max(lead.present, lead_frames)
    lead.frames += frames
    return max(lead.present, lead.previous) + live.margin_frames


@kernel
def _schedule_arrivals(live: Record, began: float, frames: int) -> None:
    """Give stamped MIDI its frames, a constant delay after it came."""
    engine = _engine_at(live.engine_address)
    queue, end = engine.queues[Queue.CALLBACK.value], engine.now + frames
    by_jack = live.timing == Timing.JACK_FRAMES.value
    if by_jack:
        shift = -(call(live.jack.jack_last_frame_time, (live.jack.client,)) & _UINT32)
    else:
        shift = _follow_clock(live, end - int(began * live.rate), frames)
    for _ in range(room(queue)):
        if next_frame(live.arrivals) == NEVER:
            break
        event = front(live.arrivals)
        frame = event.frame + shift
        if by_jack:  # its count wraps, and our two clients may run in either order
            frame = end + min(((frame + _HALF_UINT32) & _UINT32) - _HALF_UINT32, frames)
        push(queue, frame, event.kind, event.port, event.argument, event.value)
        pop(live.arrivals)


@kernel
def _read_jack_midi(live: Record, queue: Record, start: int, scale: float, frames: int) -> None:
    jack = live.jack
    unplugs = load_acquire(jack.unplugs)
    if unplugs != jack.unplugs_seen and push(queue, start, Kind.PORT_GONE.value, OWN_PORT, 0, 0):
        jack.unplugs_seen = unplugs
    buffer, event = call(jack.jack_port_get_buffer, (jack.midi_port, frames)), jack.event
    for index in range(call(jack.jack_midi_get_event_count, (buffer,)) & _UINT32 if buffer else 0):
        if call(jack.jack_midi_event_get, (address_of(event), buffer, index)) & _UINT32 == 0:
            frame = start + int(min(event.time & _UINT32, frames) * scale)
            if not push_midi(queue, frame, OWN_PORT, bytes_at(event.data, event.size)):
                jack.unplugs_seen = -1  # a lost key-up must not leave its note on


@kernel
def _tap_address(live: Record) -> int:
    """Of the next frame to be rendered."""
    place = _engine_at(live.engine_address).now & (TAP_FRAMES - 1)
    return address_of(live.tap) + place * _FRAME_BYTES


@kernel
def _render_chunk(live: Record, wanted: int, stems: int) -> int:
    """Render into the tap, as far as it goes in one piece. Returns how many frames."""
    place = _engine_at(live.engine_address).now & (TAP_FRAMES - 1)
    frames = min(min(wanted, CHUNK_FRAMES), TAP_FRAMES - place)
    call(live.system.process, (live.engine_address, _tap_address(live), stems, frames))
    return frames


@kernel
def _begin(live: Record) -> float:
    if not live.thread_id and live.system.thread_id:
        live.thread_id = call(live.system.thread_id, (0,)) & _UINT32
    live.meter.callbacks += 1
    return _seconds(live, live.audio_time)


@kernel
def _measure(live: Record, began: float, frames: int) -> None:
    meter, busy = live.meter, _seconds(live, live.audio_time) - began
    load = busy * live.rate / max(frames, 1)
    meter.block = frames
    meter.overruns += load > 1.0
    meter.frames += frames
    meter.busy_seconds += busy
    meter.peak = max(meter.peak, load)
    if meter.frames >= live.rate:
        meter.load, meter.peak_load = meter.busy_seconds * live.rate / meter.frames, meter.peak
        meter.frames, meter.busy_seconds, meter.peak = 0, 0.0, 0.0


@kernel
def _note_xrun(live: Record) -> None:
    live.meter.xruns += load_acquire(live.playing)
    live.lead.known = 0  # the time that was lost will not be rendered


@kernel
def _silence(address: int, count: int) -> None:
    samples = floats_at(address, count)
    for index in range(count):
        samples[index] = 0.0


@kernel
def _fill_device(live: Record, out: int, frames: int) -> None:
    """Interleaved, in stereo or mono. With no `out`, only the tap gets the sound."""
    began, channels = _begin(live), live.device_channels
    if not load_acquire(live.playing):
        _silence(out, frames * channels if out else 0)
        return
    _schedule_arrivals(live, began, frames)
    device, done = floats_at(out, frames * channels), 0
    while done < frames:
        address = _tap_address(live)
        count = _render_chunk(live, frames - done, 0)
        mix = floats_at(address, 2 * count)
        if out and channels == 2:
            for index in range(2 * count):
                device[2 * done + index] = mix[index]
        elif out:
            for index in range(count):
                device[done + index] = 0.5 * (mix[2 * index] + mix[2 * index + 1])
        done += count
    _measure(live, began, frames)


@export_as(_INT(_POINTER, _POINTER, _UINT, _POINTER, _UINT, _POINTER))
def portaudio_process(_: int, out: int, frames: int, times: int, flags: int, address: int) -> int:
    live = _live_at(address)
    if flags & _PA_OUTPUT_UNDERFLOW:
        live.meter.underflows += 1
        _note_xrun(live)
    _fill_device(live, out, frames & _UINT32)
    return 0


@export
def run_null_clock(address: int, frames: int) -> int:
    """Render a block whenever one is due, until the process ends."""
    live = _live_at(address)
    due = _seconds(live, live.audio_time)
    while frames > 0:
        _fill_device(live, 0, frames)
        due += frames / live.rate
        early = due - _seconds(live, live.audio_time)
        if early > 0.0:
            call(live.system.sleep, (int(early * live.system.sleep_hz) + 1,))
        elif early < -NULL_PATIENCE_SECONDS:
            due -= early
            _note_xrun(live)
    return 0


@export
def arrive(address: int, port: int, data: int, size: int) -> int:
    """Stamp and queue a message; with no bytes, the news that `port` has gone. 0 means no room."""
    live = _live_at(address)
    if not size:
        return push(live.arrivals, _clock_stamp(live), Kind.PORT_GONE.value, port, 0, 0)
    return push_midi(live.arrivals, _clock_stamp(live), port, bytes_at(data, size))


@kernel
def _jack_buffer(live: Record, output: int, frames: int) -> int:
    return call(live.jack.jack_port_get_buffer, (live.jack.outputs[output], frames))


@kernel
def _split_pair(live: Record, pair: int, source: int, done: int, count: int, frames: int) -> None:
    samples = floats_at(source, 2 * count)
    for side in range(2):
        buffer = _jack_buffer(live, 2 * pair + side, frames)
        port = floats_at(buffer, frames)
        for index in range(count if buffer else 0):
            port[done + index] = samples[2 * index + side]


@export_as(_INT(_UINT, _POINTER))
def jack_process(period: int, address: int) -> int:
    live, frames = _live_at(address), period & _UINT32
    began, pairs = _begin(live), live.jack.output_count >> 1
    if not load_acquire(live.playing):
        for output in range(2 * pairs):
            buffer = _jack_buffer(live, output, frames)
            _silence(buffer, frames if buffer else 0)
        return 0
    engine = _engine_at(live.engine_address)
    _read_jack_midi(live, engine.queues[Queue.CALLBACK.value], engine.now, 1.0, frames)
    stems, done = address_of(live.stems) if pairs > 1 else 0, 0
    while done < frames:
        mix = _tap_address(live)
        count = _render_chunk(live, frames - done, stems)
        for pair in range(pairs):
            source = stems + (pair - 1) * count * _FRAME_BYTES if pair else mix
            _split_pair(live, pair, source, done, count, frames)
        done += count
    _measure(live, began, frames)
    return 0


@export_as(_INT(_UINT, _POINTER))
def jack_stamp_midi(period: int, address: int) -> int:
    """The process callback of a client that only takes MIDI, for another back end."""
    live = _live_at(address)
    if live.timing == Timing.JACK_FRAMES.value:
        start = call(live.jack.jack_last_frame_time, (live.jack.client,)) & _UINT32
    else:
        start = _clock_stamp(live)
    _read_jack_midi(live, live.arrivals, start, live.rate / live.jack.rate, period & _UINT32)
    return 0


@export_as(_INT(_POINTER))
def jack_xrun(address: int) -> int:
    _note_xrun(_live_at(address))
    return 0


@export_as(types.void(_INT, _POINTER))
def jack_freewheel(starting: int, address: int) -> None:
    _live_at(address).jack.freewheeling = starting


@export_as(types.void(_POINTER))
def jack_shut_down(address: int) -> None:
    _live_at(address).jack.shut_down = 1


@export_as(types.void(_UINT, _UINT, _INT, _POINTER))
def jack_connection(first: int, second: int, connected: int, address: int) -> None:
    jack = _live_at(address).jack
    one = call(jack.jack_port_by_id, (jack.client, first))
    other = call(jack.jack_port_by_id, (jack.client, second))
    if not connected and (one == jack.midi_port or other == jack.midi_port):
        store_release(jack.unplugs, jack.unplugs[0] + 1)


@export_as(types.void(_UINT, _INT, _POINTER))
def jack_registration(port: int, registered: int, address: int) -> None:
    jack = _live_at(address).jack
    place = jack.changes[0] & (PORT_CHANGES - 1)
    jack.changed_ports[place] = call(jack.jack_port_by_id, (jack.client, port))
    store_release(jack.changes, jack.changes[0] + 1)
