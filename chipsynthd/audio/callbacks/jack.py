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
from chipsynthd.audio.callbacks.clock import clock_stamp
from chipsynthd.audio.callbacks.jack_midi import add_source, read_midi, remove_source
from chipsynthd.audio.callbacks.jack_transport import follow_transport
from chipsynthd.audio.callbacks.views import INT, POINTER, UINT, UINT32, core_at, state_at
from chipsynthd.audio.records import PORT_CHANGES, CallbackState, Timing
from chipsynthd.model.events import Queue
from chipsynthd.model.stream import FRAME_BYTES
from chipsynthd.native.intrinsics import (
    address_of,
    call,
    floats_at,
    load_acquire,
    store_release,
    widen,
)
from chipsynthd.native.jit import export_as, kernel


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
    queue = core.queues[Queue.CALLBACK.value]
    follow_transport(state.jack, queue, core.now, frames)
    read_midi(state.jack, queue, core.now, 1.0, frames)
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
    follow_transport(state.jack, state.arrivals, start, period & UINT32)
    read_midi(state.jack, state.arrivals, start, state.rate / state.jack.rate, period & UINT32)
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
    jack.link_changes += 1
    one = call(jack.jack_port_by_id, (jack.client, first))
    other = call(jack.jack_port_by_id, (jack.client, second))
    if one == jack.midi_port or other == jack.midi_port:
        port_id, port = (second, other) if one == jack.midi_port else (first, one)
        if connected:
            add_source(jack, widen(port_id), port)
        else:
            remove_source(jack, widen(port_id))


@export_as(types.void(UINT, INT, POINTER))
def jack_registration(port: int, registered: int, address: int) -> None:
    jack = state_at(address).jack
    place = jack.changes[0] & (PORT_CHANGES - 1)
    jack.changed_ports[place] = call(jack.jack_port_by_id, (jack.client, port))
    store_release(jack.changes, jack.changes[0] + 1)
