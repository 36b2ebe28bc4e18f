"""A daemon that a command starts for itself, and that ends with the command."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

from chipsynthd.daemon.control.client import Client, DaemonGone
from chipsynthd.model.errors import ChipsynthError, Problem

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 3.0
_EXIT_SECONDS = 5.0
_ATTENDING_SECONDS = 0.2
_PR_SET_PDEATHSIG = 1


def is_running(socket: Path) -> bool:
    try:
        Client(socket).close()
    except DaemonGone:
        return False
    return True


def refuse_flags(socket: Path, flags: Sequence[str]) -> None:
    """For a daemon that was running already."""
    if flags:
        message = f"a daemon is already running, so {flags[0].split('=')[0]} cannot apply"
        remedy = "leave it out, or start a second daemon with another --name or --socket"
        raise ChipsynthError(message, socket, remedy=remedy)


class Standby:
    """A daemon that starts in the background when it is asked for, unless one is running."""

    def __init__(self, socket: Path, flags: Sequence[str]) -> None:
        self.socket, self._flags = socket, flags
        self.is_wanted = False
        self.problem: str | None = None
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        if not self.is_wanted and not is_running(self.socket):
            self.is_wanted, self.problem = True, None
            self._thread = threading.Thread(target=self._attend, daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join()

    def _attend(self) -> None:
        """On Linux the daemon ends with the thread that started it, so this one stays."""
        try:
            with own_daemon(self.socket, self._flags, self._closing) as process:
                while process.poll() is None and not self._closing.wait(_ATTENDING_SECONDS):
                    pass
        except ChipsynthError as error:
            self.problem = error.problems[-1].message
        finally:
            self.is_wanted = False


@contextmanager
def own_daemon(
    socket: Path, flags: Sequence[str], unwanted: threading.Event | None = None
) -> "Iterator[subprocess.Popen[bytes]]":
    """`flags` are those of `run`. It is listening on entry, though it may have no device.

    Setting `unwanted` ends the wait for that.
    """
    command = [sys.executable, "-m", "chipsynthd", "run", f"--socket={socket}", *flags]
    with tempfile.TemporaryFile() as log:
        process = _start(command, log)
        try:
            _wait_for(process, socket, log, unwanted or threading.Event())
            try:
                yield process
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
        preexec_fn=_ending_with_parent() if sys.platform == "linux" else None,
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


def _ending_with_parent() -> Callable[[], object]:
    """Even if the parent is killed outright. It is looked up now, as a fork may inherit a lock."""
    return partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, signal.SIGTERM)


def _wait_for(
    process: "subprocess.Popen[bytes]", socket: Path, log: IO[bytes], unwanted: threading.Event
) -> None:
    explain_at: float | None = time.monotonic() + _PATIENCE_SECONDS
    while not _answers(socket) and not unwanted.is_set():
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
