"""Written songs, played by the real player."""

import random
from dataclasses import replace

import numpy as np
import pytest

from chipsynthd.arrange.performance import Move, Vibrato
from chipsynthd.arrange.thrift import LADDER
from chipsynthd.formats.atmlib.fields import PRESET_FIELDS
from chipsynthd.formats.atmlib.preset import compile_preset
from chipsynthd.formats.atmlib.writer.song import write
from chipsynthd.formats.yaml import parse_yaml
from chipsynthd.model import atmlib as atm
from chipsynthd.model.setup import Preset
from chipsynthd.tracing.atmlib import SongRunner
from tests.support.atmlib_writing import ORDER, arranged, heard, note, written
from tests.support.factory import PRESETS
from tests.support.sound import note_of

PULSE, SQUARE, TRIANGLE, NOISE = range(4)
SHARP = 0.19
UNRULY = {
    "rises": "{volume_slide: 5, release: {volume_slide: 9, wait: 40}}",
    "creeps": "{volume: 0, volume_slide: {step: 40, ticks: 9}}",
    "dips": "{volume: 20, tremolo: {depth: 30, ticks: 3}, volume_slide: {step: -1, ticks: 5}}",
    "pumps": "{tremolo: 4, script: {loop: forever, steps: "
    "[{volume: 250, wait: 7}, {volume: 9, wait: 3}]}}",
    "endless": "{volume: 255, release: {loop: forever, steps: [{transposition: 0, wait: 2}]}}",
    "climbs": "{glissando: up, arpeggio: [15, 29], volume_slide: {step: -9, ticks: 64}}",
    "wide": "{script: [{transposition: -24, wait: 2}, {transposition: 38, pitch_slide: -128}]}",
    "mute": "volume: 0",
}


def preset_of(name, text, oscillator):
    values = parse_yaml(text, PRESET_FIELDS)
    values["oscillator"] = oscillator
    return Preset(f"atmlib/{name}", "atmlib", 0, 0, compile_preset(values, []))


ALL = {name: each for name, each in PRESETS.items() if each.engine == "atmlib" and each.sound}
for name, text in UNRULY.items():
    ALL[f"atmlib/{name}"] = preset_of(name, text, "square")
    ALL[f"atmlib/{name}-noise"] = preset_of(f"{name}-noise", text, "noise")


def random_note(dice, lane, start, end):
    is_noise = lane == NOISE
    names = [name for name in ALL if (ALL[name].sound.lanes == 1 << NOISE) == is_noise]
    times = sorted(dice.uniform(0, end - start) for _ in range(dice.choice([0, 0, 1, 9])))
    cents = [0, 35, -200, 700, -1250, 3000]
    return note(
        start,
        end,
        dice.choice([0, 127, dice.uniform(20, 110), dice.randint(40, 90)]),
        dice.choice(names).removeprefix("atmlib/"),
        gain_db=dice.choice([0, 0, -6, -60, 3]),
        one_shot=dice.random() < 0.2,
        moves=tuple(Move(at, dice.choice(cents), dice.uniform(-20, 0)) for at in times),
        vibrato=dice.choice([None, None, Vibrato(dice.choice([20, 900]), 6, 0.1)]),
        chord=dice.choice([(), (), (4, 7), (12,), (15, 30), (19, 40)]),
    )


def random_arrangement(dice):
    """Each lane plays a few bars in any order, so that there are repeats to find."""
    lanes = {}
    for lane in dice.sample(range(4), dice.choice([1, 4, 4, 4])):
        bars = []
        for _ in range(2):
            starts = sorted(dice.sample(range(16), dice.randint(1, 5)))
            spans = zip(starts, [*starts[1:], 16], strict=True)
            bars.append(
                [random_note(dice, lane, a / 16, dice.randint(a + 1, b) / 16) for a, b in spans]
            )
        lanes[lane] = [
            each._replace(start=each.start + bar, end=each.end + bar)
            for bar in range(5)
            for each in dice.choice(bars)
        ]
    return arranged(lanes, 5, dice.choice([None, 0, 1, 1.3]), 0.25, ALL)


@pytest.mark.parametrize("seed", range(16))
def test_no_song_wraps_and_packing_changes_no_sample(seed):
    dice = random.Random(seed)
    arrangement, thrift = random_arrangement(dice), dice.choice(LADDER)
    order = ORDER._replace(tick_hz=dice.choice([None, None, 3, 25, 125]))
    packed, flat = (write(arrangement, thrift, order, packs).product() for packs in (True, False))
    assert packed.song.warnings == () and len(packed.song.image) <= len(flat.song.image)
    samples = [SongRunner(each.song.image).take(12 * atm.RATE_HZ) for each in (packed, flat)]
    assert samples[0] == samples[1]
    played = heard(packed.song.image, 12 * (order.tick_hz or 50))
    assert played.volumes.sum(axis=1).max() <= 127
    assert played.increments[:, :NOISE].max() <= atm.NOTE_TABLE[-1]
    if arrangement.performance.loop_start is None:
        assert len(samples[0]) < 9.7 * atm.RATE_HZ and samples[0][-1] == 128


def test_the_mix_is_as_loud_as_it_can_be_and_keeps_its_balance():
    gains = {PULSE: 0, SQUARE: -6, TRIANGLE: 0, NOISE: 0}
    names = ("pulse", "square", "triangle", "noise")
    lanes = {lane: [note(0, 1, 60, names[lane], gain_db=db)] for lane, db in gains.items()}
    volumes = heard(written(lanes)).volumes[5]
    own = np.array([72, 63 / 2, 110, 55])
    assert 124 <= volumes.sum() <= 127
    assert volumes == pytest.approx(own * volumes.sum() / own.sum(), abs=1)
    in_turn = {PULSE: [note(0, 1, 60, "pulse")], SQUARE: [note(2, 3)]}
    assert heard(written(in_turn)).volumes.max() == 127


def test_a_stand_in_is_as_loud_on_another_oscillator():
    song = written({SQUARE: [note(0, 1)], TRIANGLE: [note(1, 2, is_stand_in=True)]})
    samples = np.frombuffer(SongRunner(song.product().song.image).take(30_000), np.uint8)
    assert samples[1000:14_000].std() == pytest.approx(samples[17_000:].std(), rel=0.03)


@pytest.mark.parametrize("thrift", [LADDER[0], LADDER[2]], ids=["exact", "even"])
@pytest.mark.parametrize("bpm", [61, 97.3, 120, 174])
def test_notes_come_on_time_and_20_cents_sharp(bpm, thrift):
    beat = 60 / bpm
    notes = [note(n * beat / 2, (n + 0.6) * beat / 2, 35 + n * 5 % 63) for n in range(63)]
    song = written({SQUARE: notes}, thrift=thrift, beat=beat)
    played = heard(song)
    ticks = np.flatnonzero(np.diff(played.volumes[:, SQUARE], prepend=0) > 0)
    wanted = np.array([each.start for each in notes])
    drift = 0.006 * wanted * thrift.even_bars
    assert (abs(played.seconds[ticks] - wanted) <= 1 / song.tick_hz + drift).all()
    cents = 100 * (played.keys(SQUARE)[ticks] - [each.pitch for each in notes])
    assert cents == pytest.approx(100 * SHARP, abs=3)
    assert [each.cents for each in song.sounded] == pytest.approx(cents)
    assert song.seconds == pytest.approx(notes[-1].end, rel=0.006)
    if thrift.even_bars:
        assert len(set(np.diff(ticks[1:56]))) == 1
    else:
        assert [each.start for each in song.sounded] == pytest.approx(played.seconds[ticks])


def test_the_samples_have_the_pitch():
    samples = SongRunner(written({SQUARE: [note(0, 1, 69)]}).product().song.image).take(15_000)
    sound = np.frombuffer(samples, np.uint8) - 128.0
    assert note_of(sound, atm.RATE_HZ) == pytest.approx(69 + SHARP, abs=0.02)


def test_the_long_first_tick_delays_nothing():
    played = heard(written({SQUARE: [note(0, 0.5), note(1, 2)]}, tempo=250))
    onsets = np.flatnonzero(np.diff(played.volumes[:, SQUARE], prepend=0) > 0)
    assert played.seconds[onsets] == pytest.approx([0, 1], abs=0.002)


def test_a_low_part_moves_up_whole():
    song = written({SQUARE: [note(n, n + 1, key) for n, key in enumerate([28, 33, 40, 45])]})
    played = heard(song)
    assert played.keys(SQUARE)[played.at([0.5, 1.5, 2.5, 3.5])].round().tolist() == [40, 45, 52, 57]
    assert [each.octaves for each in song.sounded] == [1] * 4


@pytest.mark.parametrize("loop_start", [0, 1, 1.2])
def test_every_round_of_a_loop_is_the_same(loop_start):
    lanes = {
        PULSE: [note(0, 0.9, 60, "lead"), note(1.5, 3, 64, "pulse", chord=(4, 7))],
        SQUARE: [note(0, 1), note(1.2, 2, 67), note(2, 3, 69, vibrato=Vibrato(50, 6, 0))],
        TRIANGLE: [note(0.5, 1, 40, "bass")],
        NOISE: [note(n / 2, n / 2 + 0.1, 60, "noise-tom", one_shot=True) for n in range(6)],
    }
    song = written(lanes, tempo=25, loop_start=loop_start)
    played, first, end = heard(song, 300), round(25 * loop_start), 75
    sound = np.hstack([played.volumes, (played.increments * (played.volumes > 0))[:, :NOISE]])
    assert len(sound) == 300 and sound[first:end].any()
    assert (sound[end:] == sound[first : first + 300 - end]).all()
    twice = SongRunner(song.product().song.image, loops=2).take(10 * atm.RATE_HZ)
    assert len(twice) / atm.RATE_HZ == pytest.approx(6 - loop_start, abs=0.01)


def test_a_long_rest_is_kept():
    played = heard(written({SQUARE: [note(0, 1), note(100, 101)]}, tempo=25))
    assert played.seconds[played.volumes[:, SQUARE] > 0][[24, 25]] == pytest.approx([0.96, 100])


def test_a_repeated_key_is_heard_again():
    volumes = heard(written({SQUARE: [note(0, 1), note(1, 2), note(2, 3, 62)]}, tempo=25)).volumes
    assert np.flatnonzero(volumes[:, SQUARE] == 0).tolist() == [24, 75]


@pytest.mark.parametrize("preset", ["square", "piano"])
@pytest.mark.parametrize("key", [40, 64, 90])
def test_a_bend_is_followed(preset, key):
    moves = tuple(Move(0.6 + n / 100, 5 * n, 0) for n in range(1, 31))
    bent = note(1, 2.5, key, preset, moves=moves)
    song = written({SQUARE: [note(0, 1, 50, "piano"), bent]}, tempo=50)
    played = heard(song)
    ticks = slice(played.at(1.01), played.at(2.45))
    wanted = key + np.interp(played.seconds[ticks], [1.6, 1.9], [0, 1.5])
    errors = played.keys(SQUARE)[ticks] - wanted
    assert errors == pytest.approx(SHARP, abs=0.12)
    assert errors[-1] == pytest.approx(SHARP, abs=0.05)
    assert 15 < song.sounded[1].cents < 30


def test_legato_changes_the_pitch_and_not_the_envelope():
    tied = note(0, 1, 60, "piano", moves=(Move(0.2, 700, 0, True), Move(0.6, -100, 0, True)))
    played, plain = (heard(written({SQUARE: [n]}, 50)) for n in (tied, tied._replace(moves=())))
    assert played.keys(SQUARE)[played.at([0.1, 0.3, 0.7])].round().tolist() == [60, 67, 59]
    assert played.volumes[:45] == pytest.approx(plain.volumes[:45], abs=5)


def test_a_swell_is_followed():
    swell = note(0, 1, moves=(Move(0, 0, -12), Move(0.3, 0, -6), Move(0.6, 0, 0)))
    played = heard(written({SQUARE: [swell]}))
    assert played.volumes[played.at([0.1, 0.4, 0.8]), SQUARE].tolist() == [32, 64, 127]


@pytest.mark.parametrize("key", [52, 64, 88])
def test_vibrato_is_as_deep_on_every_key_and_leaves_the_next_note_in_tune(key):
    notes = [note(0, 1.13, key, vibrato=Vibrato(50, 5, 0.2)), note(1.13, 2, 70)]
    played = heard(written({SQUARE: notes}, tempo=60))
    cents = 100 * (played.keys(SQUARE) - key - SHARP)
    assert cents[: played.at(0.2)] == pytest.approx(0, abs=3)
    swinging = cents[played.at(0.2) : played.at(1.1)]
    assert (swinging.min(), swinging.max()) == pytest.approx((-50, 50), abs=8)
    assert played.keys(SQUARE)[played.at(1.2) :] == pytest.approx(70 + SHARP, abs=0.02)


def test_a_chord_is_an_arpeggio_from_its_root():
    notes = [note(0, 0.52, chord=(4, 7)), note(0.52, 1, 62, chord=(3,)), note(1, 2, 65)]
    keys = heard(written({SQUARE: notes}, tempo=25)).keys(SQUARE).round().tolist()
    assert keys[:30] == [60, 64, 67] * 4 + [60] + [62, 65] * 6 + [65] * 5


@pytest.mark.parametrize("tempo", [40, 120, 250])
def test_a_script_and_a_release_keep_their_times_at_any_tempo(tempo):
    """It fades in 1.12 s. Let go at 0.2 s, it takes another 0.08."""
    for held, lasts in ((2, 1.12), (0.2, 0.28)):
        played = heard(written({PULSE: [note(1, 1 + held, 60, "pluck")]}, tempo))
        assert (played.volumes[:, PULSE] > 0).sum() / tempo == pytest.approx(lasts, rel=0.1)


def test_a_kick_dives_as_fast_at_a_slow_tempo():
    played = heard(written({TRIANGLE: [note(1, 1.1, 55, "kick", one_shot=True)]}, 50))
    start = np.flatnonzero(played.volumes[:, TRIANGLE])[0]
    own = heard(written({TRIANGLE: [note(1, 1.1, 55, "kick", one_shot=True)]}, 250))
    curve = own.keys(TRIANGLE)[np.flatnonzero(own.volumes[:, TRIANGLE])[0] :]
    for tick, key in enumerate(played.keys(TRIANGLE)[start : start + 4]):
        assert curve[5 * tick + 2] - 0.5 < key < curve[max(5 * tick - 2, 0)] + 0.5


def test_plainness_saves_bytes_and_says_what_it_cost():
    notes = [note(n, n + 0.4 + n / 20, 60 + n, "lead") for n in range(10)]
    songs = [written({PULSE: notes}, 60, replace(LADDER[0], plainness=each)) for each in (0, 2, 3)]
    assert songs[0].size > songs[1].size > songs[2].size
    assert songs[0].losses == {"atmlib/lead": list(PRESETS["atmlib/lead"].sound.losses)}
    assert songs[2].losses["atmlib/lead"] == [
        "its envelope is simplified",
        "its vibrato is left out",
    ]


def test_what_a_tempo_or_the_lack_of_knobs_costs_is_told():
    presets = {
        **PRESETS,
        "atmlib/square": replace(PRESETS["atmlib/square"], knobs={"speed": (1, 1)}),
    }
    names = ["music-box", "cowbell", "square", "bass"]
    notes = [note(n, n + 1, 60, name) for n, name in enumerate(names)]
    assert written({SQUARE: notes}, 50, presets=presets).losses == {
        "atmlib/music-box": ["steps that are shorter than a tick, 20 ms, are left out"],
        "atmlib/cowbell": ["its arpeggio runs at 20% of its speed"],
        "atmlib/square": ["the Arduboy has no knobs, so it loses its speed"],
    }
