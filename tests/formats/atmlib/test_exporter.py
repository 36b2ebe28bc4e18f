from dataclasses import replace

import numpy as np
import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.atmlib.bare_track import song_header
from chipsynthd.formats.atmlib.exporter import track_of
from chipsynthd.formats.atmlib.importer import import_presets
from chipsynthd.formats.atmlib.song import load_song
from chipsynthd.formats.atmlib.writer.source import c_name
from chipsynthd.model import atmlib as atm
from chipsynthd.model.setup import SongOptions
from tests.support.atmlib_writing import compiled, heard
from tests.support.factory import PRESETS
from tests.support.reference import ROOT

SOUNDS = {n[7:]: p for n, p in PRESETS.items() if p.engine == "atmlib" and p.sound}
EXACT = [name for name, preset in SOUNDS.items() if not preset.sound.losses]


def lane_of(preset):
    return preset.sound.lanes.bit_length() - 1


def played(preset, tempo=None, key=60):
    losses = []
    track = b"".join(track_of(preset, key, tempo or preset.sound.tick_hz, losses))
    return heard(song_header(track, lane_of(preset)) + track), losses


def exported(files, bank, *flags):
    assert main(["export", str(bank), "-o", str(files.folder / "fx.h"), *flags]) == 0
    return files.folder / "fx.h"


def test_every_factory_sound_compiles_and_is_read_back(files, tmp_path):
    path = exported(files, ROOT / "presets" / "atmlib.yaml", "--tick-hz", "60")
    data = compiled(tmp_path, [path.read_bytes()], [c_name(name, "sfx") for name in SOUNDS])
    assert data.count(bytes((atm.SET_TEMPO, 60))) == len(SOUNDS)
    for name, key in {"coin": 60, "kick": 55, "snare": 60, "noise": 60}.items():
        track = b"".join(track_of(SOUNDS[name], key, 60, []))
        song = load_song(path, SongOptions(name=f"{name}_sfx"))
        assert track in data and song.image == song_header(track, lane_of(SOUNDS[name])) + track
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


def test_names_that_c_cannot_tell_apart_are_numbered(files, tmp_path):
    bank = files.bank(r"""
        atmlib/a.b: {description: 'x \'}
        atmlib/A-b: {}
        atmlib/a_b_2: {}
    """)
    text = exported(files, bank).read_bytes()
    assert compiled(tmp_path, [text], ["a_b_sfx", "a_b_2_sfx", "a_b_2_2_sfx"])


def test_a_bank_for_both_machines_gives_the_files_of_both_and_tells_each_loss(files, capsys):
    bank = files.bank("""
        lynx/beep: {note: A4}
        atmlib/zap: {pitch_slide: -9, script: [{wait: 9}, end], knobs: {slide: 9}}
        pytha/hum: {}
    """)
    assert exported(files, bank).exists() and (files.folder / "fx.sfx").exists()
    said = files.short(capsys.readouterr().err)
    assert "bank.yaml:3: atmlib/zap: its pitch slide is rounded" in said
    assert "loses its slide" in said and "pytha/hum is left out" in said and "--tick-hz" in said


@pytest.mark.parametrize(
    ("preset", "flags", "cause"),
    [
        ("pytha/hum: {}", [], "no Lynx or ATMlib presets"),
        ("atmlib/beep: {}", ["--tick-hz", "256"], "use 1 to 255"),
    ],
)
def test_what_cannot_be_exported_is_refused(files, capsys, preset, flags, cause):
    assert main(["export", str(files.bank(preset)), *flags]) == 1
    assert cause in capsys.readouterr().err and not list(files.folder.glob("*.h"))
