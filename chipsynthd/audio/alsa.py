"""MIDI inputs through ALSA's sequencer: one port, and keyboards as they come and go.

`callbacks/alsa.py` reads the events.
"""

import ctypes
import errno
import os
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress

from chipsynthd.audio import libasound, system
from chipsynthd.audio.backend import Patterns, Wiring, is_wanted
from chipsynthd.audio.links import MIDI_IN
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.records import PORTS_PER_CLIENT, SEQUENCER_FUNCTIONS
from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import Problem
from chipsynthd.model.records import address


def sources() -> list[libasound.Port]:
    with closing(libasound.Client(f"{DEFAULT_NAME} list")) as client:
        return [port for port in client.ports() if port.is_source]


class AlsaInputs:
    """A port is connected once each time that it appears, so one that the user unplugs stays so."""

    def __init__(self, wiring: Wiring, warn: Callable[[Problem], None]) -> None:
        self._sequencer, self._warn = wiring.callbacks.sequencer, warn
        self._settled: dict[int, tuple[int, int]] = {}  # the appearance in which each was connected
        self._chosen: set[int] = set()
        self._memory, self._error = wiring.links, 0
        with ExitStack() as held:
            self._client = held.enter_context(closing(libasound.Client(wiring.name)))
            self._sequencer.decoder = held.enter_context(libasound.decoder())
            self._prepare()
            self._held = held.pop_all()
        self._reader = threading.Thread(target=self._read, args=[wiring], daemon=True)
        self._reader.start()
        # It must be able to interrupt a sender. The audio thread's own request warns of a refusal.
        system.ask_for_realtime(self._reader.native_id or 0)

    def _prepare(self) -> None:
        client, sequencer, alsa = self._client, self._sequencer, libasound.library()
        client.make_room()
        sequencer.handle, sequencer.queue = client.handle, client.start_queue()
        self._port = client.create_input(sequencer.queue)
        sequencer.input.client, sequencer.input.port = divmod(self._port, PORTS_PER_CLIENT)
        client.connect(libasound.ANNOUNCEMENTS, client.create_hidden_input("announcements"))
        self._status = libasound.new_struct("queue_status")
        sequencer.queue_status = ctypes.addressof(self._status)
        sequencer.queue_time = alsa.snd_seq_queue_status_get_real_time(self._status)
        sequencer.fill(
            {name: system.function_address(getattr(alsa, name)) for name in SEQUENCER_FUNCTIONS}
        )

    def _read(self, wiring: Wiring) -> None:
        self._error = wiring.unit.function("read_sequencer", 1)(address(wiring.callbacks))

    def scan(self, patterns: Patterns) -> list[str]:
        if self._error:
            message = f"the ALSA sequencer cannot be read: {os.strerror(self._error)}"
            raise DeviceError(Trouble.BUSY, message)
        ports = {port.number: port for port in self._client.ports()}
        wanted = {
            number
            for number, port in ports.items()
            if port.is_source and is_wanted([port.name], port.is_hardware, patterns)
        }
        for number in self._chosen - wanted:
            if self._settled.pop(number, None) == self._appearance(number):
                self._client.disconnect(number, self._port)
        self._chosen = wanted
        for number in wanted:
            self._connect_once(ports[number])
        self._restore([port for port in ports.values() if port.is_source])
        senders = self._client.senders(self._port)
        self._remember(senders)
        return [port.name for port in ports.values() if port.number in senders]

    def _restore(self, ports: list[libasound.Port]) -> None:
        """Of several with one name, the first is taken."""
        numbers = {port.name: port.number for port in reversed(ports)}
        for own, name in self._memory.due(numbers):
            if own == MIDI_IN:
                with suppress(OSError):  # it is connected already, or is tried again
                    self._client.connect(numbers[name], self._port)

    def _remember(self, senders: set[int]) -> None:
        links = {
            port.number: (MIDI_IN, port.name) for port in self._client.ports() if port.is_source
        }
        self._memory.observe(
            present=[link for number, link in links.items() if number in senders],
            ours=[links[number] for number in self._chosen & self._settled.keys() & links.keys()],
            ports={name for _, name in links.values()},
        )

    def _appearance(self, number: int) -> tuple[int, int]:
        """It changes when a port comes anew to this address, or the news of that may be lost."""
        return self._sequencer.births[number], self._sequencer.overflows

    def _connect_once(self, port: libasound.Port) -> None:
        appearance = self._appearance(port.number)
        if self._settled.get(port.number) == appearance:
            return
        is_undone = self._memory.was_undone((MIDI_IN, port.name))
        try:
            if not is_undone and port.number not in self._client.senders(self._port):
                self._client.connect(port.number, self._port)
            self._settled[port.number] = appearance
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENODEV, errno.ENXIO):  # it has just gone
                is_held = error.errno in (errno.EBUSY, errno.EAGAIN)
                cause = "another program holds it" if is_held else error.strerror
                message = f"cannot open the MIDI input {port.name!r}: {cause}; will keep trying"
                self._warn(Problem(message))

    def close(self) -> None:
        self._sequencer.closing[0] = 1
        self._client.wake_reader(self._port)
        self._reader.join()
        self._held.close()
