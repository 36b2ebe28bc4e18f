"""Reads `midi_in`, and gives each of its sources one of the core's ports to itself.

JACK merges a port's sources. What is played is the merged stream, and the sources' own buffers only
show who sent each event. An event that is found in none counts as OWN_PORT's, whose keys are let go
when any source leaves. That is every event on PipeWire 0.3.65, which hides those buffers.
"""

from chipsynthd.audio.callbacks.clock import signed_32
from chipsynthd.audio.callbacks.views import UINT32
from chipsynthd.audio.records import FIRST_SOURCE_PORT, MAX_MARKS, MAX_SOURCES, OWN_PORT, Jack
from chipsynthd.core.queue import push, push_midi, room
from chipsynthd.model.events import EventKind, EventQueue
from chipsynthd.native.intrinsics import (
    address_of,
    bytes_at,
    call,
    load_acquire,
    store_release,
    widen,
)
from chipsynthd.native.jit import kernel

# After a longer gap all keys are let go. A shorter one is a dropout, which must not end a chord.
GAP_SECONDS = 0.2

_DOUBTFUL_PERIODS = 3  # the news of a removed link can come before the graph changes
_DIGEST_BYTES = 4


@kernel
def add_source(jack: Jack, port_id: int, port: int) -> None:
    for source in jack.sources:
        if source.port[0] and source.port_id == port_id:
            return
    for source in jack.sources:
        if not source.port[0]:
            source.port_id = port_id
            store_release(source.port, port)
            return


@kernel
def remove_source(jack: Jack, port_id: int) -> None:
    for source in jack.sources:
        if source.port[0] and source.port_id == port_id:
            store_release(source.port, 0)
            store_release(source.departures, source.departures[0] + 1)
    store_release(jack.unplugs, jack.unplugs[0] + 1)


@kernel
def _notice_gap(jack: Jack, frames: int) -> None:
    """JACK keeps no MIDI for the periods that a client has missed.

    When PipeWire moves us to another clock, its frames jump too, but no time has passed.
    """
    now = call(jack.jack_last_frame_time, (jack.client,)) & UINT32
    missed_seconds = signed_32(now - jack.next_frame) / jack.rate
    passed_seconds = (jack.position.microseconds - jack.last_microseconds) * 1e-6
    if jack.has_run and not jack.freewheeling and min(missed_seconds, passed_seconds) > GAP_SECONDS:
        jack.gaps += 1
        jack.keys_in_doubt = 1
    jack.has_run, jack.next_frame = not jack.freewheeling, now + frames
    jack.last_microseconds = jack.position.microseconds


@kernel
def _let_go(jack: Jack, queue: EventQueue, frame: int) -> None:
    """Of the keys and pedals of the sources that have left, or of all if they are in doubt."""
    unplugs = load_acquire(jack.unplugs)
    if unplugs != jack.unplugs_seen or jack.keys_in_doubt:
        if room(queue) <= MAX_SOURCES:
            return
        for place in range(MAX_SOURCES):
            source = jack.sources[place]
            departures = load_acquire(source.departures)
            if departures != source.departures_seen or jack.keys_in_doubt:
                push(queue, frame, EventKind.PORT_GONE.value, FIRST_SOURCE_PORT + place, 0, 0)
                source.departures_seen = departures
        jack.unplugs_seen, jack.keys_in_doubt = unplugs, 0
        jack.doubtful_periods = _DOUBTFUL_PERIODS
    if jack.doubtful_periods and push(queue, frame, EventKind.PORT_GONE.value, OWN_PORT, 0, 0):
        jack.doubtful_periods -= 1


@kernel
def _event_count(jack: Jack, buffer: int) -> int:
    return call(jack.jack_midi_get_event_count, (buffer,)) & UINT32 if buffer else 0


@kernel
def _fetch(jack: Jack, buffer: int, index: int) -> bool:
    """Into `jack.event`."""
    return call(jack.jack_midi_event_get, (address_of(jack.event), buffer, index)) & UINT32 == 0


@kernel
def _digest(jack: Jack) -> int:
    digest = jack.event.size
    for byte in bytes_at(jack.event.data, min(jack.event.size, _DIGEST_BYTES)):
        digest = digest << 8 | widen(byte)
    return digest


@kernel
def _mark_events(jack: Jack, frames: int) -> None:
    """PipeWire lends one buffer for all MIDI ports, so each must be read before the next."""
    count = 0
    for source in jack.sources:
        port = load_acquire(source.port)
        buffer = call(jack.jack_port_get_buffer, (port, frames)) if port else 0
        source.next_mark = count
        for index in range(min(_event_count(jack, buffer), MAX_MARKS - count)):
            if _fetch(jack, buffer, index):
                mark = jack.marks[count]
                mark.time, mark.digest = jack.event.time & UINT32, _digest(jack)
                count += 1
        source.end_mark = count


@kernel
def _sender(jack: Jack) -> int:
    """The core's port for `jack.event`."""
    time, digest = jack.event.time & UINT32, _digest(jack)
    for place in range(MAX_SOURCES):
        source = jack.sources[place]
        while source.next_mark < source.end_mark and jack.marks[source.next_mark].time < time:
            source.next_mark += 1
        if source.next_mark < source.end_mark:
            mark = jack.marks[source.next_mark]
            if mark.time == time and mark.digest == digest:
                source.next_mark += 1
                return FIRST_SOURCE_PORT + place
    return OWN_PORT


@kernel
def read_midi(jack: Jack, queue: EventQueue, start: int, scale: float, frames: int) -> None:
    """`start` is the stamp of the period's first frame, and `scale` the length of a frame.

    `jack.position` must be this period's, as `follow_transport` leaves it.
    """
    _notice_gap(jack, frames)
    _let_go(jack, queue, start)
    if not _event_count(jack, call(jack.jack_port_get_buffer, (jack.midi_port, frames))):
        return
    _mark_events(jack, frames)
    buffer, event = call(jack.jack_port_get_buffer, (jack.midi_port, frames)), jack.event
    for index in range(_event_count(jack, buffer)):
        if _fetch(jack, buffer, index):
            frame = start + int(min(event.time & UINT32, frames) * scale)
            if not push_midi(queue, frame, _sender(jack), bytes_at(event.data, event.size)):
                jack.keys_in_doubt = 1
