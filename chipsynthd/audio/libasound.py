"""The few calls of ALSA's sequencer that are needed, through ctypes."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from dataclasses import dataclass
from functools import cache
from typing import Any

from chipsynthd.audio.midi_rules import is_alsa_hardware, sequencer_problem
from chipsynthd.audio.records import (
    LARGEST_EVENT_BYTES,
    POOL_EVENTS,
    PORTS_PER_CLIENT,
    SYSTEM_CLIENT,
    Address,
    SequencerEvent,
)
from chipsynthd.audio.remedies import Library, install_remedy
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.records import address

ANNOUNCEMENTS = SYSTEM_CLIENT * PORTS_PER_CLIENT + 1

_DUPLEX = 3
_READ, _WRITE, _SUBS_READ, _SUBS_WRITE, _NO_EXPORT = 1, 2, 32, 64, 128  # what a port can do
_MIDI, _SYNTH, _APPLICATION = 1 << 1, 1 << 10, 1 << 20  # what it is
_WRITERS = 1
_START_QUEUE, _ECHO = 30, 50  # kinds of event
_NO_QUEUE = 253
_BEFORE_THE_FIRST = -1
# The kernel reads its clock for each stamp, so the queue's own timer can tick as seldom as it may.
_QUEUE_TICK_HZ = 10

_P, _I = c_void_p, c_int
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # without `snd_seq_`; the result comes first
    "open": (_I, _P, c_char_p, _I, _I),
    "close": (_I, _P),
    "client_id": (_I, _P),
    "set_client_name": (_I, _P, c_char_p),
    "set_client_pool_input": (_I, _P, c_size_t),
    "set_input_buffer_size": (_I, _P, c_size_t),
    "alloc_named_queue": (_I, _P, c_char_p),
    "control_queue": (_I, _P, _I, _I, _I, _P),
    "drain_output": (_I, _P),
    "event_output_direct": (_I, _P, _P),
    "get_queue_timer": (_I, _P, _I, _P),
    "set_queue_timer": (_I, _P, _I, _P),
    "queue_timer_set_resolution": (None, _P, _I),
    "queue_status_get_real_time": (_P, _P),
    "create_port": (_I, _P, _P),
    "create_simple_port": (_I, _P, c_char_p, _I, _I),
    "connect_from": (_I, _P, _I, _I, _I),
    "disconnect_from": (_I, _P, _I, _I, _I),
    "query_next_client": (_I, _P, _P),
    "client_info_set_client": (None, _P, _I),
    "client_info_get_client": (_I, _P),
    "client_info_get_name": (c_char_p, _P),
    "query_next_port": (_I, _P, _P),
    "port_info_set_client": (None, _P, _I),
    "port_info_set_port": (None, _P, _I),
    "port_info_set_name": (None, _P, c_char_p),
    "port_info_set_capability": (None, _P, _I),
    "port_info_set_type": (None, _P, _I),
    "port_info_set_timestamping": (None, _P, _I),
    "port_info_set_timestamp_real": (None, _P, _I),
    "port_info_set_timestamp_queue": (None, _P, _I),
    "port_info_get_port": (_I, _P),
    "port_info_get_name": (c_char_p, _P),
    "port_info_get_capability": (_I, _P),
    "port_info_get_type": (_I, _P),
    "query_port_subscribers": (_I, _P, _P),
    "query_subscribe_set_root": (None, _P, _P),
    "query_subscribe_set_type": (None, _P, _I),
    "query_subscribe_set_index": (None, _P, _I),
    "query_subscribe_get_addr": (_P, _P),
}


@cache
def library() -> ctypes.CDLL:
    try:
        alsa = ctypes.CDLL("libasound.so.2")
    except OSError:
        remedy = install_remedy(Library.ALSA)
        raise ChipsynthError("ALSA's library is not installed", remedy=remedy) from None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(alsa, f"snd_seq_{name}")
        function.restype, function.argtypes = result, arguments
    return alsa


@dataclass(frozen=True)
class Port:
    number: int  # its address
    name: str
    is_source: bool  # of MIDI, and anyone may connect to it
    is_hardware: bool


def as_address(number: int) -> Address:
    client, port = divmod(number, PORTS_PER_CLIENT)
    return Address.of(client=client, port=port)


def new_struct(kind: str) -> "ctypes.Array[ctypes.c_char]":
    """One of ALSA's opaque structures, such as `port_info`, all zeros."""
    return ctypes.create_string_buffer(getattr(library(), f"snd_seq_{kind}_sizeof")())


def _check(result: int, doing: str) -> int:
    if result < 0:
        raise ChipsynthError(f"the ALSA sequencer cannot {doing}: {os.strerror(-result)}")
    return result


class Client:
    """A client of the sequencer. A port is the number of its address."""

    def __init__(self, name: str) -> None:
        self._alsa, self._name, handle = library(), name.encode(), c_void_p()
        if problem := sequencer_problem():
            raise ChipsynthError.of([problem])
        _check(self._alsa.snd_seq_open(byref(handle), b"default", _DUPLEX, 0), "be opened")
        self.handle = handle.value or 0
        self._alsa.snd_seq_set_client_name(self.handle, self._name)
        self._number = int(self._alsa.snd_seq_client_id(self.handle))

    def make_room(self) -> None:
        """For as many waiting events as the kernel allows."""
        _check(self._alsa.snd_seq_set_client_pool_input(self.handle, POOL_EVENTS), "give us a pool")
        buffer_bytes = 2 * LARGEST_EVENT_BYTES
        _check(self._alsa.snd_seq_set_input_buffer_size(self.handle, buffer_bytes), "buffer events")

    def start_queue(self) -> int:
        alsa, timer = self._alsa, new_struct("queue_timer")
        queue = _check(alsa.snd_seq_alloc_named_queue(self.handle, self._name), "give us a queue")
        alsa.snd_seq_get_queue_timer(self.handle, queue, timer)
        alsa.snd_seq_queue_timer_set_resolution(timer, _QUEUE_TICK_HZ)
        alsa.snd_seq_set_queue_timer(self.handle, queue, timer)
        alsa.snd_seq_control_queue(self.handle, queue, _START_QUEUE, 0, None)
        _check(alsa.snd_seq_drain_output(self.handle), "start our queue")
        return queue

    def create_input(self, queue: int) -> int:
        """The kernel stamps each event that reaches it with the time of `queue`."""
        alsa, info = self._alsa, new_struct("port_info")
        alsa.snd_seq_port_info_set_name(info, self._name)
        alsa.snd_seq_port_info_set_capability(info, _WRITE | _SUBS_WRITE)
        alsa.snd_seq_port_info_set_type(info, _MIDI | _APPLICATION)
        alsa.snd_seq_port_info_set_timestamping(info, True)
        alsa.snd_seq_port_info_set_timestamp_real(info, True)
        alsa.snd_seq_port_info_set_timestamp_queue(info, queue)
        _check(alsa.snd_seq_create_port(self.handle, info), "give us a port")
        return self._own(alsa.snd_seq_port_info_get_port(info))

    def create_hidden_input(self, name: str) -> int:
        """Other programs do not list it, and cannot undo its connections."""
        create = self._alsa.snd_seq_create_simple_port
        port = create(self.handle, name.encode(), _WRITE | _NO_EXPORT, _APPLICATION)
        return self._own(_check(port, "give us a port"))

    def _own(self, port: int) -> int:
        return self._number * PORTS_PER_CLIENT + port

    def ports(self) -> Iterator[Port]:
        """Those of other clients."""
        alsa, client = self._alsa, new_struct("client_info")
        alsa.snd_seq_client_info_set_client(client, SYSTEM_CLIENT)
        while alsa.snd_seq_query_next_client(self.handle, client) >= 0:
            number = alsa.snd_seq_client_info_get_client(client)
            if number != self._number:
                yield from self._ports_of(number, alsa.snd_seq_client_info_get_name(client))

    def _ports_of(self, client: int, client_name: bytes) -> Iterator[Port]:
        alsa, info = self._alsa, new_struct("port_info")
        alsa.snd_seq_port_info_set_client(info, client)
        alsa.snd_seq_port_info_set_port(info, _BEFORE_THE_FIRST)
        while alsa.snd_seq_query_next_port(self.handle, info) >= 0:
            full_name = client_name + b":" + alsa.snd_seq_port_info_get_name(info)
            name = full_name.decode(errors="replace")
            can = alsa.snd_seq_port_info_get_capability(info) & (_READ | _SUBS_READ | _NO_EXPORT)
            is_midi = alsa.snd_seq_port_info_get_type(info) & (_MIDI | _SYNTH | _APPLICATION)
            yield Port(
                client * PORTS_PER_CLIENT + alsa.snd_seq_port_info_get_port(info),
                name,
                is_source=bool(is_midi) and can == _READ | _SUBS_READ,
                is_hardware=is_alsa_hardware(client, name),
            )

    def senders(self, port: int) -> set[int]:
        """The ports that are connected to one of ours."""
        alsa, query, root = self._alsa, new_struct("query_subscribe"), as_address(port)
        alsa.snd_seq_query_subscribe_set_root(query, address(root))
        alsa.snd_seq_query_subscribe_set_type(query, _WRITERS)
        found, index = set(), 0
        while alsa.snd_seq_query_port_subscribers(self.handle, query) >= 0:
            place = alsa.snd_seq_query_subscribe_get_addr(query)
            sender = Address.over(ctypes.string_at(place, Address.dtype.itemsize))
            found.add(sender.client * PORTS_PER_CLIENT + sender.port)
            index += 1
            alsa.snd_seq_query_subscribe_set_index(query, index)
        return found

    def connect(self, source: int, port: int) -> None:
        """Raises `OSError`."""
        ends = port % PORTS_PER_CLIENT, *divmod(source, PORTS_PER_CLIENT)
        if (result := self._alsa.snd_seq_connect_from(self.handle, *ends)) < 0:
            raise OSError(-result, os.strerror(-result))

    def disconnect(self, source: int, port: int) -> None:
        ends = port % PORTS_PER_CLIENT, *divmod(source, PORTS_PER_CLIENT)
        self._alsa.snd_seq_disconnect_from(self.handle, *ends)

    def wake_reader(self, port: int) -> None:
        """Send one of our own ports an event that means nothing."""
        event = SequencerEvent.of(kind=_ECHO, queue=_NO_QUEUE)
        event.destination.client, event.destination.port = divmod(port, PORTS_PER_CLIENT)
        self._alsa.snd_seq_event_output_direct(self.handle, address(event))

    def close(self) -> None:
        self._alsa.snd_seq_close(self.handle)


@contextmanager
def decoder() -> Iterator[int]:
    """What turns events into MIDI bytes, each message with its status byte."""
    alsa, handle = library(), c_void_p()
    _check(alsa.snd_midi_event_new(c_size_t(0), byref(handle)), "make a decoder")
    try:
        alsa.snd_midi_event_no_status(handle, True)
        yield handle.value or 0
    finally:
        alsa.snd_midi_event_free(handle)
