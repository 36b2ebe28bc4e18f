"""What comes out: pitch, aliases, levels, clicks, timing."""

import random

import numpy as np
import pytest

from chipsynthd.host.handle import to_pcm
from chipsynthd.model.engines import NAMES
from chipsynthd.model.stream import DELAY_FRAMES
from tests.support.reference import OWN
from tests.support.sound import (
    ROUNDING,
    decibels,
    hz_of,
    onset,
    pitch_hz,
    rms,
    spectrum,
    worst_alias_db,
)

AUTHENTIC = "extends: authentic"


def cents_off(synth, note, wanted_hz):
    synth.note_on(note)
    heard = pitch_hz(synth.settled(0.6), synth.rate)
    synth.control(120, 0)
    return 1200 * np.log2(heard / wanted_hz)


def test_the_square_is_in_tune_on_every_key(square):
    assert max(abs(cents_off(square, note, hz_of(note))) for note in range(24, 109)) < 0.05


def test_authentic_pitch_is_the_nearest_divider(player):
    synth = player(AUTHENTIC, preset="lynx/square")
    periods = np.array([clocks << select for select in range(7) for clocks in range(1, 257)])
    for note in range(24, 109):
        nearest = periods[np.argmin(abs(periods - 5e5 / hz_of(note)))]
        assert abs(cents_off(synth, note, 5e5 / nearest)) < 0.05


@pytest.mark.parametrize("rate", [22_050, 44_100, 48_000, 96_000, 192_000])
@pytest.mark.parametrize("note", [60, 105, 120])
def test_aliases_are_under_90_db(player, rate, note):
    synth = player(preset="lynx/square", rate=rate)
    synth.note_on(note, 127)
    synth.render(0.4)
    assert worst_alias_db(synth.render(1), hz_of(note), rate) < -90


@pytest.mark.parametrize("note", [45, 105])
def test_rounding_does_not_add_up_in_a_long_note(player, note):
    synth = player(preset="lynx/square")
    synth.note_on(note)
    for _ in range(120):
        last = synth.render(1)[:, 0]  # a whole number of cycles, near enough
    assert abs(np.average(last, weights=np.hanning(len(last)))) < 1e-5
    assert worst_alias_db(last, hz_of(note)) < -90


def test_a_tone_far_above_hearing_is_silent(player):
    synth = player(bank="presets: {lynx/bat: {frequency: 6, volume: 127}}", preset="lynx/bat")
    synth.note_on(60, 127)
    synth.render(0.4)
    assert decibels(rms(synth.render(0.5))) < -100


def harmonic_db(synth, note, harmonic):
    synth.note_on(note)
    hz, size = spectrum(synth.settled(1), synth.rate, padding=4)
    return decibels(size[abs(hz / hz_of(note) / harmonic - 1) < 0.01].max() * harmonic / size.max())


@pytest.mark.parametrize("harmonic", [3, 11, 35])
def test_the_passband_is_flat_and_the_console_filter_is_of_first_order(player, harmonic):
    assert abs(harmonic_db(player(preset="lynx/square"), 69, harmonic)) < 0.1
    console = player("engines: {lynx: {output: console}}", preset="lynx/square")
    analogue = -10 * np.log10((1 + (440 * harmonic / 4500) ** 2) / (1 + (440 / 4500) ** 2))
    assert harmonic_db(console, 69, harmonic) == pytest.approx(analogue, abs=0.3)


LOPSIDED = ["{taps: [0, 1, 2, 3, 4, 5]}", "{taps: [11], integrate: true, volume: 10}"]


@pytest.mark.parametrize("preset", LOPSIDED)
@pytest.mark.parametrize(("config", "settling"), [("", 0), (AUTHENTIC, 0.3)])
def test_a_lopsided_wave_leaves_no_dc_and_when_playable_no_thump(player, preset, config, settling):
    synth = player(config, f"presets: {{lynx/odd: {preset}}}", "lynx/odd")
    synth.note_on(93, 127)
    synth.render(settling)
    sound = synth.render(0.05)[:, 0]
    assert abs(np.convolve(sound, np.hanning(480) / 240, "valid")).max() < rms(sound) / 50


@pytest.mark.parametrize("engine", NAMES)
def test_a_note_starts_on_its_own_sample_and_the_same_every_time(player, engine):
    synth, takes = player(preset=f"{engine}/square"), []
    for wait in (1000, 1001, 1127, 1290):
        synth.core.post_midi(bytes([0x90, 69, 127]), synth.state.frame + wait)
        sound = synth.core.render(4000)
        assert not sound[:wait].any()
        takes.append(sound[wait : wait + 2000])
        synth.control(120, 0)
        synth.render(0.1)
    assert onset(takes[0], 0.02) == pytest.approx(DELAY_FRAMES, abs=2)
    assert all(np.allclose(take, takes[0], atol=ROUNDING) for take in takes)


def test_an_authentic_note_is_first_heard_a_tick_after_the_next_one(player):
    synth = player(AUTHENTIC, preset="lynx/square")
    synth.core.post_midi(bytes([0x90, 69, 127]), 100)
    assert onset(synth.core.render(4000), 0.02) == pytest.approx(1600 + DELAY_FRAMES, abs=2)


def test_the_mixer_is_linear_until_it_limits_and_never_clips(player):
    def chord(keys, gain_db):
        synth = player(f"gain_db: {gain_db}", preset="lynx/square")
        for key in keys:
            synth.note_on(key, 127)
        return synth.render(0.5)

    assert np.allclose(chord([60, 67], 0), chord([60], 0) + chord([67], 0), atol=1e-7)
    loud = chord(range(48, 64), 24)
    assert 0.9 < abs(loud).max() < 0.98
    linear = chord(range(48, 64), -24)[:, 0] * 10 ** (48 / 20)
    gain = loud[:, 0][abs(linear) > 0.5] / linear[abs(linear) > 0.5]
    assert np.diff(gain).max() < 0.01  # a clipper's gain would spring back after each peak


@pytest.mark.parametrize("change", [(7, 10), (11, 0), (10, 0)])
def test_level_changes_do_not_click(player, change):
    """The changed sound over the plain one is the gain itself, sample by sample."""
    plain, changed = player(preset="lynx/square"), player(preset="lynx/square")
    for synth in (plain, changed):
        synth.note_on(24)
        synth.render(0.017)
    changed.control(*change)
    gain = changed.render(0.008)[:, 1] / plain.render(0.008)[:, 1]
    assert gain[-1] < 0.02
    assert abs(np.diff(gain, prepend=1)).max() < 0.005


@pytest.mark.parametrize("engine", NAMES)
def test_all_sound_off_is_quick_without_a_click_and_ends_in_true_silence(player, engine):
    synth = player(preset=f"{engine}/square")
    synth.note_on(36, 127)
    last = synth.render(0.102)[-1]
    synth.control(64, 127, 120, 0)
    tail = synth.render(0.1)
    assert abs(last).max() > 0.02
    assert abs(np.diff(tail, axis=0, prepend=[last])).max() < 0.005
    assert abs(tail[600:]).max() < 1e-3
    assert not tail[2400:].any()


def test_a_stolen_channel_keeps_nothing_of_its_last_sound(player):
    config = "channels: {1: {pin: 0}}"
    bank = "presets: {lynx/sum: {taps: [11], integrate: true, volume: 9}}"
    fresh, used = player(config, bank, "lynx/sum"), player(config, bank, "lynx/sum")
    used.note_on(40, 127)
    for synth in (fresh, used):
        synth.render(0.123)
        synth.note_on(60)
        synth.render(0.05)
    assert np.array_equal(fresh.render(0.2), used.render(0.2))


def test_the_first_lynx_is_mono(player):
    synth = player("engines: {lynx: {model: lynx1}}", preset="lynx/square")
    synth.control(10, 0)
    synth.note_on(60)
    left, right = synth.render(0.1).T
    assert left.any()
    assert np.array_equal(left, right)


def play_at_random(synth, seed):
    rng, frame = random.Random(seed), 0
    for channel in range(16):
        synth.select(rng.choice(synth.presets), channel + 1)
    for _ in range(250):
        frame += rng.randrange(300)
        status, key = rng.choice([0x90, 0x90, 0x80, 0xB0, 0xE0, 0xD0]), rng.randrange(36, 90)
        first = rng.choice([1, 7, 10, 20, 21, 22, *range(64, 79), 91]) if status == 0xB0 else key
        message = bytes([status + rng.randrange(16), first, rng.randrange(128)])
        synth.core.post_midi(message + rng.choice([b""] * 9 + [b"\xf8", b"\xfe"]), frame)


@pytest.mark.parametrize("rate", [44_100, 48_000])
@pytest.mark.parametrize(
    "config",
    [
        "gain_db: 9",
        AUTHENTIC,
        "channels: {1-8: {mode: arpeggio}}",
        "echo: {time: 1/32t, feedback: 0.1}\ntempo: 277\nchannels: {1-8: {mode: arpeggio,"
        " arpeggio_direction: random, arpeggio_gate: 0.6, arpeggio_clocks: 2,"
        " arpeggio_latch: true}}",
    ],
)
def test_the_block_size_changes_nothing(player, config, rate):
    takes = []
    for block in (1, 64, 1000, 4096):
        synth = player(config, rate=rate)
        synth.load(OWN / "lynx" / "driver" / "11_steal_return" / "case.yaml")
        synth.play_music()
        play_at_random(synth, rate)
        takes.append(synth.core.render(45_000, block))
    assert rms(takes[0]) > 0.02
    assert all(np.array_equal(take, takes[0]) for take in takes)


def test_dither_follows_the_frame_and_leaves_silence_alone():
    signal = np.zeros((20_000, 2), np.float32)
    signal[:10_000] = 0.25 / 32768
    whole = to_pcm(signal, 16, 0)
    assert whole == b"".join([to_pcm(signal[:777], 16, 0), to_pcm(signal[777:], 16, 777)])
    values = np.frombuffer(whole, "<i2").reshape(-1, 2)
    assert values[:10_000].mean() == pytest.approx(0.25, abs=0.02)
    assert values[:10_000].std() == pytest.approx(0.5, abs=0.02)
    assert not values[10_000:].any()
