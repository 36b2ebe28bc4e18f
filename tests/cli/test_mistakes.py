"""What a newcomer gets wrong, and whether the answer says how to put it right."""

from pathlib import Path

import pytest

from chipsynthd.cli.main import main
from tests.support.playing import write_midi


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_midi(tmp_path / "tune.mid", (0, [0x90, 60, 100]), (0.1, [0x80, 60, 0]), end=0.2)

    def run(line):
        return main(line.split()), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("rendr tune.mid", "did you mean 'render'?"),
        ("zzz", "`chipsynthd --help` lists them"),
        ("tune.mid", "put --play before it"),
        ("render tune.mid -o tune.MP3", "only WAV files can be written"),
        ("render tune.mid -o -", "-o /dev/stdout"),
        ("presets --preview lynx/square -o a.flac", "only WAV files can be written"),
    ],
)
def test_a_wrong_command_line_is_explained_and_writes_nothing(run, tmp_path, line, advice):
    status, err = run(line)
    assert status == 1
    assert advice in err
    assert [path.name for path in tmp_path.iterdir() if path.is_file()] == ["tune.mid"]


@pytest.mark.parametrize(("words", "shown"), [([], "COMMAND"), (["render"], "--bits")])
def test_help_is_a_command_too(capsys, words, shown):
    with pytest.raises(SystemExit, match="0"):
        main(["help", *words])
    assert shown in capsys.readouterr().out


def test_song_flags_do_not_pass_in_silence_for_a_midi_file(run):
    assert run("render tune.mid") == (0, "")
    status, err = run("render tune.mid --loops 3 --engine bm1")
    assert status == 0
    assert "--loops" not in err
    assert "--engine is ignored for a MIDI file; choose its sound with --preset" in err


@pytest.mark.parametrize(
    ("text", "flag", "message"),
    [
        ("channels: {1: lynx/square}", "--bank", "a config, not a bank; load it with --config"),
        ("presets: {lynx/a: {}}", "--config", "a bank, not a config; load it with --bank"),
        ("sfx: {source: a.sass}\nticks: 9", "--bank", "a HandyMusic project, not a bank"),
    ],
)
def test_a_file_given_to_the_wrong_flag_gets_one_message(run, text, flag, message):
    Path("a.yaml").write_text(text)
    status, err = run(f"render tune.mid {flag} a.yaml")
    assert (status, len(err.splitlines())) == (1, 1)
    assert message in err


def test_compile_says_that_other_engines_songs_need_none(run):
    Path("music.asm").write_text("mloop dw riff\n dw 0\n")
    status, err = run("compile music.asm")
    assert status == 1
    assert "needs no compiling" in err


@pytest.mark.parametrize(
    ("engine", "body", "message"),
    [
        ("lynx", "volume:80\n    taps: [0]", "3: not valid YAML: a colon touches its value"),
        ("lynx", "taps: 0, 1", "3: taps: '0, 1' is not allowed here; put [ and ] round a list"),
        ("lynx", "taps: 0 1", "put [ and ] round a list"),
        ("lynx", "volume: #7F", "write hex as $7F"),
        ("lynx", "script: [wait 5]", "put a colon after 'wait'"),
        ("lynx", "volume: 1,5", "from -128 to 127\n"),
        ("octode", "pitch: 1,5", "with a point and no comma"),
        ("pytha", "waveform: square", "3: waveform: 'square' is not allowed here"),
    ],
)
def test_a_slip_in_a_preset_is_named(run, engine, body, message):
    Path("a.yaml").write_text(f"presets:\n  {engine}/a:\n    {body}\n")
    status, err = run("check a.yaml")
    assert status == 1
    assert message in err
