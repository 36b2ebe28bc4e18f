"""Playing modes, zones, banks and programs."""

import pytest

from chipsynthd.formats.load import load_setup
from tests.support.sound import has_note, note_of, rms

PLUCK = "presets: {lynx/pluck: {script: [{fade: 0, ticks: 120}]}}"


@pytest.mark.parametrize("config", ["channels: {1: {mode: mono}}", ""])
def test_mono_remembers_the_keys_that_are_still_down(player, config):
    synth = player(config, preset="lynx/square")
    if not config:
        synth.control(126, 1)
    synth.send([0x90, 60, 100, 67, 100, 64, 100])
    for lifted, left in [(67, 64), (64, 60)]:
        synth.note_off(lifted)
        assert synth.held() == [left]
        assert note_of(synth.settled()) == pytest.approx(left, abs=0.01)
    synth.control(127, 0)
    synth.send([0x90, 62, 100, 65, 100])
    assert synth.held() == [62, 65]


def test_legato_goes_on_with_the_envelope_and_a_detached_note_restarts_it(player):
    synth = player("channels: {1: {mode: mono}}", PLUCK, "lynx/pluck")
    synth.note_on(60)
    attack = rms(synth.render(1)[:4800])
    synth.note_on(64)
    assert rms(synth.render(0.1)) == pytest.approx(attack / 2, rel=0.1)
    synth.send([0x90, 60, 0, 64, 0, 67, 100])
    assert rms(synth.render(0.1)) == pytest.approx(attack, rel=0.05)


def test_mono_never_overlaps_a_release(player):
    synth = player("channels: {1: {mode: mono}}", preset="lynx/slow")
    synth.send([0x90, 60, 100, 60, 0, 64, 100])
    assert synth.state.voices == 1


def steps(synth, count, advance):
    heard = []
    for _ in range(count):
        advance()
        heard += synth.held()
    return heard


def test_the_arpeggio_walks_up_a_chord_on_one_channel(player):
    synth = player("channels: {1: {mode: arpeggio, arpeggio_ticks: 6}}", preset="lynx/square")
    synth.send([0x90, 60, 100, 67, 100, 64, 100])
    assert [round(note_of(synth.render(0.1))) for _ in range(5)] == [60, 64, 67, 60, 64]
    assert synth.state.voices == 1
    synth.note_off(64)
    assert steps(synth, 3, lambda: synth.render(0.1)) == [67, 60, 67]
    synth.send([0x90, 60, 0, 67, 0])
    assert synth.held() == []


def test_the_arpeggio_follows_midi_clock_while_it_comes(player):
    synth = player("channels: {1: {mode: arpeggio, arpeggio_clocks: 3}}", preset="lynx/square")
    synth.send([0xFA, 0x90, 60, 100, 64, 100])

    def clock():
        synth.send([0xF8])
        synth.render(0.04)

    assert steps(synth, 9, clock) == [60] * 3 + [64] * 3 + [60] * 3
    synth.render(0.6)
    assert set(steps(synth, 2, lambda: synth.render(0.05))) == {60, 64}


def test_splits_layers_and_transposition(player):
    synth = player("""
    channels:
      1:
        transpose: 2
        zones:
          - {preset: lynx/square, keys: [0, 59], transpose: -12}
          - {preset: lynx/slow, keys: [60, 127]}
          - {preset: lynx/square, keys: [60, 127], velocities: [100, 127], transpose: 5}
    """)
    for key, velocity, notes in [(59, 127, [49]), (60, 99, [62]), (60, 100, [62, 67])]:
        synth.note_on(key, velocity)
        sound = synth.settled()
        assert synth.state.voices == len(notes)
        assert all(has_note(sound, note) for note in notes)
        synth.control(120, 0)


def choose(synth, bank, program, channel=1):
    synth.control(0, bank, 32, 0, channel=channel)
    synth.send([0xBF + channel, program])
    return synth.presets[synth.state.core.parts[channel - 1].preset]


@pytest.mark.parametrize("channel", [1, 10])
def test_bank_select_and_program_change_reach_every_preset(player, channel):
    synth = player()
    for preset in load_setup().presets.values():
        if preset.bank or channel == 1:
            assert choose(synth, preset.bank, preset.program, channel) == preset.name


@pytest.mark.parametrize("bank", [1, 8, 64, 121, 127])
def test_an_unknown_bank_falls_back_to_general_midi(player, bank):
    synth = player()
    assert choose(synth, bank, 48) == choose(synth, 0, 48) != choose(synth, 0, 0)


def test_drum_parts_by_gm2_xg_and_gs(player):
    synth = player()
    piano = choose(synth, 0, 0)
    assert choose(synth, 0, 25, channel=10) == choose(synth, 120, 0) == "lynx/drums"
    assert choose(synth, 121, 0, channel=10) == piano
    synth.sysex("43 10 4C 00 00 7E 00")
    assert choose(synth, 127, 0, channel=2) == "lynx/drums"
    assert choose(synth, 0, 0, channel=2) == choose(synth, 0, 0, channel=10) == piano
    synth.sysex("41 10 42 12 40 00 7F 00 41")
    synth.sysex("41 10 42 12 40 1A 15 02 0F")
    synth.sysex("41 10 42 12 40 10 15 00 1B")
    assert choose(synth, 0, 0, channel=11) == "lynx/drums"
    assert choose(synth, 0, 0, channel=10) == piano


def test_without_bank_select_a_channel_stays_on_its_engine(player):
    synth = player("channels: {1: atmlib/square}")
    synth.send([0xC0, 1, 0x90, 60, 100])
    assert synth.sounding_engines() == {"atmlib"}
    assert synth.sounding_presets() != ["atmlib/square"]


def test_a_bare_program_change_leaves_a_kit_channel_its_kit(player):
    synth = player("channels: {1: pytha/drums}")
    synth.send([0xC0, 0])
    assert synth.presets[synth.state.core.parts[0].preset] == "pytha/drums"
    assert choose(synth, 110, 0) == "lynx/square"


@pytest.mark.parametrize("channel", [1, 10])
def test_a_forced_preset_outlasts_programs_and_resets(square, channel):
    choose(square, 120, 5, channel)
    square.sysex("7E 7F 09 01")
    square.sysex("41 10 42 12 40 11 15 02 18")
    square.note_on(60, channel=channel)
    assert square.sounding_presets() == ["lynx/square"]
    square.note_off(60, channel=channel)
    assert square.state.voices == 0


def test_a_program_change_leaves_held_notes_as_they_are(player):
    synth = player("channels: {1: lynx/square}")
    synth.note_on(60)
    choose(synth, 70, 0)
    synth.note_on(64)
    assert synth.sounding_presets() == ["lynx/slow", "lynx/square"]
