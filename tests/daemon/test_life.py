"""Starting, reloading, recording, recovering and stopping, with no device."""

import os
import resource
import signal
import socket
import time
import wave
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from chipsynthd.formats.wav import read_wav
from tests.support.daemon import START_SECONDS, Daemon
from tests.support.playing import write_midi
from tests.support.reference import ROOT
from tests.support.servers import Jack, wait_until
from tests.support.sound import has_note, note_of, rms

NULL = ("--backend", "null")
SQUARE = ("--preset", "lynx/square")
BANK = "version: 1\npresets:\n  lynx/mine: {{taps: [0], volume: 64, transpose: {}}}\n"
GAME = ROOT / "examples" / "handymusic" / "game.yaml"


@pytest.fixture
def long_note(tmp_path):
    return write_midi(tmp_path / "long.mid", (0, [0x90, 69, 127]), (500, [0x80, 69, 0]))


@pytest.fixture
def place():
    """A folder and an environment to run commands in."""
    with closing(Daemon()) as daemon:
        yield daemon


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


@pytest.mark.parametrize("kind", ["midi", "song"])
def test_what_is_played_equals_what_is_rendered(place, kind):
    notes = [(0, [0x90, 60, 100]), (0.1, [0x99, 38, 90]), (0.31, [0x80, 60, 0])]
    file = write_midi(place.folder / "tune.mid", *notes) if kind == "midi" else GAME
    length = "--seconds", 0.7
    live = place.cli(*NULL, "--block", 100, "--play", file, "--record", "live.wav", *length)
    assert live.returncode == 0, live.stderr
    place.cli("render", file, "-o", "bounce.wav", *length)
    assert rms(read_wav(place.folder / "live.wav")[0]) > 0.01
    assert (place.folder / "live.wav").read_bytes() == (place.folder / "bounce.wav").read_bytes()


@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "quit"])
def test_it_fades_out_and_leaves_nothing_behind(how, long_note):
    with Daemon(*NULL, *SQUARE, "--play", long_note, "--record", "take.wav") as daemon:
        daemon.let_play(0.3)
        audio_pid = daemon.status()["audio_pid"]
        if how == "quit":
            daemon.request("quit")
        else:  # as systemd does, to every process
            os.kill(audio_pid, getattr(signal, how))
            daemon.process.send_signal(getattr(signal, how))
        assert daemon.process.wait(30) == 0
        assert is_gone(audio_pid) and not daemon.socket.exists()
        sound = abs(read_wav(daemon.folder / "take.wav")[0][:, 0])
        end = np.flatnonzero(sound > 1e-3)[-1]
        assert end < len(sound) - 100 and sound[end - 300 : end].max() < sound.max() / 5


def test_after_a_kill_the_recording_plays_and_the_socket_is_replaced(long_note):
    with Daemon(*NULL, *SQUARE, "--play", long_note, "--record", "take.wav") as daemon:
        second = daemon.cli(*NULL, "--socket", daemon.socket)
        assert second.returncode == 1 and "already running" in second.stderr
        take, audio_pid = daemon.folder / "take.wav", daemon.status()["audio_pid"]
        wait_until(lambda: take.stat().st_size > 150_000, "the recording")
        daemon.process.kill()
        wait_until(lambda: is_gone(audio_pid), "the audio process to end")
        with wave.open(str(take)) as file:
            assert 4800 < file.getnframes() <= take.stat().st_size / 4
        assert note_of(read_wav(take)[0]) == pytest.approx(69, abs=0.02)
        assert daemon.socket.exists()
        daemon.process.wait()
        assert daemon.start().await_socket().status()["state"] == "running"


def test_a_full_disk_ends_only_the_recording(long_note):
    flags = "--rate", 192_000, "--bits", 24, "--play", long_note, "--record", "/dev/full"
    with Daemon(*NULL, *SQUARE, *flags) as daemon:
        daemon.until(recording=None)
        assert daemon.log.count("No space left on device") == 1
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (500_001, 500_001))
        daemon.request("record", file="take.wav")
        daemon.until(recording=None)
        assert "File too large" in daemon.ctl("record", "--stop").stderr
        sound = read_wav(daemon.folder / "take.wav")[0]
        assert note_of(sound, 192_000) == pytest.approx(69, abs=0.05)
        daemon.let_play(0.1)
        assert daemon.status()["voices"] == 1


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_a_dead_or_frozen_audio_process_is_replaced(blow, tmp_path):
    notes = [(0, [0x90, 50, 100]), (0.1, [0x80, 50, 0])]
    notes += [(1 + n / 4, [0x90, 70, 100 * (1 - n % 2)]) for n in range(400)]
    tune = write_midi(tmp_path / "tune.mid", *notes)
    with Daemon(*NULL, "--play", tune, "--record", "take.wav") as daemon:
        daemon.request("preset", name="lynx/square")
        daemon.let_play(1)
        before = daemon.status()
        os.kill(before["audio_pid"], blow)
        after = daemon.until(restarts=1)
        assert (after["channels"][0]["preset"], after["transport"]) == ("lynx/square", "playing")
        assert is_gone(before["audio_pid"])
        daemon.let_play(0.8)
        daemon.request("record")
        later = read_wav(daemon.folder / "take.wav")[0][before["frames"] :]
        assert len(later) > 38_000 and has_note(later, 70) and not has_note(later, 50)


def test_a_saved_bank_is_heard_and_a_broken_one_is_reported_once(tmp_path):
    bank = tmp_path / "bank.yaml"
    bank.write_text(BANK.format(0))
    with Daemon(*NULL, "--bank", bank, "--preset", "lynx/mine") as daemon:
        daemon.request("note", key=60, seconds=0)
        (tmp_path / "new").write_text(BANK.format(5))
        (tmp_path / "new").replace(bank)  # as many editors save
        daemon.until(reloads=1)
        bank.write_text(BANK.format("high"))
        assert "bank.yaml:3" in wait_until(lambda: daemon.status()["reload_error"], "the error")
        assert daemon.ctl("reload").returncode == 1
        daemon.request("note", key=61, seconds=0)
        sound = daemon.listen()
        assert has_note(sound, 60) and has_note(sound, 66) and not has_note(sound, 65)
        assert daemon.log.count("bank.yaml:3") == 1
        bank.write_text(BANK.format(7))
        daemon.until(reloads=2, reload_error=None)
        own = Path(daemon.env["XDG_CONFIG_HOME"], "chipsynthd", "banks")
        own.mkdir(parents=True)
        (own / "more.yaml").write_text(BANK.format(0).replace("mine", "more"))
        daemon.until(reloads=3)
        assert "lynx/more" in [each["name"] for each in daemon.request("presets")["presets"]]
        daemon.let_play(0.6)
        assert daemon.status()["reloads"] == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--device", "no-such-card"], "no sound device 'no-such-card'"),
        (["--backend", "jack"], "no JACK server"),
        ([*NULL, "--preset", "lynx/sqare"], "lynx/square"),
        ([*NULL, "--play", "nothing.mid"], "nothing.mid"),
        ([*NULL, "--record", "no/such/take.wav"], "cannot record"),
        ([*NULL, "--socket", "old.wav"], "not a socket"),
        (["--backend", "jack", "--record", "old.wav"], "no JACK server"),
    ],
)
def test_a_bad_start_is_one_line_and_leaves_no_file(place, flags, words):
    (place.folder / "old.wav").write_text("an earlier take")
    result = place.cli("--record", "take.wav", *flags)
    lines = [line for line in result.stderr.splitlines() if "compiling" not in line]
    assert result.returncode == 1 and len(lines) == 1 and words in lines[0]
    assert [path.name for path in place.folder.iterdir() if path.is_file()] == ["old.wav"]
    assert (place.folder / "old.wav").read_text() == "an earlier take"


def test_it_plays_without_its_default_socket(place):
    (place.folder / "chipsynthd.sock").mkdir()
    result = place.cli(*NULL, "--seconds", 0.1)
    assert result.returncode == 0 and "cannot make the control socket" in result.stderr


def test_the_demo_is_recorded_where_there_is_no_sound(place):
    result = place.cli("--demo", "--backend", "jack")
    assert result.returncode == 0 and "recorded to demo.wav" in result.stderr
    assert rms(read_wav(place.folder / "demo.wav")[0]) > 0.01


class Systemd:
    def __init__(self, folder):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(folder / "notify"))
        self.env = {"NOTIFY_SOCKET": str(folder / "notify"), "WATCHDOG_USEC": "400000"}

    def expect(self, start):
        """The lines that come before it."""
        lines, deadline = [], time.monotonic() + START_SECONDS
        self.socket.settimeout(START_SECONDS)
        while not any(line.startswith(start) for line in lines):
            assert time.monotonic() < deadline
            lines += self.socket.recv(4096).decode().splitlines()
        return lines


@pytest.fixture
def systemd(place):
    listener = Systemd(place.folder)
    with listener.socket:
        yield listener


def test_systemd_hears_of_each_stage_and_of_no_progress_in_a_stall(systemd):
    with Daemon(*NULL, env=systemd.env) as daemon:
        systemd.expect("READY=1")
        systemd.expect("WATCHDOG=1")
        daemon.process.send_signal(signal.SIGHUP)
        assert systemd.expect("RELOADING=1")[-1].startswith("MONOTONIC_USEC=")
        systemd.expect("READY=1")
        status = daemon.status()
        assert status["reloads"] == 1
        os.kill(status["audio_pid"], signal.SIGSTOP)
        stalled = systemd.expect("STATUS=waiting")
        assert stalled.count("WATCHDOG=1") < 6  # of the 15 rounds before it gives up
        systemd.expect("STATUS=playing")
        daemon.process.terminate()
        systemd.expect("STOPPING=1")


def test_under_systemd_it_waits_for_its_device(systemd):
    server = Jack()
    with closing(server), Daemon("--backend", "jack", server=server, env=systemd.env) as daemon:
        assert "no JACK server" in daemon.status()["problem"]
        systemd.expect("READY=1")
        systemd.expect("WATCHDOG=1")
        server.start()
        daemon.until(state="running")
        assert daemon.log.count("no JACK server") == 1


def test_a_signal_ends_a_first_compile_and_its_compilers(systemd, tmp_path):
    env = systemd.env | {"CHIPSYNTHD_CACHE": str(tmp_path)}
    with closing(Daemon(*NULL, "--record", "take.wav", env=env).start()) as daemon:
        systemd.expect("EXTEND_TIMEOUT_USEC=")
        pid = daemon.process.pid

        def children():
            found = []
            for path in Path("/proc").glob("[0-9]*/stat"):
                try:
                    if int(path.read_text().rpartition(")")[2].split()[1]) == pid:
                        found.append(path.parent.name)
                except OSError:
                    continue
            return found if len(found) > 1 else None

        started = wait_until(children, "a compiler")
        daemon.process.terminate()
        assert daemon.process.wait(10) == 0 and all(map(is_gone, started))
        assert daemon.log.count("\n") == 1 and "compiling" in daemon.log
        assert [path.name for path in daemon.folder.iterdir()] == ["log"]
