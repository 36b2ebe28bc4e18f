"""The factory banks of every engine, measured in the rendered sound."""

from pathlib import Path

import mido
import numpy as np
import pytest
import yaml

from chipsynthd import Synth
from chipsynthd.model.engines import NAMES
from tests.support.factory import (
    GENERAL_MIDI,
    MIDDLE_C,
    PRESETS,
    SILENT,
    between,
    k_weighted,
    levels_db,
    middle_key,
    play,
    power_spectrum,
    silent_synth,
)
from tests.support.reference import CASES
from tests.support.sound import RATE, decibels, hz_of, rms

NUMBERS = Path(__file__).parent / "reference" / "factory-numbers.yaml"

REFERENCE = "lynx/square"
MUSIC_PRIORITY = 100
DRUM_CHANNEL = 10
SC88_KICKS, XG_KEYS, GM2_KEYS, SC88_SNARES = range(13), range(13, 27), range(27, 88), range(97, 128)
KICKS_AND_SNARES = (35, 36, 38, 40)

# Besides kits and what they play, these are the presets that do not hold one pitch.
CHORDS = {
    *("lynx/major-arp", "lynx/minor-arp", "lynx/octave-arp"),
    *("lynx/game-major", "lynx/game-minor", "lynx/game-octaves"),
    *("atmlib/major", "atmlib/minor", "atmlib/octaves"),
    *("octode/major", "octode/minor", "octode/octaves", "octode/trill", "octode/fifths"),
    *("bm1/arpeggio", "pytha/arpeggio"),
}
NOISES_AND_EFFECTS = {
    *("lynx/noise", "lynx/reverse-cymbal", "lynx/seashore", "lynx/helicopter"),
    *("lynx/applause", "lynx/gunshot", "atmlib/noise", "atmlib/engine"),
    *("bm1/noise", "bm1/glitch", "pytha/noise", "octode/coin", "octode/laser"),
}
# These are far quieter than a held note on any General MIDI module. test_general_midi.py holds
# their levels.
QUIET = {
    *("lynx/xylophone", "lynx/dulcimer", "lynx/tinkle-bell"),
    *("lynx/agogo", "lynx/woodblock", "lynx/breath"),
}
# How long the bells that have no damper may ring, in seconds.
LONG_RINGS = {"lynx/glockenspiel": 2.0, "lynx/crystal": 2.0, "lynx/tubular-bells": 3.7}

KITS = [name for name, preset in PRESETS.items() if preset.sound is None]
SOUNDS = [name for name in PRESETS if name not in KITS]
HITS = {key.preset for kit in KITS for key in PRESETS[kit].keys.values()}
INSTRUMENTS = [name for name in SOUNDS if name not in HITS and PRESETS[name].priority is None]
PITCHED = [name for name in INSTRUMENTS if name not in NOISES_AND_EFFECTS]
TONAL = [name for name in PITCHED if name not in CHORDS]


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
    assert sorted(PRESETS[f"{engine}/drums"].keys) == [
        *SC88_KICKS,
        *XG_KEYS,
        *GM2_KEYS,
        *SC88_SNARES,
    ]


@pytest.mark.parametrize("name", TONAL)
def test_tonal_presets_are_in_tune(name):
    low, high = PRESETS[name].key_range
    for key in np.linspace(low, high, 5).round().astype(int):
        cents, share_db = fundamental(between(play(name, key, 1.0), 0.1, 1.0), key)
        assert abs(cents) < 5, f"key {key}"
        assert share_db > (-7 if PRESETS[name].bank == 0 else -20), f"key {key}"


@pytest.mark.parametrize("weighting", [np.asarray, k_weighted], ids=["plain", "k-weighted"])
def test_pitched_presets_are_about_equally_loud(weighting):
    names = [name for name in PITCHED if name not in QUIET]
    levels = {name: decibels(rms(weighting(play(name, middle_key(name), 0.5)))) for name in names}
    quietest, loudest = min(levels, key=levels.get), max(levels, key=levels.get)
    assert levels[loudest] - levels[quietest] < 6, (quietest, loudest)


@pytest.mark.parametrize("name", SOUNDS)
def test_every_sound_is_heard_and_ends_after_its_key(name):
    """Timed, since the engine would in the end fade out a sound that went on for ever."""
    tail = LONG_RINGS.get(name, 1.5 if name in INSTRUMENTS else 2.5)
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


def test_the_lynx_kit_is_the_standard_one():
    assert PRESETS["lynx/drums"].drum_program == 0


def hit(engine, key):
    """Its loudest tenth of a second in dB, and the share of its power below 250 Hz."""
    sound = play(f"{engine}/drums", key, 0.0, 0.3)
    power = abs(np.fft.rfft(sound)) ** 2
    low = np.fft.rfftfreq(len(sound), 1 / RATE) < 250
    return levels_db(sound, 0.1).max(), power[low].sum() / power.sum()


@pytest.mark.parametrize("engine", NAMES)
def test_the_keys_of_xg_and_the_sc88_fit_the_rest_of_the_kit(engine):
    (kick_db, _), (snare_db, _) = hit(engine, 35), hit(engine, 38)
    for key in SC88_KICKS:
        level_db, low_share = hit(engine, key)
        assert abs(level_db - kick_db) < 3 and low_share > 0.3, key
    for key in SC88_SNARES:
        level_db, low_share = hit(engine, key)
        least_db, most_db = (-3, 3) if key < 123 else (-11, -2)  # the last five are brushes
        assert least_db < level_db - snare_db < most_db and low_share < 0.5, key
    for key in XG_KEYS:
        assert -18 < hit(engine, key)[0] - snare_db < 4, key


@pytest.mark.parametrize("engine", NAMES)
def test_xg_has_the_sounds_of_general_midi_2_on_other_keys(engine):
    keys = PRESETS[f"{engine}/drums"].keys
    same = {13: 86, 14: 87, 15: 27, 16: 28, 17: 29, 18: 30, 21: 33, 22: 34}
    assert [keys[xg] for xg in same] == [keys[gm2] for gm2 in same.values()]


@pytest.mark.parametrize("file", ["1.mid", "2.mid"])
def test_files_for_xg_and_the_sc88_are_heard(file):
    path, synth = CASES / "drum-keys" / file, Synth()
    synth.load(path)
    sound, now, peaks = synth.render(), 0.0, []
    for message in mido.MidiFile(path):
        now += message.time
        if message.type == "note_on" and message.velocity:
            before, after = between(sound, max(now - 0.02, 0), now), between(sound, now, now + 0.1)
            peaks.append(abs(after).max() - abs(before).max(initial=0))
    assert len(peaks) == 4 and min(peaks) > 0.005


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
    for note in range(32, 96):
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
