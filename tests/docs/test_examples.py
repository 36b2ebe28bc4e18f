"""The examples in the manual work as they are written."""

import shlex
import shutil

import pytest

from chipsynthd.cli.main import main
from tests.docs.pages import blocks, read
from tests.support.reference import ROOT

OFFLINE = ("convert", "init", "check", "presets", "render", "compile", "import", "export", "trace")
# The listing that a page tells its reader to save: its language, and the file's name.
SAVED = {"beeper-songs.md": ("asm", "music.asm")}


def offline_commands(text):
    lines = [line for block in blocks(text, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines]
    return [
        [*words, "-o", "preview.wav"] if "--preview" in words and "-o" not in words else words
        for words in commands
        if words[0] in OFFLINE
    ]


@pytest.mark.parametrize(
    "page",
    [
        "audition.md",
        "banks.md",
        "beeper.md",
        "beeper-songs.md",
        "converting.md",
        "handymusic.md",
        "limits.md",
        "lynx.md",
        "rendering.md",
    ],
)
def test_the_commands_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("chipsynthd.formats.locations.user_dir", lambda: tmp_path / "own")
    if page in SAVED:
        language, name = SAVED[page]
        (tmp_path / name).write_text(blocks(read(page), language)[0])
    assert {main(words) for words in offline_commands(read(page))} == {0}
    said = capsys.readouterr().err.splitlines()
    assert [line for line in said if "warning" in line and "replace the factory" not in line] == []


def test_the_report_on_the_page_is_what_convert_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = ROOT / "examples" / "theme"
    main(["convert", f"{example}.mid", "--config", f"{example}.yaml", "-o", "theme.mus"])
    assert [capsys.readouterr().out] == blocks(read("converting.md"), "text")


def test_the_debugging_example_reads_the_state(capsys):
    [listing] = blocks(read("kernels.md"), "python")
    exec(listing, {})
    assert capsys.readouterr().out == "0\n"
