"""A song's instruments, run by the tests' own reading of the driver."""

import random

import numpy as np
import pytest

from chipsynthd.arrange.performance import Vibrato
from chipsynthd.formats.lynx.instruments import Use, make_instruments
from chipsynthd.formats.lynx.sass.sounds import read_sounds, write_sounds
from chipsynthd.formats.lynx.sass.text import note_frequency
from chipsynthd.formats.lynx.waveform import MAX_FREQUENCY
from tests.support.factory import GENERAL_MIDI, PRESETS
from tests.support.handymusic import play
from tests.support.instruments import key_up_rise, levels, presets_of, sounded_notes

THREE_DB = 10 ** (3 / 20)
GAME = [name for name, preset in PRESETS.items() if preset.bank == 115 and preset.sound]


def made(uses, plainness=0, tick_hz=60, presets=PRESETS):
    instruments = make_instruments(dict.fromkeys(uses, 20), presets, tick_hz, plainness)
    return instruments, [
        (instruments.sounds[how.instrument], how) for how in map(instruments.played.get, uses)
    ]


def test_general_midi_is_in_tune_and_at_its_level():
    noises = {119, 122, 125, 126, 127}  # they step so fast that the dividers are far apart
    astray = set()
    for program, name in GENERAL_MIDI.items():
        uses = [Use(name, key, -3.0, held, 90) for key, held in ((48, 8), (65, 40), (84, 20))]
        for use, (sound, how) in zip(uses, made(uses)[1], strict=True):
            assert key_up_rise(sound, use.held_ticks) <= THREE_DB, name
            assert how.level_db < 6, name
            if how.cents > 25:
                astray.add(program)
    assert astray <= noises


def test_every_drum_is_small_and_ends_by_itself():
    for key in set(PRESETS["lynx/drums"].keys.values()):
        pitch = key.note or PRESETS[key.preset].note or 60
        [(sound, how)] = made([Use(key.preset, pitch, 0.0, None, 10**6)], plainness=1)[1]
        assert 1 < len(play(sound.encode(0), 200)) < 200 and sound.size < 100, key
        assert not how.needs_key_up and how.level_db < 9, key


@pytest.mark.parametrize("name", GAME)
def test_the_game_bank_comes_through_unchanged(name):
    preset = PRESETS[name]
    keys = range(preset.key_range[0], preset.key_range[1] + 1)
    uses = [Use(name, key, 0.0, held, 500) for key in keys for held in (1, 7, 300)]
    if preset.priority:
        uses = [Use(name, preset.note or 60, 0.0, None, 500)]
    instruments, played = made(uses)
    [sound] = instruments.sounds
    assert preset.sound.code.endswith(sound.encode(0)) and sound.size < 60
    assert (preset.sound.losses, preset.gain_db, instruments.losses) == ((), 0, {})
    assert all(how.cents <= 15 and how.level_db < 1 and not how.key_up_db for _, how in played)
    if not preset.priority:
        assert max(key_up_rise(sound, held) for held in range(1, 40)) <= 1


@pytest.mark.parametrize(("name", "ratios"), [("major", (4, 5, 6)), ("minor", (10, 12, 15))])
def test_the_game_chords_are_chords_on_every_key(name, ratios):
    chord = 12 * np.log2(np.array(ratios) / ratios[0])
    uses = [Use(f"lynx/game-{name}", key, 0.0, 30, 60) for key in range(48, 73)]
    for use, (sound, _) in zip(uses, made(uses)[1], strict=True):
        assert sounded_notes(sound, use.pitch, 9)[::3] - use.pitch == pytest.approx(chord, abs=0.15)


def test_a_chord_and_a_bend_are_right_on_every_key():
    chords = [Use("lynx/square", key, 0.0, None, 90, chord=(4, 7)) for key in range(48, 85)]
    bends = [Use("lynx/square", key, 0.0, None, 90, ((6, 200, 0),)) for key in range(48, 85)]
    for use, (sound, how) in zip(chords + bends, made(chords + bends)[1], strict=True):
        wanted = np.repeat([0, 4, 7, 0] if use.chord else [0, 0, 2, 2], 3)
        worst = 100 * abs(sounded_notes(sound, how.note + 12, 12) - use.pitch - wanted).max()
        assert worst == pytest.approx(how.cents, abs=0.01) and worst <= (25 if use.chord else 15)


def test_a_detuned_note_is_in_tune_by_its_name():
    uses = [Use("lynx/square", key + 0.37, 0.0, 9, 20) for key in range(40, 90)]
    for use, (sound, how) in zip(uses, made(uses)[1], strict=True):
        assert sounded_notes(sound, how.note + 12, 1) == pytest.approx(use.pitch, abs=0.15)


def test_a_wheels_vibrato_goes_round_in_a_loop():
    [(sound, _)] = made([Use("lynx/square", 60, 0.0, 50_000, 60_000, (), Vibrato(50, 6, 0))])[1]
    notes = sounded_notes(sound, 60, 400)
    assert (notes.min(), notes.max()) == pytest.approx((59.5, 60.5), abs=0.1)
    assert np.array_equal(notes[100:200], notes[110:210]) and sound.size < 70


def test_plainer_is_smaller_and_short_notes_cost_less():
    def size(plainness, longest):
        uses = [
            Use(name, key, gain, held, held + 9)
            for name in ("lynx/grand-piano", "lynx/alto-sax", "lynx/pick-bass")
            for key in (48, 53, 59)
            for gain in (0.0, -4.0)
            for held in (4, longest)
        ]
        sounds = made(uses, plainness)[0].sounds
        return sum(sound.size for sound in sounds), len(sounds)

    sizes = [size(plainness, 120) for plainness in range(4)]
    assert sizes == sorted(sizes, reverse=True) and sizes[3][1] == 3
    assert size(0, 6) < sizes[0]


def test_what_the_core_fades_out_ends_by_itself(tmp_path):
    hum = "[{loop: forever, steps: [{wait: 9}]}]"
    presets = presets_of(
        tmp_path,
        f"""
        lynx/endless: {{release: {hum}}}
        lynx/limited: {{release: [{{fade: 0, ticks: 250}}], max_release_seconds: 0.5}}
        lynx/shot: {{one_shot: true, max_release_seconds: 1}}
        """,
    )
    for name, ticks in (("endless", 15), ("limited", 30), ("shot", 60)):
        [(sound, how)] = made([Use(f"lynx/{name}", 60, 0.0, 20, 9000)], presets=presets)[1]
        heard = play(sound.encode(0), 999, 20 if how.needs_key_up else None)
        assert len(heard) == pytest.approx(20 + ticks + 3, abs=2)
    assert all(presets[f"lynx/{name}"].sound.losses for name in ("endless", "limited"))


def test_a_note_that_plays_out_does_not_run_into_anothers_release(tmp_path):
    preset = "{tick_hz: 120, script: [{wait: 20}, end], release: [{fade: 0, ticks: 20}]}"
    uses = [Use("lynx/x", 60, 0.0, 4, 99), Use("lynx/x", 60, 0.0, None, 99)]
    _, (sound, _) = made(uses, presets=presets_of(tmp_path, f"  lynx/x: {preset}"))[1]
    assert len(play(sound.encode(0), 99)) == 10


def test_a_release_that_is_louder_than_its_note_is_held_down(tmp_path):
    presets = presets_of(tmp_path, "  lynx/x: {volume: 20, release: [{volume: 90, wait: 9}]}")
    [(sound, how)] = made([Use("lynx/x", 60, 0.0, 9, 99)], presets=presets)[1]
    assert key_up_rise(sound, 9) <= THREE_DB and how.level_db > 10


@pytest.mark.parametrize(
    ("preset", "loss"),
    [
        ("{script: [{fade: 0, ticks: 9}], pitch: 0}", None),
        ("{release: [{fade: 0, ticks: 9}], knobs: {brightness: 64}}", None),
        ("{tick_hz: 240}", None),
        ("{tick_hz: 240, release: [{fade: 0, ticks: 9}]}", "240 ticks a second"),
        ("{vibrato: {cents: 9, hz: 5}}", "pitch"),
        ("{script: [{wait: 2}, {taps: [3]}]}", "waveform"),
        ("{script: [{fade: 9, ticks: 9}], release: [{fade: 0, ticks: 9}]}", "fade"),
        ("{knobs: {duty: 64}}", "duty knob"),
    ],
)
def test_a_preset_says_what_the_driver_cannot_do(tmp_path, preset, loss):
    losses = presets_of(tmp_path, f"  lynx/x: {preset}")["lynx/x"].sound.losses
    assert [loss in words for words in losses] == [True] * (loss is not None)


def random_use(rng, name):
    heard = rng.choice([1, 2, 3, rng.randint(4, 90), rng.randint(90, 300), 10**6])
    held = rng.choice([None, *[rng.randint(1, min(heard, 200))] * 3])
    ticks = sorted(rng.sample(range(40), rng.choice([0, 0, 1, 5])))
    return Use(
        name,
        rng.choice([rng.randint(30, 100), rng.uniform(0, 135)]),
        rng.choice([0.0, -rng.uniform(0, 40)]),
        None if held == heard else held,
        heard,
        tuple((tick, rng.uniform(-700, 700), rng.uniform(-9, 6)) for tick in ticks),
        rng.choice([None, None, Vibrato(rng.uniform(5, 90), rng.uniform(2, 12), rng.random())]),
        rng.choice([(), (), (), (3, 7), (12,)]),
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_use_gives_a_sound_that_is_safe_on_the_driver(tmp_path, seed):
    rng = random.Random(seed)
    names = [name for name, preset in PRESETS.items() if preset.engine == "lynx" and preset.sound]
    uses = [random_use(rng, name) for name in rng.sample(names, 2) for _ in range(4)]
    tick_hz = rng.choice([1, 7, 50, 60, 60, 60, 75, 120, 240, 1000])
    instruments, played = made(uses, rng.randrange(4), tick_hz)
    (tmp_path / "a.sass").write_text(
        write_sounds(instruments.sounds, [""] * len(instruments.sounds))
    )
    assert read_sounds(tmp_path / "a.sass", warnings := [], effects=False) == instruments.sounds
    assert not warnings
    for use, (sound, how) in zip(uses, played, strict=True):
        assert how.key_up_db <= 3 and np.isfinite([how.cents, how.level_db]).all()
        if how.note is not None:
            assert note_frequency(how.note + 12, sound.tuning) == how.frequency
        key_up = use.held_ticks if how.needs_key_up else None
        heard = play(sound.encode(0), min(use.heard_ticks, 600), key_up)
        assert all(0 <= how.frequency + tick.frequency <= MAX_FREQUENCY for tick in heard), use
        assert all(tick.volume >= 0 for tick in heard), use
        if (
            use.held_ticks
            and len(heard) > use.held_ticks
            and not PRESETS[use.preset].one_shot
            and not PRESETS[use.preset].sound.one_shot
        ):
            found = levels(heard)
            assert found[use.held_ticks :].max() <= THREE_DB * found[use.held_ticks - 1] + 1e-3, use
