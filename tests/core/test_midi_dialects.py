"""MIDI as others send it: XG and GS parts, MPE, tuning messages, overlaps and silent ports."""

import numpy as np
import pytest

from chipsynthd.model.events import FIRST_LIVE_PORT
from tests.support.playing import RESETS
from tests.support.reference import CASES
from tests.support.sound import (
    ROUNDING,
    between,
    centroid_hz,
    decibels,
    note_of,
    onset,
    rms,
)

SQUARES = ["lynx/square", "bm1/square", "pytha/square", "octode/square", "atmlib/square"]


def played(synth, name):
    synth.load(CASES / f"{name}.mid")
    return synth.render()


def pitch(synth, key, channel=1):
    synth.note_on(key, channel=channel)
    note = note_of(synth.settled())
    synth.control(120, 0, channel=channel)
    return pytest.approx(note, abs=0.01)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_xg_part_modes(player, number):
    ours = played(player(), f"xg-part-mode/{number}")
    right = played(player(), f"xg-part-mode/{number}-should-sound-like")
    ours, right = (take[onset(take) :][:20_000] for take in (ours, right))
    assert rms(right) > 0.005
    assert abs(ours - right).max() < 1e-4


def test_a_part_mode_outlasts_a_bank_select_and_keeps_a_program_that_suits_it(player):
    synth = player()
    synth.send(bytes.fromhex(RESETS["XG"]))
    synth.sysex("43 10 4C 08 02 07 02")
    synth.send([0xB2, 0, 0, 0xC2, 0, 0x92, 36, 100, 0xC0, 80])
    synth.sysex("43 10 4C 08 00 07 00")
    drums, lead = (synth.presets[synth.state.core.parts[part].preset] for part in (2, 0))
    assert drums == "lynx/drums" and lead != "lynx/grand-piano"


@pytest.mark.parametrize(
    ("name", "begin", "end", "note"),
    [
        ("mpe-released-note/1", 0.65, 0.95, 72),
        ("mpe-stale-bend/1", 0.15, 0.7, 48),
        ("mpe-stale-bend/2", 0.3, 0.9, 64),
        ("mts-single-note/1", 0.2, 0.9, 69.5),
        ("mts-single-note/2", 0.15, 0.55, 60),
        ("mts-single-note/2", 0.85, 1.25, 63.86),
        ("gs-xg-part-tuning/1", 0.2, 0.8, 63.5),
        ("gs-xg-part-tuning/2", 0.2, 0.8, 65),
    ],
)
def test_the_pitch_of_a_case(square, name, begin, end, note):
    assert note_of(between(played(square, name), begin, end)) == pytest.approx(note, abs=0.02)


def test_the_tail_of_an_mpe_note_keeps_its_bend(player):
    take = played(player(preset="lynx/slow"), "mpe-released-note/2")
    assert note_of(between(take, 1.2, 1.5)) == pytest.approx(58, abs=0.02)


def test_a_pedalled_mpe_note_still_follows_the_managers_bend(square):
    square.rpn(6, 15)
    square.send([0xB0, 64, 127, 0x91, 60, 100, 60, 0, 0xE1, 0, 0, 0xE0, 127, 127])
    assert note_of(square.settled()) == pytest.approx(62, abs=0.01)


@pytest.mark.parametrize("preset", SQUARES)
def test_the_managers_pressure_and_a_members_timbre_reach_an_mpe_note(player, preset):
    synth = player(preset=preset)
    synth.rpn(6, 15)
    synth.note_on(60, channel=2)
    plain = synth.settled()
    synth.send([0xD0, 127])
    assert decibels(rms(synth.settled()) / rms(plain)) == pytest.approx(6, abs=0.2)
    synth.control(74, 10, channel=2)
    assert centroid_hz(synth.settled()) < centroid_hz(plain) / 3


def dump(header, notes):
    pitches = (round(notes[key] * 2**14) if key in notes else 2**21 - 1 for key in range(128))
    body = "".join(f"{p >> 14:02x}{p >> 7 & 127:02x}{p & 127:02x}" for p in pitches)
    return f"7E 00 08 {header} {b'sixteen letters!'.hex()} {body} 00"


def test_tuning_programs_are_filled_by_dumps_and_chosen_by_rpns(square):
    square.sysex(dump("01 00", {60: 61.25}))
    square.sysex(dump("04 02 05", {60: 58.5}))
    square.sysex(f"7E 00 08 05 00 07 {'20' * 16} 22 {'40' * 11} 00")
    assert (pitch(square, 60, channel=5), pitch(square, 62)) == (61.25, 62)
    square.rpn(3, 7)
    assert (pitch(square, 60), pitch(square, 72)) == (59.7, 71.7)
    square.rpn(4, 2)
    square.rpn(3, 5)
    assert (pitch(square, 60), pitch(square, 60, channel=2)) == (58.5, 61.25)
    square.send(bytes.fromhex(RESETS["GM"]))
    assert pitch(square, 60) == 60


@pytest.mark.parametrize(("universal", "sounding"), [("7F", 70.5), ("7E", 69)])
def test_only_real_time_tuning_moves_a_sounding_note(square, universal, sounding):
    square.note_on(69)
    square.sysex(f"{universal} 7F 08 07 00 00 01 45 46 40 00")
    assert note_of(square.settled()) == pytest.approx(sounding, abs=0.01)


@pytest.mark.parametrize(
    ("message", "note"),
    [
        ("41 10 42 12 40 11 16 3B 00", 59),
        ("41 10 42 12 40 12 16 3B 00", 64),
        ("41 10 42 12 40 11 40 40 40 40 40 59 40 40 40 40 40 40 40 00", 64.25),
        ("41 10 42 12 40 11 43 40 00", 64),  # the checksum is no value for E
        ("41 10 42 12 40 00 00 00 05 0F 04 00", 64.5),
        ("43 10 4C 08 00 45 0E", 63.5),
        ("43 10 4C 00 00 00 00 02 00 0C", 63.5),
    ],
)
def test_gs_and_xg_tuning(square, message, note):
    square.sysex(message)
    assert pitch(square, 64) == note


@pytest.mark.parametrize("message", ["41 10 42 12 40 21 10 47 00", "43 10 4C 08 00 23 47"])
def test_gs_and_xg_bend_range(square, message):
    square.sysex(message)
    square.bend(8191)
    assert pitch(square, 60) == 67


@pytest.mark.parametrize(("number", "config"), [(1, ""), (2, "channels: {3: {note_off: last}}")])
def test_live_overlaps_sound_as_they_do_in_a_file(player, number, config):
    live, file = (player(config, preset="lynx/square") for _ in range(2))
    live.play_timed(CASES / "live-overlap" / f"{number}.txt")
    file.load(CASES / "live-overlap" / f"{number}.mid")
    take = live.render(2)
    assert rms(between(take, 0.7, 0.95)) > 0.02 and not between(take, 1.7, 2).any()
    assert abs(take - file.render(2)).max() < ROUNDING


def test_by_default_a_late_note_off_ends_a_key_that_was_struck_twice(square):
    square.play_timed(CASES / "live-overlap" / "2.txt")
    assert not between(square.render(1), 0.7, 1).any()


def test_a_spared_note_that_gets_no_note_off_ends_in_time(square):
    square.note_on(60)
    square.render(0.1)
    square.send([0x90, 60, 100, 60, 0])
    square.render(29.9)
    assert square.held() == [60]
    square.render(0.2)
    assert square.held() == []


@pytest.mark.parametrize("key", [0, 60, 127])
@pytest.mark.parametrize("config", ["", "note_off: last", "mode: arpeggio, arpeggio_latch: true"])
def test_a_sweep_of_note_offs_ends_what_is_spared_or_latched(player, config, key):
    synth = player(f"channels: {{1: {{{config}}}}}", preset="lynx/square")
    synth.note_on(key)
    synth.render(0.1)
    synth.note_on(key)
    synth.send([0x80, *(byte for each in range(128) for byte in (each, 0))])
    synth.render(0.001)
    assert synth.held() == []


@pytest.mark.parametrize(("number", "last_heard"), [(1, 0.5), (2, 0.4)])
def test_a_port_that_stops_sensing_lets_go_of_its_own_keys_and_pedals(square, number, last_heard):
    square.core.post_midi(bytes([0x94, 80, 100]), port=FIRST_LIVE_PORT + 1)
    square.play_timed(CASES / "active-sensing" / f"{number}.txt")
    square.render(last_heard + 0.3)
    assert len(square.held()) == 2
    square.render(0.05)
    assert square.held() == [80]
    square.core.post_midi(bytes([0x90, 50, 100]), port=FIRST_LIVE_PORT)
    square.render(1)
    assert square.held() == [50, 80]


def test_reset_controllers_keeps_the_sound_controllers_and_the_echo_send(player):
    takes = []
    for reset in ([], [121, 0]):
        synth = player("echo: {time: 50}", preset="lynx/square")
        synth.control(74, 20, 73, 80, 91, 120, *reset)
        synth.note_on(60)
        takes.append(synth.render(0.3))
    assert np.array_equal(*takes)


def test_the_hands_of_a_mono_split_do_not_end_each_others_notes(player):
    config = (CASES / "split-mode" / "split-mono.yaml").read_text().removeprefix("version: 1")
    synth = player(config)
    synth.send([0x90, 40, 100, 72, 100, 76, 100])
    assert synth.held() == [40, 76]
    synth.send([0x90, 76, 0])
    assert synth.held() == [40, 72]
    synth.send([0x90, 72, 0])
    assert round(note_of(synth.settled())) == 40 and synth.held() == [40]
