"""MIDI inputs through python-rtmidi: the virtual port, and hardware as it comes and goes."""

import re
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from chipsynthd.audio.backend import Patterns, Wiring, is_wanted
from chipsynthd.audio.records import CLIENT_NAME, OWN_PORT
from chipsynthd.model.errors import Problem
from chipsynthd.model.events import MAX_PORTS, QUEUE_SIZE
from chipsynthd.model.records import address

NATIVE_API = {"win32": "API_WINDOWS_MM", "darwin": "API_MACOSX_CORE"}.get(
    sys.platform, "API_LINUX_ALSA"
)
JACK_API = "API_UNIX_JACK"
NO_MIDI = Problem(
    "there is no MIDI system, so no keyboard or DAW can connect",
    remedy="load the ALSA sequencer (sudo modprobe snd-seq) or start a JACK server",
)
NO_VIRTUAL_PORT = Problem(
    "this system has no virtual MIDI ports",
    remedy="to play from a DAW, install a loopback driver such as loopMIDI",
)

_POLL_SECONDS = 0.002
_PIECE_BYTES = 1024
_ALSA_ADDRESS = re.compile(r" (\d+):\d+$")
_WINDOWS_INDEX = re.compile(r" \d+$")
_FIRST_ALSA_PROGRAM = 128  # the sequencer's lower client numbers are the kernel's


class NoMidi(Exception):
    pass


@dataclass(frozen=True)
class Listed:
    """A port as the system lists it now."""

    index: int
    name: str  # without the numbers that change when it is plugged in again
    identity: str  # the same for as long as it stays plugged in
    is_hardware: bool


def open_client(api: str, name: str = f"{CLIENT_NAME} input") -> Any:
    """Given an API that it was built without, rtmidi would silently take another."""
    try:
        import rtmidi

        if getattr(rtmidi, api) not in rtmidi.get_compiled_api():
            raise NoMidi
        return rtmidi.MidiIn(getattr(rtmidi, api), name, queue_size_limit=QUEUE_SIZE)
    except Exception as error:  # its errors have no common base that is there without it
        raise NoMidi from error


def list_ports(client: Any, api: str) -> list[Listed]:
    found, seen = [], Counter[str]()
    for index, full in enumerate(client.get_ports()):
        name, identity, is_hardware = full or "", full or "", api != JACK_API
        if api == "API_LINUX_ALSA" and (address := _ALSA_ADDRESS.search(name)):
            name, is_hardware = name[: address.start()], int(address[1]) < _FIRST_ALSA_PROGRAM
        elif api == "API_WINDOWS_MM":
            name = identity = _WINDOWS_INDEX.sub("", name)
        elif api == JACK_API:
            is_hardware = name.startswith(("system:", "system_midi:", "a2j:"))
        seen[identity] += 1  # two keyboards of one make
        if name:
            found.append(Listed(index, name, f"{identity}#{seen[identity]}", is_hardware))
    return found


@dataclass(frozen=True)
class _Input:
    name: str
    number: int  # the core's
    client: Any


class RtMidiInputs:
    """Each port has an rtmidi client of its own, so that its notes can be told from the others'."""

    def __init__(self, wiring: Wiring, api: str, warn: Callable[[Problem], None]) -> None:
        self._api, self._warn = api, warn
        self._address = address(wiring.callbacks)
        self._arrive = wiring.unit.function("arrive", 4)
        self._one_writer = threading.Lock()
        self._changing = threading.Lock()
        self._open: dict[str, _Input] = {}
        self._own = _Input(CLIENT_NAME, OWN_PORT, open_client(api, CLIENT_NAME))
        self._listen(self._own)
        try:
            self._own.client.open_virtual_port(CLIENT_NAME)
        except NotImplementedError:
            warn(NO_VIRTUAL_PORT)
        except Exception as error:
            self._own.client.delete()
            raise NoMidi from error
        self._closed = False
        if api == JACK_API:
            threading.Thread(target=self._poll, daemon=True).start()

    def _listen(self, port: _Input) -> None:
        port.client.ignore_types(sysex=False, timing=False, active_sense=True)
        if self._api != JACK_API:  # there, a callback would wait for the GIL on the audio thread
            port.client.set_callback(lambda event, _: self._deliver(port.number, bytes(event[0])))

    def _poll(self) -> None:
        while not self._closed:
            with self._changing:
                for port in (self._own, *self._open.values()):
                    while not self._closed and (event := port.client.get_message()):
                        self._deliver(port.number, bytes(event[0]))
            time.sleep(_POLL_SECONDS)

    def _deliver(self, number: int, message: bytes) -> None:
        for start in range(0, len(message), _PIECE_BYTES):
            piece = message[start : start + _PIECE_BYTES]
            self._queue(number, np.frombuffer(piece, np.uint8).ctypes.data, len(piece))

    def _queue(self, number: int, data: int, size: int) -> None:
        with self._one_writer:
            while not self._arrive(self._address, number, data, size):
                time.sleep(_POLL_SECONDS)

    def scan(self, patterns: Patterns) -> list[str]:
        wanted = {
            port.identity: port
            for port in list_ports(self._own.client, self._api)
            if is_wanted([port.name], port.is_hardware, patterns)
        }
        with self._changing:
            for identity in self._open.keys() - wanted.keys():
                gone = self._open.pop(identity)
                self._shut(gone)
                self._queue(gone.number, 0, 0)
            for identity in wanted:
                if identity not in self._open:
                    self._connect(wanted[identity])
        return [port.name for port in self._open.values()]

    def _connect(self, listed: Listed) -> None:
        free = set(range(OWN_PORT + 1, MAX_PORTS)) - {port.number for port in self._open.values()}
        port = None
        try:
            port = _Input(listed.name, min(free), open_client(self._api))
            self._listen(port)
            # Ports open by their place in the list, which a new client may have changed.
            places = {each.identity: each.index for each in list_ports(port.client, self._api)}
            port.client.open_port(places[listed.identity], "in")
            self._open[listed.identity] = port
        except Exception:  # it has just gone, or another program holds it
            self._warn(Problem(f"cannot open the MIDI input {listed.name!r}; will keep trying"))
            if port:
                self._shut(port)

    def _shut(self, port: _Input) -> None:
        """Closing joins rtmidi's thread with the GIL held, so no callback may be waiting for it."""
        with suppress(Exception):
            port.client.cancel_callback()
            time.sleep(10 * _POLL_SECONDS)
            port.client.close_port()
        port.client.delete()

    def close(self) -> None:
        self._closed = True
        with self._changing:
            for port in (self._own, *self._open.values()):
                self._shut(port)
            self._open.clear()
