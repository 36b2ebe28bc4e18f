import json

import pytest

from chipsynthd.formats.lynx.sass.compiler import compile_effects, compile_song, script_kind
from chipsynthd.formats.lynx.sass.text import note_frequency, parse_number
from chipsynthd.model.errors import ChipsynthError
from tests.support.handymusic import DRIVER, case_folder, case_values, every_case, hex_bytes

VALUES = json.loads((DRIVER.parent / "sass_values.json").read_text())
INSTRUMENT = "Lead\nwaveform $1\n{\nrest 9\nend\n}\n"


def effects(folder, text, warnings=None):
    path = folder / "fx.sass"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return compile_effects(path, None, [] if warnings is None else warnings).memory.data


def song(folder, *tracks, warnings=None, base=None, instruments=INSTRUMENT):
    (folder / "instr.sass").write_text(instruments)
    paths = [folder / f"track{number}.sass" for number in range(len(tracks))]
    for path, text in zip(paths, tracks, strict=True):
        path.write_text(text.replace("/", "\n"))
    return compile_song(folder / "instr.sass", paths, base, [] if warnings is None else warnings)


@every_case
def test_reference_binaries(case):
    folder, values = case_folder(case), case_values(case)
    if sfx := values.get("sfx"):
        block = compile_effects(folder / sfx["source"], sfx["base"], [])
        assert block.memory.data == hex_bytes(folder / sfx["binary"])
        assert block.equates() == (folder / "sfx.equ").read_text()
        assert script_kind(folder / sfx["source"], True) == "effects"
    if music := values.get("music"):
        tracks = [folder / track for track in music["tracks"]]
        block = compile_song(folder / music["instruments"], tracks, music["base"], [])
        assert block.memory.data == hex_bytes(folder / music["binary"])
        assert script_kind(folder / music["instruments"], False) == "instruments"
        assert {script_kind(track, True) for track in tracks} == {"track"}


def test_reference_numbers():
    for text, expected in VALUES["numbers"].items():
        number = parse_number(text)
        found = number and f"{number.value >> 8 & 0xFFFF:04X}.{number.value & 0xFF:02X}"
        assert found == expected, text


def test_reference_notes():
    for tuning, expected in VALUES["notes"].items():
        assert [note_frequency(note, float(tuning)) for note in range(12, 132)] == expected


CLEAN = "Zap 9 ; é\n waveform $1\n volume 9 -1\n{\n rest 3\n end\n}\n"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(" ", "\t").encode("latin-1"),
        CLEAN.encode("utf-16"),
        CLEAN.upper().encode(),
        CLEAN.replace(" ", "\u00a0").replace("-", "\u2212").encode(),
        CLEAN.replace("end", "end;of it").replace("rest 3", "rest 3;wait 4").encode(),
    ],
)
def test_scripts_as_people_save_them(tmp_path, saved):
    assert effects(tmp_path, saved) == effects(tmp_path, CLEAN)


def test_a_comment_that_touches_a_number_is_junk_to_hmcc(tmp_path):
    assert effects(tmp_path, CLEAN.replace("9 -1", "9;x -1")) == effects(tmp_path, CLEAN)


def test_lenient_tracks(tmp_path):
    lenient = song(tmp_path, "A 9/{/USING lead/Bb4 3/SMP 1/CALL b/E/}/B ; two words/{/RT/}")
    strict = song(tmp_path, "A 9/{/using Lead/bb4 3/sample 1/call B/end/}/B/{/return/}")
    assert lenient.memory == strict.memory


def test_names_that_differ_by_case_stay_apart(tmp_path):
    both = INSTRUMENT + INSTRUMENT.replace("Lead", "lead")
    assert set(song(tmp_path, "A 9/{/u lead/c.4 1/e/}", instruments=both).rehearsal.notes) == {1}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("A/{/e/}", 1, "no priority"),
        ("A $9/{/e/}", 1, "decimal"),
        ("A 1/{/e/}/A 1/{/e/}", 5, "twice"),
        ("A 1/{/e", 1, "no '}'"),
        ("A 1/{/e/B 1/{/e/}", 1, "no '}'"),
        ("A 1 {/e/}", 1, "line of its own"),
        ("A 1/volme 3/{/e/}", 2, "did you mean 'volume'"),
        ("A 1/{/rest 256/}", 3, "0 to 255"),
        ("A 1/{/rest 1.128/}", 3, "whole"),
        ("A 1/{/rest/}", 3, "needs a value"),
        ("A 1/{/rest 1 2/}", 3, "unexpected '2'"),
        ("A 1/{/volume loud/}", 3, "not a number"),
        ("A 1/t -2/{/e/}", 2, "0 or more"),
        ("A 1/{/l -1/r 0/el/}", 5, "no wait"),
        ("A 1/{/el/}", 3, "never began"),
        ("A 1/{/" + "l 2/" * 5 + "r 1/" + "el/" * 5 + "e/}", 7, "more than 4 deep"),
        ("A 1/{/r " + "1" * 5000 + "/}", 3, "longer than"),
        ("; nothing", None, "no effects"),
        ("".join(f"A{n} 1/{{/e/}}/" for n in range(257)), 1025, "at most 256"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_in_sounds(tmp_path, text, line, cause):
    with pytest.raises(ChipsynthError, match=cause) as error:
        effects(tmp_path, text.replace("/", "\n"))
    assert (error.value.problems[0].file, error.value.problems[0].line) == (
        tmp_path / "fx.sass",
        line,
    )


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("A 9/{/c.4 1/}", 3, "before any instrument"),
        ("A 9/{/u Laed/}", 3, "did you mean 'Lead'"),
        ("A 9/{/call B/}", 3, "no block named 'B'"),
        ("A 9/{/e/}/B 9/{/e/}", 5, "second block"),
        ("A 300/{/e/}", 1, "0 to 255"),
        ("A 9/{/h.4 1/}", 3, "not a statement"),
        ("A 9/{/w 1/call A/}", 4, "more than 4 deep"),
        ("A 9/{/l -1/w 0/el/}", 5, "no wait"),
        ("A 9/{/el/}", 3, "not in"),
    ],
)
def test_errors_in_tracks(tmp_path, text, line, cause):
    with pytest.raises(ChipsynthError, match=cause) as error:
        song(tmp_path, text)
    assert f"track0.sass:{line}:" in str(error.value)


@pytest.mark.parametrize(
    ("body", "trap"),
    [
        ("u Lead/c.4 1/e", "silent on a Lynx II"),
        ("pt 1.5/e", "write 1.128"),
        ("p 255/sfx 400/e", "18 minutes"),
        ("w 0x10/e", "read as 0"),
        ("l 200/w 1/el", "never ends"),
        ("w 1", "past the end"),
        ("w 1/rt", "return with no call"),
    ],
)
def test_traps_are_warned_of(tmp_path, body, trap):
    warnings = []
    song(tmp_path, f"A 9/{{/{body}/}}", warnings=warnings)
    assert [trap in str(warning) for warning in warnings] == [True]


def test_sound_music_gets_no_warning(tmp_path):
    warnings = []
    song(tmp_path, "A 9/{/c B/pt -1.128/u Lead/c.4 400/s 300/e/}/B/{/p 255/rt/}", warnings=warnings)
    assert warnings == []


def test_a_song_must_fit_its_memory(tmp_path):
    long = "A 9/{/" + "w 1/" * 1400 + "e/}"
    with pytest.raises(ChipsynthError, match=r"too large for \$B000 to \$BFFF"):
        song(tmp_path, long)
    assert song(tmp_path, long, base=0x8000).rehearsal.ticks == 1400


@pytest.mark.parametrize(
    ("tracks", "ticks", "loop_ticks"),
    [
        (["A 9/{/l 3/s 10/el/e/}", "B 9/{/w 7/e/}"], 30, 0),
        (["A 9/{/s 5/l -1/s 10/el/}", "B 9/{/l -1/s 3/el/}"], 15, 10),
        (["A 9/{/l -1/s 10/el/}", "B 9/{/l -1/w 9999/el/}"], 10, 10),
        (["A 9/{/w 25/b/e/}", "B 9/{/c C/s 4/e/}/C/{/l -1/s 10/el/}"], 30, 0),
    ],
)
def test_length_of_a_song(tmp_path, tracks, ticks, loop_ticks):
    rehearsal = song(tmp_path, *tracks).rehearsal
    assert (rehearsal.ticks, rehearsal.loop_ticks) == (ticks, loop_ticks)
