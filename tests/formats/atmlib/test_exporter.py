from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from chipsynthd.formats.atmlib.bare_track import song_header
from chipsynthd.formats.atmlib.exporter import Effect, export_effects, track_of
from chipsynthd.formats.atmlib.importer import import_presets
from chipsynthd.formats.atmlib.song import load_song
from chipsynthd.formats.atmlib.writer.source import c_name
from chipsynthd.model import atmlib as atm
from chipsynthd.model.setup import SongOptions
from tests.support.atmlib_writing import compiled, heard
from tests.support.factory import PRESETS

SOUNDS = {n[7:]: p for n, p in PRESETS.items() if p.engine == "atmlib" and p.sound}
EXACT = [name for name, preset in SOUNDS.items() if not preset.sound.losses]


def lane_of(preset):
    return preset.sound.lanes.bit_length() - 1


def played(preset, tempo=None, key=60):
    losses = []
    track = b"".join(track_of(Effect(preset, key), tempo or preset.sound.tick_hz, losses))
    return heard(song_header(track, lane_of(preset)) + track), losses


def test_every_factory_sound_compiles_and_is_read_back(tmp_path):
    effects = [Effect(preset, 60) for preset in SOUNDS.values()]
    text = export_effects(Path("bank.yaml"), effects, 60, [])[".h"]
    tracks = [b"".join(track_of(effect, 60, [])) for effect in effects]
    assert compiled(tmp_path, [text], [c_name(name, "sfx") for name in SOUNDS]) == b"".join(tracks)
    for name in ("coin", "kick", "snare", "noise"):
        options, track = SongOptions(name=f"{name}_sfx"), tracks[list(SOUNDS).index(name)]
        song = load_song(tmp_path / "0.h", options)
        assert song.image == song_header(track, lane_of(SOUNDS[name])) + track
        assert song.warnings == ()
    (coin, *_) = import_presets([tmp_path / "0.h"], SongOptions(name="coin_sfx"), []).values()
    assert (coin["oscillator"], coin["tick_hz"]) == ("square", 60)


def test_enough_melodic_presets_are_exact():
    assert {"square", "pulse", "bass", "slap-bass", "pluck", "piano", "echo", "major"} < set(EXACT)
    assert {"lead", "vibes", "kick", "laser"}.isdisjoint(EXACT)


@pytest.mark.parametrize("name", EXACT)
def test_an_exact_preset_does_at_every_tick_what_its_own_script_does(name):
    preset = replace(SOUNDS[name], gain_db=0)
    own = bytearray(preset.sound.code[atm.LiveSound.dtype.itemsize :])
    lane, entries = lane_of(preset), 1 + 2 * own[0]
    own[entries : entries + 4] = [atm.START_TRACK * (each == lane) for each in range(4)]
    ours, _ = played(preset, key=59)  # the table's C4
    theirs = heard(bytes(own), min(preset.sound.tick_hz // 2, len(ours.seconds) - 1))
    count, volumes = len(theirs.seconds), theirs.volumes[:, lane]
    assert ours.volumes[1 : count + 1, lane].tolist() == volumes.tolist()
    if lane != atm.NOISE and name != "power-up":  # where the library transposes an arpeggio twice
        is_same = ours.increments[1 : count + 1, lane] == theirs.increments[:, lane]
        assert is_same[volumes > 0].all()


def test_a_held_sound_is_let_go_and_its_release_plays():
    sound, losses = played(SOUNDS["pulse"], 60)
    assert sound.volumes[30:, atm.PULSE].tolist() == [72, 72, 60, 48, 36, 24, 12, 0, 0]
    assert losses == ["an effect has no key, so it is let go after 0.5 s"]


def test_a_loud_or_high_effect_is_brought_within_the_machine():
    sound, losses = played(replace(SOUNDS["block"], gain_db=6), key=110)
    assert sound.volumes.max() == 127 and np.round(sound.keys(atm.TRIANGLE)[1]) == 86
    assert losses == [
        "it is moved down 24 semitones, into the Arduboy's range",
        "it is 6 dB quieter, as a louder sound would wrap",
    ]


def test_names_that_c_cannot_tell_apart_are_numbered(tmp_path):
    names = ["atmlib/a b", "atmlib/A-b", "atmlib/a_b_2"]
    effects = [Effect(replace(SOUNDS["coin"], name=n, description="x \\"), 60) for n in names]
    text = export_effects(Path("1.yaml"), effects, None, [])[".h"]
    assert compiled(tmp_path, [text], ["a_b_sfx", "a_b_2_sfx", "a_b_2_2_sfx"])
