"""Our Z80 players, on SkoolKit's processor."""

import gzip
import random
import shutil
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from skoolkit import simutils

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.player import PLAYERS, START, make_program, song_room
from chipsynthd.formats.beeper.song import assemble_song, load_song
from chipsynthd.model.beeper import CLOCK_HZ, MEMORY_SIZE, Logged, song_image
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.octode import CHANNELS, SHARE_T
from chipsynthd.model.setup import Song
from chipsynthd.tracing.beeper import play_rows
from tests.support.beeper_songs import BEEPERS, each_song, pasmo, song_path, write_source
from tests.support.spectrum import RETURN, Spectrum

each_engine = pytest.mark.parametrize("engine", BEEPERS)
START_UP_T = 2000


def load(name):
    return load_song(song_path(name), Path(name).parent.name)


@cache
def program_of(song):
    return make_program(song, None)


def played(song, t_states):
    spectrum = Spectrum.calling(program_of(song))
    assert not spectrum.run(t_states + START_UP_T)
    return spectrum


def assert_plays_as_the_core_does(song, times, bits):
    log = np.concatenate([row.log for row in play_rows(ENGINES[song.engine], song.image)])
    wanted = log[np.isin(log["kind"], (Logged.TONE, Logged.DRUM))]
    np.testing.assert_array_equal(bits[: len(wanted)], wanted["value"])
    np.testing.assert_array_equal(np.diff(times[: len(wanted)]), np.diff(wanted["time_t"]))


def octode_levels(times, bits, at, frames):
    """A row's levels, from the width of each frame's first pulse, and where its writes end."""
    levels = []
    for _ in range(frames):
        is_steady = bits[at] == bits[at + 1]
        levels.append(CHANNELS * bits[at] if is_steady else (times[at + 1] - times[at]) // SHARE_T)
        at += 4 if is_steady else 8
    return levels, at - (levels[-1] == 7)


@each_song(".asm", ".xm")
def test_a_player_writes_the_reference_bits_on_the_same_t_states(song):
    if song == "octode/demo.xm":  # its long run is left to demo.asm
        assert load(song).image == load("octode/demo.asm").image
        return
    trace, lengths = (
        [line.split() for line in song_path(song).with_suffix(ending).read_text().splitlines()]
        for ending in (".trace", ".time")
    )
    native = load(song)
    times, bits = played(native, sum(int(length) for _, length in lengths)).writes()
    all_times, all_bits, at = times.tolist(), bits.tolist(), 0
    for row, passes, _, steps, *crcs in trace:
        drum, at = all_bits[at : at + int(steps)], at + int(steps)
        if native.engine == "octode":
            tone, at = octode_levels(all_times, all_bits, at, int(passes))
        else:
            tone, at = all_bits[at : at + 6 * int(passes)], at + 6 * int(passes)
        assert [f"{zlib.crc32(bytes(part)):08x}" for part in (tone, drum)] == crcs, row
    assert_plays_as_the_core_does(native, times, bits)


@each_engine
def test_every_edge_falls_where_the_original_has_it(engine):
    with gzip.open(song_path(f"{engine}/short.edges.gz")) as file:
        wanted = np.loadtxt(file, int)[:, 0]
    times, bits = played(load(f"{engine}/short.asm"), int(wanted[-1])).writes()
    edges = times[np.diff(bits, prepend=0) != 0]
    np.testing.assert_array_equal(np.diff(edges[: len(wanted)]), np.diff(wanted))


def random_bm1_row(rng, is_first):
    flags = rng.getrandbits(16) & ~0x40
    words = [flags]
    for _ in range(0 if flags & 1 else 2):
        words.append(channel := rng.choice((0, 0x0700, 0x0800)) | rng.getrandbits(8))
        if not channel & 1:
            words += [] if channel & 0x40 else [rng.choice(("one", "two"))]
            words.append(divider := rng.getrandbits(16))
            words += [rng.getrandbits(16)] * (divider >> 15)
    table = rng.choice(("slide", "calls", "halt0", *[None] * (3 - 3 * is_first)))
    return [*words, rng.randint(1, 2) << 8 | 0x40 * (not table), *[table] * bool(table)]


def random_pytha_row(rng, is_first):
    flags = rng.getrandbits(7)
    words = [0x100 | flags, *[rng.getrandbits(16)] * (flags >> 2 & 1)]
    for skip in (0x40, 0x01):
        if not flags & skip:
            words.append(channel := rng.getrandbits(16))
            words += [] if channel & 1 else [rng.choice(("triangle", "square", "saw"))]
            words.append(rng.getrandbits(16))
    return words


def random_octode_row(rng, is_first):
    flags = rng.getrandbits(8) & ~0x40
    drum = [rng.getrandbits(16)] * bool(flags & 0x85)
    return [rng.randint(1, 2) << 8 | flags, *drum, f"dividers+{rng.randrange(100)}"]


BM1_DATA = """
one     db $dd,$84,$fd,$ad,$07,$80,$0f,$17,$27,$00
two     db $90,$2f,$9f,$ac,$08,$00,$cb,$04,$00,$00
slide   dw 0,0,$123,$456,$789,$abc
        db 1
        dw 0,$41,$333,$444, $80,slide
calls   dw $5504,count, $0004,update,$84,$777,$888, $80,calls
halt0   db $40
count   ld b,a
        jp noTableExec
update  ld iyh,a
        jp tblStdUpdate
"""


@pytest.mark.parametrize(
    ("engine", "make_row", "end"),
    [("bm1", random_bm1_row, 0x40), ("pytha", random_pytha_row, 0x80),
     ("octode", random_octode_row, 0x40)],
)  # fmt: skip
def test_random_rows_play_as_in_the_core(tmp_path, engine, make_row, end):
    rng = random.Random(1)
    lines = [" dw empty,part0", f"{DIALECTS[engine].loop_label} dw part1,empty,part2,part3,0"]
    for number in range(4):
        rows = [",".join(map(str, make_row(rng, row == 0))) for row in range(25)]
        lines += [f"part{number}", *(f" dw {row}" for row in rows), f" db {end}"]
    lines += [f"empty db {end}", "dividers db " + ",".join(map(str, rng.randbytes(116)))]
    source = "\n".join(lines) + BM1_DATA * (engine == "bm1")
    song = load_song(write_source(tmp_path, source), engine)
    *_, last = play_rows(ENGINES[engine], song.image)
    assert_plays_as_the_core_does(song, *played(song, last.end_t).writes())


def test_octode_ends_ticks_and_rows_in_time_at_every_level(tmp_path):
    """A divider of $8000 is high on the last frame of every tick."""
    rows = [f" dw $100,high8+{2 * n}, $200,high8+{2 * n}" for n in range(CHANNELS + 1)]
    source = [
        "loop dw rows,0",
        "rows",
        *rows,
        " db $40",
        "high8 dw " + "$8000," * 8 + "0",
        " ds 14",
    ]
    song = load_song(write_source(tmp_path, "\n".join(source)), "octode")
    logged = list(play_rows(ENGINES["octode"], song.image))
    assert {row.values(Logged.LEVEL)[-1] for row in logged} == set(range(CHANNELS + 1))
    assert_plays_as_the_core_does(song, *played(song, logged[-1].end_t).writes())


@each_engine
def test_a_key_stops_a_player_which_can_then_start_afresh(engine):
    spectrum = Spectrum.calling(program_of(load(f"{engine}/drums.asm")))
    kept = [simutils.IYh, simutils.IYl, simutils.xH, simutils.xL]
    before = [spectrum.registers[register] for register in kept]
    assert not spectrum.run(CLOCK_HZ // 2)
    _, first = spectrum.writes()
    spectrum.is_key_down = True
    assert spectrum.run(CLOCK_HZ)
    assert [spectrum.registers[register] for register in kept] == before
    assert (spectrum.registers[simutils.SP], spectrum.registers[simutils.IFF]) == (RETURN, 1)
    spectrum.is_key_down = False
    spectrum.call()
    spectrum.run(CLOCK_HZ // 2)
    np.testing.assert_array_equal(spectrum.writes()[1], first)


@pytest.mark.parametrize(
    "songs", [["bm1/drums"], ["pytha/drums"], ["octode/levels", "octode/drums"]], ids=str
)
def test_no_write_differs_between_nmos_and_cmos(songs):
    """Of all writes only `out (c),0` does, which is $ED $71."""
    out_n_a, out_c_a, out_c_b, out_c_c = b"\xd3\xfe", b"\xed\x79", b"\xed\x41", b"\xed\x49"
    for name in songs:
        song = load(f"{name}.asm")
        assert b"\xed\x71" not in program_of(song)
        used = played(song, CLOCK_HZ // 2).writing_instructions()
        assert len(used) > 1 and used <= {out_n_a, out_c_a, out_c_b, out_c_c}


@pytest.mark.parametrize(
    ("patch", "function", "lines"),
    [("ei", "nop", [2]), ("nop", "ei", [7]), ("set 7,e", "di", [])],
)
def test_enabling_interrupts_gives_a_warning(tmp_path, patch, function, lines):
    source = (
        "mloop dw rows,0 \\ rows dw 0, 0,patch,$100, 1, $100,table, $40 \\ "
        f"patch {patch} \\  ds 10 \\ table dw 4,code \\  db $40 \\ "
        f"code {function} \\  jp noTableExec"
    )
    warnings = load_song(write_source(tmp_path, source), "bm1").warnings
    assert [warning.line for warning in warnings if "interrupts" in warning.message] == lines


@each_engine
def test_pasmo_makes_the_same_program(tmp_path, engine):
    path = song_path(f"{engine}/drums.asm")
    song = assemble_song(path, engine)
    shutil.copytree(PLAYERS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "song.bin").write_bytes(song.data)
    game = (
        f"{DIALECTS[engine].loop_label} equ {song.loop_address} \\  org {song.origin} \\ "
        f' incbin "song.bin" \\ SongEnd: \\  include "{engine}.asm"'
    )
    assert pasmo(write_source(tmp_path, game)) == program_of(load_song(path, engine))


@each_engine
def test_the_room_is_exact_and_a_longer_song_is_refused(engine):
    origin = DIALECTS[engine].environment.origin

    def program(size):
        return make_program(Song(engine, song_image(origin, origin, bytes(size))), "long.asm")

    assert START + len(program(song_room(engine))) == MEMORY_SIZE
    with pytest.raises(ChipsynthError, match=r"long\.asm: the song is 12 bytes too long"):
        program(song_room(engine) + 12)
