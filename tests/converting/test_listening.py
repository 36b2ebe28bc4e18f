import math

import pytest
from pytest import approx

from chipsynthd.model.errors import ChipsynthError
from tests.support.scores import HAT, KICK, Score, performance_of

SQUARE = "channels: {1: {preset: lynx/square}}"


def times(notes):
    return [(note.key, round(note.start, 3), round(note.end, 3)) for note in notes]


def test_tempo_changes_the_pedal_and_programs_are_kept(tmp_path):
    score = Score(120).meta(2, "set_tempo", tempo=1_000_000).line(1, [60, 62, 64], gate=0.5)
    score.send(0, 1, "program_change", program=19).send(2, 1, "program_change", program=73)
    score.control(0.9, 1, 64, 127).control(1.8, 1, 64, 0)
    notes = performance_of(score, tmp_path).notes
    assert times(notes) == [(60, 0, 0.25), (62, 0.5, 0.9), (64, 1, 1.5)]
    assert [note.preset for note in notes] == ["lynx/church-organ"] * 2 + ["lynx/flute"]


def test_velocity_volume_and_pan_become_a_level_and_a_place(tmp_path):
    score = Score().note(0, 1, 60, velocity=120).note(1, 1, 60, velocity=60)
    score.control(2, 1, 7, 50).control(2, 1, 10, 127).note(2, 1, 60, velocity=120)
    loud, soft, faded = performance_of(score, tmp_path, SQUARE).notes
    assert soft.gain_db - loud.gain_db == approx(40 * math.log10(0.5), abs=0.01)
    assert faded.gain_db - loud.gain_db == approx(40 * math.log10(0.5), abs=0.01)
    assert (loud.pan, faded.pan) == (0, 1)


def test_a_note_that_is_bent_into_has_the_pitch_that_it_dwells_on(tmp_path):
    score = Score().send(0, 1, "pitchwheel", pitch=-8192).note(0, 1, 60, 2)
    score.send(0.25, 1, "pitchwheel", pitch=0).control(1, 1, 1, 127)
    [note] = performance_of(score, tmp_path, SQUARE).notes
    assert note.pitch == 60
    assert [move[:2] for move in note.moves] == [(0, approx(-200)), (approx(0.125), 0)]
    assert note.vibrato == approx((50, 5.5, 0.5), rel=0.02)


def test_a_controller_just_after_the_note_on_is_no_move(tmp_path):
    score = Score().note(0, 1, 60, 2).send(1 / 480, 1, "pitchwheel", pitch=4096)
    [note] = performance_of(score, tmp_path, SQUARE).notes
    assert (note.pitch, note.moves) == (approx(61, abs=0.01), ())


def test_legato_is_one_note_whose_key_moves(tmp_path):
    config = "channels: {1: {preset: lynx/square, mode: mono}}"
    [note] = performance_of(Score().line(1, [60, 64, 67], gate=1.2), tmp_path, config).notes
    assert [(move.cents, move.is_new_key) for move in note.moves] == [(400, True), (700, True)]


def test_each_zone_is_a_part(tmp_path):
    zones = "[{keys: [C1, B3], preset: lynx/square, transpose: -12}, {keys: [C4, C7]}]"
    score = Score().line(1, [48, 72])
    performance = performance_of(score, tmp_path, f"channels: {{1: {{zones: {zones}}}}}")
    assert [part.name for part in performance.parts] == ["ch 1 zone 1", "ch 1 zone 2"]
    assert [(note.part, note.pitch) for note in performance.notes] == [(0, 36), (1, 72)]


def test_a_pinned_channel_plays_its_newest_note_and_loses_to_a_higher_priority(tmp_path):
    config = """channels:
      1: {preset: lynx/square, pin: 2, priority: 50}
      2: {preset: lynx/square, pin: 2, priority: 60}"""
    score = Score().note(0, 1, 60, 4).note(1, 1, 62, 3).note(2, 2, 70, 2).note(3, 1, 64)
    performance = performance_of(score, tmp_path, config)
    assert times(performance.notes) == [(60, 0, 0.5), (62, 0.5, 1), (70, 1, 2)]
    assert {note.lane for note in performance.notes} == {2}
    assert [note.key for note in performance.parts[0].refused] == [64]


def test_no_drum_is_lost_however_many_ring(tmp_path):
    score = Score(240).line(10, [(KICK, HAT, 49, 57)] * 100, step=0.25)
    assert len(performance_of(score, tmp_path).notes) == 400


def test_bars_follow_the_time_signatures(tmp_path):
    score = Score().meta(0, "time_signature", numerator=3, denominator=4).line(1, [60] * 13)
    score.meta(6, "time_signature", numerator=7, denominator=8)
    assert performance_of(score, tmp_path).bar_starts == approx([0, 1.5, 3, 4.75])


def test_the_song_ends_where_its_loop_does(tmp_path):
    score = Score().line(1, range(60, 72))
    assert performance_of(score, tmp_path).loop_start is None
    assert performance_of(score, tmp_path, loops=True).loop_start == 0
    score.meta(4, "marker", text="loopStart").meta(8, "marker", text="loopEnd")
    performance = performance_of(score, tmp_path)
    assert (performance.loop_start, performance.seconds, len(performance.notes)) == (2, 4, 8)
    assert performance_of(score, tmp_path, seconds=1.5).loop_start is None


@pytest.mark.parametrize(
    ("score", "words"),
    [
        (Score(), "plays no notes"),
        (Score().control(0, 1, 7, 0).note(1, 1, 60), "plays no notes"),
        (Score().note(0, 1, 60).note(8000, 1, 60), "the limit is 3,600"),
    ],
)
def test_what_cannot_be_a_song_is_refused(score, words, tmp_path):
    with pytest.raises(ChipsynthError, match=words):
        performance_of(score, tmp_path)
