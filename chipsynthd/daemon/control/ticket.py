"""The file that stands in for the socket on Windows: a loopback port, and two secrets.

A client sends the `secret`, and the daemon gives the `answer`. Both are new at every start, so a
program that takes over a dead daemon's port can neither pass for it nor learn anything of use.
The daemon keeps the file locked, which tells a live one from one that was left behind.
"""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import NamedTuple

from chipsynthd.daemon.control import private_files
from chipsynthd.daemon.control.terms import SocketTaken

HOST = "127.0.0.1"
VERSION = 1
MAX_BYTES = 1024

_SECRET_BYTES = 32
_TRIES, _PAUSE_SECONDS = 25, 0.01  # clients have the file for a moment at a time


class Ticket(NamedTuple):
    port: int
    secret: str
    answer: str


def new_ticket(port: int) -> Ticket:
    return Ticket(port, os.urandom(_SECRET_BYTES).hex(), os.urandom(_SECRET_BYTES).hex())


def read_ticket(path: Path) -> Ticket:
    """Raises the `OSError` that connecting to a Unix socket would."""
    if path.is_dir():
        raise ConnectionRefusedError
    with FileIO(path) as file:
        if not private_files.is_ours(file):
            raise PermissionError
        ticket = _parse(file.read(MAX_BYTES))
        if ticket is None or not private_files.is_locked(file):
            raise ConnectionRefusedError
    return ticket


def _parse(data: bytes) -> Ticket | None:
    with suppress(ValueError, RecursionError):
        match json.loads(data):
            case {"chipsynthd": version, "port": int(port), "secret": str(s), "answer": str(a)}:
                if version == VERSION and 0 < port < 1 << 16 and (s + a).isascii():
                    return Ticket(port, s, a)
    return None


@contextmanager
def published(path: Path, ticket: Ticket) -> Iterator[None]:
    """Raises `SocketTaken` or `OSError`."""
    file = _claim(path)
    identity = os.fstat(file.fileno())
    try:
        if not private_files.is_ours(file):
            raise OSError("its disk cannot keep a file from other users")
        file.write(json.dumps({"chipsynthd": VERSION, **ticket._asdict()}).encode() + b"\n")
        os.fsync(file.fileno())  # what a power cut leaves must be known for ours
        yield
    finally:
        file.close()  # Windows deletes no open file
        with suppress(OSError):
            if os.path.samestat(os.stat(path), identity):
                path.unlink()


def _claim(path: Path) -> FileIO:
    """The file is always a new one, so that nobody else can have it open."""
    for _ in range(_TRIES):
        if not os.path.lexists(path) or _clear_stale(path):
            with suppress(FileExistsError):
                file = private_files.create(path)
                if private_files.try_lock(file):
                    return file
                file.close()
        time.sleep(_PAUSE_SECONDS)
    if os.path.lexists(path) and not _is_live(path):
        raise OSError("an old file has this name, and cannot be deleted")
    raise SocketTaken(path)


def _is_live(path: Path) -> bool:
    if path.is_file() and not path.is_symlink():
        with FileIO(path) as file:
            if private_files.is_locked(file):
                return True
            data = file.read(MAX_BYTES)
        if not data or _parse(data):
            return False
    raise OSError("a file that is not a socket has this name")


def _clear_stale(path: Path) -> bool:
    if not _is_live(path):
        with suppress(PermissionError, FileNotFoundError):
            path.unlink()
    return not os.path.lexists(path)
