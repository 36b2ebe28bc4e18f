"""Songs are told by their content, and `check` takes all that can be played."""

import shutil
import wave

import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.songs import read_music
from chipsynthd.model.setup import SongOptions
from tests.support.reference import OWN, ROOT

GAME = ROOT / "examples" / "handymusic"
SONGS = [
    GAME / "effects.sass",
    *(OWN / "atmlib" / f"11_calls{suffix}" for suffix in (".h", ".bin")),
    *(OWN / "beeper" / engine / "short.asm" for engine in ("bm1", "pytha", "octode")),
    OWN / "beeper" / "octode" / "xm_notes.xm",
]
MIDI = b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x0c\0\x90\x3c\x40\x60\x80\x3c\0\0\xff\x2f\0"


@pytest.fixture
def check(capsys):
    def check(*words):
        status = main(["check", *map(str, words)])
        return status, capsys.readouterr().err

    return check


@pytest.mark.parametrize("song", SONGS, ids=lambda path: f"{path.parent.name}/{path.name}")
@pytest.mark.parametrize("name", ["song.txt", "song", "song.bin"])
def test_a_song_is_told_by_its_content(tmp_path, check, song, name):
    copy = shutil.copy(song, tmp_path / name)
    assert read_music(copy, SongOptions()).image == read_music(song, SongOptions()).image
    assert check(song)[0] == check(copy)[0] == 0


@pytest.mark.parametrize("suffix", [".mus", ".sfx"])
def test_lynx_blocks_are_told_by_their_content(tmp_path, suffix):
    assert main(["compile", str(GAME / "game.yaml"), "-o", f"{tmp_path}/"]) == 0
    block = tmp_path / f"game{suffix}"
    (tmp_path / "raw.bin").write_bytes(block.read_bytes())
    (tmp_path / "hex.txt").write_text(block.read_bytes().hex(" "))
    for copy in (tmp_path / "raw.bin", tmp_path / "hex.txt"):
        assert read_music(copy, SongOptions()).image == read_music(block, SongOptions()).image


def test_scripts_named_txt_are_imported_and_checked_together(tmp_path, check, capsys):
    names = ("instruments", "bass", "drums", "chords", "melody")
    files = [shutil.copy(GAME / f"{name}.sass", tmp_path / f"{name}.txt") for name in names]
    assert main(["import", *map(str, files)]) == 0
    assert "lynx/Lead" in capsys.readouterr().out
    assert check(*files) == check(files[0]) == check(files[1]) == (0, "")
    files[1].write_text("Bass 9\n{\npan $FF\nusing Tuba\nc.4 8\ncall Other\nend\n}\n")
    assert check(files[1]) == (0, "")
    assert "bass.txt:4: there is no instrument named 'Tuba'" in check(*files)[1]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("1.sass", "; Notes: one\nZap 9\nvolume 300\n{\nend\n}", "1.sass:3: 300 is outside"),
        ("1.txt", "Bass 9\n{\nusing Tuba\nc.4\n}", "1.txt:4: 'c.4' needs a value"),
        ("1.asm", "loop dw song,0\nsong dw #100,nowhere", "1.asm:2: 'nowhere' is not defined"),
        ("1.h", "Song a[] = { ATM_VOLL(3) };", "1.h:1: unknown macro"),
        ("1.atm", '{"channels": [[{"notes": [{"active": 1}]}]]}', "a tracker project"),
        ("1.txt", "sfx:\n  source: 1.sass", "a HandyMusic project, not a SASS script; end its"),
        ("1.mid", "hello", "MIDI"),
        ("1.scl", "Too short\n3\n2/1\n", "1.scl"),
        ("1.kbm", "12\n0\n", "1.kbm"),
        ("1.wav", "hello", "WAV"),
    ],
)
def test_check_gives_the_readers_error(tmp_path, check, name, text, message):
    (tmp_path / name).write_text(text)
    status, errors = check(tmp_path / name)
    assert status == 1 and message in errors and "YAML" not in errors


def test_check_takes_the_song_flags_and_gives_warnings(tmp_path, check):
    song = "[] = { 1, 0,0, 0,0,0,0, ATM_VOL(300), 5, ATM_DELAY(1), ATM_STOP_CHAN };"
    (path := tmp_path / "two.h").write_text(f"Song a{song} Song b{song}")
    assert "holds 2 songs" in check(path)[1]
    status, warnings = check(path, "--song", "b")
    assert status == 0 and "300 does not fit" in warnings
    assert check(SONGS[-2], "--engine", "pytha")[0] == 1


def test_check_takes_midi_samples_scales_and_banks_of_any_name(tmp_path, check):
    (tmp_path / "tune").write_bytes(MIDI)
    (tmp_path / "1.scl").write_text("Octaves\n1\n2/1\n")
    (tmp_path / "1.kbm").write_text("0\n0\n127\n60\n69\n440\n0\n")
    (tmp_path / "bank.txt").write_text("# as ATM_VOL\npresets:\n  atmlib/mine: {volume: 9}\n")
    with wave.open(str(tmp_path / "1.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(200))
    assert check(*tmp_path.iterdir()) == (0, "")
    assert isinstance(read_music(tmp_path / "tune", SongOptions()), MidiScore)
