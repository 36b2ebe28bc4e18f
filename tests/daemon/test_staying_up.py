"""Nothing that is played, logged or left unread ends the sound or keeps the daemon from ending."""

import fcntl
import os
import signal
import subprocess
import sys

import pytest

from chipsynthd.daemon.log import Log
from chipsynthd.formats.wav import read_wav
from tests.support.daemon import Daemon
from tests.support.playing import write_midi
from tests.support.reference import ROOT
from tests.support.servers import wait_until

NULL = ("--backend", "null")
GAME = ROOT / "examples" / "handymusic" / "game.yaml"


def test_dense_midi_with_a_key_on_a_missing_effect(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("channels: {1: {key_calls: {0: {play_effect: 200}, 1: play_music}}}")
    dense = [0x90, 0, 99, 100, 99, 100, 0, 101, 99, 101, 0] * 370
    with Daemon(*NULL, "--config", config) as daemon:
        daemon.request("play", file=str(GAME), start=False)
        while (watched := daemon.request("watch")["status"])["frames"] < 2 * watched["rate"]:
            for _ in range(20):
                daemon.request("midi", bytes=dense)
        assert daemon.status()["transport"] == "stopped"
        daemon.request("note", key=1)
        assert daemon.status()["transport"] == "playing"
        assert daemon.log.count("does not exist") == 1 and "failed" not in daemon.log


@pytest.mark.parametrize("full_from_the_start", [False, True])
def test_a_log_that_nobody_reads(tmp_path, full_from_the_start):
    reader, writer = os.pipe()
    size = fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    if full_from_the_start:
        os.write(writer, bytes(size))
    odd = write_midi(tmp_path / f"{'long ' * 40}.mid", (0, [0x90, 60, 99]))
    odd.write_bytes(odd.read_bytes() + b"MTrk\0\0\0\0")  # which is worth a warning
    daemon = Daemon(*NULL)
    try:
        daemon.start(stderr=writer).await_socket()
        for _ in range(40):
            assert daemon.request("play", file=str(odd))["warnings"]
        daemon.let_play(0.1)
        daemon.process.terminate()
        assert daemon.process.wait(10) == 0
    finally:
        os.close(reader)
        os.close(writer)
        daemon.close()


def test_a_reader_that_comes_back_is_told_what_it_missed():
    code = """if True:
        import sys
        from chipsynthd.daemon.stderr import never_blocking
        with never_blocking():
            for number in range(30_000):
                sys.stderr.write(f"{number:99}\\n")
            print("written", flush=True)
            input()
    """
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, text=True, **pipes) as child:
        assert child.stdout.readline() == "written\n"
        kept = 0
        while (line := child.stderr.readline()).strip() == str(kept):
            kept += 1
        child.stdin.write("\n")
    assert f"{30_000 - kept:,} lines" in line


def test_a_fault_of_ours_beside_the_sound_is_logged_once(capsys):
    log = Log()
    for _ in range(3):
        with log.surviving("reading the journal"):
            raise IndexError("no such fault")
    assert capsys.readouterr().err.count("reading the journal failed: IndexError") == 1


def test_a_song_that_a_key_started_comes_back_after_an_outage(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("channels: {1: {key_calls: {1: play_music}}}")
    with Daemon(*NULL, "--config", config) as daemon:
        daemon.request("play", file=str(GAME), start=False, loops=0)
        daemon.request("note", key=1)
        daemon.request("midi", bytes=[0xB1, 7, 0, 64, 127, 0xC2, 5])
        before = daemon.status()
        os.kill(before["audio_pid"], signal.SIGKILL)
        wait_until(lambda: daemon.status()["restarts"], "the sound to come back")
        after = daemon.status()
        assert after["transport"] == "playing" and after["channels"] == before["channels"]
        daemon.request("stop")
        daemon.request("note", key=60, channel=2, seconds=0)
        daemon.let_play(0.5)
        assert daemon.status()["voices"] == 1 and abs(daemon.listen()).max() < 1e-4


def test_render_keeps_a_take_even_while_it_is_being_recorded(tmp_path):
    tune = write_midi(tmp_path / "a.mid", (0, [0x90, 60, 99]), (0.1, [0x80, 60, 0]))
    with Daemon(*NULL, "--play", GAME, "--record", "a.wav") as daemon:
        daemon.let_play(0.3)
        assert "kept the old a.wav as a.1.wav" in daemon.cli("render", tune).stderr
        daemon.let_play(0.3)
        assert "moved or deleted" in daemon.ctl("record", "--stop").stderr
        assert len(read_wav(daemon.folder / "a.1.wav")[0]) > 0.6 * 48_000
        assert "kept" not in daemon.cli("render", tune, "--bits", 24).stderr
