"""The screen's connection: a thread that watches the daemon, sends requests and reconnects.

The screen never waits for the socket, so it can always be left.
"""

import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chipsynthd.daemon.control.client import Client, DaemonGone
from chipsynthd.model.errors import ChipsynthError

FRAME_SECONDS = 1 / 15
RETRY_SECONDS = 0.5

Data = dict[str, Any]
Request = Callable[[Client], object]


@dataclass(frozen=True)
class Watched:
    reply: Data
    presets: Data | None  # only when they may have changed


@dataclass(frozen=True)
class Lost:
    cause: str


@dataclass(frozen=True)
class Refused:
    cause: str


News = Watched | Lost | Refused


class Connection:
    def __init__(self, socket: Path) -> None:
        self._socket = socket
        self._requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
        self._news: queue.SimpleQueue[News] = queue.SimpleQueue()
        self._closed = threading.Event()
        self._cursor = 0

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def send(self, request: Request) -> None:
        self._requests.put(request)

    def news(self) -> list[News]:
        return [self._news.get() for _ in range(self._news.qsize())]

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                with Client(self._socket) as client:
                    self._serve(client)
            except ChipsynthError as error:
                self._news.put(Lost(error.problems[0].message))
                self._closed.wait(RETRY_SECONDS)
                while not self._requests.empty():  # old keys must not play when it returns
                    self._requests.get()

    def _serve(self, client: Client) -> None:
        known = None
        while not self._closed.is_set():
            if self._news.qsize() < 2:  # a slow terminal is sent fewer frames
                reply = client.request("watch", since=self._cursor)
                self._cursor = (reply.get("snapshot") or {}).get("cursor", self._cursor)
                version = (reply["status"]["reloads"], reply["status"]["file"])
                presets = None if version == known else client.request("presets")
                known = version
                self._news.put(Watched(reply, presets))
            self._send_until(client, time.monotonic() + FRAME_SECONDS)

    def _send_until(self, client: Client, deadline: float) -> None:
        while (left := deadline - time.monotonic()) > 0:
            try:
                self._requests.get(timeout=left)(client)
            except queue.Empty:
                return
            except DaemonGone:
                raise
            except ChipsynthError as error:
                self._news.put(Refused(str(error)))
