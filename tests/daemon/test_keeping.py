"""--state, scenes by hand, `keep` and MIDI learn, on a real daemon."""

import os
import signal
from pathlib import Path

import numpy as np
import pytest

from chipsynthd.formats.state.reader import read_state
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.playing import write_midi
from tests.support.servers import Jack, wait_until
from tests.support.sound import note_of

NULL = ("--backend", "null")
GONE = """\
scene:
  channels:
    1: {preset: pytha/gone, knobs: {lfo: 3}, coarse_semitones: 2}
    2: {preset: bm1/square, knobs: {brightness: 9}}
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "state.yaml"


def sounds(daemon):
    """Each channel's preset and turned knobs."""
    status = daemon.status()
    return [
        (row["preset"], {knob: value for knob, value in knobs.items() if value is not None})
        for row, knobs in zip(status["channels"], status["knobs"], strict=True)
    ]


def await_text(file, text):
    wait_until(lambda: file.exists() and text in file.read_text(), f"{text} in the state")


def quit_(daemon):
    daemon.request("quit")
    assert daemon.process.wait(10) == 0


def test_a_set_survives_kill_9(tmp_path):
    file = tmp_path / "new" / "state.yaml"
    with Daemon(*NULL, "--state", file) as daemon:
        daemon.request("preset", name="lynx/square", channel=2)
        daemon.request("learn", target="brightness", channel=2)
        daemon.request("midi", bytes=[0xB4, 16, 50, 0xB1, 101, 0, 100, 2, 6, 67, 7, 90, 64, 127])
        await_text(file, "volume: 90")
        second = daemon.cli("run", *NULL, "--socket", daemon.folder / "2", "--state", file)
        assert (second.returncode, "another daemon" in second.stderr) == (1, True)
        daemon.process.kill()
        daemon.process.wait()
        daemon.start().await_socket()
        assert sounds(daemon)[1] == ("lynx/square", {"brightness": 50})
        daemon.request("note", key=60, channel=2, seconds=0)
        assert note_of(daemon.listen(0.2)[:, 0], 48_000) == pytest.approx(63, abs=0.05)
        daemon.request("note", key=60, channel=2, velocity=0)
        daemon.until(voices=0)  # the pedal was not kept
        daemon.request("midi", bytes=[0xB4, 16, 70])
        quit_(daemon)
    assert read_state(file).knobs == {1: {"brightness": 70}}
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("text", ["version: 99\nscene: {}\n", "scene:\n  channels: {1: {pres"])
def test_a_newer_or_damaged_file_is_reported_and_left_as_it_is(file, text):
    file.write_text(text)
    with Daemon(*NULL, "--state", file) as daemon:
        assert "state.yaml:" in daemon.status()["state_error"]
        assert "starts without this state" in daemon.log
        daemon.request("preset", name="bm1/square")
        with pytest.raises(ChipsynthError, match="could not be read"):
            daemon.request("save", file=str(file))
        quit_(daemon)
    assert {each.name: each.read_text() for each in file.parent.iterdir()} == {file.name: text}


def test_a_preset_that_has_gone_keeps_its_place_until_it_is_back(file, tmp_path):
    file.write_text(GONE)
    bank = tmp_path / "bank.yaml"
    bank.write_text("presets: {}")
    with Daemon(*NULL, "--state", file, "--bank", bank) as daemon:
        assert "state.yaml:3: there is no preset pytha/gone" in daemon.log
        assert sounds(daemon)[1] == ("bm1/square", {"brightness": 9})
        os.kill(daemon.status()["audio_pid"], signal.SIGKILL)
        daemon.until(restarts=1)
        daemon.request("midi", bytes=[0xB0, 10, 5])
        await_text(file, "pan: 5")
        state = read_state(file)
        assert (state.channel(0).preset, state.knobs[0]) == ("pytha/gone", {"lfo": 3})
        bank.write_text("presets: {pytha/gone: {}}")
        daemon.request("reload")
        assert sounds(daemon)[0] == ("pytha/gone", {"lfo": 3})


def test_the_preset_flag_is_heard_and_loses_no_saved_sound(file):
    file.write_text(GONE)
    with Daemon(*NULL, "--state", file, "--preset", "lynx/square") as daemon:
        assert sounds(daemon)[:2] == [("lynx/square", {})] * 2
        daemon.request("midi", bytes=[0xB1, 22, 5])
        quit_(daemon)
    state = read_state(file)
    assert [state.channel(n).preset for n in range(3)] == ["pytha/gone", "lynx/square", None]
    assert state.knobs == {0: {"lfo": 3}, 1: {"duty": 5}}


def test_a_midi_file_only_borrows_the_channels(file, tmp_path):
    events = (0, [0xC1, 40]), (0, [0xB1, 7, 11])
    long = write_midi(tmp_path / "long.mid", *events, end=60)
    short = write_midi(tmp_path / "short.mid", *events, end=0.1)
    file.write_text(GONE)
    with Daemon(*NULL, "--state", file, "--play", long) as daemon:
        own = "bm1/square", {"brightness": 9}
        wait_until(lambda: sounds(daemon)[1] != own, "the file's program")
        daemon.request("preset", name="atmlib/square", channel=3)
        await_text(file, "atmlib/square")
        assert "volume" not in file.read_text()
        daemon.request("stop")
        assert sounds(daemon)[1:3] == [own, ("atmlib/square", {})]
        with pytest.raises(ChipsynthError):
            daemon.request("play", file=str(tmp_path / "typo.mid"))
        daemon.request("midi", bytes=[0xB1, 74, 10])
        await_text(file, "brightness: 10")
        daemon.request("play", file=str(short))
        daemon.until(transport="stopped")
        wait_until(lambda: sounds(daemon)[1] == ("bm1/square", {"brightness": 10}), "the set")
        daemon.request("play", file=str(long))
        quit_(daemon)
    assert read_state(file).knobs[1] == {"brightness": 10}
    assert "volume" not in file.read_text()


def test_on_jack_saving_moves_no_note_and_links_come_back(file):
    starts = [3000 + 4001 * number for number in range(24)]
    events = [(start, [0x90, 69, 127]) for start in starts]
    events += [
        (
            start + 900,
            [
                0xB0,
                120,
                0,
            ],
        )
        for start in starts
    ]
    events += [(start + 1500, [0xB1, 7, number]) for number, start in enumerate(starts)]
    flags = "--backend", "jack", "--device", "none", "--preset", "lynx/square", "--state", file
    with Jack() as server, Daemon(*flags, server=server) as daemon:
        server.connect("chipsynthd:out_l", "system:playback_2")
        with server.player(events, 100_000, "chipsynthd:midi_in", ["chipsynthd:out_l"]) as player:
            last, seen = daemon.status()["frames"] + 100_000, set()
            player.start()
            while daemon.status()["frames"] < last:
                daemon.request("save", file=str(file))
                seen.add(file.read_text())
            delays = player.finish().delays(starts, 2000)
        assert len(seen) > 2
        assert sum(abs(delay - np.median(delays)) <= 1 for delay in delays) >= len(starts) - 2
        await_text(file, "system:playback_2")
        daemon.process.kill()
        wait_until(lambda: "chipsynthd:out_l" not in server.ports(), "the ports to go")
        daemon.start().await_socket()
        wait_until(lambda: server.ports()["chipsynthd:out_l"] == ["system:playback_2"], "the link")


def test_scenes_presets_and_learning_by_hand(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("channels: {16: {scenes: {programs: {1: verse.yaml}}}}")
    with Daemon(*NULL, "--config", config) as daemon:
        assert "there is no scene" in daemon.log
        daemon.request("preset", name="lynx/square")
        assert daemon.ctl("learn", "duty").stdout == "move a control for duty on channel 1\n"
        daemon.request("midi", bytes=[0xB2, 16, 30])
        shown = daemon.ctl("status").stdout
        assert "lynx/square  [duty 30]" in shown
        assert "controller 16 on channel 3 -> duty on channel 1" in shown
        assert daemon.ctl("save", "verse.yaml", cwd=tmp_path).returncode == 0

        kept = daemon.ctl("keep", "1", "thin")
        assert kept.stdout.startswith("added lynx/thin in "), kept.stderr
        assert sounds(daemon)[0] == ("lynx/thin", {})
        assert daemon.ctl("learn", "--forget").stdout == "no controls are learned\n"
        daemon.request("note", key=60, seconds=0)
        daemon.request("midi", bytes=[0xCF, 1])
        assert sounds(daemon)[0] == ("lynx/square", {"duty": 30})
        assert (daemon.status()["voices"], daemon.status()["learned"]) == (1, [])
        daemon.request("load", file=str(tmp_path / "verse.yaml"))
        assert len(daemon.status()["learned"]) == 1

        daemon.request("learn", target=7)
        daemon.request("learn")
        assert daemon.status()["learning"] is None
        with pytest.raises(ChipsynthError, match="did you mean 'brightness'"):
            daemon.request("learn", target="brigthness")

        bank = Path(daemon.request("keep", name="thinner")["file"])
        bank.write_text(text := bank.read_text() + "  lynx/heir: {extends: lynx/thin, volume: 9}\n")
        daemon.request("reload")
        daemon.request("preset", name="lynx/heir")
        with pytest.raises(ChipsynthError, match="nothing was kept"):
            daemon.request("keep", name="thin", replace=True)
        assert bank.read_text() == text
