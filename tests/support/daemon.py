"""A real daemon in a folder of its own: `with Daemon("--backend", "null") as daemon:`."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from chipsynthd.daemon.control.client import Client, DaemonGone
from chipsynthd.formats.wav import read_wav
from chipsynthd.native.loader import child_environment
from tests.support.reference import ROOT
from tests.support.servers import end, isolated_environment, wait_until

COMMAND = (sys.executable, "-m", "chipsynthd")
START_SECONDS = 600  # it may have to compile


class Daemon:
    def __init__(self, *flags, server=None, env=(), prefix=()):
        self.folder = Path(tempfile.mkdtemp(prefix="daemon-"))  # short, as it holds a socket
        self.socket = self.folder / "socket"
        self.env = dict(server.env if server else isolated_environment(self.folder))
        self.env |= {"PYTHONPATH": child_environment()["PYTHONPATH"], **dict(env)}
        self._command = [*prefix, *COMMAND, "run", "--socket", self.socket, *flags]
        self.process = None

    def start(self, stderr=None):
        with open(self.folder / "log", "wb") as log:
            command = list(map(str, self._command))
            self.process = subprocess.Popen(
                command, stdout=log, stderr=stderr or log, env=self.env, cwd=self.folder
            )
        return self

    def await_socket(self):
        def answers():
            assert self.process.poll() is None, self.log
            try:
                return self.request("status")
            except DaemonGone:
                return None

        wait_until(answers, "the daemon", START_SECONDS)
        return self

    def __enter__(self):
        try:
            return self.start().await_socket()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *_):
        self.close()

    def close(self):
        if self.process:
            end(self.process)
            print(self.log)
        shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def request(self, command, **fields):
        with Client(self.socket) as client:
            return client.request(command, **fields)

    def status(self):
        return self.request("status")

    def until(self, **wanted):
        """The first status with these values."""

        def matching():
            status = self.status()
            return status if wanted.items() <= status.items() else None

        return wait_until(matching, f"a status with {wanted}", pause=0.02)

    def let_play(self, seconds):
        status = self.status()
        last = status["frames"] + seconds * status["rate"]
        wait_until(lambda: self.status()["frames"] >= last, "the sound to go on")

    def listen(self, seconds=0.4):
        """The sound of the next moment."""
        path = self.folder / "heard.wav"
        self.status()
        self.request("record", file=str(path), bits=24)
        self.let_play(seconds)
        self.request("record")
        return read_wav(path)[0]

    def cli(self, *words, cwd=None):
        """Any command, where this daemon runs."""
        command = [*COMMAND, *map(str, words)]
        return subprocess.run(
            command,
            env=self.env,
            cwd=cwd or self.folder,
            capture_output=True,
            text=True,
            timeout=START_SECONDS,
        )

    def ctl(self, *words, cwd=None):
        return self.cli("ctl", "--socket", self.socket, *words, cwd=cwd)


def run_script(file, function, env=None):
    """Call a function of a test module in a process of its own, which must succeed."""
    code = f"import os, runpy; runpy.run_path({file!r})[{function!r}](); os._exit(0)"
    paths = {"PYTHONPATH": os.pathsep.join([str(ROOT), child_environment()["PYTHONPATH"]])}
    result = subprocess.run(
        [sys.executable, "-c", code],
        env={**(env or os.environ), **paths},
        capture_output=True,
        text=True,
        timeout=START_SECONDS,
    )
    assert result.returncode == 0, result.stderr
