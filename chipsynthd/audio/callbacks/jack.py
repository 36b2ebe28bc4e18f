"""The callbacks of a JACK client."""

from numba import types

from chipsynthd.audio.callbacks.blocks import (
    begin_block,
    end_block,
    note_xrun,
    render_chunk,
    silence,
    tap_address,
)
from chipsynthd.audio.callbacks.clock import (
    clock_stamp,
    signed_32,
)
from chipsynthd.audio.callbacks.views import INT, POINTER, UINT, UINT32, core_at, state_at
from chipsynthd.audio.records import (
    OWN_PORT,
    PORT_CHANGES,
    CallbackState,
    Jack,
    Timing,
)
from chipsynthd.core.queue import push, push_midi
from chipsynthd.model.events import EventKind, EventQueue, Queue
from chipsynthd.model.stream import FRAME_BYTES
from chipsynthd.native.intrinsics import (
    address_of,
    bytes_at,
    call,
    floats_at,
    load_acquire,
    store_release,
)
from chipsynthd.native.jit import export_as, kernel

# After a longer gap all keys are let go. A shorter one is a dropout, which must not end a chord.
GAP_SECONDS = 0.2

_KEYS_IN_DOUBT = -1  # as `unplugs_seen`: a key-up may be lost, so act as if a source had left


@kernel
def _notice_gap(jack: Jack, frames: int) -> None:
    """JACK keeps no MIDI for the periods that a client has missed."""
    now = call(jack.jack_last_frame_time, (jack.client,)) & UINT32
    if jack.has_run and signed_32(now - jack.next_frame) > GAP_SECONDS * jack.rate:
        jack.gaps += 1
        jack.unplugs_seen = _KEYS_IN_DOUBT
    jack.has_run, jack.next_frame = not jack.freewheeling, now + frames


@kernel
def _read_jack_midi(
    state: CallbackState, queue: EventQueue, start: int, scale: float, frames: int
) -> None:
    jack = state.jack
    _notice_gap(jack, frames)
    unplugs = load_acquire(jack.unplugs)
    if unplugs != jack.unplugs_seen and push(
        queue, start, EventKind.PORT_GONE.value, OWN_PORT, 0, 0
    ):
        jack.unplugs_seen = unplugs
    buffer, event = call(jack.jack_port_get_buffer, (jack.midi_port, frames)), jack.event
    for index in range(call(jack.jack_midi_get_event_count, (buffer,)) & UINT32 if buffer else 0):
        if call(jack.jack_midi_event_get, (address_of(event), buffer, index)) & UINT32 == 0:
            frame = start + int(min(event.time & UINT32, frames) * scale)
            if not push_midi(queue, frame, OWN_PORT, bytes_at(event.data, event.size)):
                jack.unplugs_seen = _KEYS_IN_DOUBT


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


@export_as(INT(UINT, POINTER))
def jack_process(period: int, address: int) -> int:
    state, frames = state_at(address), period & UINT32
    began, pairs = begin_block(state), state.jack.output_count >> 1
    if not load_acquire(state.playing):
        for output in range(2 * pairs):
            buffer = _jack_buffer(state, output, frames)
            silence(buffer, frames if buffer else 0)
        return 0
    core = core_at(state.core_address)
    _read_jack_midi(state, core.queues[Queue.CALLBACK.value], core.now, 1.0, frames)
    stems, done = address_of(state.stems) if pairs > 1 else 0, 0
    while done < frames:
        mix = tap_address(state)
        count = render_chunk(state, frames - done, stems)
        for pair in range(pairs):
            source = stems + (pair - 1) * count * FRAME_BYTES if pair else mix
            _split_pair(state, pair, source, done, count, frames)
        done += count
    end_block(state, began, frames)
    return 0


@export_as(INT(UINT, POINTER))
def jack_stamp_midi(period: int, address: int) -> int:
    """The process callback of a client that only takes MIDI, for another back end."""
    state = state_at(address)
    if state.timing == Timing.JACK_FRAMES.value:
        start = call(state.jack.jack_last_frame_time, (state.jack.client,)) & UINT32
    else:
        start = clock_stamp(state)
    _read_jack_midi(state, state.arrivals, start, state.rate / state.jack.rate, period & UINT32)
    return 0


@export_as(INT(POINTER))
def jack_xrun(address: int) -> int:
    note_xrun(state_at(address))
    return 0


@export_as(types.void(INT, POINTER))
def jack_freewheel(starting: int, address: int) -> None:
    state_at(address).jack.freewheeling = starting


@export_as(types.void(POINTER))
def jack_shut_down(address: int) -> None:
    state_at(address).jack.shut_down = 1


@export_as(types.void(UINT, UINT, INT, POINTER))
def jack_connection(first: int, second: int, connected: int, address: int) -> None:
    jack = state_at(address).jack
    one = call(jack.jack_port_by_id, (jack.client, first))
    other = call(jack.jack_port_by_id, (jack.client, second))
    if not connected and (one == jack.midi_port or other == jack.midi_port):
        store_release(jack.unplugs, jack.unplugs[0] + 1)


@export_as(types.void(UINT, INT, POINTER))
def jack_registration(port: int, registered: int, address: int) -> None:
    jack = state_at(address).jack
    place = jack.changes[0] & (PORT_CHANGES - 1)
    jack.changed_ports[place] = call(jack.jack_port_by_id, (jack.client, port))
    store_release(jack.changes, jack.changes[0] + 1)
