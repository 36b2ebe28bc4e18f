"""What games and trackers keep beside plain songs."""

import json
import random

import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.atmlib.song import read_song
from chipsynthd.formats.songs import load_song
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import SongOptions
from tests.support.atmlib import song_of

HOP = "ATM_VOL(40), ATM_NOTE_E4, ATM_DELAY(3), ATM_NOTE_B4, ATM_DELAY(6)"
HOP_SONG = song_of("4028 1d a2 24 a5 9f")
EFFECTS = f"""
const uint8_t hop[] PROGMEM = {{ {HOP}, ATM_STOP_CHAN }};
const uint8_t PROGMEM raw[] = {{ 0x40, 40, 29, 0x9F + 3, 36, 0x9F + 6, 0x9F, }};
Song hiss[] = {{ ATM_VOL(63), ATM_SL_VOL(-8), ATM_DELAY(8), ATM_STOP_CHAN }};
const uint8_t sprite[] = {{ 64, 8, 0x7E, 0xA5, 0x81, 0x9F }};
"""
MUSIC = "Song music[] = { 1, 0,0, 0,0,0,0, ATM_VOL(9), 5, ATM_DELAY(1), ATM_STOP_CHAN };"
PROJECT = {"fx": {"status": {"fxType": ""}}, "channels": [[{"notes": [{"active": 13}] * 64}]]}


def test_effects_are_chosen_by_name_and_a_song_comes_first(tmp_path):
    path = tmp_path / "game.h"
    path.write_text(EFFECTS + MUSIC)
    assert read_song(path).name == "music"
    assert read_song(path, "hop").data == read_song(path, "raw").data == HOP_SONG
    assert read_song(path, "hiss").data == song_of("403f 41f8 a7 9f", entries=(0, 0, 0, 1))
    path.write_text(EFFECTS)
    with pytest.raises(ChipsynthError, match=r"3 effects.*from: hop, raw, hiss$"):
        read_song(path)


@pytest.mark.parametrize("command", ["trace", "import"])
def test_a_plain_effect_is_the_same_as_an_sfx_track(tmp_path, capsys, command):
    outputs = []
    for text in (f"ATM_SFX_TRACK(hop, {HOP});", f"byte hop[] = {{ {HOP}, ATM_STOP_CHAN }};"):
        (tmp_path / "1.h").write_text(text)
        assert main([command, str(tmp_path / "1.h")]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1] != ""


def test_an_effect_as_raw_bytes(tmp_path):
    (tmp_path / "hop.bin").write_bytes(bytes.fromhex("4028 2d a2 9f"))
    assert read_song(tmp_path / "hop.bin").data == song_of("4028 2d a2 9f")


@pytest.mark.parametrize("name", ["1.atm", "1.json", "1.bin"])
@pytest.mark.parametrize(
    ("indent", "encoding", "copies"), [(None, "utf-8", 1), (2, "utf-8-sig", 99), (4, "utf-16", 9)]
)
def test_a_tracker_project_is_named(tmp_path, name, indent, encoding, copies):
    project = {**PROJECT, "tracks": PROJECT["channels"] * copies}
    (tmp_path / name).write_text(json.dumps(project, indent=indent), encoding=encoding)
    with pytest.raises(ChipsynthError, match=r"this is a tracker project.*export song\.h"):
        load_song(tmp_path / name, SongOptions())


@pytest.mark.parametrize(
    "text",
    [
        "#define lead { ATM_CMD_I_NOTE_C4, ATM_CMD_I_STOP }\nbyte a[] = lead; byte b[] = lead;",
        "#define ATM_CMD_I_STOP 95\nbyte a[] = { ATM_CMD_I_STOP }; byte b[] = { ATM_CMD_I_STOP };",
        '#include "atm_cmd_constants.h"\nbyte a[] = { 0x40, 9, 5, 0xA0, 0x9F };',
        "const struct s { uint8_t fmt; } s = { .fmt = ATM_SCORE_FMT_FULL }; byte pic[] = { 1 };",
    ],
)
def test_atmlib2_is_refused_at_once(tmp_path, text):
    (tmp_path / "1.h").write_text(text)
    with pytest.raises(ChipsynthError, match=r"1\.h:1: this is an ATMlib2 score"):
        read_song(tmp_path / "1.h")


def test_a_song_plays_beside_atmlib2_patterns(tmp_path):
    (tmp_path / "1.h").write_text("byte a[] = { ATM_CMD_I_STOP };" + MUSIC)
    assert read_song(tmp_path / "1.h").name == "music"


def test_other_bytes_are_never_played(tmp_path):
    rng = random.Random(1)
    for _ in range(12):
        (tmp_path / "1.bin").write_bytes(rng.randbytes(rng.choice([50, 5000, 70_000])))
        with pytest.raises(ChipsynthError, match=r"not a.* ATMlib song"):
            load_song(tmp_path / "1.bin", SongOptions())


def test_a_song_of_no_length_is_refused(tmp_path):
    (tmp_path / "1.bin").write_bytes(song_of("4020 05 9f"))
    with pytest.raises(ChipsynthError, match="ends before it makes a sound"):
        load_song(tmp_path / "1.bin", SongOptions())
