"""The daemon's end of the control socket on Windows: a port that only a ticket's holder gets past.

Any user can connect to a port. So newcomers are met in a thread of their own, and a stranger
never reaches the event loop or takes a client's place.
"""

import asyncio
import hmac
import queue
import selectors
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.daemon.control.terms import MAX_CLIENTS, MAX_REQUEST_BYTES, Converse
from chipsynthd.daemon.control.ticket import HOST, MAX_BYTES, new_ticket, published

MAX_NEWCOMERS = 128
PROOF_SECONDS = 5.0

_REFUSAL = b'{"ok": false, "error": "the first line must be the secret from the socket\'s file"}\n'
_PAUSE_SECONDS = 0.01


class _Link(socket.socket):
    def shutdown(self, how: int, /) -> None:
        """On Windows, asyncio would log a traceback for a client that has broken off."""
        with suppress(OSError):
            super().shutdown(how)


@dataclass
class _Newcomer:
    deadline: float
    line: bytes = b""


class LoopbackDoor:
    def __init__(self, path: Path, own_folder: bool) -> None:
        """Raises `SocketTaken` or `OSError`."""
        if own_folder:
            path.parent.mkdir(exist_ok=True)
        with ExitStack() as stack:
            self._socket = stack.enter_context(socket.socket())
            if sys.platform == "win32":  # else another program could bind the port as well
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
            self._socket.bind((HOST, 0))
            self._socket.listen(MAX_NEWCOMERS)
            self._socket.setblocking(False)
            self._ticket = new_ticket(self._socket.getsockname()[1])
            stack.enter_context(published(path, self._ticket))
            self._closing, closed = map(stack.enter_context, socket.socketpair())
            self._selector = stack.enter_context(selectors.DefaultSelector())
            self._cleanup = stack.pop_all()
        self._newcomers: dict[socket.socket, _Newcomer] = {}  # the oldest comes first
        self._admitted: queue.Queue[socket.socket] = queue.Queue(MAX_CLIENTS)
        self._on_admitted: Callable[[], object] = lambda: None
        self._conversations: set[asyncio.Task[None]] = set()
        self._thread = threading.Thread(target=self._meet_all, args=[closed], daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.close()
        self._thread.join()
        while not self._admitted.empty():
            self._admitted.get().close()
        self._cleanup.close()

    async def serve(self, converse: Converse) -> None:
        loop = asyncio.get_running_loop()

        async def talk(link: socket.socket) -> None:
            with suppress(OSError):
                await converse(*await asyncio.open_connection(sock=link, limit=MAX_REQUEST_BYTES))

        def take_admitted() -> None:
            while not self._admitted.empty():
                task = loop.create_task(talk(self._admitted.get()))
                self._conversations.add(task)
                task.add_done_callback(self._conversations.discard)

        self._on_admitted = lambda: loop.call_soon_threadsafe(take_admitted)
        take_admitted()

    def _meet_all(self, closed: socket.socket) -> None:
        self._selector.register(closed, selectors.EVENT_READ)
        self._selector.register(self._socket, selectors.EVENT_READ)
        while closed not in (ready := self._wait()):
            for link, newcomer in list(self._newcomers.items()):
                if link in ready:
                    self._hear(link, newcomer)
                elif time.monotonic() >= newcomer.deadline:
                    self._refuse(link)
            if self._socket in ready:
                self._accept()
        for link in self._newcomers:
            link.close()

    def _wait(self) -> set[object]:
        oldest = next(iter(self._newcomers.values()), None)
        seconds = max(oldest.deadline - time.monotonic(), 0) if oldest else None
        return {key.fileobj for key, _ in self._selector.select(seconds)}

    def _accept(self) -> None:
        if len(self._newcomers) >= MAX_NEWCOMERS:
            self._refuse(next(iter(self._newcomers)))
        try:
            link = _Link(fileno=self._socket.accept()[0].detach())
        except OSError:  # it has left already, or the system has no socket to spare
            time.sleep(_PAUSE_SECONDS)
            return
        link.setblocking(False)
        self._newcomers[link] = _Newcomer(time.monotonic() + PROOF_SECONDS)
        self._selector.register(link, selectors.EVENT_READ)

    def _hear(self, link: socket.socket, newcomer: _Newcomer) -> None:
        """It takes nothing past the first line, as a request may follow at once."""
        heard = b""
        with suppress(OSError):
            waiting = link.recv(MAX_BYTES, socket.MSG_PEEK)
            heard = link.recv(waiting.find(b"\n") + 1 or len(waiting))
        newcomer.line += heard
        if heard.endswith(b"\n") and self._is_secret(newcomer.line):
            self._admit(link)
        elif not heard or heard.endswith(b"\n") or len(newcomer.line) >= MAX_BYTES:
            self._refuse(link)

    def _is_secret(self, line: bytes) -> bool:
        bare = line.removeprefix("\ufeff".encode()).strip()
        return hmac.compare_digest(bare, self._ticket.secret.encode())

    def _forget(self, link: socket.socket) -> None:
        del self._newcomers[link]
        self._selector.unregister(link)

    def _refuse(self, link: socket.socket) -> None:
        self._forget(link)
        with link, suppress(OSError):
            link.send(_REFUSAL)

    def _admit(self, link: socket.socket) -> None:
        self._forget(link)
        try:
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            link.send(self._ticket.answer.encode() + b"\n")
            self._admitted.put_nowait(link)
        except (OSError, queue.Full):
            link.close()
        with suppress(RuntimeError):  # the loop may have closed
            self._on_admitted()
