"""The factory banks of every engine, measured in the rendered sound."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
import yaml

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from chipsynthd.model.engines import NAMES
from tests.support.sound import RATE, decibels, hz_of, mono, rms

PRESETS = load_setup(user_files=False).presets
NUMBERS = Path(__file__).parent / "reference" / "factory-numbers.yaml"

REFERENCE = "lynx/square"
MIDDLE_C = 60
MUSIC_PRIORITY = 100
DRUM_CHANNEL = 10
GENERAL_MIDI_DRUM_KEYS = range(35, 82)
KICKS_AND_SNARES = (35, 36, 38, 40)
SILENT = 1e-4

# Besides kits and what they play, these are the presets that do not hold one pitch.
CHORDS = {
    *("lynx/major-arp", "lynx/minor-arp", "lynx/octave-arp"),
    *("atmlib/major", "atmlib/minor", "atmlib/octaves"),
    *("octode/major", "octode/minor", "octode/octaves"),
    *("bm1/arpeggio", "pytha/arpeggio"),
}
NOISES_AND_EFFECTS = {
    *("lynx/noise", "lynx/reverse-cymbal", "lynx/seashore", "lynx/helicopter"),
    *("lynx/applause", "lynx/gunshot", "atmlib/noise", "atmlib/engine"),
    *("bm1/noise", "bm1/glitch", "pytha/noise", "octode/coin", "octode/laser"),
}

KITS = [name for name, preset in PRESETS.items() if preset.sound is None]
SOUNDS = [name for name in PRESETS if name not in KITS]
HITS = {key.preset for kit in KITS for key in PRESETS[kit].keys.values()}
INSTRUMENTS = [name for name in SOUNDS if name not in HITS and PRESETS[name].priority is None]
PITCHED = [name for name in INSTRUMENTS if name not in NOISES_AND_EFFECTS]
TONAL = [name for name in PITCHED if name not in CHORDS]
GENERAL_MIDI = {preset.program: name for name, preset in PRESETS.items() if preset.bank == 0}


@cache
def shared_synth():
    return Synth()


def silent_synth():
    synth = shared_synth()
    synth.stop_all()
    synth.render(0.2)
    return synth


def play(name, key, held_seconds, after_seconds=0.0):
    synth = silent_synth()
    synth.select(name)
    synth.note_on(key)
    held = synth.render(held_seconds)
    synth.note_off(key)
    return mono(np.concatenate([held, synth.render(after_seconds)]))


def between(sound, start, end):
    return sound[round(start * RATE) : round(end * RATE)]


def middle_key(name):
    low, high = PRESETS[name].key_range
    return min(max(MIDDLE_C, low), high)


def k_weighted(sound):
    """Through the two filters of ITU-R BS.1770, whose coefficients are for 48 kHz."""
    size = 2 * len(sound)
    z = np.exp(2j * np.pi * np.fft.rfftfreq(size))
    shelf = np.polyval([1.53512486, -2.69169619, 1.19839281], z)
    shelf /= np.polyval([1, -1.69065929, 0.73248077], z)
    highpass = (z - 1) ** 2 / np.polyval([1, -1.99004745, 0.99007225], z)
    return np.fft.irfft(np.fft.rfft(sound, size) * shelf * highpass)[: len(sound)]


def power_spectrum(sound):
    size = 1 << 16
    power = abs(np.fft.rfft(sound * np.hanning(len(sound)), size)) ** 2
    return np.fft.rfftfreq(size, 1 / RATE), power


def fundamental(sound, key):
    """Its mean distance from the key in cents, which a centred vibrato leaves at 0, and its
    share of the sound's power in dB."""
    hz, power = power_spectrum(sound)
    band = abs(hz / hz_of(key) - 1) < 0.3
    cents = 1200 * np.log2(np.average(hz[band], weights=power[band]) / hz_of(key))
    return cents, 10 * np.log10(power[band].sum() / power.sum())


def test_no_preset_has_moved():
    """Songs and DAW projects store these numbers. A new preset goes at the end of its bank."""
    frozen = {
        name: (bank, program)
        for bank, names in yaml.safe_load(NUMBERS.read_text()).items()
        for program, name in names.items()
    }
    assert {name: (preset.bank, preset.program) for name, preset in PRESETS.items()} == frozen


def test_the_banks_load_without_warnings():
    assert Synth().warnings == []


def test_every_preset_has_a_one_line_description():
    lines = {name: preset.description.splitlines() for name, preset in PRESETS.items()}
    assert [name for name in lines if len(lines[name]) != 1 or len(lines[name][0]) > 100] == []


@pytest.mark.parametrize("engine", NAMES)
def test_every_engine_has_instruments_and_a_drum_kit(engine):
    assert sum(PRESETS[name].engine == engine for name in INSTRUMENTS) >= 16
    assert set(GENERAL_MIDI_DRUM_KEYS) <= set(PRESETS[f"{engine}/drums"].keys)


@pytest.mark.parametrize("name", TONAL)
def test_tonal_presets_are_in_tune(name):
    low, high = PRESETS[name].key_range
    for key in np.linspace(low, high, 5).round().astype(int):
        cents, share_db = fundamental(between(play(name, key, 1.0), 0.1, 1.0), key)
        assert abs(cents) < 5, f"key {key}"
        assert share_db > (-7 if PRESETS[name].bank == 0 else -20), f"key {key}"


@pytest.mark.parametrize("weighting", [np.asarray, k_weighted], ids=["plain", "k-weighted"])
def test_pitched_presets_are_about_equally_loud(weighting):
    levels = {name: decibels(rms(weighting(play(name, middle_key(name), 0.5)))) for name in PITCHED}
    quietest, loudest = min(levels, key=levels.get), max(levels, key=levels.get)
    assert levels[loudest] - levels[quietest] < 6, (quietest, loudest)


@pytest.mark.parametrize("name", SOUNDS)
def test_every_sound_is_heard_and_ends_after_its_key(name):
    """Timed, since the engine would in the end fade out a sound that went on for ever."""
    tail = 1.5 if name in INSTRUMENTS else 2.5
    for held in (0.02, 0.6):
        sound = play(name, middle_key(name), held, tail + 0.1)
        assert abs(sound).max() > 10 * SILENT
        assert abs(sound[round((held + tail) * RATE) :]).max() < SILENT


@pytest.mark.parametrize("kit", KITS)
def test_every_key_of_a_kit_sounds_from_the_shortest_tap(kit):
    for key in PRESETS[kit].keys:
        assert abs(play(kit, key, 0.0, 0.2)).max() > 10 * SILENT, f"key {key}"


def test_general_midi_is_complete_and_its_programs_differ():
    assert sorted(GENERAL_MIDI) == list(range(128))
    sounds = np.array([play(name, MIDDLE_C, 0.5) for name in GENERAL_MIDI.values()])
    likeness = np.corrcoef(sounds) - np.eye(len(sounds))
    assert likeness.max() < 0.999


def change_db(program):
    """From the first tenth of a second to the same length, most of a second later."""
    sound = play(GENERAL_MIDI[program], MIDDLE_C, 1.0)
    return decibels(rms(between(sound, 0.9, 1.0)) / rms(between(sound, 0, 0.1)))


@pytest.mark.parametrize(
    ("programs", "least_db", "most_db"),
    [
        pytest.param(range(16), -np.inf, -6, id="pianos and mallets decay"),
        pytest.param(range(24, 29), -np.inf, -6, id="clean guitars decay"),
        pytest.param(range(16, 24), -3, 4, id="organs hold"),
        pytest.param(range(56, 88), -4, 6, id="winds and leads hold"),
        pytest.param([49, 51, 89, *range(91, 96)], 6, np.inf, id="slow strings and pads swell"),
    ],
)
def test_general_midi_families(programs, least_db, most_db):
    assert [each for each in programs if not least_db < change_db(each) < most_db] == []


@pytest.mark.parametrize("program", range(32, 40))
def test_a_bass_has_its_weight_low_down(program):
    hz, power = power_spectrum(play(GENERAL_MIDI[program], 33, 0.5))
    assert power[hz < 250].sum() > 0.75 * power.sum()


def test_the_drum_kit_has_the_keys_of_general_midi_2():
    assert PRESETS["lynx/drums"].drum_program == 0
    assert sorted(PRESETS["lynx/drums"].keys) == list(range(27, 88))


def test_there_are_24_game_effects():
    effects = {key.preset for key in PRESETS["lynx/effects"].keys.values()}
    assert len({PRESETS[name].sound.code for name in effects}) >= 24


@pytest.mark.parametrize("kit", KITS)
def test_no_hit_ties_with_music(kit):
    for key in PRESETS[kit].keys.values():
        assert (key.priority or PRESETS[key.preset].priority) not in (None, MUSIC_PRIORITY), key


@pytest.mark.parametrize(
    ("key", "plays"), [*((key, True) for key in KICKS_AND_SNARES), (42, False)]
)
def test_the_beat_gets_through_when_music_holds_every_channel(key, plays):
    synth = Synth()
    synth.select(REFERENCE)
    for note in range(48, 64):
        synth.note_on(note, velocity=1)
    synth.note_on(key, channel=DRUM_CHANNEL)
    assert (abs(synth.render(0.1)).max() > 0.01) == plays


@pytest.mark.parametrize(("ringing", "damped"), [(46, 42), (46, 44), (81, 80), (87, 86)])
def test_a_damped_drum_stops_the_open_one(ringing, damped):
    def late_level(*keys):
        synth = silent_synth()
        for key in keys:
            synth.note_on(key, channel=DRUM_CHANNEL)
        return rms(between(synth.render(0.3), 0.2, 0.3))

    assert late_level(ringing, damped) < SILENT < late_level(ringing)
