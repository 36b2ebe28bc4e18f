"""Scripts that look wrong, but that a console plays."""

import pytest

from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.case import read_case
from chipsynthd.formats.lynx.sass.compiler import compile_song
from chipsynthd.formats.lynx.song import load_song
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import SongOptions
from chipsynthd.tracing.lynx import trace_case

PLAIN = "volume 9, rest 1, end"


def project(folder, sound, track, ticks, binary=False):
    for name, title, body in (("i", "Lead", sound), ("t", "Main 5", f"pan 255, u Lead, {track}")):
        (folder / f"{name}.sass").write_text("\n".join([title, "{", *body.split(", "), "}"]))
    music = "instruments: i.sass, tracks: [t.sass]"
    if binary:
        song = compile_song(folder / "i.sass", [folder / "t.sass"], None, [], ticks)
        (folder / "song.mus").write_bytes(song.memory.data)
        music = "binary: song.mus"
    (folder / "case.yaml").write_text(f"ticks: {ticks}\nmusic: {{{music}}}\n")
    return folder / "case.yaml"


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("count", [-1, 9])
def test_a_release_can_go_back_into_the_loop_that_it_left(tmp_path, count, binary):
    sound = f"loop {count}, volume 16, rest 1, endloop, end, noteoff, volume 32, rest 1, endloop, e"
    path = project(tmp_path, sound, "c.4 2, rest 9, end", 6, binary)
    lines = list(trace_case(read_case(path)))[1:]
    assert [line.split("FD20=")[1][:2] for line in lines] == ["10", "10", "20", "20", "10"]
    assert len(load_song(path, SongOptions()).presets) == 1


def test_a_release_cannot_end_a_loop_in_a_sound_that_has_none(tmp_path):
    with pytest.raises(ChipsynthError, match="never began"):
        read_case(project(tmp_path, "rest 9, end, noteoff, endloop", "c.4 2, end", 6))


@pytest.mark.parametrize("binary", [False, True])
def test_a_fault_after_the_last_tick_is_only_a_warning(tmp_path, binary):
    case = read_case(project(tmp_path, PLAIN, "c.4 10, call Main", 40, binary))
    assert ["nested" in warning.message for warning in case.warnings] == [True]
    assert len(list(trace_case(case))) == 40


def test_a_fault_that_is_played_is_an_error(tmp_path):
    project(tmp_path, PLAIN, "c.4 10, call Main", 50, binary=True)
    with pytest.raises(ChipsynthError, match="nested"):
        blocks.read_song(tmp_path / "song.mus", None, [], 51)
