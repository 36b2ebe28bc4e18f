"""A daemon that a command starts for itself, and that ends with the command."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from chipsynthd.daemon.control.client import Client, DaemonGone
from chipsynthd.model.errors import ChipsynthError, Problem

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 3.0
_EXIT_SECONDS = 5.0
_PR_SET_PDEATHSIG = 1


def is_running(socket: Path) -> bool:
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
        process = _start(command, log)
        try:
            _wait_for(process, socket, log)
            try:
                yield
            finally:
                if sys.platform == "win32":
                    _ask_to_quit(process, socket)
        finally:
            process.terminate()
            try:
                process.wait(_EXIT_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _start(command: list[str], log: IO[bytes]) -> "subprocess.Popen[bytes]":
    """It does not get our Ctrl-C, and does not outlive us."""
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
        preexec_fn=_end_with_parent if sys.platform == "linux" else None,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # a console of its own
    )
    if sys.platform == "win32":
        from chipsynthd.cli.windows_job import end_with_us

        end_with_us(process.pid)
    return process


def _ask_to_quit(process: "subprocess.Popen[bytes]", socket: Path) -> None:
    """On Windows, `terminate` leaves no time to fade out or to finish a recording."""
    if process.poll() is None:  # else the socket may be another daemon's by now
        with suppress(ChipsynthError, subprocess.TimeoutExpired):
            with Client(socket, timeout=_EXIT_SECONDS) as client:
                client.request("quit")
            process.wait(_EXIT_SECONDS)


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
            print(
                "chipsynthd: starting; a first start may have to compile the engines",
                file=sys.stderr,
            )
            explain_at = None
        time.sleep(_POLL_SECONDS)


def _answers(socket: Path) -> bool:
    try:
        with Client(socket, timeout=1.0) as client:
            status = client.request("status")
    except DaemonGone:
        return False
    return status["state"] == "running" or bool(status.get("problem"))
