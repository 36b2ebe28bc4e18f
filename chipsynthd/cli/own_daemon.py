"""A daemon that a command starts for itself, and that ends with the command."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from chipsynthd.daemon.control.client import Client, DaemonGone, unix_socket
from chipsynthd.model.errors import ChipsynthError, Problem

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 3.0
_EXIT_SECONDS = 5.0
_PR_SET_PDEATHSIG = 1


def is_running(socket: Path) -> bool:
    unix_socket().close()  # without such sockets, a daemon of our own would be no use either
    try:
        Client(socket).close()
    except DaemonGone:
        return False
    return True


@contextmanager
def own_daemon(socket: Path, flags: Sequence[str]) -> Iterator[None]:
    """`flags` are those of `run`. It is listening on entry, though it may have no device."""
    command = [sys.executable, "-m", "chipsynthd", "run", f"--socket={socket}", *flags]
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            preexec_fn=_end_with_parent if sys.platform == "linux" else None,
        )
        try:
            _wait_for(process, socket, log)
            yield
        finally:
            process.terminate()
            try:
                process.wait(_EXIT_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _end_with_parent() -> None:
    """Even if the parent is killed outright."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _wait_for(process: "subprocess.Popen[bytes]", socket: Path, log: IO[bytes]) -> None:
    explain_at: float | None = time.monotonic() + _PATIENCE_SECONDS
    while not _answers(socket):
        if process.poll() is not None:
            log.seek(0, os.SEEK_SET)
            said = log.read().decode(errors="replace").splitlines() or ["the daemon did not start"]
            raise ChipsynthError.of([Problem(text.removeprefix("chipsynthd: ")) for text in said])
        if explain_at is not None and time.monotonic() > explain_at:
            print("chipsynthd: starting; the first time, it compiles its engines", file=sys.stderr)
            explain_at = None
        time.sleep(_POLL_SECONDS)


def _answers(socket: Path) -> bool:
    try:
        with Client(socket, timeout=1.0) as client:
            status = client.request("status")
    except DaemonGone:
        return False
    return status["state"] == "running" or bool(status.get("problem"))
