import re

import pytest

from chipsynthd.cli.main import main
from tests.support.beeper_songs import each_song, song_path, write_source
from tests.support.reference import ROOT


@each_song(".asm", ".xm")
def test_trace_finds_the_engine_and_matches_the_original(song, capsys):
    path = song_path(song)
    assert main(["trace", str(path)]) == 0
    assert capsys.readouterr().out == path.with_suffix(".trace").read_text()


def test_the_manuals_song_plays(tmp_path, capsys):
    text = re.search(r"```asm\n(.*?)```", (ROOT / "docs" / "beeper-songs.md").read_text(), re.S)[1]
    assert main(["trace", str(write_source(tmp_path, text))]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[2] == "kick"


@pytest.mark.parametrize("command", [["trace"], ["render", "-o", "out.wav"], ["import"]])
def test_a_broken_song_is_reported_by_its_line(command, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_source(tmp_path, "loop dw song,0 \\ song dw #100,nowhere")
    assert main([*command, "song.asm"]) == 1
    assert "song.asm:2: 'nowhere' is not defined" in capsys.readouterr().err
    assert not (tmp_path / "out.wav").exists()
