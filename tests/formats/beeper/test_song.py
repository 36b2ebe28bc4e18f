import random

import pytest

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.song import assemble_song
from chipsynthd.model.errors import ChipsynthError
from tests.support.beeper_songs import each_song, pasmo, song_path, write_source


@each_song(".asm")
def test_reference_songs_are_detected_and_assembled(song):
    path = song_path(song)
    result = assemble_song(path)
    assert result.engine == path.parent.name
    assert result.data == path.with_suffix(".bin").read_bytes()
    image = f"{path.stem}.bin {result.origin:x} {result.loop_address:x}"
    assert image in (path.parent / "images.txt").read_text().splitlines()
    assert len(result.warnings) == (song == "bm1/layout.asm")


@each_song(".asm")
def test_reference_songs_agree_with_pasmo(song, tmp_path):
    path = song_path(song)
    environment = DIALECTS[path.parent.name].environment
    lines = [f"{name} equ {value}" for name, value in environment.symbols.items()]
    lines += [f"org {environment.origin}", path.read_text()]
    assert assemble_song(path).data == pasmo(write_source(tmp_path, "\n".join(lines)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_the_way_a_file_is_saved_makes_no_difference(tmp_path, encoding):
    original = song_path("bm1/functions.asm")
    text = original.read_text().replace("dw", "DW").replace("ld a,", "Ld\xa0A , ")
    path = tmp_path / "MUSIC.ASM"
    path.write_bytes(text.replace("\n", " ; caf\xe9\x85 l'air\r\n").encode(encoding))
    assert assemble_song(path).data == assemble_song(original).data


def bm1(row="dw 0, 0,plain,a3, 1, #100,table", table="db #40", patch="ds 10"):
    return f"mloop dw song,0 \\ song {row} \\ db #40 \\ plain {patch} \\ table {table}"


def function(code):
    return bm1(table=f"dw 4,code \\ db #40 \\ code {code}")


FAULTS = [
    ("bm1", "mloop dw #4000,0", "1: the pattern pointer $4000 is outside"),
    ("bm1", "dw song \\ mloop dw 0 \\ song db #40", "2: the looped part"),
    ("bm1", "mloop dw song,0 \\ song db #40", "1: the looped part"),
    ("bm1", "mloop dw song,0 \\ song dw 0,1", "2: a row runs past the end"),
    ("bm1", bm1(row="dw 0, 0,5,a3, 1, #100,table"), "2: the patch pointer $0005"),
    ("bm1", bm1(row="dw 1, #100,0"), "2: the table pointer $0000"),
    ("bm1", bm1(row="dw 1, #200,table", table="db 1"), "5: a table runs past"),
    ("bm1", bm1(table="dw #80,$+4 \\ dw #80,table"), "5: this table jumps round"),
    ("bm1", bm1(table="dw #80,#ffff"), "5: the table jump pointer"),
    ("bm1", bm1(patch="ds 10,#76"), "2: the patch at song.asm:4 is illegal on channel 1: slot 1"),
    ("bm1", bm1(row="dw 0, 1, #2384,0,a3, #100,table"), "channel 2: slot 7: 'inc hl'"),
    ("bm1", bm1(row="dw 0, #80,plain,a3, 1, #100,table", patch="supersquare_ch1"), "odd number"),
    ("bm1", function("push hl"), "7: 'push hl' is not supported"),
    ("bm1", function("out (#fe),a"), "7: 'out ($fe),a' is not supported"),
    ("bm1", function("ld (#5800),a"), "7: 'ld ($5800),a' is not supported"),
    ("bm1", function("ld sp,0"), "7: 'ld sp,$00' is not supported"),
    ("bm1", function("jp nz,noTableExec \\ ret"), "8: 'ret' is not supported"),
    ("bm1", function("ld (patch1_6),hl"), "$80BF is neither the song nor a slot"),
    ("bm1", function("jp 0"), "7: the function goes on at $0000"),
    ("bm1", function("nop"), "7: the function goes on at"),
    ("bm1", function("jp code"), "7: the function never ends"),
    ("bm1", function("exx \\ jp noTableExec"), "8: the function leaves the player"),
    (
        "bm1",
        function("ld a,#76 \\ ld (patch2_3),a \\ jp noTableExec"),
        "8: the patch that this line makes is illegal on channel 2: slot 3: 'halt'",
    ),
    ("pytha", "mloop dw song,0 \\ song dw #101, 0,#1234,a3, #80", "2: $1234 is no waveform"),
    ("pytha", "mloop dw song,0 \\ song dw #101, 0,saw,a3", "2: a pattern runs past"),
    ("pytha", "dw song,0 \\ song db #80", "no label 'mloop'"),
    ("pytha", "mloop equ 5 \\ db 0", "'mloop' is outside"),
    ("pytha", "org #8000 \\ mloop dw 0", "1: org $8000 is below"),
    ("pytha", "; nothing", "no song data"),
    ("octode", "loop dw song,0 \\ song dw #100,0,#40", "2: the row buffer pointer"),
    ("octode", "loop dw song,0 \\ song dw #100,song,#40", "2: a row buffer runs past"),
    ("octode", "loop dw song \\ song dw song,song", "runs past"),
    ("octode", "loop ds 31000", "1: the data runs past the end of the 64 KB"),
    (
        "octode",
        "loop rept 400 \\ dw song \\ endm \\ dw 0 \\ song rept 400 \\ dw 0,song \\ endm \\ db #40",
        "limit of 100,000 rows",
    ),
]


@pytest.mark.parametrize(("engine", "text", "message"), FAULTS, ids=[f[2] for f in FAULTS])
def test_faults_are_found_before_playing(tmp_path, engine, text, message):
    with pytest.raises(ChipsynthError) as caught:
        assemble_song(write_source(tmp_path, text), engine)
    assert message in str(caught.value)


def test_a_table_is_read_only_as_far_as_it_is_played(tmp_path):
    assert assemble_song(write_source(tmp_path, bm1(table="db 1"))).engine == "bm1"


def test_what_depends_on_a_branch_is_left_to_the_player(tmp_path):
    code = "ld a,#76 \\ jr z,skip \\ xor a \\ skip ld (patch1_1),a \\ jp c,tblStdUpdate"
    assert assemble_song(write_source(tmp_path, function(f"{code} \\ jp noTableExec"))).data


def test_slots_left_by_the_end_of_the_loop_are_checked_at_its_start(tmp_path):
    rows = "dw 0, #80,plain,a3, 1, #100,table \\ dw 0, 0,swapped,a3, 1, #140"
    path = write_source(tmp_path, bm1(row=rows) + " \\ swapped supersquare_ch1")
    with pytest.raises(ChipsynthError, match=r"song.asm:2: .*odd number"):
        assemble_song(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (bm1(row="dw 0, 0,5,a3, 1, #100,table", patch="oboe"), "2: the patch pointer"),
        ("mloop dw song,0 \\ song dw #100, 0,saw,a3, 0,5,0, #80", "2: $0005 is no waveform"),
        ("loop dw song,0 \\ song dw #100,0,#40", "2: the row buffer pointer"),
        ("mloop dw sung,0", "1: 'sung' is not defined"),
    ],
)
def test_a_broken_song_gets_one_error_where_its_engine_is_clear(tmp_path, text, message):
    with pytest.raises(ChipsynthError) as caught:
        assemble_song(write_source(tmp_path, text))
    (problem,) = caught.value.problems
    assert message in str(problem)


@pytest.mark.parametrize(
    "text", ["mloop dw song,0 \\ song dw #141,#80", "mloop dw song,0 \\ song dw 0,0,5,0,0,5,0"]
)
def test_an_unclear_song_asks_for_the_engine(tmp_path, text):
    with pytest.raises(ChipsynthError, match="--engine bm1"):
        assemble_song(write_source(tmp_path, text))


@pytest.mark.parametrize("song", ["bm1/tables", "bm1/functions", "pytha/drums", "octode/drums"])
def test_damaged_data_gives_a_song_or_an_error(tmp_path, song):
    rng = random.Random(song)
    engine = song.split("/")[0]
    outcomes = set()
    for _ in range(100):
        data = bytearray(song_path(f"{song}.bin").read_bytes())
        for _ in range(2):
            data[rng.randrange(len(data))] = rng.randrange(256)
        path = write_source(tmp_path, f"{DIALECTS[engine].loop_label} db {str(list(data))[1:-1]}")
        try:
            outcomes.add(assemble_song(path, engine).data == data)
        except ChipsynthError as error:
            outcomes.add(error.problems[0].file)
    assert outcomes == {True, path}
