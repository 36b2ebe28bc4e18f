"""ATMlib through the whole engine, measured on the sound."""

import re
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from chipsynthd import Synth
from chipsynthd.cli.main import main
from chipsynthd.core.routing import VOICE_GAIN
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.wav import read_wav
from chipsynthd.formats.yaml import dump_yaml
from chipsynthd.model import atmlib as atm
from chipsynthd.model.events import EventKind
from chipsynthd.model.setup import FIRST_KNOB_CONTROLLER
from chipsynthd.model.stream import DELAY_FRAMES
from chipsynthd.tracing.atmlib import SongRunner
from tests.support.atmlib import case_file, song_of
from tests.support.reference import ROOT
from tests.support.sound import (
    RATE,
    decibels,
    has_note,
    hz_of,
    mono,
    onset,
    pitch_hz,
    rms,
    spectrum,
    worst_alias_db,
)

SWITCHES = ("on_tick", "hardware_pitch", "original_rate", "shared_loop")
FACTORY = {n: p for n, p in load_setup(user_files=False).presets.items() if p.engine == "atmlib"}
ARPEGGIOS = {"atmlib/major": (0, 4, 7), "atmlib/minor": (0, 3, 7), "atmlib/octaves": (0, 12)}
VIBRATOS = ("atmlib/lead", "atmlib/flute", "atmlib/pad", "atmlib/scoop")
TONAL = [
    name
    for name, preset in FACTORY.items()
    if preset.sound and not preset.one_shot and preset.sound.lanes != 1 << atm.NOISE
]


@pytest.fixture(scope="module")
def factory():
    return Synth()


@pytest.fixture
def make(tmp_path):
    """A synthesizer that plays the first of these presets on channel 1, the second on 2..."""

    def make(*presets, checked=False, rate=RATE, **switches):
        named = {f"atmlib/test{index}": preset for index, preset in enumerate(presets)}
        (tmp_path / "bank.yaml").write_text(dump_yaml({"presets": named}))
        (tmp_path / "config.yaml").write_text(dump_yaml({"engines": {"atmlib": switches}}))
        synth = Synth(
            tmp_path / "config.yaml", [tmp_path / "bank.yaml"], checked=checked, rate=rate
        )
        for channel, name in enumerate(named, 1):
            synth.select(name, channel)
        return synth

    return make


def play(synth, key, seconds=0.5, preset=None):
    """The held note, and its tail."""
    if preset:
        synth.select(preset)
    synth.note_on(key, 127)
    held = mono(synth.render(seconds))
    synth.note_off(key)
    return held, mono(synth.render())


def turn(synth, knob, value):
    synth.send([0xB0, FIRST_KNOB_CONTROLLER + knob, value])


def cents(hz, key):
    return 1200 * np.log2(hz / hz_of(key))


def cycle_cents(samples, key):
    """The pitch of each cycle. It is good to 4 cents on a square, and far better on a triangle."""
    at = np.flatnonzero((samples[:-1] < 0) & (samples[1:] >= 0))
    at = at[at > 200]
    return cents(RATE / np.diff(at - samples[at] / (samples[at + 1] - samples[at])), key)


def centre_hz(samples, near):
    """The middle of the fundamental and its sidebands: a vibrato's strongest line is off centre."""
    hz, size = spectrum(samples)
    return np.average(hz, weights=size**2 * (abs(hz / near - 1) < 0.25))


def levels(samples, seconds=0.01):
    size = round(seconds * RATE)
    return np.sqrt(np.mean(samples[: len(samples) // size * size].reshape(-1, size) ** 2, axis=1))


@pytest.mark.parametrize("wave", ["square", "pulse", "triangle"])
def test_the_whole_keyboard_is_in_tune(factory, wave):
    for key in range(21, 121, 1 if wave == "square" else 11):
        held, _ = play(factory, key, preset=f"atmlib/{wave}")
        assert abs(cents(pitch_hz(held), key)) < 0.1, key


@pytest.mark.parametrize("wave", ["square", "pulse", "triangle"])
@pytest.mark.parametrize("key", [84, 105])
def test_high_notes_do_not_alias(factory, wave, key):
    held, _ = play(factory, key, 1.0, f"atmlib/{wave}")
    assert worst_alias_db(held[RATE // 4 :], hz_of(key)) < -80


def test_a_note_starts_at_once_and_the_same_whatever_came_before(make):
    synth = make({"oscillator": "pulse"}, {"oscillator": "pulse", "vibrato": 90}, chips=1)
    first, _ = play(synth, 60, 0.1)
    synth.note_on(71, channel=2)
    synth.render(0.137)
    synth.note_off(71, channel=2)
    synth.render(1)
    assert onset(first) < 20
    assert play(synth, 60, 0.1)[0] == pytest.approx(first, abs=1e-5)


def test_a_chord_spreads_over_chips(factory):
    factory.select("atmlib/square")
    for key in (60, 62, 65, 69, 71, 73):
        factory.note_on(key)
    chord = factory.render(0.5)
    factory.stop_all()
    factory.render()
    assert all(has_note(chord, key) for key in (60, 62, 65, 69, 71, 73))


@pytest.mark.parametrize(("key", "note"), [(36, 1), (69, 34), (98, 63), (24, 1), (100, 53)])
def test_authentic_pitch_is_the_note_table(key, note):
    held, _ = play(Synth("authentic", preset="atmlib/square"), key, 1.0)
    assert pitch_hz(held) == pytest.approx(atm.NOTE_TABLE[note] * atm.RATE_HZ / 65536, abs=0.02)


@pytest.mark.parametrize(("original_rate", "low", "high"), [(True, -26, -15), (False, -60, -30)])
def test_a_shared_loop_aliases_by_its_rate(make, original_rate, low, high):
    held, _ = play(make({}, shared_loop=True, original_rate=original_rate), 84, 1.0)
    assert low < worst_alias_db(held[RATE // 4 :], hz_of(84)) < high


@pytest.mark.parametrize(("shared_loop", "units"), [(False, 200), (True, -56)])
def test_loud_voices_roll_over_only_in_a_shared_loop(make, shared_loop, units):
    """A pulse and a square in step are both high for half the cycle, and both low for a quarter."""
    waves = [{"oscillator": wave, "volume": 100} for wave in ("square", "pulse")]
    synth = make(*waves, chips=1, shared_loop=shared_loop, original_rate=True)
    unit = rms(play(synth, 57)[0]) / 100
    for channel in (1, 2):
        synth.note_on(57, 127, channel)
    found = rms(synth.render(0.5)[RATE // 4 :]) / unit
    assert found == pytest.approx(np.std([units, units, 0, -units]), rel=0.03)


def test_a_live_note_in_authentic_mode_sounds_like_the_song_that_has_its_commands(make, tmp_path):
    preset = {"tick_hz": 25, "volume": 60, "volume_slide": -2, "arpeggio": [4, 7]}
    held, _ = play(make(preset, **dict.fromkeys(SWITCHES, True)), 57, 1.0)
    (tmp_path / "same.bin").write_bytes(song_of("403c 41fe 474301 16 b8 9f", entries=(0, 1, 0, 0)))
    synth = Synth()
    synth.load(tmp_path / "same.bin")
    synth.play_music()
    song = mono(synth.render(1.0))
    ticks = [signal.reshape(25, -1)[:, 100:] for signal in (held, song)]
    pitches = [[pitch_hz(tick) for tick in each] for each in ticks]
    assert pitches[0] == pytest.approx(pitches[1], rel=0.005)
    ratios = ticks[0].std(axis=1) / ticks[1].std(axis=1)
    assert ratios == pytest.approx(ratios.mean(), rel=0.03)


@pytest.mark.parametrize("key", [48, 84])
def test_vibrato_is_centred_and_as_deep_on_every_key(make, key):
    found = cycle_cents(
        play(make({"oscillator": "triangle", "volume": 127, "vibrato": 50}), key, 1.0)[0], key
    )
    assert (found.min(), found.mean(), found.max()) == pytest.approx((-50, 0, 50), abs=3)


def test_glissando_transposition_and_slide_move_the_pitch(make):
    for preset, semitones in (
        ({"glissando": "down", "script": [{"wait": 10}, {"glissando": "off"}]}, -5),
        ({"transposition": 7, "arpeggio": [0]}, 7),  # not added twice, as a song would have it
        ({"pitch_slide": 105, "script": [{"wait": 5}, {"pitch_slide": "off"}]}, 7.03),
    ):
        held, _ = play(make(preset), 72, 1.0)
        assert cents(pitch_hz(held[RATE // 2 :]), 72) / 100 == pytest.approx(semitones, abs=0.02)


def test_a_note_cut_is_a_rest(make):
    found = levels(play(make({"note_cut": 6}), 69, 0.4)[0], 0.05)
    assert (found > found[0] / 10).tolist() == [True, True, False, False] * 2


def test_a_release_fades_and_a_long_wait_is_exact(make):
    held, tail = play(make({"volume": 60, "release": {"volume_slide": -2}}), 69)
    assert len(tail) / RATE == pytest.approx(0.5, abs=0.06)
    assert levels(tail)[25] / rms(held) == pytest.approx(0.5, abs=0.05)
    held, _ = play(make({"tick_hz": 250, "script": [{"wait": 100}, "end"]}), 69)
    assert (RATE // 2 - onset(held[::-1], 0.05)) / RATE == pytest.approx(0.4, abs=0.005)


def test_the_vibrato_knob_works_on_a_plain_tone_and_leaves_it_in_tune(make):
    synth = make({"oscillator": "triangle", "volume": 127})
    synth.note_on(81)
    turn(synth, atm.VIBRATO_KNOB, 127)
    assert np.ptp(cycle_cents(mono(synth.render(0.53)), 81)) == pytest.approx(205, abs=10)
    for value in (90, 17, 64, 0):
        turn(synth, atm.VIBRATO_KNOB, value)
        turn(synth, atm.SPEED_KNOB, 127 - value // 2)
        synth.render(0.07)
    synth.render(0.5)
    assert abs(cents(pitch_hz(synth.render(0.3)), 81)) < 0.1


def test_the_tremolo_knob_only_ever_lowers_the_level(make):
    synth = make({})
    plain = rms(play(synth, 81)[0])
    turn(synth, atm.TREMOLO_KNOB, 127)
    found = levels(play(synth, 81, 1.0)[0]) / plain
    assert found.min() < 0.15
    assert found[50:].max() == pytest.approx(1, abs=0.05)


def test_the_slide_arpeggio_and_retrigger_knobs(make):
    synth = make({"pitch_slide": 20}, {"arpeggio": [12]}, {"oscillator": "noise"})
    turn(synth, atm.SLIDE_KNOB, 0)
    assert abs(cents(pitch_hz(play(synth, 69)[0]), 69)) < 0.1
    synth.select("atmlib/test1")
    turn(synth, atm.ARPEGGIO_KNOB, 0)
    held, _ = play(synth, 69, 32 / 60)
    assert [round(pitch_hz(half)) for half in np.split(held, 2)] == [440, 880]
    synth.select("atmlib/test2")
    for value, repeats in ((0, False), (80, True)):
        turn(synth, atm.RETRIGGER_KNOB, value)
        late = play(synth, 60)[0][RATE // 4 :]
        assert (np.corrcoef(late[: -RATE // 60], late[RATE // 60 :])[0, 1] > 0.5) == repeats


@pytest.mark.parametrize("name", TONAL)
def test_tonal_presets_are_in_tune_level_and_end(factory, name):
    reference = rms(play(factory, 60, preset="lynx/square")[0])
    low, high = FACTORY[name].key_range
    for key in (low, (low + high) // 2, high):
        held, tail = play(factory, key, 0.9, name)
        assert abs(decibels(rms(held[: RATE // 2]) / reference)) < 3
        assert len(tail) < 2 * RATE
        if name not in ARPEGGIOS:
            hz = (centre_hz if name in VIBRATOS else pitch_hz)(held, near=hz_of(key))
            assert abs(cents(hz, key)) < 3


@pytest.mark.parametrize(("name", "intervals"), ARPEGGIOS.items())
def test_arpeggio_presets_are_in_tune(factory, name, intervals):
    found = cycle_cents(play(factory, 72, preset=name)[0], 72)
    shares = [np.mean(abs(found - 100 * interval) < 5) for interval in intervals]
    assert min(shares) > 0.15
    assert sum(shares) > 0.85


def test_every_preset_has_a_description_and_ends(factory):
    assert len(TONAL) >= 16
    for name, preset in FACTORY.items():
        held, tail = play(factory, 60, 0.15, name)
        assert preset.description
        assert abs(held).max() > VOICE_GAIN / 12, name
        assert len(tail) < 2 * RATE, name


def test_every_general_midi_drum_sounds_and_ends_with_no_key_up(factory):
    factory.select("atmlib/drums")
    for key in range(35, 82):
        factory.note_on(key, 127)
        hit = factory.render(1.5)
        assert abs(hit).max() > 0.04, key
        assert abs(hit[-1000:]).max() < 1e-4, key


@pytest.mark.parametrize("config", ["default", "authentic"])
def test_the_block_size_changes_nothing(config):
    def bounce(frames):
        synth = Synth(config)
        synth.load(case_file("09_tremolo_vibrato", ".h"))
        synth.play_music()
        for channel, name in enumerate(("mandolin", "flute", "major", "snare"), 5):
            synth.select(f"atmlib/{name}", channel)
            synth.note_on(60 + channel, channel=channel)
        return np.concatenate([synth.render(frames / RATE) for _ in range(14_000 // frames)])

    assert np.array_equal(bounce(7), bounce(14_000))


def test_a_song_sounds_as_its_samples_do():
    """Halfway through each of the song's samples the output is close to it."""
    path = case_file("04_mixer_wrap", ".bin")
    synth = Synth(rate=atm.RATE_HZ * 8)
    synth.load(path)
    synth.play_music()
    heard = mono(synth.render())
    samples = np.frombuffer(SongRunner(path.read_bytes()).take(10**6), np.uint8)
    held = heard[DELAY_FRAMES + 4 :: 8][: len(samples)]
    assert np.corrcoef(np.diff(held), np.diff(samples.astype(int)))[0, 1] > 0.995


def test_pause_keeps_a_songs_place_and_mute_silences_one_channel(tmp_path):
    path = tmp_path / "two.bin"
    path.write_bytes(song_of("4020 19 d1 9f", "4020 20 d1 9f", entries=(1, 2, 0, 0)))
    low, high = (69 + 12 * np.log2(atm.NOTE_TABLE[n] * atm.RATE_HZ / 65536 / 440) for n in (25, 32))
    synth = Synth()
    synth.load(path)
    synth.play_music()
    assert has_note(synth.render(0.5), low)
    synth.pause()
    assert abs(synth.render(1)[RATE // 2 :]).max() < 1e-4
    synth.unpause()
    synth._core.post(EventKind.MUTE, 0b0001)
    muted = synth.render(0.5)
    assert (has_note(muted, low), has_note(muted, high)) == (False, True)
    synth._core.post(EventKind.MUTE, 0)
    rest = synth.render()
    assert has_note(rest, low)
    assert len(rest) / RATE == pytest.approx(1, abs=0.1)


def ticks(most):
    return st.integers(1, most)


def effect(**fields):
    return st.just("off") | st.fixed_dictionaries(fields)


STEP = st.fixed_dictionaries(
    {"wait": ticks(5)},
    optional={
        "volume": st.integers(0, 255),
        "transposition": st.integers(-62, 62),
        "pitch_slide": effect(step=st.integers(-128, 127), ticks=ticks(3)),
        "arpeggio": effect(notes=st.just([15, 29]), ticks=ticks(3)),
        "vibrato": effect(depth=ticks(255), ticks=ticks(32)),
        "glissando": effect(direction=st.sampled_from(["up", "down"])),
        "retrigger": effect(seed=ticks(63)),
    },
)
STEPS = st.lists(STEP, min_size=1, max_size=3)
PRESET = st.fixed_dictionaries(
    {
        "oscillator": st.sampled_from(atm.OSCILLATORS),
        "tick_hz": st.sampled_from([30, 255]),
        "script_note": st.integers(36, 98),
        "volume_slide": st.integers(-128, 127),
        "script": STEPS | STEPS.map(lambda steps: [{"loop": "forever", "steps": steps}]),
        "release": STEPS,
    }
)
MESSAGE = st.one_of(
    st.tuples(st.sampled_from([0x90, 0x91]), st.integers(0, 127), st.sampled_from([0, 127])),
    st.tuples(st.just(0xB0), st.integers(20, 25), st.integers(0, 127)),
    st.tuples(st.just(0xE0), st.just(0), st.integers(0, 127)),
)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    presets=st.tuples(PRESET, PRESET),
    switches=st.fixed_dictionaries(dict.fromkeys(SWITCHES, st.booleans())),
    rate=st.sampled_from([22_050, 192_000]),
    messages=st.lists(MESSAGE, min_size=8, max_size=20),
)
def test_random_presets_stay_in_bounds_and_end(
    make, monkeypatch, presets, switches, rate, messages
):
    escaped = []
    monkeypatch.setattr(sys, "unraisablehook", escaped.append)
    synth = make(*presets, checked=True, rate=rate, chips=2, **switches)
    for message in messages:
        synth.send(message)
        assert abs(synth.render(0.02)).max() <= 1
    synth.send([0xB0, 123, 0, 0xB1, 123, 0])
    assert len(synth.render()) < 8 * rate
    assert not escaped


def test_the_manuals_examples_work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "atmlib.md").read_text("utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    for name, text in (("song.h", blocks["c"]), ("mine.yaml", blocks["yaml"])):
        (tmp_path / name).write_text(text)
    (tmp_path / "songs.h").write_text(blocks["c"] + blocks["c"].replace("music", "battle"))
    _, *commands = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)  # the first needs a sound card
    for line in "".join(commands).splitlines():
        if " run " not in line:
            assert main(line.split()[1:]) == 0
    assert len(capsys.readouterr().out.splitlines()) >= 4
    assert rms(read_wav(tmp_path / "battle.wav")[0]) > 0.05
    assert rms(read_wav(tmp_path / "lead.wav")[0]) > 0.05
    assert main(["check", "mine.yaml", "bank.yaml"]) == 0
    assert capsys.readouterr().err == ""
