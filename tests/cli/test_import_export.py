import re
import shutil

import pytest
import yaml

from chipsynthd.cli.main import main
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.sass.sounds import read_sounds
from chipsynthd.formats.lynx.sass.text import note_frequency
from chipsynthd.formats.lynx.waveform import step_us
from tests.support.handymusic import DRIVER, case_folder, case_values, every_case, play
from tests.support.reference import ROOT

EXAMPLE = ROOT / "examples" / "lynx-bank.yaml"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*words):
    assert main([str(word) for word in words]) == 0


def assert_alike(originals, copies, key_ups):
    assert len(copies) == len(originals)
    for original, copy in zip(originals, copies, strict=True):
        for key_up in key_ups:
            expected = play(original.encode(0), 400, key_up)
            assert play(copy.encode(0), 400, key_up) == expected, original.name


@every_case
@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "blocks"])
def test_import_then_export_keeps_every_sound(folder, case, scripts):
    source, values = case_folder(case), case_values(case)
    if "sfx" in values:
        run("import", source / ("sfx.sass" if scripts else "sfx.hex"), "-o", "fx.yaml")
        run("export", "fx.yaml")
        originals = read_sounds(source / "sfx.sass", [], effects=True)
        written = read_sounds(folder / "fx-effects.sass", [], effects=True)
        assert_alike(originals, written, [None])
        assert_alike(originals, blocks.read_effects(folder / "fx.sfx").sounds, [None])
        assert [s.priority for s in written] == [s.priority or 1 for s in originals]
    if "music" in values:
        run("import", source / ("instr.sass" if scripts else "music.hex"), "-o", "song.yaml")
        run("export", "song.yaml", "-o", "song.sass")
        originals = read_sounds(source / "instr.sass", [], effects=False)
        written = read_sounds(folder / "song.sass", [], effects=False)
        assert_alike(originals, written, [None, 1, 2, 7, 60])
        if scripts:
            assert [(s.name, s.tuning) for s in written] == [(s.name, s.tuning) for s in originals]


def test_an_imported_bank_is_readable(folder):
    run("import", DRIVER / "08_note_off" / "instr.sass", "-o", "bank.yaml")
    assert yaml.safe_load((folder / "bank.yaml").read_text())["presets"]["lynx/Lead"] == {
        "description": "Lead from instr.sass",
        "taps": [0],
        "volume": 40,
        "volume_step": 6,
        "script": [{"wait": 3}, {"volume": 60}, {"loop": "forever", "steps": [{"wait": 201}]}],
        "release": [{"volume": 50, "volume_step": -10, "wait": 4}],
    }


def test_a_project_brings_its_samples_and_a_kit(folder, capsys):
    (folder / "hit.raw").write_bytes(b"\1\2\3")
    (folder / "fx.sass").write_text("Square 9\nw 1\n{\nr 9\ne\n}\nsquare 9\nw 1\n{\nr 9\ne\n}")
    (folder / "game.yaml").write_text("{sfx: {source: fx.sass}, samples: [hit.raw]}")
    run("import", "game.yaml", "-o", "banks/game.yaml")
    assert "lynx/Square will replace" in capsys.readouterr().err
    presets = load_setup("default", [folder / "banks/game.yaml"], user_files=False).presets
    assert presets["lynx/hit"].sound.code.endswith(b"\1\2\3")
    assert presets["lynx/imported-effects"].keys[37].preset == "lynx/square_2"


def test_an_export_says_which_knobs_it_loses(folder, capsys):
    (folder / "b.yaml").write_text(
        "version: 1\npresets: {lynx/a: {knobs: {duty: 30, brightness: 9}}}"
    )
    run("export", "b.yaml")
    said = capsys.readouterr().err
    assert "lynx/a: it loses its brightness knob, at 9" in said and "duty" not in said
    assert "waveform $3\n" in (folder / "b-instruments.sass").read_text()


def test_our_own_commands_are_lowered(folder, capsys):
    run("export", EXAMPLE, "-o", folder, "--note", "A3")
    said = capsys.readouterr().err
    for name in ("my-chord", "my-piano"):
        assert re.search(rf"lynx/{name}: on any key .* within [\d.]+ cents and [\d.]+ dB", said)
    run("compile", "lynx-bank-effects.sass")
    block = (folder / "lynx-bank.sfx").read_bytes()
    assert (folder / "lynx-bank-effects.sfx").read_bytes() == block

    laser = play(blocks.read_effects(folder / "lynx-bank.sfx").sounds[0].encode(0), 99)
    assert len(laser) == 18
    assert 1e6 / (2 * step_us(laser[5].frequency)) == pytest.approx(
        1046.5 / 2 ** (19 / 12), rel=0.004
    )
    chord = read_sounds(folder / "lynx-bank-instruments.sass", [], effects=False)[2]
    a3 = note_frequency(57, chord.tuning)
    heard = [1e6 / (2 * step_us(a3 + tick.frequency)) for tick in play(chord.encode(0), 6)[::2]]
    assert heard == pytest.approx([220, 277.18, 329.63], rel=0.004)


def test_a_bank_with_no_effects_still_gives_a_block(folder):
    (folder / "a.yaml").write_text("presets: {lynx/beep: {note: A4}}")
    run("export", "a.yaml")
    [beep] = blocks.read_effects(folder / "a.sfx").sounds
    assert step_us(play(beep.encode(0), 1)[0].frequency) == 1136
    assert (folder / "a-instruments.sass").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["import", "notes.txt"], "give --engine"),
        (["import", "a.sfx", "--engine", "lnyx"], "did you mean 'lynx'"),
        (["import", "gone.sass", "-o", "bank.yaml"], "cannot read"),
        (["export", "gone.yaml"], "cannot read"),
    ],
)
def test_errors(folder, capsys, words, cause):
    assert main(words) == 1
    assert cause in capsys.readouterr().err
    assert not list(folder.iterdir())


@every_case
def test_the_driver_writes_the_same_registers_after_the_round_trip(folder, capsys, case):
    shutil.copytree(case_folder(case), folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    folder.chmod(0o700)
    values = case_values(case)
    if "sfx" in values:
        run("import", "sfx.sass", "-o", "fx.yaml")
        run("export", "fx.yaml", "-o", "sfx.sass")
        # A preset cannot have priority 0, so give it back to the one effect that tests it.
        script = folder / "sfx.sass"
        script.write_text(script.read_text().replace("\nP0_4 1\n", "\nP0_4 0\n"))
    if "music" in values:
        run("import", "instr.sass", "-o", "song.yaml")
        run("export", "song.yaml", "-o", "instr.sass")
    capsys.readouterr()
    run("trace", "case.yaml")
    assert capsys.readouterr().out == (folder / "expected.trace").read_text()


def instrument(tuning=2, script="rest 3"):
    return f"Lead\ntuning {tuning}\nwaveform 1\nvolume 50\n{{\n{script}\nend\n}}\n"


@pytest.mark.parametrize(("tuning", "held"), [(65536, 65535), ("9e99", 65535), (0.00001, 0.001)])
def test_a_tuning_beyond_a_presets_range_becomes_the_nearest(folder, capsys, tuning, held):
    (folder / "a.sass").write_text(instrument(tuning))
    run("import", "a.sass", "-o", "a.yaml")
    assert f"which a preset cannot; it is now {held}" in capsys.readouterr().err
    run("check", "a.yaml")
    assert yaml.safe_load((folder / "a.yaml").read_text())["presets"]["lynx/Lead"]["tuning"] == held


def test_loops_too_busy_for_a_preset_run_once(folder, capsys):
    busy = "loop 127\nloop 127\nloop 9\nvolume 7\nendloop\nendloop\nendloop\nrest 3"
    (folder / "a.sass").write_text(instrument(script=f"loop 2\n{busy}\nendloop"))
    run("import", "a.sass", "-o", "a.yaml")
    assert "they now run once" in capsys.readouterr().err
    run("export", "a.yaml", "-o", "b.sass")
    original, copy = (read_sounds(folder / n, [], effects=False) for n in ("a.sass", "b.sass"))
    assert_alike(original, copy, [None])


def test_a_sound_that_no_preset_can_hold_is_left_out(folder, capsys):
    long = instrument(script="rest 1\n" * 10_001).replace("Lead", "Long")
    (folder / "a.sass").write_text(long + instrument())
    run("import", "a.sass", "-o", "a.yaml")
    assert "'Long' is left out" in capsys.readouterr().err
    assert list(yaml.safe_load((folder / "a.yaml").read_text())["presets"]) == ["lynx/Lead"]


def test_samples_whose_names_a_bank_would_confuse_stay_apart(folder):
    names = ["a.raw", "a .raw", " .raw", "\xe9.raw", "e\u0301.raw", "~root.raw"]
    for number, name in enumerate(names):
        (folder / name).write_bytes(bytes([number + 1]))
    (folder / "fx.sass").write_text("Zap 9\nw 1\n{\nr 9\ne\n}")
    (folder / "game.yaml").write_text(yaml.dump({"sfx": {"source": "fx.sass"}, "samples": names}))
    run("import", "game.yaml", "-o", "a.yaml")
    presets = load_setup("default", [folder / "a.yaml"], user_files=False).presets.values()
    own = [preset for preset in presets if preset.file.name == "a.yaml" and preset.sound]
    assert [preset.sound.code[-1] for preset in own[1:]] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("flags", [[], ["-o", "a.yaml"]])
def test_a_bank_that_would_not_load_is_neither_written_nor_printed(
    folder, capsys, monkeypatch, flags
):
    monkeypatch.setattr(
        "chipsynthd.formats.lynx.importer.import_presets", lambda *_: {"a": {"seed": -1}}
    )
    assert main(["import", "a.sass", *flags]) == 1
    out, err = capsys.readouterr()
    assert "a.sass: its bank would not load" in err
    assert not out and not list(folder.iterdir())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("lynx/game-bass", "a preset that has `extends: lynx/game-bass`"),
        (ROOT / "examples" / "theme.yaml", "not a bank; give a file that has `presets:`"),
    ],
)
def test_export_says_that_it_takes_a_bank(source, message, capsys):
    assert main(["export", str(source), "-o", "out/"]) == 1
    assert message in capsys.readouterr().err
