"""The rules of docs/files.md, one by one."""

import os
import stat
import subprocess
from pathlib import Path

import pytest

from chipsynthd.formats import kinds
from chipsynthd.formats.locations import user_banks
from chipsynthd.formats.wav import read_wav
from chipsynthd.formats.writing import CannotWrite, Claims, Delivery, Output
from tests.support.commands import COMMAND, with_checkout
from tests.support.daemon import Daemon
from tests.support.sound import note_of
from tests.support.studio import EFFECTS, contents, furnish, run, write_tune, write_wav

SQUARE = "--preset lynx/square"


@pytest.fixture(autouse=True)
def studio(files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    furnish()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("render game.yaml", "one of the inputs"),
        ("render tune.mid --bank bank.yaml -o bank.yaml", "one of the inputs"),
        ("render tune.mid --bank bank.yaml -o hit.wav", "one of the inputs"),
        ("render tune.mid --bank bank.yaml -o hard.wav", "one of the inputs"),
        ("presets --bank bank.yaml --preview lynx/a -o hard.wav", "one of the inputs"),
        ("render -o rows.asm music.asm", "one of the inputs"),
        ("render -o music.asm tune.mid", "promises assembler source"),
        ("render -o music.asm tune.mid game.yaml", "need a folder"),
        ("render tune.mid -o t.vgm", "promises a VGM file"),
        ("render tune.mid -o t.MUS", "promises a song block"),
        ("render tune.mid -o t.tap", "promises a Spectrum tape"),
        ("render tune.mid -o link.wav", "links to promises a SASS script"),
        ("render tune.mid -o notes", "is not a WAV file"),
        ("render tune.mid -o midi.wav", "is a MIDI file"),
        ("render tune.mid -o locked.wav", "read-only"),
        ("render tune.mid -o /dev/null --stems", "beside a device"),
        ("render tune.mid --plot picture.png", "it is a folder"),
        (f"render tune.mid --stems --seconds 20000 -o {'x' * 250}.wav", "too long"),
        ("render none.mid -o new/folder/", "cannot read it"),
        ("import game.yaml -o fx.sass", "one of the inputs"),
        ("import game.yaml -o game.wav", "one of the inputs"),
        ("import fx.sass -o game.yaml", "is a HandyMusic project"),
        ("import fx.sass -o notes", "is not a bank"),
        ("export bank.yaml -o hit.wav", "one of the inputs"),
        ("export bank.yaml -o new/a.yaml", "promises a bank"),
        ("compile fx.sass -o a.mus", "promises a song block"),
        ("compile fx.sass -o picture.sfx", "picture.equ: cannot write it: it is a folder"),
    ],
)
def test_a_refusal_changes_nothing(capsys, line, cause):
    os.link("hit.wav", "hard.wav")
    os.symlink("fx.sass", "link.wav")
    Path("notes").write_text("Buy strings\n")
    write_tune("midi.wav")
    write_wav("locked.wav")
    os.chmod("locked.wav", 0o444)
    os.mkdir("picture.png")
    os.mkdir("picture.equ")
    before = contents(), sorted(os.listdir())
    assert run(line) == 1
    assert cause in capsys.readouterr().err
    assert (contents(), sorted(os.listdir())) == before


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("import fx.sass -o user/banks/mine.yaml", "user/banks/mine.yaml"),
        ("compile tune.xm -o other/", "other/music.asm"),
        ("export bank.yaml", "bank-effects.sass"),
        ("export bank.yaml", "bank-b.raw"),
        ("compile fx.sass", "fx.equ"),
        ("compile fx.sass", "fx.sfx"),
    ],
)
def test_each_edit_is_kept_in_a_backup_of_its_own(capsys, line, name):
    assert run(line) == 0
    made = Path(name).read_bytes()
    edits = {f"{name}.bak": made + b"\n", f"{name}.2.bak": made + b"\n\n"}
    for backup, edited in edits.items():
        Path(name).write_bytes(edited)
        assert run(line) == run(line) == 0
        assert capsys.readouterr().err.count(f"kept the old {name} as {backup}") == 1
    assert {path: data for path, data in contents().items() if "bak" in path} == edits
    assert Path(name).read_bytes() == made
    assert all(bank.name == "mine.yaml" for bank in user_banks())


def test_a_build_script_runs_again_with_no_backups():
    blocks = set()
    for volume in (10, 20, 30):
        Path("fx.sass").write_text(EFFECTS.format(volume=volume).replace("Zap", f"Zap{volume}"))
        for line in (
            "compile game.yaml -o out/game.bin",
            "import game.yaml -o out/made.yaml",
            "export out/made.yaml",
            "render game.yaml -o out/mix",
        ):
            assert run(line) == 0
        blocks.add(Path("out/game.bin").read_bytes())
    assert len(blocks) == 3
    assert [name for name in contents() if "bak" in name or ".1." in name] == []


def test_a_backup_of_the_longest_name_fits():
    name = "音" * 83 + "x.yaml"
    for text in ("one", "two"):
        Path(name).write_text(text)
        assert run("import fx.sass -o", name) == 0
    assert sorted(path.read_text() for path in Path().glob("*.bak")) == ["one", "two"]


def test_a_replaced_file_keeps_its_permissions_and_its_link():
    os.chmod("hit.wav", 0o640)
    if os.getuid() == 0:
        os.chown("hit.wav", 1234, 5678)
    os.symlink("hit.wav", "link.wav")
    old = os.stat("hit.wav")
    mask = os.umask(0o007)
    try:
        assert run("render tune.mid -o link.wav") == run("render tune.mid -o new.wav") == 0
    finally:
        os.umask(mask)
    new = os.stat("hit.wav")
    assert (new.st_mode, new.st_uid, new.st_gid) == (old.st_mode, old.st_uid, old.st_gid)
    assert stat.S_IMODE(os.stat("new.wav").st_mode) == 0o660
    assert os.path.islink("link.wav") and contents()["hit.wav"] == contents()["new.wav"]


@pytest.mark.parametrize("title", ["x" * 70, "é" * 122])
def test_long_titles_get_their_own_mixes_and_stems(title):
    songs = [write_tune(f"{title}{key}.mid", key) for key in (60, 72)]
    assert run(f"render {SQUARE} --stems -o out/", *songs) == 0
    for key in (60, 72):
        for stem in ("", "-ch01"):
            sound = read_wav(Path(f"out/{title}{key}{stem}.wav"))[0]
            assert note_of(sound[:2400]) == pytest.approx(key, abs=0.3)
    assert len(os.listdir("out")) == 4


def test_a_stem_does_not_take_another_inputs_output(capsys):
    write_tune("tune-ch01.mid", 72)
    assert run(f"render {SQUARE} --stems tune.mid tune-ch01.mid -o out/") == 1
    assert "tune-ch01.wav: cannot write it: another output" in capsys.readouterr().err
    assert sorted(os.listdir("out")) == ["tune-ch01-ch01.wav", "tune-ch01.wav"]
    assert note_of(read_wav(Path("out/tune-ch01.wav"))[0][:2400]) == pytest.approx(72, abs=0.3)


def test_two_names_that_turn_out_to_be_one_file_do_not_collide():
    """As `a.wav` and `A.wav` are on a disk that ignores case."""
    claims = Claims()
    with Delivery(print, claims) as delivery:
        delivery.write(Output(Path("a.wav"), kinds.WAV), contents()["hit.wav"])
    os.link("a.wav", "A.wav")
    with pytest.raises(CannotWrite, match="another output"), Delivery(print, claims) as delivery:
        delivery.write(Output(Path("A.wav"), kinds.WAV), contents()["game.wav"])


@pytest.mark.parametrize(("project", "kept"), [("", "hit.wav"), ("tick_hz: 7\n", "hit.1.wav")])
def test_a_batch_spares_the_sample_of_a_later_project_even_a_broken_one(project, kept):
    sample = Path("hit.wav").read_bytes()
    write_tune("hit.mid")
    others = [write_tune(f"{number}.mid") for number in range(10)]
    Path("last.yaml").write_text(project + "sfx: {source: fx.sass}\nsamples: [hit.wav]\n")
    assert run("render hit.mid", *others, "last.yaml") == 1
    assert Path(kept).read_bytes() == sample
    assert Path("9.wav").exists()


def test_a_picture_that_fails_holds_back_the_mix_and_the_stems(monkeypatch):
    def fail(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("chipsynthd.plots.contention.draw", fail)
    before = contents()
    assert run("render tune.mid -o hit.wav --stems --plot a.png") == 130
    assert contents() == before


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_standard_output_may_be_redirected_or_appended_to(mode):
    assert run("render tune.mid -o plain.wav") == 0
    plain = Path("plain.wav").read_bytes()
    Path("log").write_bytes(b"earlier")
    with open("log", mode) as log:
        command = [*COMMAND, "render", "tune.mid", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=log, env=with_checkout(), check=True)
    written = Path("log").read_bytes()
    if mode == "wb":
        assert written == plain
    else:
        assert written.startswith(b"earlierRIFF") and written[7 + 44 :] == plain[44:]


def test_the_recorder_refuses_a_song_and_keeps_earlier_takes(tmp_path):
    before = contents()
    flags = "--backend", "null", "--bank", tmp_path / "bank.yaml"
    with Daemon(*flags, "--record", tmp_path / "game.wav") as daemon:
        daemon.let_play(0.1)
        daemon.request("record")
        first = Path("game.wav").read_bytes()
        slip = daemon.cli(*flags, "--seconds", 0, "--record", tmp_path / "tune.mid")
        assert slip.returncode == 1 and "promises a MIDI file" in slip.stderr
        assert "--record-midi" in slip.stderr
        for name in ("tune.mid", "hit.wav"):
            assert "cannot record to it" in daemon.ctl("record", tmp_path / name).stderr
        daemon.request("record", file=str(tmp_path / "game.wav"))
        daemon.request("record")
        assert daemon.log.count("kept the old") == 2
    after = contents()
    assert after.pop("game.wav").startswith(b"RIFF")
    assert (after.pop("game.1.wav"), after.pop("game.2.wav")) == (before.pop("game.wav"), first)
    assert after == before


@pytest.mark.parametrize(
    ("code", "words"), [(32, "another program has it open; close"), (5, "close any program")]
)
def test_a_file_that_windows_holds_open_gets_its_own_remedy(tmp_path, monkeypatch, code, words):
    error = PermissionError(13, "Access is denied")
    error.winerror = code

    def refuse(*_):
        raise error

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(CannotWrite, match=words), Delivery(print) as delivery:
        delivery.write(Output(tmp_path / "mix.wav", kinds.WAV), b"RIFF")
