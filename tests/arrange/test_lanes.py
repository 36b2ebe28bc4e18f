import random
from collections import Counter
from itertools import pairwise

import pytest

from chipsynthd.arrange.lanes import assign
from chipsynthd.arrange.machine import Role
from chipsynthd.arrange.octaves import octave_shifts
from chipsynthd.arrange.simplify import simplify
from chipsynthd.arrange.thrift import LADDER, Fills
from chipsynthd.arrange.ticks import make_clock
from chipsynthd.converting.job import writer_of
from chipsynthd.model.engines import NAMES
from tests.support.scores import HAT, KICK, SNARE, Score, band, performance_of


@pytest.fixture
def arrange(tmp_path):
    def arranged(score, config="", engine="lynx", fills=Fills.ALL, arpeggios=False):
        performance = performance_of(score, tmp_path, config, engine)
        return assign(performance, writer_of(engine).machine, fills, arpeggios)

    return arranged


def channels(arrangement):
    """For each lane that is used, how many notes it has of each MIDI channel."""
    parts = arrangement.performance.parts
    return [Counter(parts[n.part].channel for n in lane) for lane in arrangement.lanes if lane]


def test_it_picks_the_melody_the_bass_the_drums_and_a_part_that_adds_something(arrange):
    arrangement = arrange(band(), fills=Fills.NONE)
    roles = {
        part.channel: role
        for part, role in zip(arrangement.performance.parts, arrangement.roles, strict=True)
    }
    assert (roles[3], roles[5], roles[10]) == (Role.MELODY, Role.BASS, Role.DRUMS)
    melody, bass, drums, other = channels(arrangement)
    assert (melody, bass, drums) == ({3: 64}, {5: 32}, {10: 64})
    assert len(other) == 1 and 4 not in other  # which only doubles the melody
    assert [note.key for note in arrangement.lanes[2][:4]] == [KICK, HAT, SNARE, HAT]
    assert not arrangement.is_whole


def test_a_higher_priority_goes_first(arrange):
    arrangement = arrange(band(), "channels: {1: {priority: 200}}", fills=Fills.NONE)
    assert sum(lane[1] for lane in channels(arrangement)) == 24


def test_a_pinned_part_keeps_its_lane_and_the_others_are_arranged_around_it(arrange):
    arrangement = arrange(band(), "channels: {2: {pin: 0}}", fills=Fills.NONE)
    assert channels(arrangement)[0] == {2: 32}
    assert sorted(key for lane in channels(arrangement) for key in lane) == [2, 3, 5, 10]


def test_a_solo_takes_the_lane_of_a_melody_that_rests(arrange):
    score = band(bars=8).line(6, [84, 86, 88, 91] * 4, step=0.5, start=32)
    score.line(1, [(55, 60, 64)] * 2, step=4, start=32).line(5, [36] * 8, start=32)
    score.line(2, [67, 64] * 4, start=32).line(10, [KICK] * 8, start=32)
    assert sum(lane[6] for lane in channels(arrange(score))) == 16


def test_any_music_of_four_voices_is_kept_whole(arrange):
    rng, score = random.Random(1), Score()
    for voice in range(4):
        beat = 0
        while beat < 40:
            beats = rng.choice([0.25, 0.5, 1, 3])
            score.note(beat, rng.randint(1, 7), 40 + 12 * voice + rng.randrange(12), beats)
            beat += beats + rng.choice([0, 0, 0.5])
    arrangement = arrange(score)
    assert arrangement.is_whole
    assert sum(map(len, arrangement.lanes)) == len(arrangement.performance.notes)


def test_four_legato_parts_keep_a_lane_each(arrange):
    score = Score()
    for channel in range(1, 5):
        score.line(channel, [36 + 10 * channel + step for step in range(8)], gate=1.1)
    assert sorted(map(dict, channels(arrange(score))), key=min) == [{n: 8} for n in range(1, 5)]


def test_a_piano_gives_its_top_and_its_bottom(arrange):
    chords = [(36 + n, 55, 59, 62, 65, 72 + n) for n in range(8)]
    melody, bass, *_ = arrange(Score().line(1, chords)).lanes
    assert ([n.key for n in bass], [n.key for n in melody]) == ([*range(36, 44)], [*range(72, 80)])


def test_chords_can_become_arpeggios(arrange):
    arrangement = arrange(Score().line(1, [(60, 64, 67), (57, 60, 64)], step=2), arpeggios=True)
    [notes] = filter(None, arrangement.lanes)
    assert [(note.pitch, note.chord) for note in notes] == [(60, (4, 7)), (57, (3, 7))]
    assert arrangement.is_whole


@pytest.mark.parametrize("engine", NAMES)
def test_no_lane_ever_has_two_notes_at_once(engine, arrange):
    rng, score = random.Random(engine), Score(133).meta(5.3, "marker", text="loopStart")
    for _ in range(400):
        channel, beat = rng.choice([1, 1, 2, 3, 4, 10, 10]), rng.uniform(0, 40)
        score.note(beat, channel, rng.randint(35, 81), rng.expovariate(1), rng.randint(20, 127))
        score.send(beat + 0.1, channel, "pitchwheel", pitch=rng.choice([0, 0, 3000]))
    config = "channels: {2: {mode: mono}, 3: {pin: 1}}"
    arrangement = arrange(score, config, engine, arpeggios=engine == "atmlib")
    performance = arrangement.performance
    for thrift in LADDER:
        for lane in simplify(arrangement, thrift).lanes:
            assert all(0 <= note.start <= note.end <= performance.seconds for note in lane)
            assert all(a.end <= b.start and a.start < b.start for a, b in pairwise(lane))
            assert not any(note.start < performance.loop_start < note.end for note in lane)


@pytest.mark.parametrize("bpm", [67, 110, 149, 187, 300])
def test_even_bars_are_equal_and_keep_the_tempo(bpm, tmp_path):
    performance = performance_of(Score(bpm).line(1, [60] * 400), tmp_path)
    clock = make_clock(performance, 60, even_bars=True)
    ticks = [clock.tick(note.start) for note in performance.notes]
    gaps = [after - before for before, after in pairwise(ticks)]
    assert any(gaps[: 300 - 4 * bars] == gaps[4 * bars : 300] for bars in (1, 2, 3))
    assert ticks[-1] / 60 == pytest.approx(performance.notes[-1].start, rel=0.005)


def test_a_part_moves_by_octaves_before_single_notes_fold(arrange):
    arrangement = arrange(Score().line(1, [28, 35, 40, 47]).line(2, [60] * 99 + [110]))
    shifts = octave_shifts(arrangement, lambda note: (36, 96))
    moved = [
        shifts[note.number] for note in sorted(arrangement.performance.notes, key=lambda n: n.part)
    ]
    assert moved == [1] * 4 + [0] * 99 + [-2]
