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
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from chipsynthd.audio import messages, system
from chipsynthd.audio.backend import (
    Backend,
    NullBackend,
    Patterns,
    Wiring,
    silent_stream,
)
from chipsynthd.audio.inputs import Inputs
from chipsynthd.audio.jack import JackBackend
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.portaudio import PortAudioBackend
from chipsynthd.audio.records import CALLBACKS
from chipsynthd.audio.shared_memory import SHARED_BYTES, Shared
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Order
from chipsynthd.model.core import Stems
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.records import address
from chipsynthd.model.setup import MAX_RATE, MIN_RATE, AudioSettings
from chipsynthd.native import loader

SCAN_SECONDS = 0.25
RETRY_SECONDS = 1.0
TRIES = 60  # then a fresh process takes over, in case a library has got into a bad state
FIRST_CALLBACK_SECONDS = 3.0
CLOSING_SECONDS = 0.5
MARGIN_SECONDS = 0.0005  # for a message to get from its stamp into the queue
_BRIEF_SECONDS = 0.002

_BACKENDS: dict[str, Callable[[Wiring, AudioSettings], Backend]] = {
    "portaudio": PortAudioBackend,
    "jack": JackBackend,
    "null": NullBackend,
}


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
        self._audio = self._next_order().audio
        self._callbacks.orders_done += 1
        self._wiring = Wiring(loader.load(CALLBACKS), self._shared)
        self._backend = self._open_backend()
        self.report(messages.Opened(self._backend.rate, self._backend.device))
        try:
            self._serve()
        except _Dismissed:
            if self._inputs:
                self._inputs.close()
            self._backend.close()

    def _open_backend(self) -> Backend:
        for _ in range(TRIES):
            try:
                backend = _BACKENDS[self._audio.backend](self._wiring, self._audio)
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
                self._backend.check()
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
        has_stems = self._audio.backend == "jack" and self._audio.engine_outputs
        stems = Stems.ENGINES if has_stems else Stems.NONE
        self._core = CoreHandle(rate, setup_image, stems, self._shared.buffer)
        callbacks.system.process = self._core.unit.address("process")
        callbacks.core_address, callbacks.rate = self._core.address, rate
        callbacks.margin_frames = round(MARGIN_SECONDS * rate)

    def _start(self) -> None:
        self._core.apply_events()
        self._backend.start()
        self._await_callback()
        for problem in self._backend.warnings:
            self._warn(problem)
        if self._backend.wants_realtime:
            self._warn(system.ask_for_realtime(self._callbacks.thread_id))
        self._backend.check()
        self._inputs = Inputs(self._wiring, self._audio, self._backend, self._warn)
        self._scan_inputs()
        self._callbacks.playing[0] = self._started = True
        self.report(messages.Running())

    def _await_callback(self) -> None:
        deadline = time.monotonic() + FIRST_CALLBACK_SECONDS
        while not self._callbacks.meter.callbacks:
            if time.monotonic() > deadline:
                raise silent_stream(self._backend.device)
            time.sleep(_BRIEF_SECONDS)

    def _scan_inputs(self) -> None:
        if self._inputs and (ports := self._inputs.scan(self._patterns)) != self._ports:
            self._ports = ports
            self.report(messages.Ports(tuple(ports)))


def main() -> None:
    # systemd signals every process of a unit, but the fade-out is the supervisor's to conduct.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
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
