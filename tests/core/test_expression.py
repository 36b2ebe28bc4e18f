"""Bend, tuning, vibrato, levels, pressure, MPE and knobs, measured in the sound."""

import numpy as np
import pytest

from chipsynthd.model.engines import NAMES
from tests.support.sound import decibels, has_note, hz_of, note_of, rms, spectrum, worst_alias_db


def heard(synth, key=69, channel=1):
    synth.note_on(key, channel=channel)
    note = note_of(synth.settled())
    synth.control(120, 0, channel=channel)
    return pytest.approx(note, abs=0.01)


def pitch_track(synth, seconds):
    """In notes, for each cycle of a square."""
    signal = synth.render(seconds)[20:, 0]  # past the filter's ringing before a first edge
    rising = np.flatnonzero((signal[:-1] < 0) & (signal[1:] >= 0))
    times = rising + signal[rising] / (signal[rising] - signal[rising + 1])
    return 69 + 12 * np.log2(synth.rate / np.diff(times) / 440)


@pytest.mark.parametrize("engine", NAMES)
def test_bend_moves_a_held_note_and_a_new_note_inherits_it(player, engine):
    synth = player(preset=f"{engine}/square")
    synth.note_on(69)
    synth.bend(8191)
    assert note_of(synth.settled()) == pytest.approx(71, abs=0.01)
    synth.control(120, 0)
    assert heard(synth, 60) == 62


def test_rpn_0_sets_the_bend_range_and_an_nrpn_leaves_it(square):
    square.bend(-8192)
    square.rpn(0, 12, 50)
    assert heard(square) == 56.5
    square.control(99, 0, 98, 0, 6, 1)
    square.control(101, 127, 100, 127, 6, 1)
    assert heard(square) == 56.5


def test_channel_master_and_scale_tunings_add_up(square):
    square.rpn(1, 96)
    assert heard(square) == 69.5
    square.rpn(2, 60)
    square.control(96, 0)
    assert heard(square) == 66.5
    square.sysex("7F 7F 04 03 00 30")
    square.sysex("7F 7F 04 04 00 4C")
    assert heard(square, channel=2) == 80.75
    square.sysex("7E 7F 08 08 00 00 02" + " 40" * 9 + " 4A 40 40")
    assert heard(square, channel=2) == 80.85
    assert heard(square, 68, channel=2) == 79.75
    assert heard(square) == 78.25


def test_reference_pitch_and_scala(player, tmp_path):
    assert heard(player("tuning: {reference_hz: 415.305}", preset="lynx/square")) == 68
    (tmp_path / "quarter.scl").write_text("quarter tones\n1\n50.0\n")
    assert heard(player("tuning: {scale: quarter.scl}", preset="lynx/square"), 72) == 66


@pytest.mark.parametrize(("rpn", "depth"), [(None, 0.5), ((2, 0), 2), ((0, 32), 0.25)])
def test_the_wheel_adds_vibrato_as_deep_as_rpn_5(square, rpn, depth):
    if rpn:
        square.rpn(5, *rpn)
    square.control(1, 127)
    square.note_on(69)
    track = pitch_track(square, 1)
    assert (track.min(), track.max()) == pytest.approx((69 - depth, 69 + depth), abs=0.04)


def level_db(synth, velocity=127):
    synth.note_on(69, velocity)
    sound = synth.settled(0.2)
    synth.control(120, 0)
    return np.array([decibels(rms(side)) for side in sound.T])


@pytest.mark.parametrize("engine", NAMES)
def test_velocity_volume_expression_and_pan(player, engine):
    synth = player(preset=f"{engine}/square")
    synth.control(7, 127)
    full, half = level_db(synth), 40 * np.log10(64 / 127)
    assert level_db(synth, 64) - full == pytest.approx([half] * 2, abs=0.05)
    synth.control(7, 64, 11, 64)
    assert level_db(synth) - full == pytest.approx([2 * half] * 2, abs=0.05)
    synth.control(7, 127, 11, 127, 10, 0)
    left, right = level_db(synth) - full
    assert left == pytest.approx(3.01, abs=0.05)
    assert right < -120


def test_a_presets_velocity_curve(player):
    synth = player(bank="presets: {lynx/even: {velocity_curve: 1}}", preset="lynx/even")
    assert level_db(synth, 32)[0] - level_db(synth, 64)[0] == pytest.approx(-6.02, abs=0.05)


@pytest.mark.parametrize("message", [[0xD0, 127], [0xA0, 69, 127]])
def test_pressure_swells_and_wavers(square, message):
    square.note_on(69)
    square.send([0xA0, 70, 127])
    plain = rms(square.settled())
    square.send(message)
    assert decibels(rms(square.settled()) / plain) == pytest.approx(3, abs=0.1)
    assert np.ptp(pitch_track(square, 0.5)) == pytest.approx(1, abs=0.08)


def test_mpe_members_bend_alone_and_follow_their_manager(player):
    synth = player("channels: {1: lynx/square}")
    synth.rpn(6, 15)
    synth.note_on(60, channel=2)
    synth.note_on(69, channel=10)
    synth.bend(-1024, channel=2)
    synth.bend(8191)
    sound = synth.settled()
    assert synth.sounding_presets() == ["lynx/square"] * 2
    assert has_note(sound, 56) and has_note(sound, 71)
    synth.control(64, 127)
    synth.note_off(60, channel=2)
    assert synth.held() == [60, 69]
    synth.control(64, 0)
    plain = rms(synth.settled())
    synth.send([0xD9, 127])
    assert decibels(rms(synth.settled()) / plain) == pytest.approx(6, abs=0.1)


def test_portamento_glides_for_the_time_of_controller_5(square):
    square.send([0x90, 57, 100, 57, 0])
    square.control(5, 64, 65, 127)
    square.note_on(69)
    assert pitch_track(square, 0.256)[[0, -1]] == pytest.approx([57.3, 63], abs=0.3)
    square.render(0.27)
    assert pitch_track(square, 0.05) == pytest.approx(69, abs=0.03)


def test_portamento_control_glides_once_and_takes_over_a_sounding_key(square):
    square.note_on(57)
    square.control(84, 57)
    square.note_on(69)
    assert square.held() == [69]
    assert pitch_track(square, 0.3)[[0, -1]] == pytest.approx([57.3, 69], abs=0.3)
    square.send([0x90, 69, 0, 81, 100])
    assert pitch_track(square, 0.05)[5:] == pytest.approx(81, abs=0.1)


def second_harmonic_db(sound):
    hz, size = spectrum(sound)
    return decibels(size[abs(hz - 880) < 20].max() / size.max())


def test_the_lynx_knobs_change_a_held_notes_wave_but_not_its_pitch(square):
    square.note_on(69)
    assert second_harmonic_db(square.settled()) < -80
    square.control(22, 50)
    pulse = square.settled()
    assert second_harmonic_db(pulse) == pytest.approx(-3, abs=0.5)
    for taps in range(0, 128, 10):
        square.control(20, taps)
        square.render(0.2)
        sound = square.settled()
        assert has_note(sound, 69)
        assert worst_alias_db(sound, hz_of(69)) < -80
    square.control(121, 0)
    assert second_harmonic_db(square.settled()) < -80


def test_the_integrate_knob_makes_a_triangle(player):
    synth = player(bank="presets: {lynx/steps: {taps: [11], volume: 8}}", preset="lynx/steps")
    synth.control(21, 127)
    synth.note_on(69)
    hz, size = spectrum(synth.settled())
    assert size[abs(hz - 1320) < 20].max() / size.max() == pytest.approx(1 / 9, rel=0.1)


def test_the_config_and_then_the_preset_move_a_knob(player):
    config = "engines: {lynx: {controls: {duty: 74}}}"
    for bank, controller in [("{}", 74), ("{controls: {duty: 71}}", 71)]:
        synth = player(config, f"presets: {{lynx/mine: {bank}}}", "lynx/mine")
        synth.note_on(69)
        synth.control(22, 50, 145 - controller, 50)
        assert second_harmonic_db(synth.settled()) < -80
        synth.control(controller, 50)
        assert second_harmonic_db(synth.settled()) > -6
