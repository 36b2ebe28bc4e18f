"""The beeper engines as instruments, measured on the rendered sound."""

import random
import sys

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.core.routing import VOICE_GAIN
from tests.support.beeper_songs import BEEPERS
from tests.support.sound import (
    RATE,
    decibels,
    hz_of,
    mono,
    note_of,
    onset,
    pitch_hz,
    rms,
    spectrum,
    worst_alias_db,
)

each_engine = pytest.mark.parametrize("engine", BEEPERS)
# Hz for each unit of the plain square's divider.
DIVIDER_HZ = {"bm1": 15625 / 2**13, "pytha": 3.5e6 / 215 / 2**16, "octode": 3.5e6 / 768 / 2**16}
WHINE_HZ = {"bm1": 15625, "pytha": 3.5e6 / 215, "octode": 3.5e6 / 192}
SETTINGS = {
    "playable": "",
    "speaker": "output: speaker",
    "shared": "shared_loop: true, on_tick: true, output: speaker",
    "authentic": "shared_loop: true, on_tick: true, hardware_pitch: true, output: raw, chips: 1",
}


@pytest.fixture
def make(files):
    """A synthesizer on a factory preset, or on one with the given keys."""

    def make(engine, keys=None, settings="", **options):
        config = files.write("config.yaml", f"engines: {{{engine}: {{{settings}}}}}")
        banks = [] if keys is None else [files.bank(f"{engine}/test: {{{keys}}}")]
        return Synth(config, banks, preset=f"{engine}/{'test' if banks else 'square'}", **options)

    return make


def play(synth, key, seconds=0.5):
    synth.note_on(key)
    sound = synth.render(seconds)
    synth.note_off(key)
    synth.render()
    return mono(sound)


def cents(hz, wanted_hz):
    return abs(1200 * np.log2(hz / wanted_hz))


def level_at(sound, wanted_hz, width_hz=20):
    hz, size = spectrum(sound)
    return size[abs(hz - wanted_hz) < width_hz].max()


def ticks_of(sound, tick_hz):
    """The middle of each tick."""
    length = RATE // tick_hz
    return sound[: len(sound) // length * length].reshape(-1, length)[:, length // 8 :]


@each_engine
def test_the_square_is_in_tune_and_clean(make, engine):
    synth = make(engine)
    for key in range(36, 97):
        sound = play(synth, key)
        assert cents(pitch_hz(sound), hz_of(key)) < 0.1, key
        assert key % 12 or worst_alias_db(sound[4800:], hz_of(key)) < -39, key


@each_engine
@pytest.mark.parametrize("rate", ["true", "false"])
def test_hardware_pitch_is_the_nearest_divider(make, engine, rate):
    synth = make(engine, settings=f"hardware_pitch: true, original_rate: {rate}")
    for key in range(36, 85, 5):
        wanted_hz = round(hz_of(key) / DIVIDER_HZ[engine]) * DIVIDER_HZ[engine]
        assert cents(pitch_hz(play(synth, key)), wanted_hz) < 0.3


def test_the_original_rate_aliases_and_a_preset_can_ask_for_it(make):
    original = play(make("octode", settings="original_rate: true"), 84)
    assert worst_alias_db(original, hz_of(84)) > -15
    assert np.array_equal(play(make("octode", "keep_rate: true"), 84), original)


@each_engine
def test_a_note_that_rises_far_raises_its_loop_rate(make, engine):
    sound = play(make(engine, "pitch: [0, 48]"), 36, 0.6)
    assert worst_alias_db(sound[9600:], hz_of(84)) < -39


@each_engine
def test_only_the_raw_output_has_the_whine(make, engine):
    clean, raw, speaker = (
        play(make(engine, settings=f"original_rate: true, output: {output}"), 45)
        for output in ("clean", "raw", "speaker")
    )
    whine, tone = WHINE_HZ[engine], hz_of(45)
    assert abs(decibels(level_at(raw, tone) / level_at(clean, tone))) < 0.1
    assert decibels(level_at(raw, whine) / level_at(raw, tone)) > -6
    assert decibels(level_at(clean, whine) / level_at(clean, tone)) < -60
    for hz in (whine, tone):
        assert -15 < decibels(level_at(speaker, hz) / level_at(raw, hz)) < -9


@each_engine
@pytest.mark.parametrize("settings", SETTINGS)
def test_silence_is_silent(make, engine, settings):
    synth = make(engine, settings=SETTINGS[settings])
    assert not synth.render(0.1).any()
    assert rms(play(synth, 60)) > VOICE_GAIN / 30
    assert not synth.render(0.1).any()


@each_engine
def test_a_note_starts_at_once_and_owes_nothing_to_the_last(make, engine):
    synth = make(engine, settings="chips: 1")
    first = play(synth, 60, 0.1)
    assert onset(first) < 20
    for preset in (name for name in synth.presets if name.startswith(engine)):
        synth.select(preset)
        play(synth, 50, 0.01)
    synth.select(f"{engine}/square")
    assert np.allclose(play(synth, 60, 0.1), first, atol=1e-6)


def test_a_sequence_has_a_start_a_loop_and_a_release(make):
    steps = "{start: [12, {hold: 1}, {to: 3, ticks: 3}], loop: [0, 7], release: [-5, {hold: 1}]}"
    synth = make("octode", f"tick_hz: 20, pitch: {steps}")
    synth.note_on(72)
    held = synth.render(0.5)
    synth.note_off(72)
    sound = mono(np.concatenate([held, synth.render()]))
    played = [round(note_of(tick)) - 72 for tick in ticks_of(sound, 20)]
    assert played == [12, 12, 9, 6, 3, 0, 7, 0, 7, 0, -5, -5]


def test_a_release_ramps_from_wherever_the_level_is(make):
    synth = make("octode", "tick_hz: 20, level: {start: [100, 40], release: {to: 0, ticks: 4}}")
    synth.note_on(72)
    held = synth.render(0.1)
    synth.note_off(72)
    levels = [rms(tick) for tick in ticks_of(mono(np.concatenate([held, synth.render()])), 20)]
    assert [round(100 * level / levels[0]) for level in levels] == [100, 40, 30, 20, 10, 0]


@pytest.mark.parametrize("keys", ["length: 6", "level: [100, {to: 0, ticks: 5}]"])
def test_a_sound_can_end_with_its_key_down(make, keys):
    synth = make("pytha", f"tick_hz: 20, {keys}")
    synth.note_on(60)
    assert 0.3 <= len(synth.render()) / RATE < 0.35


@pytest.mark.parametrize(
    "patch", ["reset_all", "saw_wave", "duty_vol_ch2", "slightly_phat", "pfm", "rlca; rlca"]
)
def test_a_patch_plays_in_tune_whichever_bits_it_takes(make, patch):
    sound = play(make("bm1", f"patch: '{patch}'"), 57)
    assert cents(pitch_hz(sound, near=220), 220) < 0.2
    assert level_at(sound, 220) > level_at(sound, 110) * 30
    assert level_at(sound, 220) > spectrum(sound)[1].max() / 10


def test_period_bits_overrides_the_trial(make):
    assert round(note_of(play(make("bm1", "period_bits: 15"), 57))) == 81


def test_changes_store_into_slots_and_a_whole_patch_keeps_its_pitch(make):
    changes = "[{hold: 1}, {slots: {1: rlca}}, {patch: saw_wave}]"
    ticks = ticks_of(play(make("bm1", f"tick_hz: 5, changes: {changes}"), 57, 0.6), 5)
    assert [round(note_of(tick)) for tick in ticks] == [57, 69, 57]
    assert level_at(ticks[2], 440) > 100 * level_at(ticks[0], 440)


def test_ticks_left_runs_free_in_live_play(make):
    # B counts down from 256, so its bit 4 is clear for a tick, then set for 16 and clear for 16.
    synth = make("bm1", "tick_hz: 100, channel: 2, period_bits: 13, patch: and b")
    heard = [rms(tick) > 0.02 for tick in ticks_of(play(synth, 81, 0.49), 100)]
    assert heard == [False] + [True] * 16 + [False] * 16 + [True] * 16


def duty_of(sound):
    return float(np.mean(sound[2400:] > (sound[2400:].max() + sound[2400:].min()) / 2))


@pytest.mark.parametrize(
    ("engine", "keys", "knob", "duty"),
    [("bm1", "patch: duty_vol_ch1", 32, 0.25), ("pytha", "waveform: rectangle", 64, 0.75)],
)
def test_the_first_knob_sets_the_duty_of_a_sounding_note(make, engine, keys, knob, duty):
    synth = make(engine, keys)
    synth.note_on(57)
    assert duty_of(mono(synth.render(0.5))) == pytest.approx(0.5, abs=0.02)
    synth.send([0xB0, 20, knob])
    assert duty_of(mono(synth.render(0.5))) == pytest.approx(duty, abs=0.02)


def test_the_lfo_moves_the_modulator_by_tick(make):
    ticks = ticks_of(play(make("pytha", "tick_hz: 4, lfo: 32"), 57, 0.75), 4)
    assert [duty_of(tick) for tick in ticks] == pytest.approx([0.5, 0.625, 0.75], abs=0.02)


def test_the_cmos_build_is_upside_down(make):
    assert np.array_equal(play(make("octode", settings="cpu: cmos"), 60), -play(make("octode"), 60))


@each_engine
@pytest.mark.parametrize("shared", [False, True])
def test_a_drum_interrupts_the_tone_only_in_a_shared_loop(make, engine, shared):
    synth = make(engine, settings=f"chips: 1, shared_loop: {shared}")
    synth.select(f"{engine}/snare", channel=2)
    synth.send([0xB0, 10, 0, 0xB1, 10, 127])
    synth.note_on(96)
    before = synth.render(0.2)
    synth.note_on(60, channel=2)
    tone, drum = np.diff(synth.render(0.0045)[60:], axis=0).T
    assert rms(drum) > 1e-4
    assert (rms(tone) < rms(np.diff(before[:, 0])) / 50) == shared


def test_octode_voices_in_a_shared_loop_add_up_to_one_bit(make):
    synth = make("octode", settings=SETTINGS["authentic"], rate=192_000)
    for key in range(40, 48):
        synth.note_on(key, 40)
    chord = synth.render(0.5)[48_000:, 0]
    synth.stop_all()
    synth.render()
    # Eight voices that overlapped in one slot would make an even narrower and taller pulse.
    synth.note_on(40, 40)
    alone = synth.render(0.5)[48_000:, 0]
    assert np.ptp(chord) < 1.8 * np.ptp(alone)
    assert rms(chord) > 1.5 * rms(alone)


def perform(synth, engine, seed, block_seconds):
    rng, parts = random.Random(seed), []
    presets = [name for name in synth.presets if name.startswith(engine)]
    for _ in range(150):
        channel = rng.randrange(3)
        synth.select(rng.choice(presets), channel + 1)
        synth.send([0x90 + channel, rng.choice((0, 127, *range(30, 90, 6))), rng.choice((0, 50))])
        synth.send([0xB0 + channel, rng.choice((1, 20, 21, 22, 23)), rng.randrange(128)])
        synth.send([0xE0 + channel, 0, rng.randrange(128)])
        parts += [synth.render(block_seconds) for _ in range(round(0.006 / block_seconds))]
    return np.concatenate(parts)


@each_engine
@pytest.mark.parametrize("settings", SETTINGS)
def test_the_sound_does_not_depend_on_the_block_size(make, engine, settings):
    small, large = (
        perform(make(engine, settings=SETTINGS[settings]), engine, 1, block)
        for block in (0.00025, 0.006)
    )
    assert np.array_equal(small, large)


@each_engine
def test_no_playing_leaves_the_buffers(make, engine, monkeypatch):
    escapes = []
    monkeypatch.setattr(sys, "unraisablehook", escapes.append)
    for seed, settings in enumerate(SETTINGS.values()):
        for rate in (22_050, 192_000):
            synth = make(engine, settings=settings, rate=rate, checked=True)
            assert np.isfinite(perform(synth, engine, seed, 0.006)).all()
    assert escapes == []


def test_bm1_voices_that_take_each_others_tables_sound_as_they_do_alone(tmp_path):
    """Four patches go through hundreds of parameters, beside four that keep theirs."""
    steps = "{start: [0, {to: 255, ticks: 255}]}"
    patches = [f"{op} ixh; xor h" for op in ("add a,", "sub", "and", "or")]
    presets = [f"{{patch: '{p}', parameter_high: {v}}}" for v in (steps, 0x35) for p in patches]
    bank = tmp_path / "bank.yaml"
    bank.write_text("presets:\n" + "".join(f"  bm1/p{n}: {p}\n" for n, p in enumerate(presets)))

    def played(numbers):
        synth = Synth(banks=[bank])
        for number in numbers:
            synth.select(f"bm1/p{number}", number + 1)
            synth.note_on(60 + number, velocity=50, channel=number + 1)
        return synth.render(4.5)

    together = played(range(8))
    assert rms(together) > 0.01
    assert np.abs(together - sum(played([number]) for number in range(8))).max() < 1e-6
