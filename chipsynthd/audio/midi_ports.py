"""MIDI inputs through RtMidi: the virtual port, and hardware as it comes and goes."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from chipsynthd.audio.backend import Patterns, Wiring, is_wanted
from chipsynthd.audio.records import OWN_PORT
from chipsynthd.audio.rtmidi_client import (
    JACK_API,
    WINDOWS_API,
    Client,
    NoMidi,
    PortError,
    open_client,
    unreachable,
)
from chipsynthd.audio.rtmidi_listing import Listed, list_ports
from chipsynthd.model.errors import Problem
from chipsynthd.model.events import MAX_PORTS
from chipsynthd.model.records import address

NO_VIRTUAL_PORT = Problem(
    "this system has no virtual MIDI ports",
    remedy="to play from a DAW, install a loopback driver such as loopMIDI",
)

_EXCLUSIVE = (
    "Windows gives an input to one program at a time, so close the other one, "
    "or name only the inputs that you want in the config's midi: inputs"
)
_POLL_SECONDS = 0.002
_PIECE_BYTES = 1024


@dataclass(frozen=True)
class _Input:
    name: str
    number: int  # the core's
    client: Client


class RtMidiInputs:
    """Each port has an rtmidi client of its own, so that its notes can be told from the others'."""

    def __init__(self, wiring: Wiring, api: str, warn: Callable[[Problem], None]) -> None:
        self._api, self._warn = api, warn
        self._wiring = wiring  # which keeps the memory at this address
        self._address = address(wiring.callbacks)
        self._arrive = wiring.unit.function("arrive", 4)
        self._one_writer = threading.Lock()
        self._changing = threading.Lock()
        self._open: dict[str, _Input] = {}
        self._own = _Input(wiring.name, OWN_PORT, open_client(api, wiring.name))
        self._listen(self._own)
        try:
            if api == WINDOWS_API:
                warn(NO_VIRTUAL_PORT)
            else:
                self._own.client.open_virtual_port(wiring.name)
        except PortError as error:
            self._own.client.delete()
            raise unreachable(api, error) from None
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
        with suppress(NoMidi):  # without a list, all stays as it is until the next scan
            ports = list_ports(self._own.client, self._api)
            self._follow(
                [each for each in ports if is_wanted([each.name], each.is_hardware, patterns)]
            )
        return [port.name for port in self._open.values()]

    def _follow(self, ports: list[Listed]) -> None:
        wanted = {port.identity: port for port in ports}
        with self._changing:
            for identity in self._open.keys() - wanted.keys():
                gone = self._open.pop(identity)
                self._shut(gone)
                self._queue(gone.number, 0, 0)
            for identity in wanted:
                if identity not in self._open:
                    self._connect(wanted[identity])

    def _connect(self, listed: Listed) -> None:
        free = set(range(OWN_PORT + 1, MAX_PORTS)) - {port.number for port in self._open.values()}
        port = None
        try:
            port = _Input(listed.name, min(free), open_client(self._api, f"{self._own.name} input"))
            self._listen(port)
            # Ports open by their place in the list, which a new client may have changed.
            places = {each.identity: each.index for each in list_ports(port.client, self._api)}
            port.client.open_port(places[listed.identity], "in")
            self._open[listed.identity] = port
        except Exception:  # it has just gone, or another program holds it
            message = f"cannot open the MIDI input {listed.name!r}; will keep trying"
            self._warn(Problem(message, remedy=_EXCLUSIVE if self._api == WINDOWS_API else None))
            if port:
                self._shut(port)

    def _shut(self, port: _Input) -> None:
        """Closing joins rtmidi's thread with the GIL held, so no callback may be waiting for it."""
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
