"""The supervisor's hold on one audio process. Nothing here waits for that process to answer."""

import asyncio
import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from chipsynthd.audio import messages
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.daemon.working_folder import current_folder
from chipsynthd.model.events import Queue
from chipsynthd.native.loader import child_environment

CLOSING_SECONDS = 0.6


@dataclass(frozen=True)
class Gone:
    """The last report."""


class Child:
    def __init__(self) -> None:
        """The process imports its modules at once, and then waits for `Open`."""
        self.shared = Shared()
        module = "chipsynthd.audio.process"
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, self.shared.handle],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # ALSA and JACK would fill the log
            cwd=None if current_folder() else os.sep,  # Python may not start in a deleted folder
            env=child_environment(),
            pass_fds=self.shared.descriptors,
            start_new_session=True,
        )
        self.shared.close_descriptors()
        self._orders: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._sent = 0
        threading.Thread(target=self._write, args=[self.process.stdin], daemon=True).start()

    def send(self, *orders: object) -> None:
        for order in orders:
            self._sent += 1
            self._orders.put(order)

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (order := self._orders.get()) is not None:
                messages.write(pipe, order)

    def listen(self) -> asyncio.Queue[Any]:
        loop, reports = asyncio.get_running_loop(), asyncio.Queue[Any]()

        def read(pipe: IO[bytes]) -> None:
            with suppress(RuntimeError), pipe:  # the loop may have closed
                for report in messages.read_all(pipe):
                    loop.call_soon_threadsafe(reports.put_nowait, report)
                loop.call_soon_threadsafe(reports.put_nowait, Gone())

        threading.Thread(target=read, args=[self.process.stdout], daemon=True).start()
        return reports

    @property
    def is_settled(self) -> bool:
        """Whether the core has carried out all that was sent."""
        control = self.shared.state.core.queues[Queue.CONTROL]
        posted = self.shared.callbacks.orders_done == self._sent
        return posted and control.read[0] == control.written[0]

    def close(self, patience_seconds: float = CLOSING_SECONDS) -> None:
        self._orders.put(None)
        try:
            self.process.wait(patience_seconds)
        except subprocess.TimeoutExpired:
            self.process.kill()
            with suppress(subprocess.TimeoutExpired):  # it may be stuck in a driver
                self.process.wait(CLOSING_SECONDS / 2)
