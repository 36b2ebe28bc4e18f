"""What both kinds of control socket have in common."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING

from chipsynthd.model.errors import ChipsynthError

if TYPE_CHECKING:  # a client must start fast
    from asyncio import StreamReader, StreamWriter

MAX_CLIENTS = 64
MAX_REQUEST_BYTES = 65_536

Converse = Callable[["StreamReader", "StreamWriter"], Awaitable[None]]


class SocketTaken(ChipsynthError):
    def __init__(self, path: Path) -> None:
        remedy = "choose another --name or --socket, or give the same to `chipsynthd ctl quit`"
        super().__init__("a daemon is already running on this socket", path, remedy=remedy)
