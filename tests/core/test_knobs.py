"""Knobs, and the pedals and controllers that shape a note on every engine."""

import numpy as np
import pytest

from tests.support.sound import (
    ROUNDING,
    between,
    centroid_hz,
    decibels,
    hz_of,
    mono,
    note_of,
    rms,
    spectrum,
)

ENGINES = ["lynx", "bm1", "pytha", "octode", "atmlib"]
every_engine = pytest.mark.parametrize("preset", [f"{engine}/square" for engine in ENGINES])


def note(synth, *controls, key=60, velocity=100, seconds=0.4, tail=0.0):
    synth.control(*controls)
    synth.note_on(key, velocity)
    take = synth.render(seconds)
    synth.note_off(key)
    return np.concatenate([take, synth.render(tail)])


def partial_db(take, hz):
    frequencies, sizes = spectrum(between(take, 0.1, 0.4), padding=4)
    return decibels(sizes[abs(frequencies - hz) < 10].max())


def length(take):
    return np.flatnonzero(abs(mono(take)) > 1e-3)[-1] / 48_000


@every_engine
def test_what_general_midi_files_send_by_default_changes_nothing(player, preset):
    usual = [2, 0, 67, 0, 68, 0, 69, 0, 91, 40, *(b for cc in range(71, 79) for b in (cc, 64))]
    bank = f"presets: {{{preset}2: {{extends: square, knobs: {{brightness: 30, attack: 70}}}}}}"
    for name in (preset, f"{preset}2"):
        plain, sent = (note(player("echo: true", bank, name), *cc, tail=0.5) for cc in ([], usual))
        assert rms(plain) > 0.01 and np.array_equal(plain, sent)


@every_engine
def test_brightness_moves_the_treble_and_leaves_the_pitch(player, preset):
    takes = [note(player(preset=preset), 74, value)[4800:] for value in (0, 32, 63, 64, 127)]
    centroids = list(map(centroid_hz, takes))
    assert centroids == sorted(centroids) and centroids[0] < centroids[3] / 4
    assert centroids[2] == pytest.approx(centroids[3], rel=0.05)
    assert note_of(takes[0]) == pytest.approx(60, abs=0.02)


def test_resonance_makes_a_peak_of_15_db_three_octaves_up(player):
    bank = "presets: {lynx/pulse3: {extends: square, knobs: {duty: 30}}}"
    flat, peaked = (note(player("", bank, "lynx/pulse3"), 71, v, velocity=50) for v in (64, 127))
    gains = [partial_db(peaked, hz_of(60) * n) - partial_db(flat, hz_of(60) * n) for n in (1, 8)]
    assert gains == pytest.approx([0, 15], abs=0.3)


@pytest.mark.parametrize("controller", [71, 74])
@pytest.mark.parametrize("value", [0, 127])
def test_a_knob_that_jumps_makes_no_click(player, controller, value):
    synth = player(preset="pytha/triangle")
    synth.note_on(45)
    before = synth.settled()
    synth.control(controller, value)
    during, after = synth.render(0.05), synth.render(0.3)
    steepest = [abs(np.diff(mono(take))).max() for take in (before, during, after)]
    assert steepest[1] < 1.05 * max(steepest[0], steepest[2])


@every_engine
def test_attack_fades_in_and_release_lingers(player, preset):
    full = rms(note(player(preset=preset))[4800:])
    take = note(player(preset=preset), 73, 96, 72, 96, seconds=0.8, tail=1.5)
    levels = [rms(between(take, at - 0.03, at + 0.03)) / full for at in (0.129, 0.258, 0.7, 1.316)]
    assert levels == pytest.approx([0.25, 0.5, 1, 0.31], rel=0.08)
    assert 1.8 < length(take) < 2.1


def test_decay_and_release_scale_a_presets_own_time(player):
    hits = [length(note(player(preset="lynx/hit"), 75, v, seconds=2.5)) for v in (0, 64, 127)]
    assert hits == pytest.approx([0.125, 0.5, 2], abs=0.01)
    tails = [length(note(player(preset="lynx/slow"), 72, v, tail=3)) - 0.4 for v in (0, 64, 70, 90)]
    assert tails == sorted(tails) and tails[0] == pytest.approx(tails[1] / 4, abs=0.01)


def pitches(synth, seconds):
    voice, found = next(v for v in synth.state.rack("lynx").voices if v.sounding), []
    for _ in range(round(seconds * 200)):
        synth.render(0.005)
        found.append(12 * np.log2(voice.hz / hz_of(60)))
    return np.array(found)


@pytest.mark.parametrize(
    ("controls", "semitones", "hz"),
    [([77, 127], 1, 5.5), ([1, 127, 77, 32], 0.25, 5.5), ([1, 127, 76, 127], 0.5, 16.5)],
)
def test_the_vibratos_depth_and_rate(square, controls, semitones, hz):
    square.control(*controls)
    square.note_on(60)
    square.render(0.001)
    found = pitches(square, 2)
    assert found.max() == pytest.approx(semitones, rel=0.02)
    assert np.count_nonzero(np.diff(found > 0)) / 4 == pytest.approx(hz, abs=0.5)


def test_the_vibratos_delay(square):
    square.control(1, 127, 78, 127)
    square.note_on(60)
    assert abs(pitches(square, 0.99)).max() < 1e-9
    assert pitches(square, 0.5).max() < 0.26 < 0.49 < pitches(square, 1).max()


@pytest.mark.parametrize("by_name", [True, False])
def test_choosing_a_preset_puts_its_knobs_back(player, by_name):
    fresh, used = player(), player()
    used.control(20, 90, 21, 100, 22, 70, 74, 5, 73, 120)
    for synth in (fresh, used):
        if by_name:
            synth.select("pytha/square")
        else:
            synth.send([0xB0, 0, 110, 0xC0, 0])
    assert np.array_equal(note(fresh), note(used))


def test_a_held_note_keeps_its_knobs_when_another_preset_is_chosen(player):
    takes = []
    for changes in (False, True):
        synth = player("channels: {1: lynx/square}")
        synth.control(22, 70, 74, 20)
        synth.note_on(60)
        synth.render(0.1)
        if changes:
            synth.select("pytha/square")
            synth.control(74, 127, 20, 60)
        takes.append(synth.render(0.2))
    assert np.array_equal(*takes)


@pytest.mark.parametrize(
    ("velocity", "duty", "brightness"), [(1, 0, 90), (64, 63, 50), (127, 126, 10)]
)
def test_velocity_moves_a_knob(player, velocity, duty, brightness):
    bank = "presets: {lynx/v: {extends: square, knobs: {duty: [0, 126], brightness: [90, 10]}}}"
    by_velocity = note(player("", bank, "lynx/v"), velocity=velocity)
    by_hand = note(player(preset="lynx/square"), 22, duty, 74, brightness, velocity=velocity)
    assert np.array_equal(by_velocity, by_hand)


def test_a_kits_knobs_act_as_the_controllers_do(player):
    bank = "presets: {lynx/k: {extends: hits, knobs: {duty: 70, brightness: 30}}}"
    kept = note(player("", bank, "lynx/k"), key=50)
    assert np.array_equal(kept, note(player(preset="lynx/hits"), 22, 70, 74, 30, key=50))


@pytest.mark.parametrize("moves", [[31], [64, 31], [90, 64]])
def test_a_controller_takes_a_knob_over_so_a_kept_sound_does_not_jump(player, moves):
    bank = "presets: {lynx/dark: {extends: square, knobs: {brightness: 30}}}"
    turned = note(player("", bank, "lynx/dark"), *(byte for each in moves for byte in (74, each)))
    assert np.array_equal(turned, note(player(preset="lynx/square"), 74, moves[-1]))


def test_an_engines_own_knob_on_a_sound_controller_is_turned_by_64(player):
    moved = player("engines: {lynx: {controls: {duty: 74}}}", preset="lynx/square")
    assert np.array_equal(note(moved, 74, 64), note(player(preset="lynx/square"), 22, 64))


@pytest.mark.parametrize("controller", [2, 67, 68, 74, 91])
def test_a_controller_that_a_config_has_mapped_keeps_only_that_meaning(player, controller):
    takes = []
    for number in (22, controller):
        config = f"engines: {{lynx: {{controls: {{duty: {number}}}}}}}"
        synth = player(config, preset="lynx/square")
        synth.send([0xB0, number, 100, 0x90, 50, 80])
        takes.append(note(synth))
    assert np.array_equal(*takes)


def test_the_soft_pedal_softens_only_the_notes_struck_under_it(square):
    square.note_on(60)
    loud = rms(square.settled())
    square.control(67, 127)
    assert rms(square.settled()) == pytest.approx(loud, rel=0.01)
    square.send([0x90, 60, 0, 60, 100, 0xB0, 67, 0])
    assert rms(square.settled()) == pytest.approx(loud / 2, rel=0.01)


def test_the_legato_pedal_ties_notes_while_it_is_down(square):
    square.send([0x90, 60, 100, 0xB0, 68, 127, 0x90, 64, 100])
    assert square.held() == [64] and len(square.starts()) == 1
    square.send([0x90, 64, 0, 0xB0, 68, 0, 0x90, 67, 100])
    assert square.held() == [60, 67]


def test_breath_gives_the_level_of_a_blown_note_and_never_mutes_a_struck_one(player):
    struck = note(player(preset="lynx/square"), velocity=80)
    synth = player(preset="lynx/square")
    synth.send([0xB0, 2, 80, 0x90, 60, 5])
    assert abs(synth.render(0.4) - struck).max() < ROUNDING
    synth.control(2, 0)
    assert not synth.settled().any()
    synth.send([0x90, 60, 0, 60, 80])
    assert rms(synth.settled()) == pytest.approx(rms(struck), rel=0.02)
    synth.control(2, 127)
    assert decibels(rms(synth.settled()) / rms(struck)) == pytest.approx(6, abs=0.2)


def channel(player, keys):
    return player(f"channels: {{1: {{preset: lynx/square, {keys}}}}}")


def test_a_channels_gain_and_pan_outlast_resets_and_add_to_the_controllers(player):
    plain, synth = note(channel(player, "")), channel(player, "gain_db: -6, pan: -1")
    synth.sysex("7E 7F 09 01")
    left, right = note(synth, 7, 100, 10, 64).T
    assert decibels(rms(left) / rms(plain)) == pytest.approx(-3, abs=0.02) and not right.any()
    left, right = note(channel(player, "pan: -1"), 10, 127).T
    assert np.allclose(left, right)


def test_a_channels_bend_range_holds_until_midi_sets_one(player):
    synth = channel(player, "bend_range: 7.5")
    synth.bend(8191)
    synth.note_on(60)
    assert note_of(synth.settled()) == pytest.approx(67.5, abs=0.01)
    synth.rpn(0, 3)
    assert note_of(synth.settled()) == pytest.approx(63, abs=0.01)


@pytest.mark.parametrize(("keys", "halfway"), [("portamento: 0.4", -6), ("portamento: true", 0)])
def test_a_channels_portamento_holds_until_midi_switches_it(player, keys, halfway):
    synth = channel(player, f"mode: mono, {keys}")
    synth.send([0x90, 48, 100, 60, 100])
    found = pitches(synth, 0.2)
    assert found[0] < -11 and found[-1] == pytest.approx(halfway, abs=0.1)
    synth.send([0xB0, 65, 0, 0x90, 72, 100])
    assert pitches(synth, 0.005)[0] == pytest.approx(12)


def test_zones_have_their_own_pan_and_detune(player):
    left, right = note(channel(player, "zones: [{pan: -1, detune: -12}, {pan: 1, detune: 30}]")).T
    assert [note_of(left), note_of(right)] == pytest.approx([59.88, 60.3], abs=0.01)


@pytest.mark.parametrize(("keys", "pedal"), [("", []), (", portamento: false", [65, 127])])
def test_a_bass_zone_glides_under_chords_that_do_not(player, keys, pedal):
    bass = "{keys: [0, 60], mode: mono, portamento: 0.4}"
    synth = channel(player, f"zones: [{bass}, {{keys: [61, 127]{keys}}}]")
    synth.control(*pedal)
    synth.send([0x90, 48, 100, 60, 100, 72, 100, 84, 100])
    synth.render(0.2)
    found = sorted(voice.hz for voice in synth.state.rack("lynx").voices if voice.sounding)
    assert found == pytest.approx([hz_of(54), hz_of(72), hz_of(84)], rel=0.005)
