import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from chipsynthd import ChipsynthError, Synth
from chipsynthd.arrange.patterns import Packing
from chipsynthd.converting.job import Job, prepare
from chipsynthd.formats.lynx.project import read_project
from chipsynthd.formats.writing import write_files
from chipsynthd.host.state import CoreState
from chipsynthd.model.rack import Notice
from tests.support.lynx_notes import notes_of, trace_of
from tests.support.scores import HAT, KICK, SNARE, Score, band, config_file

BANK = """version: 1
presets:
  lynx/keys:
    taps: [0, 1]
    volume: 110
    script: [{fade: 50, ticks: 10}, {fade: 0, ticks: 120}]
    release: [{fade: 0, ticks: 6}]
  lynx/singer:
    taps: [0]
    volume: 60
    tick_hz: 240
    vibrato: {cents: 30, hz: 6, delay: 24}
    release: [{fade: 0, ticks: 40}]
  lynx/minor: {taps: [0], volume: 40, arpeggio: {notes: [0, 3, 7], ticks: 4}}
  lynx/low: {taps: [1], integrate: true, volume: 30, release: [{fade: 0, ticks: 4}]}
"""
QUARTET = """channels:
  1: {preset: lynx/singer}
  2: {preset: lynx/low}
  3: {preset: lynx/keys}
  4: {preset: lynx/minor}"""


@pytest.fixture
def convert(tmp_path):
    def converted(score, config="", output="song.mus", **flags):
        (bank := tmp_path / "bank.yaml").write_text(BANK)
        config = config if config == "authentic" else config_file(tmp_path, config)
        job = Job(
            score.save(tmp_path / "song.mid"),
            f"{tmp_path}/{output}",
            "lynx",
            config=config,
            bank=[bank],
            **flags,
        )
        return prepare(job)

    return converted


def test_a_piece_for_four_parts_is_in_time_and_in_tune_and_no_key_up_gets_louder(convert):
    rng, score, written = random.Random(4), Score(133), []
    for channel, lowest in ((1, 64), (2, 33), (3, 50), (4, 55)):
        beat = 0
        while beat < 48:
            step, key = rng.choice([0.25, 0.5, 1, 2, 3]), lowest + rng.randrange(20)
            held = step * rng.choice([0.5, 0.75, 1])
            score.note(beat, channel, key, held)
            written.append((channel, beat * 3600 / 133, held * 3600 / 133, key))
            beat += step
    conversion = convert(score, QUARTET)
    channels = notes_of(conversion.song, 1500)
    assert sum(map(len, channels)) == len(written)
    for part in conversion.summary()["parts"]:
        [lane], channel = part["lanes"], part["channel"]
        assert (part["dropped"], part["moved"]) == (0, 0)
        own = [each[1:] for each in written if each[0] == channel]
        worst = 0
        for note, (tick, held, key) in zip(channels[lane], own, strict=True):
            assert abs(note.tick - tick) <= 1 and abs(note.tick + 1 - tick) <= 1.03
            cents = 100 * (np.array(note.pitches[: int(held) - 1]) - key)
            if channel == 4:
                cents -= 100 * np.resize(np.repeat([0, 3, 7], 4), len(cents))
            if channel == 1:
                assert abs(cents[:5]).max() <= 15 and abs(cents).max() <= 30 + 25
                assert held < 30 or np.ptp(cents) > 30
            else:
                worst = max(worst, abs(cents).max())
            before = note.volumes[int(held) - 2]
            assert max(note.volumes[int(held) - 2 :]) <= max(before * 10 ** (3 / 20), 1)
        assert worst <= min(25 if channel == 4 else 15, part["worst_cents"] + 0.5)


def repetitive(rng):
    score = Score(rng.choice([90, 120, 150]))
    bars = [[rng.choice([None, *range(48, 60)]) for _ in range(4)] for _ in range(4)]
    for channel in (1, 2, 3):
        phrases = [
            [k for _ in range(2) for k in rng.choice(bars) * rng.randint(1, 2)] for _ in "ab"
        ]
        keys = [key for _ in range(6) for key in rng.choice(phrases) * rng.randint(1, 2)][:96]
        score.line(channel, keys, step=0.25, gate=rng.choice([0.5, 1]))
        for beat in range(0, 24, 4):
            score.send(beat, channel, "program_change", program=rng.choice([0, 0, 80]))
            score.control(beat, channel, 10, rng.choice([0, 64, 64]))
    score.line(10, [KICK, HAT, SNARE, HAT] * 24, step=0.25)
    return score.meta(rng.randrange(8), "marker", text="loopStart") if rng.random() < 0.7 else score


@pytest.mark.parametrize("seed", range(8))
def test_packed_and_unpacked_songs_give_the_same_trace(seed, convert, monkeypatch):
    score = repetitive(random.Random(seed))
    packed = convert(score, max_bytes=20_000)
    monkeypatch.setattr(
        "chipsynthd.formats.lynx.writer.tracks.find_patterns",
        lambda tracks, _: Packing(tuple(map(tuple, tracks)), ()),
    )
    flat = convert(score, max_bytes=20_000)
    assert packed.summary()["bytes"] < 0.8 * flat.summary()["bytes"]
    assert trace_of(packed.song, 2200) == trace_of(flat.song, 2200)


@pytest.mark.parametrize("flags", [{}, {"tick_hz": 75, "base": 0x4000, "loop": True}])
def test_the_folder_compiles_to_the_block(flags, convert, tmp_path):
    title = 'A }\n{ "tune" ; é'
    [(_, block)] = convert(band(), title=title, **flags).files
    folder = convert(band(), output="project/", title=title, **flags)
    write_files(folder.files, print)
    project = read_project(tmp_path / "project" / "song.yaml")
    assert (project.songs[0].memory.data, project.warnings) == (block, [])
    assert project.tick_hz == flags.get("tick_hz", 60)
    assert len(block) == folder.summary()["bytes"]
    assert 0 < len(block) - sum(part["bytes"] for part in folder.summary()["parts"]) < 60
    assert (
        (tmp_path / "project" / "song-track0.sass").read_text().startswith('; A } { "tune" ; e\n')
    )


def test_the_loop_comes_round_on_time_with_the_note_that_is_held_into_it(convert):
    score = Score(120).line(1, [60, 62, 64, 65, 67, 69], gate=0.5).note(1, 2, 40, 2)
    score.meta(2, "marker", text="loopStart").meta(6, "marker", text="loopEnd")
    tune, bass, *_ = notes_of(convert(score, preset="lynx/square").song, 420)
    assert [note.tick for note in tune] == [*range(0, 420, 30)]
    assert [round(note.pitches[0]) for note in tune] == [60, 62, *[64, 65, 67, 69] * 3]
    assert [note.tick for note in bass] == [30, 60, 180, 300]


def test_a_song_without_markers_ends_in_silence(convert):
    [note], *_ = notes_of(convert(Score().note(0, 1, 60, 2), preset="lynx/square").song, 600)
    assert 58 <= len(note.volumes) < 90


def test_very_long_notes_and_rests_keep_their_lengths(convert):
    score = Score(60).note(0, 1, 60, 6.5).note(0, 10, KICK).note(7, 10, KICK).note(1200, 1, 62)
    song = convert(score, "channels: {1: {preset: lynx/square}}").song
    tune, _, drums, _ = notes_of(song, 500)
    assert (len(tune[0].volumes), [hit.tick for hit in drums]) == (approx(390, abs=12), [0, 420])
    assert song.seconds == approx(1201, abs=0.02)


def test_velocity_and_pan_go_into_the_tracks_pan_and_volume_into_the_instrument(convert):
    score = Score().note(0, 1, 72, velocity=127).note(1, 1, 72, velocity=90)
    score.control(2, 1, 10, 127).note(2, 1, 72, velocity=107)
    score.control(0, 2, 7, 50).note(0, 2, 40, velocity=127)
    tune, bass, *_ = notes_of(convert(score, preset="lynx/square").song, 120)
    assert [note.pan for note in tune] == [0xFF, 0x88, 0x0F]
    assert bass[0].volumes[5] / tune[0].volumes[5] == approx(0.25, abs=0.03)


def test_bends_and_chords_are_played(convert):
    score = (
        Score().note(0, 1, 72, 2).send(1, 1, "pitchwheel", pitch=8191).line(2, [(60, 64, 67)], 2)
    )
    channels = notes_of(convert(score, preset="lynx/square", arpeggios=True).song, 70)
    chord, bent = sorted((notes[0].pitches for notes in channels if notes), key=min)
    assert (bent[25], bent[35]) == (approx(72, abs=0.15), approx(74, abs=0.15))
    assert chord[:12] == approx(np.repeat([60, 64, 67, 60], 3), abs=0.25)


def test_under_the_authentic_config_the_game_gets_what_was_played(convert, tmp_path):
    conversion = convert(band(bars=4, bpm=131), "authentic", max_bytes=20_000)
    synth = Synth("authentic")
    synth.load(tmp_path / "song.mid")
    synth.render(9)
    state, played = CoreState(synth._core.state.memory), [[], [], [], []]
    for start in state.happenings(Notice.START):
        played[start.entry.lane].append(start.entry.frame // 800)
    assert state.steals and state.drops
    # A note that loses its channel within its first, silent tick was never heard.
    heard = [[a for a, b in zip(t, [*t[1:], 1e9], strict=False) if b - a > 1] for t in played]
    assert [[note.tick for note in notes] for notes in notes_of(conversion.song, 540)] == heard


def test_a_track_has_its_channels_priority(convert):
    config = "channels: {1: {pin: 3, priority: 33}, 2: {pin: 1, priority: 210}}"
    [(_, block)] = convert(Score().note(0, 1, 60).note(0, 2, 40), config).files
    assert list(block[:4]) == [0, 210, 0, 33]


def test_a_sample_is_cued_and_written_beside_the_block(convert, tmp_path):
    (tmp_path / "hit.raw").write_bytes(sample := bytes(range(200)) * 8)
    (tmp_path / "more.yaml").write_text("version: 1\npresets: {lynx/hit: {sample: hit.raw}}")
    config = "banks: [more.yaml]\nchannels: {2: {preset: lynx/hit}}"
    conversion = convert(Score().line(1, [72] * 8, step=0.25).note(0.4, 2, 60), config)
    assert [(Path(o.path).name, data) for o, data in conversion.files[1:]] == [
        ("song-sample0.raw", sample)
    ]
    assert "holds no samples" in str(conversion.warnings[0])
    assert [(p["kept"], p["dropped"]) for p in conversion.summary()["parts"]] == [(6, 2), (1, 0)]


def test_more_instruments_than_the_driver_takes_are_refused(convert, tmp_path):
    presets = "".join(f"  lynx/p{n}: {{taps: [0, 3, 5, 11], seed: {n}}}\n" for n in range(260))
    (tmp_path / "many.yaml").write_text(f"version: 1\npresets:\n{presets}")
    score = Score()
    for n in range(260):
        score.control(n / 4, 1, 0, 70 + n // 128).send(n / 4, 1, "program_change", program=n % 128)
        score.note(n / 4, 1, 60, 0.2)
    with pytest.raises(ChipsynthError, match=r"has 260 instruments, .* takes 256; the first 16 of"):
        convert(score, "banks: [many.yaml]", max_bytes=40_000)
