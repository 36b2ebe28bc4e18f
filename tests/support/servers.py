"""Private sound servers that need no sound card: `with Jack() as server:`, or `PipeWire()`.

Start a program with `env=server.env` to make it use the server, and put `server.jack_prefix`
before the command of a JACK client.
"""

import os
import shutil
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

from tests.support.jack_client import Player, executable
from tests.support.reference import program


def wait_until(condition, what, seconds=30, pause=0.05):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return result


def end(process, seconds=5):
    process.terminate()
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()


def isolated_environment(folder):
    """An environment from which none of the user's own servers or sockets can be reached."""
    others = ("PIPEWIRE_", "PULSE_", "JACK_", "DBUS_", "NOTIFY_SOCKET", "DISPLAY")
    return {name: value for name, value in os.environ.items() if not name.startswith(others)} | {
        "XDG_RUNTIME_DIR": str(folder),
        "XDG_STATE_HOME": f"{folder}/state",
        "XDG_CONFIG_HOME": f"{folder}/config",
        "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/bus",
        "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/bus",
        "JACK_DEFAULT_SERVER": f"rig{uuid.uuid4().hex[:8]}",
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
    }


class Server:
    jack_prefix = ()

    def __init__(self, rate=48000, period=128):
        self.rate, self.period = rate, period
        self.folder = Path(tempfile.mkdtemp(prefix="rig-"))  # short, as it holds sockets
        self.env = isolated_environment(self.folder)
        self._processes = []

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_):
        self.close()

    def start(self):
        raise NotImplementedError

    def stop(self):
        while self._processes:
            end(self._processes.pop())

    def kill(self):
        """End it without warning, as a crash does. `start` brings it back under the same name."""
        for process in self._processes:
            process.kill()
        self.stop()

    def restart(self):
        self.kill()
        self.start()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _spawn(self, name, *arguments):
        with open(self.folder / "log", "ab") as log:
            process = subprocess.Popen(
                [program(name), *map(str, arguments)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=self.env,
                restore_signals=False,  # SIGPIPE stays ignored, or a dying client can end jackd
            )
        self._processes.append(process)
        return process

    def _await(self, condition, what):
        def ready():
            alive = all(process.poll() is None for process in self._processes)
            assert alive, (self.folder / "log").read_text(errors="replace")
            return condition()

        wait_until(ready, what)

    def run(self, *command, check=True):
        result = subprocess.run(
            list(map(str, command)), env=self.env, capture_output=True, text=True, timeout=30
        )
        assert result.returncode == 0 or not check, result.stderr
        return result.stdout

    def _client(self, *words, check=True):
        return self.run(*self.jack_prefix, executable(), *words, check=check)

    def ports(self):
        """Each JACK port's name, with the names of those that it is connected to."""
        rows = [line.split("\t") for line in self._client("ports", check=False).splitlines()]
        return {name: peers for name, *peers in rows}

    def wait_for_port(self, part, seconds=120):
        """The full name of the first port whose name holds `part`."""

        def find():
            return next((name for name in self.ports() if part in name), None)

        return wait_until(find, f"the port {part}", seconds, pause=0.1)

    def connect(self, source, target):
        self._client("connect", source, target)

    def disconnect(self, source, target):
        self._client("disconnect", source, target)

    def playback_latency(self, port):
        return int(self._client("latency", port))

    def freewheel(self, on):
        self._client("freewheel", int(on))

    def set_period(self, frames):
        self._client("period", frames)
        self.period = frames

    def player(self, events, frames, to="", record=(), name="player"):
        return Player(self, events, frames, to, record, name)

    def play(self, events, frames, to="", record=()):
        """Send (frame, bytes) events to the port `to`, and return a `Take` of `record`."""
        with self.player(events, frames, to, record) as player:
            return player.start().finish()


class Jack(Server):
    """A synchronous server waits for slow clients, so a busy computer loses no cycle."""

    def __init__(self, rate=48000, period=128, synchronous=True):
        super().__init__(rate, period)
        self.name = self.env["JACK_DEFAULT_SERVER"]
        self._mode = ["--sync", "--timeout", 200] if synchronous else []
        self._last = None

    def start(self):
        driver = ["-d", "dummy", "-r", self.rate, "-p", self.period]
        self._last = self._spawn("jackd", "-n", self.name, *self._mode, *driver)
        self._await(lambda: "system:playback_1" in self.ports(), "jackd")

    def close(self):
        self.stop()
        # JACK's registry has eight places. A crashed server keeps its place and its shared memory
        # until another of the same name comes and goes.
        try:
            if self._last and self._last.returncode != 0:
                self.start()
        finally:
            super().close()
            for leftover in Path("/dev/shm").glob(f"jack*_{self.name}_*"):
                leftover.unlink(missing_ok=True)


class PipeWire(Server):
    """Its one device is a null sink, whose ports are `sink:playback_FL` and `sink:monitor_FL`."""

    jack_prefix = ("pw-jack",)
    _SINK = (
        "{ factory.name=support.null-audio-sink node.name=sink media.class=Audio/Sink"
        " object.linger=true audio.position=[FL FR] priority.session=100000 }"
    )

    def __init__(self, rate=48000, period=1024):
        super().__init__(rate, period)

    def start(self):
        program("pw-jack")
        for socket in ("bus", "pipewire-0"):
            (self.folder / socket).unlink(missing_ok=True)
        address = self.env["DBUS_SESSION_BUS_ADDRESS"]
        self._spawn("dbus-daemon", "--session", "--nofork", f"--address={address}")
        self._await((self.folder / "bus").exists, "D-Bus")
        self._spawn("pipewire")
        self._await(lambda: self.run("pw-cli", "info", 0, check=False), "PipeWire")
        self._spawn("wireplumber")
        self.run("pw-cli", "create-node", "adapter", self._SINK)
        self._await(lambda: "sink:playback_FL" in self.ports(), "the null sink")
        self._force("rate", self.rate)
        self.set_period(self.period)

    def set_period(self, frames):
        self._force("quantum", frames)
        self.period = frames

    def _force(self, setting, value):
        self.run("pw-metadata", "-n", "settings", 0, f"clock.force-{setting}", value)
