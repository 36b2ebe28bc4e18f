"""The client's side of the control socket, which docs/control.md describes. It starts fast."""

import json
import os
import socket
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from chipsynthd.daemon.control.ticket import HOST, read_ticket
from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import ChipsynthError, Problem

USES_LOOPBACK = sys.platform == "win32"  # where Python has no Unix sockets
REPLY_SECONDS = 30.0  # `play` and `reload` answer once their files are read


class DaemonGone(ChipsynthError):
    """No daemon answers. Any other `ChipsynthError` from a request is the daemon's refusal."""


def default_socket(name: str | None = None) -> Path:
    """Of the daemon with this name. All lie in one folder."""
    suffix = "" if name in (None, DEFAULT_NAME) else f"-{name}"
    if USES_LOOPBACK:
        local = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
        return Path(local, "chipsynthd", f"control{suffix}.json")
    if os.path.isdir(runtime := os.environ.get("XDG_RUNTIME_DIR", "")):
        return Path(runtime) / f"chipsynthd{suffix}.sock"
    folder = Path(os.environ.get("TMPDIR") or "/tmp", f"chipsynthd-{os.getuid()}")
    return folder / f"{name or DEFAULT_NAME}.sock"


class Client:
    """One connection, for any number of requests. After `DaemonGone`, make a new one."""

    def __init__(self, path: Path | None = None, timeout: float = REPLY_SECONDS) -> None:
        self.path = path or default_socket()
        with ExitStack() as stack:
            family = socket.AF_INET if USES_LOOPBACK else socket.AF_UNIX
            self._socket = stack.enter_context(socket.socket(family))
            self._socket.settimeout(timeout)
            self._replies = stack.enter_context(self._socket.makefile("rb"))
            try:
                self._connect()
            except OSError as error:
                raise self._unreachable(error) from None
            stack.pop_all()

    def _connect(self) -> None:
        if not USES_LOOPBACK:
            self._socket.connect(os.fspath(self.path))
            return
        ticket = read_ticket(self.path)
        self._socket.connect((HOST, ticket.port))
        self._socket.sendall(ticket.secret.encode() + b"\n")
        answer = ticket.answer.encode() + b"\n"
        if self._replies.readline(len(answer)) != answer:
            raise OSError("its port does not give the daemon's answer")

    def _unreachable(self, error: OSError) -> DaemonGone:
        if isinstance(error, PermissionError):
            remedy = "run this as the daemon's own user"
            return DaemonGone("you may not open this socket", self.path, remedy=remedy)
        absent = isinstance(error, FileNotFoundError | ConnectionRefusedError)
        return DaemonGone(
            "no daemon is listening" if absent else f"cannot connect: {error.strerror or error}",
            self.path,
            remedy="start one with `chipsynthd run`, or say which with --name or --socket",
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
