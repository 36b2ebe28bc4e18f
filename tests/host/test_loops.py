"""MIDI files that loop, start part of the way in, or go on with a new core."""

import random

import mido
import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.midifile import read_midi
from chipsynthd.host.scenes import capture, gestures
from chipsynthd.host.transport import Transport
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.rack import Notice
from tests.support.playing import RESETS, write_midi
from tests.support.reference import CASES
from tests.support.sound import RATE, note_of

ON, OFF = [0x90, 60, 100], [0x80, 60, 0]
START, END = (mido.MetaMessage("marker", text=text) for text in ("loopStart", "loopEnd"))


@pytest.fixture(scope="module")
def setup():
    return load_setup(None, [], None, user_files=False)


@pytest.fixture
def file(tmp_path):
    return lambda *timed, end=None: write_midi(tmp_path / "a.mid", *timed, end=end)


def strikes(synth):
    return [
        (each.entry.frame / RATE, each.entry.key) for each in synth.state.happenings(Notice.START)
    ]


@pytest.mark.parametrize(("name", "first", "looped"), [("1", 60, 64), ("2", 55, 62)])
def test_the_introduction_plays_once_and_the_loop_three_times(square, name, first, looped):
    square.load(CASES / f"midi-loops/{name}.mid", loops=3)
    assert len(square.render()) / RATE == pytest.approx(2, abs=0.06)
    assert strikes(square) == [(0, first), (0.5, looped), (1, looped), (1.5, looped)]


def test_a_file_with_no_markers_loops_whole_and_what_follows_a_loop_comes_last(square, file):
    square.load(file((0, ON), (0.1, OFF), end=0.25), loops=2)
    square.render(1)
    square.load(file((0, ON), (0.25, END), (0.25, [0x90, 72, 9]), end=0.5), loops=2)
    square.render(1)
    assert strikes(square) == [(0, 60), (0.25, 60), (1, 60), (1.25, 60), (1.5, 72)]


@pytest.mark.parametrize(
    ("marks", "span"),
    [
        ([(1, "Loop Start"), (2, "LOOP_END")], (1, 2)),
        ([(1, "["), (2, "]")], (1, 2)),
        ([(1, "loopStart")], (1, 3)),
        ([(2, "loopEnd")], (0, 2)),
        ([(1, "Loop of fifths")], (0, 3)),
        ([(1, 116), (2, 117)], (1, 2)),
        ([(1, 110), (2, 111)], (1, 2)),
        ([(1, 111), (2, "loopStart")], (2, 3)),
    ],
)
def test_how_a_loop_is_marked(file, marks, span):
    def message(mark):
        return mido.MetaMessage("marker", text=mark) if isinstance(mark, str) else [0xB0, mark, 0]

    score = read_midi(file(*((time, message(mark)) for time, mark in marks), end=3))
    assert score.loop[:2] == span and not score.warnings


def test_markers_in_the_wrong_order_are_reported_and_a_file_of_no_length_ends(square, file):
    score = read_midi(file((1, END), (2, START), end=3))
    assert score.loop[:2] == (0, 3) and "loop markers are ignored" in str(score.warnings[0])
    square.load(file((0, ON), (0, OFF)), loops=0)
    square.render(0.5)
    assert square.state.finished_at is not None


def test_a_loop_does_not_drift(player, file):
    synth = player(preset="lynx/square", rate=22_050)
    synth.load(file((0, ON), (0.005, OFF), end=0.0125), loops=0)  # 275.625 frames
    synth.render(2.499)
    frames = [each.entry.frame for each in synth.state.happenings(Notice.START)]
    assert frames == pytest.approx(np.arange(200) * 275.625, abs=0.5)


def test_at_the_seam_keys_and_pedals_come_up_but_a_drone_goes_on(square, file):
    late = (
        (0.3, [0x91, 67, 99]),
        (0.3, [0xB2, 64, 127]),
        (0.3, [0x92, 72, 99]),
        (0.4, [0x82, 72, 0]),
    )
    square.load(file((0, ON), (0.1, START), *late, (0.5, END), (0.6, OFF)), loops=2)
    square.render(0.49)
    assert square.held() == [60, 67, 72]
    square.render(0.1)
    assert square.held() == [60]


def test_the_seam_leaves_the_settings_of_someone_who_plays_along(square, file):
    square.load(file((0, ON), (0.1, [0xB0, 7, 20]), (0.2, OFF), end=0.25), loops=2)
    square.select("pytha/square")
    square.control(10, 0)
    square.render(0.3)
    assert square.sounding_presets() == ["pytha/square"]
    controllers = square.state.core.parts[0].controls.controllers
    assert (controllers[7], controllers[10]) == (100, 0)


def random_messages(rng, is_plain):
    channel, value = rng.choice([0, 1, 9]), rng.choice([0, 1, 70, 127])
    control = 0xB0 + channel
    plain = [
        [[control, rng.choice([1, 7, 10, 11, 20, 64, 65, 66, 67, 74, 91, 121, 126, 127]), value]],
        [[control, rng.choice([1, 7, 74]), value]],
        [[0xC0 + channel, value]],
        [[0xE0 + channel, 0, value]],
        [[0xD0 + channel, value]],
        [[control, 101, 0], [control, 100, rng.randrange(3)], [control, 6, value]],
        [[control, rng.choice([6, 38]), value]],
        [[control, 0, rng.randrange(3)]],
        [[0x90 + channel, rng.choice([60, 62]), 99]],
    ]
    others = [
        [bytes.fromhex(RESETS[rng.choice(["GM", "GS", "XG"])])],
        [[0xF0, 0x7F, 0x7F, 4, 1, 0, value, 0xF7]],
        [[control, 0, rng.choice([120, 121, 127])], [0xC0 + channel, 0]],
    ]
    return rng.choice(plain if is_plain or rng.random() < 0.8 else others)


def random_file(file, seed):
    """An introduction of 0.05 s, and a loop that is as long and begins with a note."""
    rng = random.Random(seed)
    intro, loop = (
        [(at + 0.002 * n, each) for n in range(20) for each in random_messages(rng, seed % 2)]
        for at in (0, 0.055)
    )
    return file(*intro, (0.05, START), (0.05, [0x93, 50, 99]), *loop, (0.1, END))


def settings(synth, setup):
    pedals = [list(part.controls.controllers[64:68]) for part in synth._core.state.core.parts[:16]]
    state = synth._core.state
    return (
        capture(state, setup),
        list(gestures(state)),
        np.greater(pedals, 63).tolist(),
    )


@pytest.fixture(scope="module")
def synth():
    return Synth()


@pytest.mark.parametrize("seed", range(40))
def test_every_round_and_every_way_in_finds_the_same_settings(synth, setup, file, seed):
    path, found = random_file(file, seed), []
    synth.load(path, loops=3)
    for seconds in (0.052, 0.05, 0.05):
        synth.render(seconds)
        found.append(settings(synth, setup))
    assert found[1] == found[0] and found[2] == found[0]
    synth.render(0.036)
    played = settings(synth, setup)
    synth.load(path, loops=3, start=0.1878)
    synth.render(0.0002)
    assert settings(synth, setup) == played


def test_a_late_start_sounds_held_notes_but_no_old_drum(player, file):
    synth = player()
    setting = (0, [0xC0, 80]), (0, [0xE0, 127, 127])
    notes = (0, [0x90, 50, 99]), (0, [0x99, 49, 99]), (0.5, [0x80, 50, 0]), (0.5, ON), (3, OFF)
    synth.load(file(*setting, *notes), start=1)
    sound = synth.render()
    assert strikes(synth) == [(0, 60)]
    assert note_of(sound[4800:9600]) == pytest.approx(62, abs=0.05)
    assert 2 <= len(sound) / RATE < 2.5


@pytest.mark.parametrize("start", [2, -1, float("nan"), "1"])
def test_a_start_that_is_not_in_the_file_is_refused(square, start):
    with pytest.raises(ChipsynthError, match="start"):
        square.load(CASES / "midi-loops/1.mid", loops=3, start=start)


@pytest.mark.parametrize("played", [0.45, 0.95, 1.45])
def test_a_new_core_goes_on_in_the_same_round(player, setup, played):
    old, new = player(), player()
    old.load(CASES / "midi-loops/1.mid", loops=3)
    old.render(played)
    Transport(new.core, old._transport.piece, 3).restore(old._transport.save(setup))
    new.render(3)
    due = [time - played for time in (0.5, 1, 1.5) if time > played]
    assert [time for time, _ in strikes(new)] == pytest.approx(due)


def test_looping_does_not_depend_on_the_block_size(player, file):
    sounds = []
    for block in (37, 4096):
        synth = player()
        synth.load(random_file(file, 1), loops=4, start=0.06)
        sounds.append(synth.core.render(RATE // 4, block))
    assert sounds[0].any() and np.array_equal(*sounds)
