"""The control socket. No client can hold it up: each is served only as fast as it reads."""

import asyncio
import json
import os
import socket
import stat
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from chipsynthd.daemon.control.client import MAX_REQUEST_BYTES, unix_socket
from chipsynthd.daemon.log import Log
from chipsynthd.model.errors import ChipsynthError

MAX_CLIENTS = 64

Answer = Callable[[bytes], Awaitable[dict[str, Any]]]


class SocketTaken(ChipsynthError):
    pass


class Listener:
    """The bound socket. Clients that come before `serve` wait for it."""

    def __init__(self, path: Path, own_folder: bool) -> None:
        """With `own_folder`, the folder is made, and nobody else may be able to change it."""
        self._path, self._socket = path, unix_socket()
        self._clients: dict[asyncio.StreamWriter, None] = {}  # the longest silent comes first
        mask = os.umask(0o077)
        try:
            if own_folder:
                _make_private_folder(path.parent)
            _clear_stale(path)
            os.umask(0o177)
            self._socket.bind(os.fspath(path))
            self._socket.listen(MAX_CLIENTS)
            self._identity = os.stat(path)
        except OSError as error:
            self._socket.close()
            message = f"cannot make the control socket: {error.strerror or error}"
            raise ChipsynthError(message, path, remedy="name another with --socket") from None
        finally:
            os.umask(mask)

    def close(self) -> None:
        with suppress(OSError):
            if os.path.samestat(os.stat(self._path), self._identity):
                os.unlink(self._path)
        self._socket.close()

    async def serve(self, answer: Answer, log: Log) -> None:
        self._answer, self._log = answer, log
        self._server = await asyncio.start_unix_server(
            self._converse, sock=self._socket, limit=MAX_REQUEST_BYTES
        )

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


def _make_private_folder(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise OSError("other users can change its folder")


def _clear_stale(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if not stat.S_ISSOCK(path.lstat().st_mode):
        raise OSError("a file that is not a socket has this name")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        try:
            probe.connect(os.fspath(path))
        except ConnectionRefusedError:
            path.unlink()
            return
        except BlockingIOError:
            pass
    remedy = "end it with `chipsynthd ctl quit`, or give this one another --socket"
    raise SocketTaken("a daemon is already running on this socket", path, remedy=remedy)
