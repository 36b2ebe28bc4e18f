"""A session in Ardour plays through the daemon. `run` starts these, and the test suite does not."""

import os
import signal
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import pytest
from mido import Message

from chipsynthd.formats.load import load_setup
from chipsynthd.formats.midnam import midnam
from chipsynthd.model.stream import DELAY_FRAMES
from tests.support.daemon import Daemon
from tests.support.reference import ROOT
from tests.support.servers import Jack, PipeWire, wait_until
from tests.support.sound import note_of, onsets_after_silence
from tests.systems.ardour.session import Ardour

BPM, BEATS = 100, 6
BEAT_FRAMES = 48_000 * 60 // BPM
MILLISECOND_FRAMES = 48
PATCH = "lynx/square"
TUNE = {1: 69, 1.5: 72, 2.25: 76, 3: 81, 4 + 1 / 3: 74, 5: 69}  # by beat
ARPEGGIO = "channels: {1: {mode: arpeggio, arpeggio_clocks: 1/8, arpeggio_gate: 0.3}}"


def picking(name):
    """What the MIDNAM file tells a DAW to send."""
    root = ElementTree.fromstring(midnam(load_setup(config="daw")))
    bank = root.find(f".//Patch[@Name='{name}']/../..")
    messages = [
        Message("control_change", control=int(each.get("Control")), value=int(each.get("Value")))
        for each in bank.iter("ControlChange")
    ]
    program = int(bank.find(f"*/Patch[@Name='{name}']").get("ProgramChange"))
    return [(0.25, each) for each in (*messages, Message("program_change", program=program))]


def note(beat, key, beats=0.25):
    down = Message("note_on", note=key, velocity=100)
    return [(beat, down), (beat + beats, Message("note_off", note=key))]


def await_loop(server, daemon):
    daemon.until(delay_frames=server.period + DELAY_FRAMES)
    daemon.let_play(1)  # for Ardour to take the new latency up


@contextmanager
def studio(notes, *flags, config="daw", kind=Jack, period=1024, meter=(4, 4)):
    with (
        kind(period=period) as server,
        Daemon("--config", config, *flags, server=server, prefix=server.jack_prefix) as daemon,
        Ardour(server, picking(PATCH) + notes, BEATS, BPM, meter) as ardour,
    ):
        ardour.set_up()
        await_loop(server, daemon)
        yield server, daemon, ardour


def tune():
    return [event for beat, key in TUNE.items() for event in note(beat, key)]


def assert_on_the_grid(what, onsets, beats):
    assert len(onsets) == len(beats), onsets / BEAT_FRAMES
    errors = onsets - np.array(beats) * BEAT_FRAMES
    print(f"{what}: {errors.min():+.0f} to {errors.max():+.0f} frames from the grid")
    assert np.abs(errors).max() <= MILLISECOND_FRAMES


def assert_has_the_tune(what, sound):
    onsets = onsets_after_silence(sound)
    assert_on_the_grid(what, onsets, list(TUNE))
    keys = [note_of(sound[onset + 500 :][:6000]) for onset in onsets]
    assert keys == pytest.approx(list(TUNE.values()), abs=0.1)


@pytest.mark.parametrize("period", [256, 1024])
def test_an_export_and_a_recording_are_on_the_grid(period):
    with studio(tune(), period=period) as (server, daemon, ardour):
        assert server.ports()["chipsynthd:out_l"] == ["ardour:sound/audio_in 1"]
        assert_has_the_tune("export", ardour.export())
        assert daemon.status()["channels"][0]["preset"] == PATCH
        assert_has_the_tune("recording", ardour.record())


def test_on_pipewire_a_recording_is_on_the_grid():
    with studio(tune(), kind=PipeWire) as (_, daemon, ardour):
        assert "MIDI may be lost" not in daemon.log  # though the links have changed its clock
        assert_has_the_tune("recording", ardour.record())


def test_the_links_outlast_a_recovery_and_a_restart(tmp_path):
    state = tmp_path / "set.yaml"
    with studio(tune(), "--state", state) as (server, daemon, ardour):
        os.kill(daemon.status()["audio_pid"], signal.SIGKILL)
        daemon.until(restarts=1)
        await_loop(server, daemon)
        assert_has_the_tune("after a recovery", ardour.export())
        wait_until(lambda: state.exists() and state.read_text().count("ardour:") == 3, "the state")
        daemon.process.kill()
        daemon.process.wait()
        wait_until(lambda: "chipsynthd:midi_in" not in server.ports(), "its ports to go")
        daemon.start().await_socket()
        await_loop(server, daemon)
        assert_has_the_tune("after a restart", ardour.export())


@pytest.fixture
def arpeggio(tmp_path):
    config = tmp_path / "arpeggio.yaml"
    config.write_text((ROOT / "config/daw.yaml").read_text() + ARPEGGIO)
    return config


def test_an_arpeggio_takes_ardours_tempo(arpeggio):
    with studio(note(1, 69, 2.9), config=arpeggio) as (_, _, ardour):
        assert_on_the_grid("steps", onsets_after_silence(ardour.export()), np.arange(1, 4, 0.5))


@pytest.mark.parametrize("meter", [(4, 4), (6, 8)], ids=str)
def test_on_jacks_transport_an_arpeggio_keeps_step_with_ardours_notes(arpeggio, meter):
    """The chord is late for its beat. The note before it shows where Ardour has put the grid."""
    with studio(note(1, 69) + note(2.2, 69, 2.7), config=arpeggio, meter=meter) as (_, _, ardour):
        ardour.follow_jack()
        onsets = onsets_after_silence(ardour.record())
        shift = onsets[0] - BEAT_FRAMES
        print(f"Ardour's own note: {shift:+} frames from the grid")
        assert_on_the_grid("steps, from that", onsets[2:] - shift, np.arange(2.5, 5, 0.5))
