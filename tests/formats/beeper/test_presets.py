"""Beeper presets: what is refused, and how the factory's measure."""

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from tests.support.beeper_songs import BEEPERS
from tests.support.sound import RATE, decibels, hz_of, mono, spectrum

# These are meant to leave the key's pitch.
UNPITCHED = ("noise", "glitch", "coin", "laser")
CHORDS = ("arpeggio", "octaves", "major", "minor", "trill", "fifths")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("patch: saw_wav", "did you mean 'saw_wave'"),
        ("patch: saw_wave; cpl", "'saw_wave' is a whole patch"),
        ("patch: [cp ixh, sbc a,a]", "needs quotes"),
        ("patch: and 7", "slot 1: 'and $07' does not take 4 T-states a byte"),
        ("patch: rrcaa cpl", "did you mean 'rrca'"),
        ("patch: inc c", "changes C"),
        ("patch: exx", "odd number of 'exx'"),
        ("patch: out; rlc h", "slot 7: a two-byte instruction cannot start here"),
        ("patch: out; cpl; cpl; out", "an `out` comes after 8 slots"),
        ("patch: out; out; out; cpl", "needs 12 slots"),
        ("changes: {start: {slots: {11: neg}}}", "needs 2 slots from slot 11"),
        ("patch: neg, changes: {start: {slots: {2: cpl}}}", "cannot run"),
        # Only a release that comes in the middle of the loop meets the second half of `neg`.
        (
            "changes: {loop: [{patch: neg}, {patch: nop}], release: {slots: {2: cpl}}}",
            "cannot run",
        ),
        ("drum: kick, patch: oboe", "patch"),
        ("drum: {type: kick, volume: 3}", "a kick has no volume"),
        ("pitch: [{to: 3}]", "ticks"),
    ],
)
def test_a_bad_preset_is_refused_with_the_reason(files, keys, message):
    (error,) = files.errors(f"bm1/bad: {{{keys}}}")
    assert error.startswith("bank0.yaml:2: ")
    assert message in error


def test_a_patch_can_be_written_in_any_of_three_ways(files):
    bank = """
        bm1/stock: {patch: DUTY_VOL_CH1}
        bm1/line:
          patch: CP IXH; sbc a,a; and ixl; out; rrca; ds 3; rrca
        bm1/list:
          patch: [cp ixh, "sbc a,a", and ixl, out, rrca, out, nop, nop, nop, rrca, out]
    """
    presets = files.load(bank).presets
    assert presets["bm1/stock"].sound == presets["bm1/line"].sound == presets["bm1/list"].sound


def loudness_db(sound):
    energy, width = np.cumsum(mono(sound) ** 2), RATE // 5
    return decibels(np.sqrt((energy[width:] - energy[:-width]).max() / width))


def cents_off(sound, key):
    """Of the fundamental's centre of power, which a vibrato leaves in place."""
    hz, size = spectrum(sound, padding=2)
    power = size**2 * (abs(np.log2((hz + 1) / hz_of(key))) < 0.25)
    assert power.max() > (size**2).max() / 100
    return 1200 * np.log2(np.average(hz, weights=power) / hz_of(key))


def play(synth, preset, key):
    synth.select(preset)
    synth.note_on(key)
    held = synth.render(0.7)
    synth.note_off(key)
    assert len(synth.render()) < RATE, preset
    return held


@pytest.mark.parametrize("engine", BEEPERS)
def test_the_factory_tones_are_in_tune_equally_loud_and_end(engine):
    presets, synth = load_setup().presets, Synth()
    kits = (presets[f"{engine}/{kit}"] for kit in ("drums", "clicks"))
    drums = {key.preset for kit in kits for key in kit.keys.values()}
    tones = [p for p in presets.values() if p.engine == engine and p.sound and p.name not in drums]
    assert len(tones) >= 16
    reference_db = loudness_db(play(synth, "lynx/square", 60))
    for preset in tones:
        low, high = preset.key_range
        for key in (low, (low + high) // 2, high):
            sound = play(synth, preset.name, key)
            assert -4 < loudness_db(sound) - reference_db < 2, (preset.name, key)
            if not preset.name.endswith(UNPITCHED + CHORDS):
                assert abs(cents_off(sound, key)) < 5, (preset.name, key)


@pytest.mark.parametrize("engine", BEEPERS)
def test_the_kit_sounds_on_every_general_midi_key(engine):
    synth = Synth(preset=f"{engine}/drums")
    for key in range(35, 82):
        synth.note_on(key)
        synth.note_off(key)
        sound = synth.render()
        assert 0.02 < abs(sound).max() < 0.6, key
        assert len(sound) < 1.5 * RATE, key
