"""A MIDI recording of the real daemon renders to the samples that the daemon recorded."""

import os
import signal

import mido
import numpy as np
import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.wav import read_wav
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.reference import CASES
from tests.support.servers import wait_until
from tests.support.sound import RATE, note_of

NULL = ("--backend", "null")
LOOPING = CASES / "midi-loops/1.mid"


def rendered(path, *flags):
    assert main(["render", str(path), "--bits=24", "-o", str(path) + ".wav", *flags]) == 0
    return read_wav(path.with_suffix(".mid.wav"))[0]


def notes(path):
    return [(each.type, each.note) for each in mido.MidiFile(path) if each.type[:4] == "note"]


def test_a_take_is_what_was_heard_even_through_a_recovery(tmp_path):
    take, wav = tmp_path / "take.mid", tmp_path / "heard.wav"
    flags = "--play", LOOPING, "--loops", 0, "--start", 0.25, "--bits", 24
    state = tmp_path / "set.yaml"
    state.write_text("version: 1\nscene: {channels: {3: bm1/square}}")
    with Daemon(*NULL, *flags, "--state", state, "--record", wav, "--record-midi", take) as daemon:
        assert daemon.status()["channels"][2]["preset"] == "bm1/square"
        daemon.request("note", channel=3, key=70, seconds=0.1)
        daemon.request("preset", channel=2, name="pytha/square")
        daemon.request("midi", bytes=[0xB1, 10, 0, 0xE1, 0, 90, 0x91, 48, 99, 0xB1, 64, 127])
        daemon.request("sfx", name="lynx/square")
        daemon.let_play(0.3)
        status = daemon.status()
        os.kill(status["audio_pid"], signal.SIGKILL)
        daemon.until(restarts=1, transport="playing", recording_midi=str(take))
        daemon.request("note", channel=2, key=50, seconds=0.2)
        daemon.let_play(0.6)
        daemon.request("record")
        daemon.request("record")
    heard = read_wav(wav)[0]
    again = rendered(take)[: len(heard)]
    for part in (slice(status["frames"]), slice(-RATE * 55 // 100, None)):  # all but the cut
        assert heard[part].any() and np.array_equal(again[part], heard[part])


def test_ctl_starts_from_how_things_stand_and_a_kill_leaves_a_whole_file(tmp_path):
    take, played = tmp_path / "take.mid", tmp_path / "played.mid"
    played.write_bytes(LOOPING.read_bytes())
    with Daemon(*NULL) as daemon:
        with pytest.raises(ChipsynthError, match="cannot start at 5 s"):
            daemon.request("play", file=str(played), from_seconds=5)
        assert daemon.ctl("play", played, "--start", "0:00.95").returncode == 0
        with pytest.raises(ChipsynthError, match="one of the inputs"):
            daemon.request("record", file=str(played), midi=True)
        daemon.request("preset", name="lynx/square")
        daemon.request("midi", bytes=[0xE0, 127, 127, 0x90, 60, 99])
        daemon.until(voices=1, transport="stopped")
        daemon.request("record", file=str(take))
        daemon.let_play(0.3)
        assert "take.mid: " in daemon.ctl("record", "--stop", "--midi").stdout
        daemon.request("record", file=str(take))
        daemon.request("note", key=72, seconds=0)
        wait_until(lambda: bytes([72, 100]) in take.read_bytes(), "the note")
        daemon.let_play(0.2)
        daemon.process.kill()
        daemon.process.wait()
    assert notes(take) == [("note_on", 60), ("note_on", 72), ("note_off", 60), ("note_off", 72)]
    assert note_of(rendered(tmp_path / "take.1.mid")[1000:12_000]) == pytest.approx(62, abs=0.02)
    assert played.read_bytes() == LOOPING.read_bytes()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--play a.mid --record-midi a.mid", "one of the inputs"),
        ("--record-midi a.wav", "promises a WAV file"),
        ("--record-midi take --record take", "both recordings"),
        (f"--record-midi {os.devnull}", "name an ordinary file"),
    ],
)
def test_where_it_cannot_record(flags, cause):
    daemon = Daemon(*NULL, *flags.split())
    (daemon.folder / "a.mid").write_bytes(LOOPING.read_bytes())
    try:
        assert daemon.start().process.wait(60) == 1 and cause in daemon.log
        assert (daemon.folder / "a.mid").read_bytes() == LOOPING.read_bytes()
    finally:
        daemon.close()
