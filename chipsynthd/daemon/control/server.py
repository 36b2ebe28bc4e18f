"""The control socket. No client can hold it up: each is served only as fast as it reads."""

import asyncio
import json
import os
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from chipsynthd.daemon.control import client
from chipsynthd.daemon.control.loopback import LoopbackDoor
from chipsynthd.daemon.control.terms import MAX_CLIENTS, MAX_REQUEST_BYTES
from chipsynthd.daemon.control.unix import UnixDoor
from chipsynthd.daemon.log import Log
from chipsynthd.model.errors import ChipsynthError

_LINGER_SECONDS = 0.5

Answer = Callable[[bytes], Awaitable[dict[str, Any]]]


class Listener:
    """The bound socket. Clients that come before `serve` wait for it."""

    def __init__(self, path: Path, own_folder: bool) -> None:
        """With `own_folder`, the folder is made, and nobody else may be able to change it."""
        self._clients: dict[asyncio.StreamWriter, None] = {}  # the longest silent comes first
        if path.parent == client.default_socket().parent and not os.path.lexists(path.parent):
            own_folder = True  # `audition` names the default outright
        try:
            self._door = (LoopbackDoor if client.USES_LOOPBACK else UnixDoor)(path, own_folder)
        except OSError as error:
            message = f"cannot make the control socket: {error.strerror or error}"
            raise ChipsynthError(message, path, remedy="name another with --socket") from None

    def close(self) -> None:
        self._door.close()

    async def serve(self, answer: Answer, log: Log) -> None:
        self._answer, self._log = answer, log
        await self._door.serve(self._converse)

    async def _converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._clients) >= MAX_CLIENTS:
            silent = next(iter(self._clients))
            del self._clients[silent]
            silent.transport.abort()
        self._clients[writer] = None
        writer.transport.set_write_buffer_limits(0)
        try:
            while line := await reader.readline():
                self._clients[writer] = self._clients.pop(writer, None)
                if line.strip():
                    writer.write(await self._reply(line))
                    await writer.drain()
                await asyncio.sleep(0)  # with lines in hand, nothing above gives way to others
        except ValueError:
            writer.write(_refusal(f"the request is longer than {MAX_REQUEST_BYTES:,} bytes"))
            await _linger(reader)
        except (OSError, asyncio.CancelledError):
            pass
        finally:
            self._clients.pop(writer, None)
            writer.transport.abort()

    async def _reply(self, line: bytes) -> bytes:
        try:
            return _encoded({"ok": True, **await self._answer(line)})
        except ChipsynthError as error:
            return _refusal(str(error))
        except Exception as error:  # a fault of ours in one request must not stop the music
            self._log.error(f"a control request failed: {error!r}")
            return _refusal(f"the request failed: {error!r}")


def _encoded(reply: dict[str, Any]) -> bytes:
    return json.dumps(reply).encode() + b"\n"


def _refusal(text: str) -> bytes:
    return _encoded({"ok": False, "error": text})


async def _linger(reader: asyncio.StreamReader) -> None:
    """Closing a port with input unread would wipe out the reply that is on its way."""
    with suppress(OSError, asyncio.CancelledError):
        async with asyncio.timeout(_LINGER_SECONDS):
            while await reader.read(MAX_REQUEST_BYTES):
                await asyncio.sleep(0)
