"""The daemon's end of the control socket on Linux and macOS."""

import asyncio
import os
import socket
import stat
from contextlib import suppress
from pathlib import Path

from chipsynthd.daemon.control.terms import MAX_CLIENTS, MAX_REQUEST_BYTES, Converse, SocketTaken


class UnixDoor:
    def __init__(self, path: Path, own_folder: bool) -> None:
        """Raises `SocketTaken` or `OSError`."""
        self._path, self._socket = path, socket.socket(socket.AF_UNIX)
        mask = os.umask(0o077)
        try:
            if own_folder:
                _make_private_folder(path.parent)
            _clear_stale(path)
            os.umask(0o177)
            self._socket.bind(os.fspath(path))
            self._socket.listen(MAX_CLIENTS)
            self._identity = os.stat(path)
        except BaseException:
            self._socket.close()
            raise
        finally:
            os.umask(mask)

    def close(self) -> None:
        with suppress(OSError):
            if os.path.samestat(os.stat(self._path), self._identity):
                os.unlink(self._path)
        self._socket.close()

    async def serve(self, converse: Converse) -> None:
        self._server = await asyncio.start_unix_server(
            converse, sock=self._socket, limit=MAX_REQUEST_BYTES
        )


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
    raise SocketTaken(path)
