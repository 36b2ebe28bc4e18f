import random

import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.beeper.octode import rows as octode_rows
from chipsynthd.formats.beeper.octode.xm_convert import xm_to_asm
from chipsynthd.formats.beeper.song import assemble_song
from chipsynthd.model.errors import ChipsynthError
from tests.support.beeper_songs import pasmo, song_path, write_source, xm_cell, xm_module


def load(folder, data, name="song.xm"):
    (folder / name).write_bytes(data)
    return assemble_song(folder / name)


def test_the_demo_gives_the_original_converters_bytes():
    path = song_path("octode/demo.xm")
    song = assemble_song(path)
    assert song.data == path.with_suffix(".bin").read_bytes()
    assert song.warnings == []


def test_pasmo_assembles_the_source(tmp_path):
    path = song_path("octode/xm_effects.xm")
    song = assemble_song(path)
    assert pasmo(write_source(tmp_path, f"org {song.origin}\n{xm_to_asm(path)[0]}")) == song.data


def test_patterns_start_silent_and_at_the_default_speed(tmp_path):
    first = [{0: xm_cell(13, 1, None, 0xF, 7)}, {0: xm_cell(effect=0xE, parameter=0x50)}, {}]
    rows = octode_rows.read_song(load(tmp_path, xm_module([first, 1], order=(0, 1))).image)
    assert [(r.ticks, r.dividers[0]) for r in rows[:4]] == [(7, 512), (7, 472), (7, 512), (3, 0)]


def test_the_largest_order_and_pattern_are_read_under_any_name(tmp_path):
    song = load(tmp_path, xm_module([1, 256], order=[0] * 255 + [1]), "song.bak")
    assert len(octode_rows.read_song(song.image)) == 2 * (255 + 256)


@pytest.mark.parametrize(
    ("module", "warning"),
    [
        (xm_module([1], bpm=125), "BPM of 125"),
        (xm_module([1], order=(0, 0), restart=1), "restart position"),
        (xm_module([1], order=(0, 5)), "pattern 5 is missing"),
        (xm_module([[{}, {2: xm_cell(90, 1)}]]), "B-6 is silent (pattern 0, row 1, channel 3)"),
        (xm_module([[{0: xm_cell(effect=4, parameter=1)}] * 3]), "effect 4xx is ignored"),
        (xm_module([[{0: xm_cell(effect=0xB, parameter=1)}]]), "past the end"),
        (xm_module([[{0: xm_cell(9, 1, 0x20)}]]), "volume column"),
        (xm_module([[{8: xm_cell(49, 2), 9: xm_cell(49, 3)}]]), "one drum"),
        (song_path("octode/xm_notes.xm").read_bytes()[:-5], "cut short in its instruments"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_ignored_gets_one_warning(tmp_path, module, warning):
    assert sum(warning in str(problem) for problem in load(tmp_path, module).warnings) == 1


def many_chords():
    notes = [{0: xm_cell(1 + i % 84), 1: xm_cell(1 + i // 84)} for i in range(2048)]
    return xm_module([notes[i : i + 256] for i in range(0, 2048, 256)], order=range(8))


@pytest.mark.parametrize(
    ("module", "cause"),
    [
        (b"M.K.", "not an XM"),
        (xm_module([1], channels=8), "has 8 channels"),
        (xm_module([1], order=()), "length is 0"),
        (xm_module([1]).replace(b"\4\1", b"\3\1", 1), "version 1.04"),
        (xm_module([[{9: b"\x83\1"}]]), "pattern 0 is cut short"),
        (xm_module([0]), "pattern 0 is damaged"),
        (many_chords(), "outgrows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_modules(tmp_path, module, cause):
    with pytest.raises(ChipsynthError, match=rf"song\.xm: .*{cause}"):
        load(tmp_path, module)


def test_a_module_cut_anywhere_is_refused(tmp_path):
    whole = xm_module([[{0: xm_cell(9, 1)}], [{}]])
    for size in range(16, len(whole)):
        with pytest.raises(ChipsynthError, match="cut short"):
            load(tmp_path, whole[:size])


def test_damaged_modules_give_a_song_or_an_error(tmp_path):
    rng = random.Random(1)
    outcomes = set()
    for _ in range(200):
        data = bytearray(song_path("octode/xm_effects.xm").read_bytes())
        for _ in range(3):
            data[rng.randrange(56, len(data))] = rng.randrange(256)
        try:
            outcomes.add(load(tmp_path, data).engine)
        except ChipsynthError as error:
            outcomes.add(error.problems[0].file.name)
    assert outcomes == {"octode", "song.xm"}


def test_compile_writes_music_asm_and_warns(tmp_path, capsys):
    song = load(tmp_path, song_path("octode/xm_effects.xm").read_bytes())
    assert main(["compile", str(tmp_path / "song.xm")]) == 0
    assert "effect Cxx is ignored" in capsys.readouterr().err
    assert assemble_song(tmp_path / "music.asm").data == song.data


def test_compile_leaves_nothing_of_a_bad_module(tmp_path):
    (tmp_path / "song.xm").write_bytes(many_chords())
    assert main(["compile", str(tmp_path / "song.xm"), "-o", str(tmp_path / "out.asm")]) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["song.xm"]
