"""Panic, resets and the ends of files leave nothing sounding, and the next file starts afresh."""

import random
import shutil

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.host.transport import Motion, Transport
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Call
from tests.support.playing import RESETS, write_midi
from tests.support.reference import CASES, OWN, ROOT
from tests.support.sound import RATE, note_of, rms

ON, OFF = [0x90, 60, 100], [0x80, 60, 0]
GAME = ROOT / "examples/handymusic/game.yaml"
SONGS = [GAME, OWN / "beeper/pytha/waves.asm", OWN / "atmlib/12_song_repeat.h"]
SILENT = 1e-5


@pytest.fixture
def sampler(player, tmp_path):
    """A looping song with a sample of 100 s, which channel 1 plays too."""
    shutil.copytree(CASES / "endless-song", tmp_path, dirs_exist_ok=True)
    (tmp_path / "long.raw").write_bytes(bytes([100] * 4 + [156] * 4) * 100_000)
    (tmp_path / "rest.sass").write_text("T 9\n{\nloop -1\nwait 60\nendloop\n}\n")
    project = "music: {instruments: i.sass, tracks: [rest.sass]}\nsamples: [long.raw]"
    (tmp_path / "song.yaml").write_text(project)
    synth = player(
        "channels: {1: {role: sfx, keys: {60: lynx/long, 61: lynx/gated}}}",
        "presets: {lynx/long: {sample: long.raw}, lynx/gated: {extends: long, one_shot: false}}",
    )
    synth.load(tmp_path / "song.yaml", loops=0)
    synth.play_music()
    return synth


def is_silent_soon(synth):
    synth.render(0.5)
    return rms(synth.render(0.1)) < SILENT


ENDINGS = {
    "panic": lambda synth: synth.core.post(EventKind.PANIC),
    "System Reset": lambda synth: synth.send([0xFF]),
    "stop": lambda synth: synth.stop_all(),
    "another song": lambda synth: synth.load(SONGS[1]),
}


@pytest.mark.parametrize("paused", [False, True])
@pytest.mark.parametrize("ending", ENDINGS)
def test_a_songs_sample_is_ended_by(sampler, ending, paused):
    sampler.play_sample(0)
    assert not is_silent_soon(sampler)
    if paused:
        sampler.pause()
    ENDINGS[ending](sampler)
    assert is_silent_soon(sampler) and sampler.state.finished_at is not None


def test_the_drivers_own_stop_all_leaves_a_sample_playing(sampler):
    sampler.play_sample(0)
    sampler.core.post(EventKind.CALL, Call.STOP_ALL)
    assert not is_silent_soon(sampler)


@pytest.mark.parametrize(("key", "ending"), [(60, [0xB0, 120, 0]), (61, [0x80, 61, 0])])
def test_a_banks_sample_on_the_songs_chip_ends_as_a_live_one_does(sampler, key, ending):
    sampler.note_on(key)
    assert not is_silent_soon(sampler) and sampler.state.voices == 0
    sampler.send(ending)
    assert is_silent_soon(sampler)


@pytest.mark.parametrize("name", ["ended", "game"])
def test_a_note_that_a_looping_song_has_lost_hold_of_ends_too(name):
    synth = Synth()
    synth.load(CASES / "endless-song" / f"{name}.yaml")
    synth.play_music()
    assert rms(synth.render(1)) > 0.01
    synth.render(5.5)
    assert not synth.render(0.1).any()


def test_so_does_one_that_stopping_the_music_leaves():
    synth = Synth()
    synth.load(CASES / "endless-song/ended.yaml", loops=1000)
    synth.play_music()
    synth.render(2)
    synth.stop_music()
    synth.render(5.5)
    assert not synth.render(0.1).any()


def random_track(rng, depth=0):
    lines = []
    for _ in range(rng.randint(1, 4)):
        choices = ["c.4 5", "e.3 9", "rest 4", "wait 7", f"priority {rng.choice([50, 100, 200])}"]
        if depth < 2 and rng.random() < 0.3:
            body = random_track(rng, depth + 1)
            lines += [f"loop {rng.choice([-1, 2])}", *body, "wait 1", "endloop"]
        else:
            lines.append(rng.choice(choices))
    return lines


@pytest.mark.parametrize("seed", range(20))
def test_any_song_of_endless_instruments_ends(tmp_path, seed):
    rng = random.Random(seed)
    shutil.copy(CASES / "endless-song/i.sass", tmp_path)
    names = [f"{number}.sass" for number in range(rng.randint(1, 4))]
    for name in names:
        body = "\n".join(random_track(rng))
        (tmp_path / name).write_text(
            f"T{name[0]} 100\n{{\npan $FF\nusing Organ\nc.3 2\n{body}\nend\n}}\n"
        )
    (tmp_path / "a.yaml").write_text(f"music: {{instruments: i.sass, tracks: {names}}}")
    synth = Synth(rate=22_050)
    synth.load(tmp_path / "a.yaml", loops=2)
    synth.play_music()
    assert synth.render(20).any() and not synth.render(0.1).any()


def test_notes_after_all_notes_off_end_at_their_own_key_ups(square):
    square.load(CASES / "drone-after-reset/1.mid")
    sound = square.render()
    heard = [rms(sound[round(at * RATE) :][:4800]) > SILENT for at in (1.2, 2, 2.8, 3.2, 4, 4.8)]
    assert heard == [True, False, False, True, False, False]


CLOSERS = {
    **{f"CC {number}": [[0xB0, number, 0]] for number in (120, 123, 124, 125, 126, 127)},
    **{name: [list(bytes.fromhex(text))] for name, text in RESETS.items() if text != "FF"},
    "sweep": [[0x80, key, 0] for key in range(128)],
    "piano's sweep": [[0x90, key, 0] for key in range(108, 20, -1)],
    "MPE zone": [[0xBF, 101, 0], [0xBF, 100, 6], [0xBF, 6, 15]],
}


def held_at(synth, path, *times):
    synth.load(path)
    found = []
    for seconds in np.diff([0, *times]):
        synth.render(seconds)
        found.append(bool(synth.held()))
    return found


@pytest.mark.parametrize("closer", CLOSERS)
def test_nothing_pairs_across(square, tmp_path, closer):
    closing = [(0.2, message) for message in CLOSERS[closer]]
    later = [(1, ON), (1.5, OFF), (2, ON), (2.1, ON), (2.2, OFF), (2.5, OFF), (4, OFF)]
    path = write_midi(tmp_path / "a.mid", (0, ON), *closing, *later)
    assert held_at(square, path, 0.5, 1.2, 1.7, 2.4, 2.7) == [False, True, False, True, False]


@pytest.mark.parametrize("step_seconds", [0, 0.005])
def test_a_closing_sweep_is_no_notes_key_up(square, tmp_path, step_seconds):
    sweep = [(3 + key * step_seconds, [0x80, key, 0]) for key in range(128)]
    lacking = write_midi(tmp_path / "a.mid", (0, ON), (0.1, ON), (0.5, OFF), *sweep)
    assert held_at(square, lacking, 0.4, 0.6) == [True, False]
    whole = write_midi(tmp_path / "b.mid", (0, ON), (0.1, ON), (0.5, OFF), (3, OFF), *sweep)
    assert held_at(square, whole, 2.9, 3.01) == [True, False]


@pytest.fixture
def tune(tmp_path):
    notes = (0, ON), (0, [0x99, 36, 100]), (0.3, OFF)
    return write_midi(tmp_path / "tune.mid", *notes)


@pytest.mark.parametrize("earlier", ["faded", *SONGS], ids=lambda each: str(each)[-8:])
def test_a_file_sounds_the_same_whatever_was_loaded_before(tmp_path, tune, earlier):
    fresh, used = Synth(), Synth()
    if earlier == "faded":
        settings = [0xC0, 40], [0xB0, 64, 127], [0x91, 50, 99], [0xE0, 0, 0], [0xB0, 7, 0]
        used.load(write_midi(tmp_path / "faded.mid", *((0, each) for each in settings), end=99))
    else:
        used.load(earlier, loops=0)
        used.play_music()
    assert used.render(0.2).any()
    fresh.render(0.2)
    for synth in (fresh, used):
        synth.load(tune)
    after_the_cut = slice(4800, None)
    assert used.render(1)[after_the_cut] == pytest.approx(fresh.render(1)[after_the_cut], abs=1e-6)


def test_a_song_stops_the_midi_file_before_it(square, tmp_path):
    square.load(write_midi(tmp_path / "a.mid", (0, ON), (99, OFF)))
    square.render(0.1)
    square.load(GAME)
    assert is_silent_soon(square)


def test_a_preset_chosen_by_name_and_a_loaded_song_outlast_later_files(tune):
    synth = Synth()
    synth.load(GAME)
    synth.load(tune)
    synth.select("lynx/square")
    synth.send([0xB9, 7, 0])
    synth.load(tune)
    assert note_of(synth.render(0.3)[-4800:]) == pytest.approx(60, abs=0.02)
    synth.render()
    synth.play_music()
    assert rms(synth.render(1)) > 0.01


@pytest.mark.parametrize("song", SONGS, ids=lambda path: path.suffix)
def test_the_engine_says_whether_music_is_on_whoever_started_it(player, song):
    synth = player("channels: {1: {key_calls: {1: play_music, 2: stop_music, 3: pause}}}")
    transport = Transport(synth.core)
    synth.load(song)
    steps = [(1, Motion.PLAYING), (2, Motion.STOPPED), (1, Motion.PLAYING), (3, Motion.PAUSED)]
    for key, motion in steps:
        synth.note_on(key)
        synth.render(0.02)
        assert transport.motion is motion
    synth.unpause()
    synth.render()
    synth.play_effect("lynx/siren")
    assert transport.motion is Motion.STOPPED
