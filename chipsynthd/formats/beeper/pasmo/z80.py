"""The Z80's instruction set as one table, read one way to assemble and the other to disassemble.

It holds Zilog's documented instructions and the undocumented ones that Pasmo knows: `sll` and the
halves of the index registers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache

BIT_PREFIX = 0xCB
EXTENDED_PREFIX = 0xED
INDEX_PREFIXES = {"ix": 0xDD, "iy": 0xFD}

# Operands that carry a value. Any other operand is spelt as in the source.
VALUE = "n"
ADDRESS = "(n)"
INDEXED = {"(ix+d)": "ix", "(iy+d)": "iy"}

# In the order of their numbers in an opcode.
REGISTERS = ("b", "c", "d", "e", "h", "l", "(hl)", "a")
PAIRS = ("bc", "de", "hl", "sp")
CONDITIONS = ("nz", "z", "nc", "c", "po", "pe", "p", "m")
ARITHMETIC = ("add", "adc", "sub", "sbc", "and", "xor", "or", "cp")
SHIFTS = ("rlc", "rrc", "rl", "rr", "sla", "sra", "sll", "srl")
BIT_OPERATIONS = ("bit", "res", "set")

OPERAND_NAMES = frozenset(
    {*REGISTERS, *PAIRS, *CONDITIONS, "af", "af'", "i", "r", "ix", "iy", "ixh", "ixl", "iyh", "iyl"}
) - {"(hl)"}
# Their first operand is a number that is part of the opcode.
NUMBERED = frozenset({*BIT_OPERATIONS, "rst", "im"})


class Field(Enum):
    """A part of an instruction's bytes that comes from an operand."""

    BYTE = "byte"
    LOW = "low byte of a word"
    HIGH = "high byte of a word"
    OFFSET = "offset from an index register"
    DISTANCE = "distance of a relative jump"


Code = tuple[int | Field, ...]
Form = tuple[str, tuple[str, ...]]  # the mnemonic and its operands
_WORD = (Field.LOW, Field.HIGH)

_PLAIN = {
    "nop": 0x00, "rlca": 0x07, "rrca": 0x0F, "rla": 0x17, "rra": 0x1F, "daa": 0x27, "cpl": 0x2F,
    "scf": 0x37, "ccf": 0x3F, "halt": 0x76, "ret": 0xC9, "exx": 0xD9, "di": 0xF3, "ei": 0xFB,
    "ex af,af'": 0x08, "ex de,hl": 0xEB, "ex (sp),hl": 0xE3, "jp (hl)": 0xE9, "ld sp,hl": 0xF9,
    "ld (bc),a": 0x02, "ld a,(bc)": 0x0A, "ld (de),a": 0x12, "ld a,(de)": 0x1A,
}  # fmt: skip
_WITH_WORD = {
    "ld (n),hl": 0x22, "ld hl,(n)": 0x2A, "ld (n),a": 0x32, "ld a,(n)": 0x3A, "jp n": 0xC3,
    "call n": 0xCD,
}  # fmt: skip
_EXTENDED = {
    "neg": 0x44, "retn": 0x45, "reti": 0x4D, "im 0": 0x46, "im 1": 0x56, "im 2": 0x5E,
    "ld i,a": 0x47, "ld r,a": 0x4F, "ld a,i": 0x57, "ld a,r": 0x5F, "rrd": 0x67, "rld": 0x6F,
    "ldi": 0xA0, "cpi": 0xA1, "ini": 0xA2, "outi": 0xA3, "ldd": 0xA8, "cpd": 0xA9, "ind": 0xAA,
    "outd": 0xAB, "ldir": 0xB0, "cpir": 0xB1, "inir": 0xB2, "otir": 0xB3, "lddr": 0xB8,
    "cpdr": 0xB9, "indr": 0xBA, "otdr": 0xBB,
}  # fmt: skip


def _fixed_rows() -> Iterator[tuple[str, Code]]:
    yield from ((text, (opcode,)) for text, opcode in _PLAIN.items())
    yield from ((text, (opcode, *_WORD)) for text, opcode in _WITH_WORD.items())
    yield from ((text, (EXTENDED_PREFIX, opcode)) for text, opcode in _EXTENDED.items())
    yield "out (n),a", (0xD3, Field.BYTE)
    yield "in a,(n)", (0xDB, Field.BYTE)
    yield "djnz n", (0x10, Field.DISTANCE)
    yield "jr n", (0x18, Field.DISTANCE)


def _register_rows() -> Iterator[tuple[str, Code]]:
    for i, name in enumerate(REGISTERS):
        yield f"inc {name}", (0x04 | i << 3,)
        yield f"dec {name}", (0x05 | i << 3,)
        yield f"ld {name},n", (0x06 | i << 3, Field.BYTE)
        if name != "(hl)":
            yield f"in {name},(c)", (EXTENDED_PREFIX, 0x40 | i << 3)
            yield f"out (c),{name}", (EXTENDED_PREFIX, 0x41 | i << 3)
        for j, source in enumerate(REGISTERS):
            if not name == source == "(hl)":
                yield f"ld {name},{source}", (0x40 | i << 3 | j,)
        for j, shift in enumerate(SHIFTS):
            yield f"{shift} {name}", (BIT_PREFIX, j << 3 | i)
        for j, operation in enumerate(BIT_OPERATIONS, 1):
            for bit in range(8):
                yield f"{operation} {bit},{name}", (BIT_PREFIX, j << 6 | bit << 3 | i)
    for i, operation in enumerate(ARITHMETIC):
        head = f"{operation} a," if operation in ("add", "adc", "sbc") else f"{operation} "
        yield head + VALUE, (0xC6 | i << 3, Field.BYTE)
        yield from ((head + name, (0x80 | i << 3 | j,)) for j, name in enumerate(REGISTERS))


def _pair_rows() -> Iterator[tuple[str, Code]]:
    for i, pair in enumerate(PAIRS):
        stacked = "af" if pair == "sp" else pair
        yield f"ld {pair},n", (0x01 | i << 4, *_WORD)
        yield f"inc {pair}", (0x03 | i << 4,)
        yield f"dec {pair}", (0x0B | i << 4,)
        yield f"add hl,{pair}", (0x09 | i << 4,)
        yield f"pop {stacked}", (0xC1 | i << 4,)
        yield f"push {stacked}", (0xC5 | i << 4,)
        yield f"sbc hl,{pair}", (EXTENDED_PREFIX, 0x42 | i << 4)
        yield f"adc hl,{pair}", (EXTENDED_PREFIX, 0x4A | i << 4)
        if pair != "hl":
            yield f"ld (n),{pair}", (EXTENDED_PREFIX, 0x43 | i << 4, *_WORD)
            yield f"ld {pair},(n)", (EXTENDED_PREFIX, 0x4B | i << 4, *_WORD)


def _jump_rows() -> Iterator[tuple[str, Code]]:
    for i, condition in enumerate(CONDITIONS):
        yield f"ret {condition}", (0xC0 | i << 3,)
        yield f"jp {condition},n", (0xC2 | i << 3, *_WORD)
        yield f"call {condition},n", (0xC4 | i << 3, *_WORD)
        yield f"rst {i << 3}", (0xC7 | i << 3,)
    for i, condition in enumerate(CONDITIONS[:4]):
        yield f"jr {condition},n", (0x20 | i << 3, Field.DISTANCE)


def _with_index(form: Form, code: Code, index: str) -> tuple[Form, Code] | None:
    """What an index prefix makes of an instruction, or None if it changes nothing."""
    mnemonic, operands = form
    if code[0] == EXTENDED_PREFIX or form == ("ex", ("de", "hl")):
        return None
    if mnemonic == "jp":
        renamed = {"(hl)": f"({index})"}
    elif "(hl)" in operands:
        renamed = {"(hl)": f"({index}+d)"}
        code = (code[0], Field.OFFSET, *code[1:])
    elif code[0] == BIT_PREFIX:
        return None
    else:
        renamed = {"hl": index, "h": index + "h", "l": index + "l"}
    changed = tuple(renamed.get(operand, operand) for operand in operands)
    return ((mnemonic, changed), (INDEX_PREFIXES[index], *code)) if changed != operands else None


def _table() -> dict[Form, Code]:
    table: dict[Form, Code] = {}
    for text, code in (*_fixed_rows(), *_register_rows(), *_pair_rows(), *_jump_rows()):
        mnemonic, _, operands = text.partition(" ")
        form = mnemonic, tuple(operands.split(",")) if operands else ()
        table[form] = code
        table.update(filter(None, (_with_index(form, code, index) for index in INDEX_PREFIXES)))
    return table


INSTRUCTIONS = _table()
MNEMONICS = frozenset(mnemonic for mnemonic, _ in INSTRUCTIONS)
MAX_INSTRUCTION_BYTES = max(map(len, INSTRUCTIONS.values()))


@dataclass(frozen=True)
class Instruction:
    """One decoded instruction. `value` fills its `n`, and `offset` its `d`."""

    mnemonic: str
    operands: tuple[str, ...]
    size: int
    value: int = 0
    offset: int = 0

    def __str__(self) -> str:
        spelt = {VALUE: f"${self.value:02x}", ADDRESS: f"(${self.value:02x})"}
        spelt |= {shape: f"({index}{self.offset:+})" for shape, index in INDEXED.items()}
        return f"{self.mnemonic} {','.join(spelt.get(o, o) for o in self.operands)}".rstrip()


@cache
def _forms_by_first_byte() -> dict[int | Field, list[tuple[Form, Code]]]:
    forms: dict[int | Field, list[tuple[Form, Code]]] = {}
    for form, code in INSTRUCTIONS.items():
        forms.setdefault(code[0], []).append((form, code))
    return forms


def decode(data: bytes, address: int = 0) -> Instruction | None:
    """The instruction that `data` starts with, or None if it is cut short or has no mnemonic."""
    for (mnemonic, operands), code in _forms_by_first_byte().get(data[0], []) if data else []:
        parts = list(zip(code, data, strict=False))
        if len(parts) < len(code) or any(isinstance(p, int) and p != byte for p, byte in parts):
            continue
        fields = dict(parts)
        value = fields.get(Field.BYTE, fields.get(Field.LOW, 0)) | fields.get(Field.HIGH, 0) << 8
        if Field.DISTANCE in fields:
            value = (address + len(code) + _signed(fields[Field.DISTANCE])) & 0xFFFF
        offset = _signed(fields.get(Field.OFFSET, 0))
        return Instruction(mnemonic, operands, len(code), value, offset)
    return None


def _signed(byte: int) -> int:
    return byte - 256 if byte > 127 else byte
