"""What the compiler makes, measured in the engine's output."""

import numpy as np
import pytest

from chipsynthd.synth import Synth
from tests.support.reference import ROOT
from tests.support.sound import RATE, mono, note_of, pitch_hz, rms

TICK = RATE // 60


@pytest.fixture
def playing(tmp_path):
    def start(preset, key=69):
        (tmp_path / "bank.yaml").write_text(f"presets: {{lynx/x: {preset}}}")
        synth = Synth(banks=[tmp_path / "bank.yaml"], preset="lynx/x")
        synth.note_on(key)
        return synth

    return start


def test_a_change_of_waveform_stays_in_tune(playing):
    synth = playing("{script: [{wait: 30}, {taps: [0, 1, 2], wait: 30}, {taps: 11, pitch: 50}]}")
    assert [note_of(synth.render(0.5)) for _ in range(3)] == pytest.approx([69, 69, 69.5], abs=0.01)


@pytest.mark.parametrize("key", [57, 96])
def test_an_arpeggio_is_the_same_on_every_key(playing, key):
    synth = playing("{arpeggio: {notes: [0, 3, 7], ticks: 24}, tick_hz: 120}", key)
    heard = [note_of(synth.render(0.2)) - key for _ in range(4)]
    assert heard == pytest.approx([0, 3, 7, 0], abs=0.02)


def test_a_key_up_during_a_decay_fades_from_there(playing):
    synth = playing("{script: [{fade: 0, ticks: 60}], release: [{fade: 0, ticks: 20}]}", 81)
    held = synth.render(0.5)
    synth.note_off(81)
    released = synth.render(0.5)
    levels = [rms(released[tick * TICK :][:TICK]) / rms(held[-TICK:]) for tick in (0, 9, 25)]
    assert levels == pytest.approx([0.95, 0.5, 0], abs=0.05)


def test_a_long_release_is_heard_out(playing):
    synth = playing("{release: [{fade: 0, ticks: 720}]}")
    synth.note_off(69)
    assert len(synth.render()) / RATE == pytest.approx(12, abs=0.5)


def test_a_sample_plays_at_the_drivers_rate(playing, tmp_path):
    tone = 100 * np.sin(np.arange(4000) * np.pi / 4)
    (tmp_path / "a.raw").write_bytes(tone.astype(np.int8).tobytes())
    assert pitch_hz(playing("{sample: a.raw}").render(0.5)) == pytest.approx(1e6 / 126 / 8, abs=0.1)


def test_effects_with_no_song_are_heard_in_turn():
    synth = Synth()
    synth.load(ROOT / "examples/handymusic/effects.sass")
    synth.play_music()
    signal = mono(synth.render())
    ticks = np.diff(signal)[: len(signal) // TICK * TICK - TICK].reshape(-1, TICK)
    sounding = np.abs(ticks).max(axis=1) > 2e-3
    assert np.count_nonzero(np.diff(sounding, prepend=False) & sounding) == 3
    assert synth.warnings == []
