"""The song player against the original library, and against songs that are wrong."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chipsynthd.formats.atmlib.song import read_song
from chipsynthd.formats.atmlib.song_check import Flow, Layout
from chipsynthd.model import atmlib as atm
from chipsynthd.model.rack import JOURNAL_SIZE, Notice
from chipsynthd.model.setup import SongOptions
from chipsynthd.tracing.atmlib import SongRunner, trace
from tests.support.atmlib import CASES, case_facts, case_file, song_of

TICK = atm.RATE_HZ // atm.DEFAULT_TEMPO


def notices(runner, kind):
    journal = runner.rack.numpy["journal"]
    entries = journal["entries"][: min(journal["written"][0], JOURNAL_SIZE)]
    return entries[entries["kind"] == kind]


def length_in_ticks(data, loops=1):
    return (len(SongRunner(data, loops).take(10**6)) - 1) / TICK


@pytest.mark.parametrize("name", CASES)
def test_the_trace_is_the_original_librarys(name):
    facts = case_facts(name)
    samples = facts["samples"] + 5000 * facts["ends"]
    lines = trace(atm.ENGINE, case_file(name, ".h"), SongOptions(), samples)
    assert list(lines) == case_file(name, ".trace").read_text().splitlines()


@pytest.mark.parametrize("name", CASES)
def test_the_oscillators_after_each_tick_are_the_original_librarys(name):
    runner = SongRunner(case_file(name, ".bin").read_bytes())
    oscillators = runner.state.numpy["player"]["oscillators"]
    taken = 0
    for line in case_file(name, ".ticks").read_text().splitlines():
        _, samples, *expected = line.split()
        taken += len(runner.take(int(samples) - taken))
        assert taken == int(samples)
        if expected == ["end"]:
            assert not runner.take(1)
            break
        increments = [*(oscillators["increment"][:3] >> atm.EXTRA_BITS), oscillators["shift"][3]]
        found = np.column_stack([increments, oscillators["volume"]]).ravel()
        assert found.tolist() == list(map(int, expected[:8])), line


@pytest.mark.parametrize(
    ("tracks", "once", "twice"),
    [
        (["05 a9 9f"], 10, 10),
        (["05 a9 fc01"], 10, 20),  # a track that calls itself
        (["a4 fc02", "05 a9 fc02"], 15, 25),  # an introduction, then such a track
        (["9e01000000 05 a9 9f"], 10, 21),  # a restart takes channel 0 one more tick
        (["9e02000000 a4 9f", "05 a9 9f"], 16, 27),  # an introduction, then the repeat point
        (["fd0202 9f", "05 a9 fe"], 30, 30),
    ],
)
def test_a_song_ends_when_it_has_gone_round(tracks, once, twice):
    data = song_of(*tracks)
    assert (length_in_ticks(data), length_in_ticks(data, 2)) == (once, twice)


def test_the_longest_loop_is_the_songs_length():
    assert length_in_ticks(song_of("a3 fc01", "bd fc02", entries=(1, 2, 0, 0))) == 30


@pytest.mark.parametrize(
    ("name", "tempo", "ticks"), [("bassFun", 28, 512), ("questTheme", 34, 1024)]
)
def test_published_loops_have_the_length_their_authors_state(name, tempo, ticks):
    samples = SongRunner(read_song(case_file(name, ".h")).data, loops=1).take(10**6)
    assert len(samples) / (atm.RATE_HZ // tempo) == pytest.approx(ticks, abs=1.5)


def test_a_long_delay_or_data_block_of_two_bytes_follows_the_manual():
    assert length_in_ticks(song_of("e08102 9f")) == 130 + 65
    assert length_in_ticks(song_of("ff8100" + "a0" * 128 + "a2 9f")) == 3


def test_a_note_outside_the_table_stands_still():
    assert set(SongRunner(song_of("4c7f 4014 3f a3 9f")).take(TICK)[1:]) == {128 + 20}


def test_notes_and_drum_hits_reach_the_journal():
    runner = SongRunner(
        song_of("4020 19 a1 1b a1 9f", "41f8 4020 a1 4020 a1 9f", entries=(1, 0, 0, 2))
    )
    runner.take(10 * TICK)
    starts = notices(runner, Notice.START)
    assert starts[["lane", "key"]].tolist() == [(0, 60), (3, -1), (0, 62), (3, -1)]
    assert len(notices(runner, Notice.END)) == 4


@pytest.mark.parametrize(
    ("tracks", "fault"),
    [
        (["fc09"], atm.NO_TRACK),
        (["a0 40"], atm.PAST_END),
        (["e0ffffffff"], atm.PAST_END),
        (["a0 fc02", "fc01"], atm.TOO_DEEP),
        (["05 fc01"], atm.NO_DELAY),
    ],
)
def test_a_fault_stops_only_its_channel(tracks, fault):
    healthy = "4020 19 b3 9f"
    alone = SongRunner(song_of(healthy, entries=(0, 1, 0, 0))).take(30 * TICK)
    renumbered = [text.replace("fc02", "fc03").replace("fc01", "fc02") for text in tracks]
    runner = SongRunner(song_of(healthy, *renumbered, entries=(2, 1, 0, 0)))
    assert runner.take(30 * TICK) == alone
    assert notices(runner, Notice.FAULT)[["lane", "key"]].tolist() == [(0, fault)]


def test_the_trace_warns_of_faults_beside_its_lines(tmp_path, capsys):
    (tmp_path / "stuck.bin").write_bytes(song_of("05 fc01"))
    assert len(list(trace(atm.ENGINE, tmp_path / "stuck.bin", SongOptions(), 5000))) == 1
    assert "loops with no delay" in capsys.readouterr().err


BYTE = st.integers(0, 255)
TRACK = st.integers(0, 4)
COMMAND = st.one_of(
    st.tuples(st.integers(0, atm.CUT_OFF), BYTE, BYTE),
    st.tuples(st.integers(0xA0, 0xA3)),
    st.tuples(st.just(atm.GOTO), TRACK),
    st.tuples(st.just(atm.REPEAT), st.integers(0, 3), TRACK),
    st.tuples(st.just(atm.GOTO_ADV), TRACK, TRACK, TRACK, TRACK),
    st.tuples(st.sampled_from([atm.RETURN, atm.STOP_CHAN, atm.LONG_DELAY, atm.DATA])),
).map(bytes)
SONGS = st.builds(
    lambda tracks, entries: song_of(*(b"\x9d\xff" + track for track in tracks), entries=entries),
    st.lists(st.lists(COMMAND, max_size=12).map(b"".join), min_size=3, max_size=4),
    st.tuples(TRACK, TRACK, TRACK, TRACK),
)


def run_checked(data):
    escaped = []
    hook, sys.unraisablehook = sys.unraisablehook, escaped.append
    try:
        runner = SongRunner(data, checked=True)
        samples = runner.take(20_000)
    finally:
        sys.unraisablehook = hook
    assert not escaped
    assert len(samples) == 20_000 or not runner.rack.numpy["song"]["sounding"]
    return runner


@settings(max_examples=200)
@given(SONGS)
def test_random_songs_stay_in_bounds_and_every_fault_was_foreseen(data):
    stopped = set(notices(run_checked(data), Notice.FAULT)["lane"])
    warnings = "".join(Flow(data, Layout.of(data)).warnings)
    assert all(f"channel {channel} is stopped" in warnings for channel in stopped)


@given(st.binary(max_size=60) | st.binary(max_size=200).map(song_of))
def test_random_bytes_stay_in_bounds(data):
    run_checked(data)
