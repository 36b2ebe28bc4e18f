"""Starts the programs that are measured, and reads what they use from Linux's /proc."""

import os
import re
import resource
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.daemon.control.client import Client, DaemonGone
from tests.support.commands import COMMAND
from tests.support.reference import program, require
from tests.support.servers import end, wait_until

RATE = 48_000
SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


@dataclass(frozen=True)
class Options:
    folder: Path
    quick: bool
    minutes: float


def fluidsynth(*flags):
    """With reverb and chorus off, and none of the user's own settings."""
    require(SOUNDFONT.exists(), "timgm6mb-soundfont")
    dry = ("-q", "-R", "0", "-C", "0", "-r", str(RATE), "-f", os.devnull)
    return [program("fluidsynth"), *dry, *flags, SOUNDFONT]


def timed(command, env=None):
    """The CPU time, with its children's, and the wall time of a command."""

    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    cpu, wall = used(), time.perf_counter()
    result = subprocess.run(command, env=env, stdin=subprocess.DEVNULL, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return used() - cpu, time.perf_counter() - wall


def megabytes(pid, field="VmRSS"):
    """0 for a process that has just ended."""
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0


def cpu_seconds(pid):
    """Of all its threads. /proc/PID/stat only samples, and misses short bursts."""
    posix_process_clock = (~pid << 3) | 2  # as clock_getcpuclockid makes it
    return time.clock_gettime(posix_process_clock)


@dataclass(frozen=True)
class Daemon:
    client: Client
    launched: float

    def status(self):
        return self.client.request("status")

    def pids(self):
        status = self.status()
        return status["pid"], status["audio_pid"]


@contextmanager
def daemon(server, *flags, env=None):
    """A daemon that is playing on `server`."""
    socket, log, launched = server.folder / "bench.sock", server.folder / "daemon", time.monotonic()
    command = [*COMMAND, "run", "--socket", socket, *flags]
    with log.open("w") as out:
        process = subprocess.Popen(command, env=server.env | (env or {}), stdout=out, stderr=out)

    def connect():
        assert process.poll() is None, log.read_text()
        with suppress(DaemonGone):
            return Client(socket, timeout=600)

    try:
        with wait_until(connect, "the socket", 600, pause=0.01) as client:
            running = Daemon(client, launched)
            wait_until(lambda: running.status()["frames"], "the first block", 600, pause=0.02)
            yield running
    finally:
        end(process)
