"""Drives `jack_client.c`, which sends MIDI on exact frames and records what comes back."""

import atexit
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from tests.support.reference import program, require

SILENCE = 1e-3


@cache
def executable(name="jack_client", sources=Path(__file__).parent):
    folder = Path(tempfile.mkdtemp(prefix="jack-client-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    source, built = sources / f"{name}.c", folder / name
    command = [program("cc"), "-O2", "-Wall", source, "-o", built, "-ljack"]
    result = subprocess.run(command, capture_output=True, text=True)
    require("jack/jack.h" not in result.stderr, "libjack-jackd2-dev")
    assert result.returncode == 0, result.stderr
    return str(built)


@contextmanager
def conductor(server, quarters_a_minute, beat_type=4, stated_tempo=None):
    """Runs `jack_conductor.c`, and gives a function that sends it a line."""
    words = map(str, (quarters_a_minute, beat_type, stated_tempo or quarters_a_minute))
    command = [*server.jack_prefix, executable("jack_conductor"), *words]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=server.env, text=True, **pipes) as process:

        def tell(line):
            print(line, file=process.stdin, flush=True)
            assert process.stdout.readline() == "done\n"

        yield tell


@dataclass
class Take:
    audio: np.ndarray  # shaped (frames, ports); frame 0 is the script's frame 0
    rate: int
    period: int
    xruns: int

    def delays(self, frames, within):
        """Frames from each of `frames` to the first sound, or None if there is none in time."""
        loud = np.abs(self.audio).max(axis=1) > SILENCE
        windows = [loud[frame : frame + within] for frame in frames]
        return [int(window.argmax()) if window.any() else None for window in windows]


class Player:
    """A connected client, whose MIDI port is `NAME:out`. Its script waits for `start`.

    `events` are (frame, bytes). With no `to`, the port waits for someone else to connect it.
    """

    def __init__(self, server, events, frames, to="", record=(), name="player"):
        self._folder = tempfile.TemporaryDirectory(prefix="jack-take-")
        script, self._out = Path(self._folder.name, "script"), Path(self._folder.name, "audio")
        lines = [(frame, len(data), *data) for frame, data in sorted(events, key=lambda e: e[0])]
        script.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
        self._ports, self._seconds = len(record), frames / server.rate
        words = ["play", name, str(frames), str(script), str(self._out), to, *record]
        self._process = subprocess.Popen(
            [*server.jack_prefix, executable(), *words],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=server.env,
            text=True,
        )
        if self._process.stdout.readline() != "ready\n":
            self.close()
            raise AssertionError(f"{name} could not connect to {to!r} and {record}")

    def start(self):
        self._process.stdin.write("\n")
        self._process.stdin.flush()
        return self

    def finish(self):
        """Wait for the last frame, or for the server's death."""
        self._process.wait(3 * self._seconds + 30)
        rate, period, frames, xruns = map(int, self._process.stdout.read().split())
        audio = np.fromfile(self._out, np.float32).reshape(frames, self._ports)
        return Take(audio, rate, period, xruns)

    def stop(self):
        """End now, as an unplugged keyboard does, with what has been recorded."""
        self._process.stdin.close()
        return self.finish()

    def close(self):
        self._process.stdin.close()
        try:
            self._process.wait(3)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._process.stdout.close()
        self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
