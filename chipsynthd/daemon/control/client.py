"""The client's side of the control socket, which docs/control.md describes. It starts fast."""

import json
import os
import socket
from pathlib import Path
from typing import Any, Self

from chipsynthd.model.errors import ChipsynthError, Problem

MAX_REQUEST_BYTES = 65_536
REPLY_SECONDS = 30.0  # `play` and `reload` answer once their files are read


class DaemonGone(ChipsynthError):
    """No daemon answers. Any other `ChipsynthError` from a request is the daemon's refusal."""


def default_socket() -> Path:
    if os.path.isdir(runtime := os.environ.get("XDG_RUNTIME_DIR", "")):
        return Path(runtime) / "chipsynthd.sock"
    user = os.getuid() if hasattr(os, "getuid") else "user"
    return Path(os.environ.get("TMPDIR") or "/tmp") / f"chipsynthd-{user}" / "chipsynthd.sock"


def unix_socket() -> socket.socket:
    if not hasattr(socket, "AF_UNIX"):
        raise DaemonGone("this system has no Unix sockets, so the daemon cannot be controlled")
    return socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)


class Client:
    """One connection, for any number of requests. After `DaemonGone`, make a new one."""

    def __init__(self, path: Path | None = None, timeout: float = REPLY_SECONDS) -> None:
        self.path = path or default_socket()
        self._socket = unix_socket()
        self._socket.settimeout(timeout)
        try:
            self._socket.connect(os.fspath(self.path))
        except OSError as error:
            self._socket.close()
            raise self._unreachable(error) from None
        self._replies = self._socket.makefile("rb")

    def _unreachable(self, error: OSError) -> DaemonGone:
        if isinstance(error, PermissionError):
            remedy = "run this as the daemon's own user"
            return DaemonGone("you may not open this socket", self.path, remedy=remedy)
        absent = isinstance(error, FileNotFoundError | ConnectionRefusedError)
        return DaemonGone(
            "no daemon is listening" if absent else f"cannot connect: {error.strerror or error}",
            self.path,
            remedy="start one with `chipsynthd run`, or name its socket with --socket",
        )

    def request(self, command: str, **fields: Any) -> dict[str, Any]:
        """Return the reply without its `ok`. Fields that are None are left out."""
        given = {name: value for name, value in fields.items() if value is not None}
        try:
            self._socket.sendall(json.dumps({"command": command, **given}).encode() + b"\n")
            reply = dict(json.loads(self._replies.readline()))
        except TimeoutError:
            raise DaemonGone("the daemon does not answer", self.path) from None
        except (OSError, ValueError, TypeError):
            raise DaemonGone("the daemon has gone away", self.path) from None
        if not reply.pop("ok", False):
            lines = str(reply.get("error")).split("\n")
            raise ChipsynthError.of([Problem(line) for line in lines])
        return reply

    def close(self) -> None:
        self._replies.close()
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
