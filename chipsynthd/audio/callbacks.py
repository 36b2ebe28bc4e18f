"""The unit of machine code that PortAudio, JACK and the null clock call. It never meets Python."""

from numba import types

from chipsynthd.audio.records import (
    CHUNK_FRAMES,
    OWN_PORT,
    PERFORMANCE_COUNTER,
    PORT_CHANGES,
    TAP_FRAMES,
    CallbackState,
    Timespec,
    Timing,
)
from chipsynthd.core.queue import front, next_frame, pop, push, push_midi, room
from chipsynthd.model.core import Core
from chipsynthd.model.events import NEVER, EventKind, EventQueue, Queue
from chipsynthd.model.stream import FRAME_BYTES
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

_UINT32 = 0xFFFF_FFFF  # the upper half of a register that returns a C int is rubbish
_HALF_UINT32 = 1 << 31
_PA_OUTPUT_UNDERFLOW = 4
_POINTER, _INT, _UINT = types.int64, types.int32, types.uint32

_state_at = record_at(CallbackState)
_core_at = record_at(Core)


@kernel
def _seconds(state: CallbackState, time: Timespec) -> float:
    system = state.system
    if system.clock_id == PERFORMANCE_COUNTER:
        call(system.clock, (address_of(time), 0))
        return time.seconds / system.counter_hz
    call(system.clock, (system.clock_id, address_of(time)))
    return time.seconds + time.nanoseconds * 1e-9


@kernel
def _clock_stamp(state: CallbackState) -> int:
    return int(_seconds(state, state.midi_time) * state.rate)


@kernel
def _follow_clock(state: CallbackState, lead_frames: int, frames: int) -> int:
    """What to add to a stamp so that its frame is never one that is already rendered.

    Callbacks come late or in bursts, never early. So the greatest lead of the last second or two
    is steady where their times are not, and it follows the drift between the two clocks.
    """
    lead = state.lead
    if not lead.known:
        lead.known, lead.frames = 1, 0
        lead.present = lead.previous = lead_frames
    if lead.frames >= LEAD_WINDOW_SECONDS * state.rate:
        lead.previous, lead.present, lead.frames = lead.present, lead_frames, 0
    lead.present = max(lead.present, lead_frames)
    lead.frames += frames
    return max(lead.present, lead.previous) + state.margin_frames


@kernel
def _schedule_arrivals(state: CallbackState, began: float, frames: int) -> None:
    """Give stamped MIDI its frames, a constant delay after it came."""
    core = _core_at(state.core_address)
    queue, end = core.queues[Queue.CALLBACK.value], core.now + frames
    by_jack = state.timing == Timing.JACK_FRAMES.value
    if by_jack:
        shift = -(call(state.jack.jack_last_frame_time, (state.jack.client,)) & _UINT32)
    else:
        shift = _follow_clock(state, end - int(began * state.rate), frames)
    for _ in range(room(queue)):
        if next_frame(state.arrivals) == NEVER:
            break
        event = front(state.arrivals)
        frame = event.frame + shift
        if by_jack:  # its count wraps, and our two clients may run in either order
            frame = end + min(((frame + _HALF_UINT32) & _UINT32) - _HALF_UINT32, frames)
        push(queue, frame, event.kind, event.port, event.argument, event.value)
        pop(state.arrivals)


@kernel
def _read_jack_midi(
    state: CallbackState, queue: EventQueue, start: int, scale: float, frames: int
) -> None:
    jack = state.jack
    unplugs = load_acquire(jack.unplugs)
    if unplugs != jack.unplugs_seen and push(
        queue, start, EventKind.PORT_GONE.value, OWN_PORT, 0, 0
    ):
        jack.unplugs_seen = unplugs
    buffer, event = call(jack.jack_port_get_buffer, (jack.midi_port, frames)), jack.event
    for index in range(call(jack.jack_midi_get_event_count, (buffer,)) & _UINT32 if buffer else 0):
        if call(jack.jack_midi_event_get, (address_of(event), buffer, index)) & _UINT32 == 0:
            frame = start + int(min(event.time & _UINT32, frames) * scale)
            if not push_midi(queue, frame, OWN_PORT, bytes_at(event.data, event.size)):
                jack.unplugs_seen = -1  # a lost key-up must not leave its note on


@kernel
def _tap_address(state: CallbackState) -> int:
    """Of the next frame to be rendered."""
    place = _core_at(state.core_address).now & (TAP_FRAMES - 1)
    return address_of(state.tap) + place * FRAME_BYTES


@kernel
def _render_chunk(state: CallbackState, wanted: int, stems: int) -> int:
    """Render into the tap, as far as it goes in one piece. Returns how many frames."""
    place = _core_at(state.core_address).now & (TAP_FRAMES - 1)
    frames = min(min(wanted, CHUNK_FRAMES), TAP_FRAMES - place)
    call(state.system.process, (state.core_address, _tap_address(state), stems, frames))
    return frames


@kernel
def _begin(state: CallbackState) -> float:
    if not state.thread_id and state.system.thread_id:
        state.thread_id = call(state.system.thread_id, (0,)) & _UINT32
    state.meter.callbacks += 1
    return _seconds(state, state.audio_time)


@kernel
def _measure(state: CallbackState, began: float, frames: int) -> None:
    meter, busy = state.meter, _seconds(state, state.audio_time) - began
    load = busy * state.rate / max(frames, 1)
    meter.block = frames
    meter.overruns += load > 1.0
    meter.frames += frames
    meter.busy_seconds += busy
    meter.peak = max(meter.peak, load)
    if meter.frames >= state.rate:
        meter.load, meter.peak_load = meter.busy_seconds * state.rate / meter.frames, meter.peak
        meter.frames, meter.busy_seconds, meter.peak = 0, 0.0, 0.0


@kernel
def _note_xrun(state: CallbackState) -> None:
    state.meter.xruns += load_acquire(state.playing)
    state.lead.known = 0  # the time that was lost will not be rendered


@kernel
def _silence(address: int, count: int) -> None:
    samples = floats_at(address, count)
    for index in range(count):
        samples[index] = 0.0


@kernel
def _fill_device(state: CallbackState, out: int, frames: int) -> None:
    """Interleaved, in stereo or mono. With no `out`, only the tap gets the sound."""
    began, channels = _begin(state), state.device_channels
    if not load_acquire(state.playing):
        _silence(out, frames * channels if out else 0)
        return
    _schedule_arrivals(state, began, frames)
    device, done = floats_at(out, frames * channels), 0
    while done < frames:
        address = _tap_address(state)
        count = _render_chunk(state, frames - done, 0)
        mix = floats_at(address, 2 * count)
        if out and channels == 2:
            for index in range(2 * count):
                device[2 * done + index] = mix[index]
        elif out:
            for index in range(count):
                device[done + index] = 0.5 * (mix[2 * index] + mix[2 * index + 1])
        done += count
    _measure(state, began, frames)


@export_as(_INT(_POINTER, _POINTER, _UINT, _POINTER, _UINT, _POINTER))
def portaudio_process(_: int, out: int, frames: int, times: int, flags: int, address: int) -> int:
    state = _state_at(address)
    if flags & _PA_OUTPUT_UNDERFLOW:
        state.meter.underflows += 1
        _note_xrun(state)
    _fill_device(state, out, frames & _UINT32)
    return 0


@export
def run_null_clock(address: int, frames: int) -> int:
    """Render a block whenever one is due, until the process ends."""
    state = _state_at(address)
    due = _seconds(state, state.audio_time)
    while frames > 0:
        _fill_device(state, 0, frames)
        due += frames / state.rate
        early = due - _seconds(state, state.audio_time)
        if early > 0.0:
            call(state.system.sleep, (int(early * state.system.sleep_hz) + 1,))
        elif early < -NULL_PATIENCE_SECONDS:
            due -= early
            _note_xrun(state)
    return 0


@export
def arrive(address: int, port: int, data: int, size: int) -> int:
    """Stamp and queue a message; with no bytes, the news that `port` has gone. 0 means no room."""
    state = _state_at(address)
    if not size:
        return push(state.arrivals, _clock_stamp(state), EventKind.PORT_GONE.value, port, 0, 0)
    return push_midi(state.arrivals, _clock_stamp(state), port, bytes_at(data, size))


@kernel
def _jack_buffer(state: CallbackState, output: int, frames: int) -> int:
    return call(state.jack.jack_port_get_buffer, (state.jack.outputs[output], frames))


@kernel
def _split_pair(
    state: CallbackState, pair: int, source: int, done: int, count: int, frames: int
) -> None:
    samples = floats_at(source, 2 * count)
    for side in range(2):
        buffer = _jack_buffer(state, 2 * pair + side, frames)
        port = floats_at(buffer, frames)
        for index in range(count if buffer else 0):
            port[done + index] = samples[2 * index + side]


@export_as(_INT(_UINT, _POINTER))
def jack_process(period: int, address: int) -> int:
    state, frames = _state_at(address), period & _UINT32
    began, pairs = _begin(state), state.jack.output_count >> 1
    if not load_acquire(state.playing):
        for output in range(2 * pairs):
            buffer = _jack_buffer(state, output, frames)
            _silence(buffer, frames if buffer else 0)
        return 0
    core = _core_at(state.core_address)
    _read_jack_midi(state, core.queues[Queue.CALLBACK.value], core.now, 1.0, frames)
    stems, done = address_of(state.stems) if pairs > 1 else 0, 0
    while done < frames:
        mix = _tap_address(state)
        count = _render_chunk(state, frames - done, stems)
        for pair in range(pairs):
            source = stems + (pair - 1) * count * FRAME_BYTES if pair else mix
            _split_pair(state, pair, source, done, count, frames)
        done += count
    _measure(state, began, frames)
    return 0


@export_as(_INT(_UINT, _POINTER))
def jack_stamp_midi(period: int, address: int) -> int:
    """The process callback of a client that only takes MIDI, for another back end."""
    state = _state_at(address)
    if state.timing == Timing.JACK_FRAMES.value:
        start = call(state.jack.jack_last_frame_time, (state.jack.client,)) & _UINT32
    else:
        start = _clock_stamp(state)
    _read_jack_midi(state, state.arrivals, start, state.rate / state.jack.rate, period & _UINT32)
    return 0


@export_as(_INT(_POINTER))
def jack_xrun(address: int) -> int:
    _note_xrun(_state_at(address))
    return 0


@export_as(types.void(_INT, _POINTER))
def jack_freewheel(starting: int, address: int) -> None:
    _state_at(address).jack.freewheeling = starting


@export_as(types.void(_POINTER))
def jack_shut_down(address: int) -> None:
    _state_at(address).jack.shut_down = 1


@export_as(types.void(_UINT, _UINT, _INT, _POINTER))
def jack_connection(first: int, second: int, connected: int, address: int) -> None:
    jack = _state_at(address).jack
    one = call(jack.jack_port_by_id, (jack.client, first))
    other = call(jack.jack_port_by_id, (jack.client, second))
    if not connected and (one == jack.midi_port or other == jack.midi_port):
        store_release(jack.unplugs, jack.unplugs[0] + 1)


@export_as(types.void(_UINT, _INT, _POINTER))
def jack_registration(port: int, registered: int, address: int) -> None:
    jack = _state_at(address).jack
    place = jack.changes[0] & (PORT_CHANGES - 1)
    jack.changed_ports[place] = call(jack.jack_port_by_id, (jack.client, port))
    store_release(jack.changes, jack.changes[0] + 1)
