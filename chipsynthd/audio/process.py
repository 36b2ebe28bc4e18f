"""The audio process: it holds the stream and the MIDI ports, and obeys the supervisor.

    python -m chipsynthd.audio.process MEMORY_HANDLE

Orders come on standard input and reports leave on standard output. It ends when its input does.
After losing a device it ends without tidying up, as PortAudio can then hang for minutes.
"""

import os
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import IO, Any

from chipsynthd.audio import messages, system
from chipsynthd.audio.backend import (
    Backend,
    NullBackend,
    Patterns,
    Wiring,
    silent_stream,
    wants_no_device,
)
from chipsynthd.audio.inputs import Inputs
from chipsynthd.audio.jack import JackBackend
from chipsynthd.audio.links import LinkMemory
from chipsynthd.audio.messages import DeviceError, KnownDevice, Trouble
from chipsynthd.audio.portaudio import PortAudioBackend
from chipsynthd.audio.priority import Priority
from chipsynthd.audio.records import CALLBACKS
from chipsynthd.audio.shared_memory import SHARED_BYTES, Shared
from chipsynthd.host.handle import UNITS, CoreHandle
from chipsynthd.host.orders import Order
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.records import address
from chipsynthd.model.setup import MAX_RATE, MIN_RATE
from chipsynthd.native import loader

SCAN_SECONDS = 0.25
RETRY_SECONDS = 1.0
TRIES = 60  # then a fresh process takes over, in case a library has got into a bad state
FIRST_CALLBACK_SECONDS = 3.0
CLOSING_SECONDS = 0.5
MARGIN_SECONDS = 0.0005  # for a message to get from its stamp into the queue
_BRIEF_SECONDS = 0.002


class _Dismissed(Exception):
    """The supervisor has closed our input, or has died."""


class AudioProcess:
    def __init__(self, shared: Shared, reports: IO[bytes]) -> None:
        self._shared, self._callbacks, self._reports = shared, shared.callbacks, reports
        self._orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._patterns: Patterns = None
        self._inputs: Inputs | None = None
        self._ports: list[str] = []
        self._warned: set[Problem] = set()
        self._started = False

    def read_orders(self, pipe: IO[bytes]) -> None:
        """In a thread of its own, which also ends the process if the main one is stuck."""
        for order in messages.read_all(pipe):
            self._orders.put(order)
        self._orders.put(None)
        time.sleep(CLOSING_SECONDS)
        os._exit(0)

    def report(self, message: object) -> None:
        with suppress(OSError):
            messages.write(self._reports, message)

    def _warn(self, problem: Problem | None) -> None:
        if problem and problem not in self._warned:
            self._warned.add(problem)
            self.report(messages.Warn(problem))

    def _inform(self, text: str) -> None:
        self.report(messages.Inform(text))

    def _next_order(self, seconds: float | None = None) -> Any:
        try:
            order = self._orders.get(timeout=seconds)
        except queue.Empty:
            return None
        if order is None:
            raise _Dismissed
        return order

    def run(self) -> None:
        system.keep_resident(address(self._shared.state.core), SHARED_BYTES)
        system.find_functions(self._callbacks.system)
        order = self._next_order()
        self._audio = order.audio
        self._callbacks.orders_done += 1
        memory = LinkMemory(order.links)
        self._links = memory.links
        self._wiring = Wiring(self._load_units(), self._shared, self._audio.name, memory)
        self._backend = backend = self._open_backend(order.had)
        self._device = backend.device
        self.report(messages.Opened(backend.rate, backend.device, backend.known))
        try:
            self._serve()
        except _Dismissed:
            if self._inputs:
                self._inputs.close()
            self._backend.close()

    def _load_units(self) -> loader.Unit:
        """All at once, as the cache may go while we wait for a device. Returns the callbacks."""
        units = *UNITS, CALLBACKS
        if not all(map(loader.is_cached, units)):
            self.report(messages.Compiling())
        return loader.load_all(units)[-1]

    def _make_backend(self, had: KnownDevice | None) -> Backend:
        if self._audio.backend == "portaudio" and not wants_no_device(self._audio):
            return PortAudioBackend(self._wiring, self._audio, had)
        kind = JackBackend if self._audio.backend == "jack" else NullBackend
        return kind(self._wiring, self._audio)

    def _open_backend(self, had: KnownDevice | None) -> Backend:
        for _ in range(TRIES):
            try:
                backend = self._make_backend(had)
            except DeviceError as error:
                self.report(error.failure)
                self._next_order(RETRY_SECONDS)
                continue
            if not MIN_RATE <= backend.rate <= MAX_RATE:
                message = f"the sound device runs at {backend.rate} Hz"
                raise DeviceError(Trouble.BROKEN, message, f"set it to {MIN_RATE} to {MAX_RATE}")
            return backend
        raise _Dismissed

    def _serve(self) -> None:
        next_scan = 0.0
        while True:
            wait = max(next_scan - time.monotonic(), 0) if self._started else None
            if order := self._next_order(wait):
                self._obey(order)
                self._callbacks.orders_done += 1
            if self._started and time.monotonic() >= next_scan:
                self._check_backend()
                self._scan_inputs()
                self._core.collect()
                next_scan = time.monotonic() + SCAN_SECONDS

    def _obey(self, order: messages.Prepare | messages.Start | messages.Inputs | Order) -> None:
        match order:
            case messages.Prepare(setup_image):
                self._prepare(setup_image)
            case messages.Start():
                self._start()
            case messages.Inputs(patterns):
                self._patterns = patterns
            case _:
                while not self._core.take(order):
                    time.sleep(_BRIEF_SECONDS)

    def _prepare(self, setup_image: bytes) -> None:
        callbacks, rate = self._callbacks, self._backend.rate
        self._core = CoreHandle(rate, setup_image, self._backend.stems, self._shared.buffer)
        callbacks.system.process = self._core.unit.address("process")
        callbacks.core_address, callbacks.rate = self._core.address, rate
        callbacks.margin_frames = round(MARGIN_SECONDS * rate)

    def _start(self) -> None:
        self._core.apply_events()
        self._backend.start()
        self._await_callback()
        self._priority = Priority(self._callbacks, self._backend.wants_realtime)
        self._check_backend()
        self._inputs = Inputs(self._wiring, self._audio, self._backend, self._warn, self._inform)
        self._scan_inputs()
        self._callbacks.playing[0] = self._started = True
        self.report(messages.Running())

    def _await_callback(self) -> None:
        deadline = time.monotonic() + FIRST_CALLBACK_SECONDS
        while not self._callbacks.meter.callbacks:
            if time.monotonic() > deadline:
                raise silent_stream(self._backend.device)
            time.sleep(_BRIEF_SECONDS)

    def _check_backend(self) -> None:
        self._backend.check()
        for problem in self._backend.warnings:
            self._warn(problem)
        if self._backend.device != self._device:
            self._device = self._backend.device
            self.report(messages.Moved(self._device))
        self._warn(self._priority.tend())

    def _scan_inputs(self) -> None:
        if self._inputs and (ports := self._inputs.scan(self._patterns)) != self._ports:
            self._ports = ports
            self.report(messages.Ports(tuple(ports)))
        if (links := self._wiring.links.links) != self._links:
            self._links = links
            self.report(messages.Linked(links))


def main() -> None:
    # systemd signals every process of a unit, but the fade-out is the supervisor's to conduct.
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the reports
    process = AudioProcess(Shared(sys.argv[1]), reports)
    threading.Thread(target=process.read_orders, args=[sys.stdin.buffer], daemon=True).start()
    try:
        process.run()
    except _Dismissed:
        pass
    except DeviceError as error:
        process.report(error.failure)
    except ChipsynthError as error:
        process.report(messages.Failed(Trouble.BROKEN, error.problems[0]))
    except Exception as error:
        problem = Problem(f"the audio process failed: {error!r}")
        process.report(messages.Failed(Trouble.BROKEN, problem))
    os._exit(0)


if __name__ == "__main__":
    main()
