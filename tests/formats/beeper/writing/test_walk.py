"""When the rows of a written song come, on the compiled players."""

import random

import numpy as np
import pytest

from chipsynthd.arrange.performance import Move, Vibrato
from chipsynthd.formats.beeper.song import assemble_song
from tests.support.beeper_songs import BEEPERS
from tests.support.beeper_writing import PLAIN, hit, note, played, saved, write
from tests.support.factory import PRESETS

WORST_SECONDS = 0.02
WRITE_SECONDS = 0.0005  # for the reading of a row, and its first write
KINDS = ("kick", "snare", "hihat")

each_engine = pytest.mark.parametrize("engine", BEEPERS)


def check_times(written, rows):
    """Every note has a row that is on time, at the time that `sounded` gives."""
    rows = [row for row in rows if not row.has_looped]
    assert rows[-1].end == pytest.approx(written.product().song.seconds, abs=1e-7)
    starts = np.array([(row.start, row.tones_start) for row in rows])
    has_drum = np.array([row.drum != "none" for row in rows])
    for each in written.sounded:
        times = starts[:, 0 if each.note.is_hit else 1]
        index = np.where(
            has_drum | (not each.note.is_hit), abs(times - each.start), np.inf
        ).argmin()
        assert abs(times[index] - each.start) < WRITE_SECONDS
        assert abs(starts[index, 0] - each.note.start) < WORST_SECONDS
        assert abs(times[index] - each.note.start) < WORST_SECONDS


@each_engine
def test_a_long_song_with_drums_does_not_drift(engine):
    step, count = 60 / 127 / 4, 1000
    tune = [note(PLAIN[engine], n * step, step, 60 + n * 5 % 17) for n in range(0, count, 3)]
    bass = [note(f"{engine}/mallet", n * step, 3 * step, 40 + n % 7) for n in range(0, count, 4)]
    kinds = [KINDS[(n + n // 7) % 3] for n in range(count // 2)]
    hits = [hit(f"{engine}/{kind}", 2 * n * step) for n, kind in enumerate(kinds)]
    written = write(engine, tune, bass, hits=hits)
    rows = played(written)
    assert len(written.sounded) == len(tune) + len(bass) + len(hits)
    check_times(written, rows)
    assert [row.drum for row in rows if row.drum != "none"] == kinds


def random_lane(chance, names, seconds):
    notes, now = [], chance.random() / 10
    while now < seconds - 1:
        length = chance.choice([0.002, 0.012, 0.03, 0.1, 0.25, 0.7]) * chance.uniform(0.8, 1.2)
        fields = chance.choice(
            [
                {},
                {"gain_db": -9},
                {"chord": (3, 7), "chord_numbers": (-1, -2)},
                {"vibrato": Vibrato(50, 5.5, 0.05)},
                {"moves": (Move(length / 3, 40, -3), Move(length / 2, 500, 0, is_new_key=True))},
            ]
        )
        notes.append(note(chance.choice(names), now, length, chance.uniform(0, 127), **fields))
        now += length + chance.choice([0, 0, 0.004, 0.02, 0.2])
    return notes


@each_engine
@pytest.mark.parametrize("plainness", range(4))
def test_any_presets_at_any_times_stay_on_time(engine, plainness, tmp_path):
    chance, seconds = random.Random(plainness), 12
    own = [name for name, preset in PRESETS.items() if preset.engine == engine and preset.sound]
    tones = [name for name in own if PRESETS[name].priority is None]
    drums = [name for name in own if name not in tones]
    lanes = [random_lane(chance, tones, seconds) for _ in range(2)]
    hits = [hit(each.preset, each.start) for each in random_lane(chance, drums, seconds)]
    loop_start = chance.random() * 5 if plainness % 2 else None
    written = write(
        engine, *lanes, hits=hits, seconds=seconds, loop_start=loop_start, plainness=plainness
    )
    check_times(written, played(written))
    numbers = [each.note.number for each in written.sounded]
    assert len(numbers) == len(set(numbers)) > 0.6 * sum(map(len, [*lanes, hits]))
    assert len(assemble_song(saved(written, tmp_path), engine).data) == written.size
    assert 0.8 * written.size < sum(written.part_bytes.values()) < written.size


def test_bm1_places_notes_to_the_millisecond():
    notes = [note("bm1/wide", n * 0.0917, 0.05, 60 + n) for n in range(20)]
    written = write("bm1", notes)
    check_times(written, played(written))
    assert max(abs(each.start - each.note.start) for each in written.sounded) < 0.001


@each_engine
def test_a_held_note_has_only_the_rows_that_its_length_needs(engine):
    rows = played(write(engine, [note(PLAIN[engine], 0, 8)]))
    assert sum(not row.is_silent for row in rows) == 2
    assert max(row.end for row in rows if not row.is_silent) == pytest.approx(8, abs=WORST_SECONDS)


@each_engine
def test_the_shortest_note_is_heard(engine):
    written = write(engine, [note(PLAIN[engine], 0.5, 0.001)], seconds=1)
    (row,) = (row for row in played(written) if not row.is_silent)
    assert 0.01 < row.end - row.start < 0.03
    assert len(written.sounded) == 1


@each_engine
def test_notes_that_come_faster_than_rows_are_not_all_counted(engine):
    notes = [note(PLAIN[engine], n / 2000, 1 / 2000, 60 + n % 12) for n in range(600)]
    written = write(engine, notes)
    rows = played(written)
    check_times(written, rows)
    assert 10 <= len(written.sounded) <= len(rows) < len(notes) / 2


@each_engine
def test_of_drums_that_meet_the_more_important_plays(engine):
    hits = [hit(f"{engine}/hihat", 0.5), hit(f"{engine}/snare", 0.5005)]
    written = write(engine, hits=hits, seconds=1)
    assert [each.note.preset for each in written.sounded] == [f"{engine}/snare"]
    assert [row.drum for row in played(written) if row.drum != "none"] == ["snare"]


@each_engine
@pytest.mark.parametrize("loop_start", [0, 1.3])
def test_a_loop_comes_round_on_time_and_sets_its_own_tones(engine, loop_start):
    held = [note(PLAIN[engine], 0, 2.5)]
    hits = [hit(f"{engine}/kick", loop_start), hit(f"{engine}/snare", 2)]
    written = write(engine, held, hits=hits, seconds=3, loop_start=loop_start)
    rows = played(written)
    first, again = (row for row in rows if row.drum == "kick")
    assert again.has_looped and not again.is_silent
    assert again.start - first.start == pytest.approx(3 - loop_start, abs=0.015)
    assert again.start - first.start == pytest.approx(written.product().song.loop_seconds, abs=1e-4)


@each_engine
def test_a_song_with_no_loop_ends_in_a_moment_of_silence(engine):
    written = write(engine, [note(f"{engine}/square", 0, 1)])
    assert all(row.is_silent and row.drum == "none" for row in played(written) if row.start > 1.02)
    assert written.product().song.seconds == pytest.approx(1, abs=0.05)
