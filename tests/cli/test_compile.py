import shutil

import pytest

from chipsynthd.cli.main import main
from tests.support.handymusic import DRIVER, hex_bytes

TRACKS = ["track0.sass", "track1.sass", "track2.sass"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(DRIVER / "16_syntax", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_project(folder, capsys):
    assert main(["compile", "case.yaml", "-o", "out"]) == 0
    assert (folder / "out/case.mus").read_bytes() == hex_bytes(folder / "music.hex")
    assert (folder / "out/case.sfx").read_bytes() == hex_bytes(folder / "sfx.hex")
    assert (folder / "out/case.equ").read_bytes() == (folder / "sfx.equ").read_bytes()
    assert "track2.sass:10: 'sfx 400' waits about 18 minutes" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["tune.mus", "tune.bin"])
def test_a_song_from_its_scripts(folder, name):
    assert main(["compile", "instr.sass", *TRACKS, "--base", "$8000", "-o", name]) == 0
    assert (folder / name).read_bytes() == hex_bytes(folder / "music.hex")


def test_effects_go_beside_their_script(folder):
    expected = (folder / "sfx.equ").read_bytes()
    (folder / "sfx.equ").unlink()
    assert main(["compile", "sfx.sass", "--base", "0x2FF0"]) == 0
    assert (folder / "sfx.sfx").read_bytes() == hex_bytes(folder / "sfx.hex")
    assert (folder / "sfx.equ").read_bytes() == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["instr.sass"], "no tracks"),
        (TRACKS, "need one file of instruments"),
        (["instr.sass", "track0.sass"], "no block named 'Sub'"),
        (["instr.sass", *TRACKS, *TRACKS], "1 to 4 track files"),
        (["sfx.sass", "--base", "0xFFF0"], "too large"),
        (["sfx.sass", "-o", "sfx.sass/x/"], "cannot make"),
        (["sfx.hex", "-o", "sfx.hex"], "one of the inputs"),
        (["case.yaml", "--base", "0"], "in the project"),
    ],
)
def test_a_failure_writes_nothing(folder, capsys, words, cause):
    before = set(folder.iterdir())
    assert main(["compile", *words]) == 1
    assert cause in capsys.readouterr().err
    assert set(folder.iterdir()) == before
