import random

import pytest

from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.beeper.pasmo.assembler import Environment, assemble
from chipsynthd.formats.beeper.pasmo.source import Sources, numbered_lines
from chipsynthd.model.errors import ChipsynthError
from tests.support.beeper_songs import pasmo, write_source


def assembled(path, **environment):
    sources = Sources()
    return assemble(sources.lines(path), Environment(**environment), sources)


def ours(path):
    try:
        return assembled(path).data
    except ChipsynthError:
        return None


ACCEPTED = [
    "dw 0x1f, 1fh, &h1f, &1f, #1F, $1f, %101, 101b, &x101, 17o, 17q, &o17, 10d, 010, 1$000, 0bh",
    "dw 70000, 1ffffh, -1+2, 1+2<<1, 1<<33, 7 % 2, 7%2, high low 513, 1&-2, 0 ? 1/0 : 2",
    "dw 0&&undefined, 1||undefined, 1 ? 2 : undefined",
    r"""db "a\x41\101\t\\\"", 'a\n;', '', 'it''s', "a"+1 ; it's a comment""",
    "db 0 \\ dw $,$ \\ db $,$ \\ ds 2 \\ DEFS 2,300 \\ defm 'ab' \\ defw 1 \\ defb -1",
    "x dw X \\ X: dw x \\ .y dw a$b \\ @z \\ ab: \\ ?q dw @z,?q,.y",
    "10 db 1 \\ 20 \\ 30 x db 2",
    "first equ second \\ second equ 3 \\ dw first",
    "dw first \\ first equ second+1 \\ second: dw first",
    "x defl 1 \\ db x \\ x defl x+1 \\ db x",
    "dw defined x \\ x: dw defined x",
    "db 1 \\ x org 5 \\ db x \\ end \\ db 2",
    "one: db 0 \\ _x: dw _x \\ two: dw _x \\ _x: db 1",
    "macro go \\ _x: dw _x \\ endm \\ db 0 \\ _x: go \\ go \\ dw _x",
    "macro go,k \\ db k*2 \\ endm \\ go 1+2 \\ x go 3 \\ y: go 4,5 \\ dw x,y",
    "go macro k,j \\ db k j \\ endm \\ go 1 \\ go 1,+2",
    "macro go,k \\ local x \\ x: dw x,k \\ endm \\ go 1 \\ go 2",
    "macro go,k \\ x##k: db 7 \\ endm \\ go 1 \\ go y \\ dw xy, x0001",
    "macro go,k \\ if nul k \\ exitm \\ endif \\ db k \\ endm \\ go 1 \\ go \\ go 2",
    "macro go,k \\ if k \\ db k \\ go k-1 \\ endm \\ go 5",
    "macro go \\ db 1 \\ endm \\ go \\ macro go \\ db 2 \\ endm \\ go",
    "macro go,k \\ rept k \\ db k \\ endm \\ endm \\ go 3 \\ go 0",
    "macro outer \\ macro inner \\ db 1 \\ endm \\ endm \\ outer \\ inner",
    "x rept 3,k,5,2 \\ rept 2 \\ db k \\ endm \\ endm \\ irp j,1,2+3 \\ db j \\ endm \\ dw x",
    "if 0 \\ if 1 \\ db 1 \\ else \\ db 2 \\ endif \\ else \\ db 3 \\ endif",
    "IF 1 \\ db 1 \\ ELSE \\ rept 2 \\ if 1 \\ endm \\ ENDIF \\ db 3",
    "db 0 \\ proc \\ local v \\ v: dw v \\ endp \\ v: dw v \\ public v",
    "ld a,0+(1) \\ ld a,[5] \\ ld a,[hl] \\ ld b,(1+2)*3 \\ cp (1+2)*3 \\ jp nz,(5) \\ EX AF,AF'",
    "ld a,(ix) \\ ld a,(ix-1+2) \\ ld (iy+255),300",
    "jr $+129 \\ djnz x \\ bit y,a \\ x: \\ y equ 3",
]
REFUSED = [
    ("dw 2*-2", "put it in brackets"),
    ("dw 2*low 5", "put it in brackets"),
    ("dw 1/0", "division by zero"),
    ("dw #10000", "does not fit"),
    ("dw 12x", "not a number"),
    ("dw 7&3", "space after '&'"),
    ("dw 'ab'", "one ASCII character"),
    ("db 'ab", "closing quote"),
    ("db 1,", "expected a value"),
    ("dw (1", "expected '\\)'"),
    ("db 1^3", "unexpected character"),
    ("song: \\ dw Song", "did you mean 'song'"),
    ("x: \\ x:", "already defined at song.asm:1"),
    ("_x: \\ y: dw _x", "next ordinary label"),
    ("p: db 1", "reserved word"),
    ("dw m", "reserved word"),
    ("dww 1", "neither 'dww' nor"),
    ("ds x \\ x equ 3", "before this line"),
    ("if 1 \\ db 1", "no 'endif'"),
    ("if 0 \\ db 1", "no 'endif'"),
    ("else", "without 'if'"),
    ("endif", "without 'if'"),
    ("endm", "without 'macro'"),
    ("macro go \\ db 1", "no 'endm'"),
    ("equ 5", "needs a name"),
    ("add b", "write 'add a,b'"),
    ("sub a,b", "write 'sub b'"),
    ("ld ixh,iyl", "no instruction"),
    ("bit 8,a", "no instruction"),
    ("ld a,(ix+256)", "does not fit"),
    ("jr $+130", "cannot reach"),
    ("include 'none.asm'", "cannot find"),
    (".error out of tune", "out of tune"),
]


@pytest.mark.parametrize("text", ACCEPTED)
def test_syntax_agrees_with_pasmo(tmp_path, text):
    path = write_source(tmp_path, text)
    assert assembled(path).data == pasmo(path)


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_what_pasmo_refuses_is_refused_with_its_place(tmp_path, text, cause):
    path = write_source(tmp_path, text)
    with pytest.raises(ChipsynthError, match=rf"song\.asm:\d: .*{cause}"):
        assembled(path)
    assert pasmo(path) is None


BINARY = "* / % mod << shl >> shr + - = eq != ne < lt <= le > gt >= ge & and | or xor && ||"


def random_expression(rng, depth):
    if depth == 0:
        number = rng.choice([rng.randrange(9), rng.randrange(0x10000)])
        return rng.choice(["{}", "#{:x}", "0{:X}h", "%{:b}", "{:o}o", "x"]).format(number)
    left, right, third = (random_expression(rng, rng.randrange(depth)) for _ in range(3))
    prefix = rng.choice(["-", "+", "~", "!", "not", "high", "low"])
    shapes = [f"{left} {rng.choice(BINARY.split())} {right}", f"({left})", f"{prefix} {left}"]
    return rng.choices([*shapes, f"{left} ? {right} : {third}"], [10, 2, 3, 1])[0]


def test_random_expressions_agree_with_pasmo(tmp_path):
    rng = random.Random(1)
    accepted, refused = [], []
    for _ in range(3000):
        line = f"dw {random_expression(rng, 5)}"
        try:
            assemble(numbered_lines([line]), Environment(symbols={"x": 300}))
            accepted.append(line)
        except ChipsynthError:
            refused.append(line)
    assert len(accepted) > 2000
    path = write_source(tmp_path, "\n".join(["x equ 300", *accepted]))
    assert assembled(path).data == pasmo(path)
    for line in refused[:40]:
        assert pasmo(write_source(tmp_path, f"x equ 300 \\ {line}")) is None, line


def spelt(mnemonic, operands, rng):
    value = f"$+{rng.randrange(129)}" if mnemonic in ("jr", "djnz") else rng.randrange(0x10000)
    shapes = {"n": f"{value}", "(n)": f"({value})"}
    shapes |= {shape: f"({i}{rng.randrange(-128, 128):+})" for shape, i in z80.INDEXED.items()}
    line = f"{mnemonic} {','.join(shapes.get(operand, operand) for operand in operands)}"
    return rng.choice([line, line.upper()])


def test_every_instruction_agrees_with_pasmo(tmp_path):
    rng = random.Random(2)
    path = write_source(tmp_path, "\n".join(spelt(*form, rng) for form in z80.INSTRUCTIONS))
    assert assembled(path).data == pasmo(path)


def test_the_table_has_every_unprefixed_and_bit_opcode():
    codes = z80.INSTRUCTIONS.values()
    assert {code[0] for code in codes} == set(range(256))
    assert {code[1] for code in codes if code[0] == z80.BIT_PREFIX} == set(range(256))


def test_every_instruction_disassembles_to_itself():
    rng = random.Random(3)
    for form in z80.INSTRUCTIONS:
        code = assemble(numbered_lines([spelt(*form, rng)]), Environment()).data
        instruction = z80.decode(code + b"\xff")
        assert (instruction.mnemonic, instruction.operands, instruction.size) == (*form, len(code))
        assert assemble(numbered_lines([str(instruction)]), Environment()).data == code


def test_includes_are_found_as_on_windows(tmp_path):
    write_source(tmp_path, "include notes.inc \\ macro go \\ db x \\ endm", "Lib/Macros.inc")
    write_source(tmp_path, "x equ 7", "Lib/notes.inc")
    (tmp_path / "raw.bin").write_bytes(b"\1\2")
    path = write_source(tmp_path, 'include "lib\\macros.INC" ; why \\ go \\ incbin raw.bin')
    assert assembled(path).data == b"\7\1\2"


def test_each_byte_knows_its_line(tmp_path):
    write_source(tmp_path, " \\ db 1", "part.asm")
    path = write_source(tmp_path, "macro go \\ db 1 \\ endm \\ dw 0 \\ include part.asm \\ go")
    assembly = assembled(path, origin=100)
    places = [str(assembly.place_of(address)) for address in range(99, 105)]
    assert places == ["None", "song.asm:4", "song.asm:4", "part.asm:2", "song.asm:6", "None"]


def test_an_error_in_a_macro_names_its_use(tmp_path):
    path = write_source(tmp_path, "macro go,k \\ db k \\ endm \\ go 1 \\ go nothing")
    with pytest.raises(ChipsynthError, match=r"song.asm:2: .*used at song.asm:5"):
        assembled(path)


def test_the_source_may_take_over_predefined_names(tmp_path):
    path = write_source(tmp_path, "db x, y \\ x equ 9 \\ go \\ go: db go \\ macro go \\ endm \\ go")
    assert assembled(path, symbols={"x": 1, "y": 2}, macros={"go": b"\7"}).data == b"\x09\2\7\3"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("dw x \\ x equ y \\ y equ 3", ":2: an earlier line took a wrong value for 'x'"),
        ("db 1 \\ \tsaw_wav \\ unused \\ \tused \\ dw used", ":2: 'saw_wav' is no macro"),
        ("db 1 \\ .warning too loud", ":2: .warning too loud"),
    ],
)
def test_warnings(tmp_path, text, warning):
    (problem,) = assembled(write_source(tmp_path, text)).warnings
    assert warning in str(problem)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("macro go \\ go \\ endm \\ go", "recursive macro"),
        ("include 'song.asm'", "recursive include"),
        ("include '.'", "cannot find"),
        ("ds 40000 \\ ds 40000", "64 KB"),
        ("rept 65535 \\ rept 65535 \\ endm \\ endm", "tokens"),
        ("macro go,k \\ go k k k k k k k k \\ endm \\ go 1", "tokens"),
        ("macro go,k \\ go k##k \\ endm \\ go x", "longer than"),
        ("dw " + "(" * 5000, "nests deeper"),
        ("dw " + "-" * 5000, "nests deeper"),
        ("db " + "1," * 100_000, "line is longer"),
        ("dw " + "9" * 5000, "not a number"),
        ("proc \\ " * 100, "nest deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(tmp_path, text, cause):
    with pytest.raises(ChipsynthError, match=cause):
        assembled(write_source(tmp_path, text))


def test_token_soup_gives_bytes_or_an_error(tmp_path):
    rng = random.Random(4)
    words = " ".join([*ACCEPTED, *(text for text, _ in REFUSED)]).split()
    sources = (" ".join(rng.choices(words, k=rng.randrange(1, 5))) for _ in range(1500))
    results = [ours(write_source(tmp_path, text)) for text in sources]
    assert None in results
    assert any(results)
