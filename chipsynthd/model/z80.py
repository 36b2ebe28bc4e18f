"""The Z80 instructions that BM-1's patches and functions may use, decoded into one table.

Encodings and T-states are those of Zilog's manual, with the undocumented `sll` and the halves of
IX and IY. Left out: the stack, ports, interrupts, block moves and `(ix+d)`.

A register is a byte offset into BM-1's CPU, so that HL and DE are its accumulator and divider.
Pairs are little-endian and go by their low byte.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.records import U8, Record

L, H, E, D, C, B = 2, 3, 10, 11, 16, 17
OTHER_SET = 4  # from one of those to its twin behind `exx`
F, A, OTHER_F, OTHER_A, IXL, IXH, IYL, IYH = range(24, 32)
# Where an instruction's immediate and memory operands are put for it.
IMMEDIATE, OPERAND = 32, 34

CARRY, SUBTRACT, OVERFLOW, HALF, ZERO, SIGN = 0x01, 0x02, 0x04, 0x10, 0x40, 0x80


# fmt: off
class Op(IntEnum):
    UNSUPPORTED = 0
    NOP = 1; EXX = 2; LD = 3; INC = 4; DEC = 5; NEG = 6; EX_AF = 7; EX_DE_HL = 8  # noqa: E702
    ADD = 9; ADC = 10; SUB = 11; SBC = 12; AND = 13; XOR = 14; OR = 15; CP = 16  # noqa: E702
    RLCA = 17; RRCA = 18; RLA = 19; RRA = 20; DAA = 21; CPL = 22; SCF = 23; CCF = 24  # noqa: E702
    RLC = 25; RRC = 26; RL = 27; RR = 28; SLA = 29; SRA = 30; SLL = 31; SRL = 32  # noqa: E702
    BIT = 33; RES = 34; SET = 35  # noqa: E702
    LD16 = 36; INC16 = 37; DEC16 = 38; ADD16 = 39; JP = 40; JR = 41; DJNZ = 42  # noqa: E702
# fmt: on


class Instruction(Record):
    op: U8
    target: U8
    source: U8
    mask: U8  # the bit of `bit`, `res` and `set`; the flag that a jump tests
    wanted: U8  # what that flag must be
    immediates: U8  # bytes after the opcode
    pointer: U8  # the pair that addresses memory
    loads: U8  # bytes read from there into OPERAND
    stores: U8
    t_states: U8  # without the prefix, and for a relative jump that is not taken


PREFIX_T = 4
BRANCH_T = 5

MAIN, BITS, EXTENDED, WITH_IX, WITH_IY = range(5)
# The page of the table that each first byte opens; MAIN for a byte that is no prefix.
PAGE_AFTER = np.zeros(256, np.uint8)
PAGE_AFTER[[0xCB, 0xED, 0xDD, 0xFD]] = BITS, EXTENDED, WITH_IX, WITH_IY

_AT_HL = 6
_CONDITIONS = [(flag, wanted) for flag in (ZERO, CARRY, OVERFLOW, SIGN) for wanted in (0, flag)]

_Page = dict[int, dict[str, int]]


def _row(op: int, t_states: int, target: int = A, source: int = A, **more: int) -> dict[str, int]:
    return {"op": op, "t_states": t_states, "target": target, "source": source, **more}


def _byte_instructions(pair: int) -> _Page:
    """Those with an 8-bit operand, where `pair` stands for HL."""
    names = (B, C, D, E, pair + 1, pair, OPERAND, A)
    page = {}
    for y, target in enumerate(names):
        stores = int(y == _AT_HL)
        for op, opcode in ((Op.INC, 0x04), (Op.DEC, 0x05)):
            page[opcode | y << 3] = _row(op, 4 + 7 * stores, target, loads=stores, stores=stores)
        page[0x06 | y << 3] = _row(
            Op.LD, 7 + 3 * stores, target, IMMEDIATE, immediates=1, stores=stores
        )
        page[0x07 | y << 3] = _row(Op.RLCA + y, 4)
        page[0xC6 | y << 3] = _row(Op.ADD + y, 7, A, IMMEDIATE, immediates=1)
        for z, source in enumerate(names):
            loads = int(z == _AT_HL)
            page[0x80 | y << 3 | z] = _row(Op.ADD + y, 4 + 3 * loads, A, source, loads=loads)
            if not (loads and stores):  # that would be `halt`
                page[0x40 | y << 3 | z] = _row(
                    Op.LD, 4 + 3 * (loads + stores), target, source, loads=loads, stores=stores
                )
    return {
        opcode: {**row, "pointer": L}
        for opcode, row in page.items()
        if pair == L or OPERAND not in (row["target"], row["source"])
    }


def _transfers(store: int, load: int, register: int, size: int, pointer: int) -> _Page:
    direct = pointer == IMMEDIATE
    op, t_states = (Op.LD, Op.LD16)[size - 1], 4 + 3 * size + 6 * direct
    common = {"pointer": pointer, "immediates": 2 * direct}
    return {
        store: _row(op, t_states, OPERAND, register, stores=size, **common),
        load: _row(op, t_states, register, OPERAND, loads=size, **common),
    }


def _main_page(pair: int) -> _Page:
    page = _byte_instructions(pair)
    page |= {opcode: _row(Op.NOP, 4) for opcode in (0x00, 0xF3, 0xFB)}  # with `di` and `ei`
    page |= {0x08: _row(Op.EX_AF, 4), 0xD9: _row(Op.EXX, 4), 0xEB: _row(Op.EX_DE_HL, 4, E, L)}
    for p, name in enumerate((C, E, pair)):
        page[0x01 | p << 4] = _row(Op.LD16, 10, name, IMMEDIATE, immediates=2)
        page[0x03 | p << 4] = _row(Op.INC16, 6, name)
        page[0x0B | p << 4] = _row(Op.DEC16, 6, name)
        page[0x09 | p << 4] = _row(Op.ADD16, 11, pair, name)
    page |= _transfers(0x02, 0x0A, A, 1, C) | _transfers(0x12, 0x1A, A, 1, E)
    page |= _transfers(0x22, 0x2A, pair, 2, IMMEDIATE) | _transfers(0x32, 0x3A, A, 1, IMMEDIATE)
    page[0xC3] = _row(Op.JP, 10, immediates=2)
    page[0x18] = _row(Op.JR, 7, immediates=1)
    page[0x10] = _row(Op.DJNZ, 8, B, immediates=1)
    for y, (flag, wanted) in enumerate(_CONDITIONS):
        page[0xC2 | y << 3] = _row(Op.JP, 10, immediates=2, mask=flag, wanted=wanted)
        if flag in (ZERO, CARRY):
            page[0x20 | y << 3] = _row(Op.JR, 7, immediates=1, mask=flag, wanted=wanted)
    return page


def _bits_page() -> _Page:
    page = {}
    for opcode in range(256):
        group, y, z = opcode >> 6, opcode >> 3 & 7, opcode & 7
        op = Op.BIT + group - 1 if group else Op.RLC + y
        name = (B, C, D, E, H, L, OPERAND, A)[z]
        loads = int(z == _AT_HL)
        stores = int(loads and op != Op.BIT)
        t_states = 4 + 4 * loads + 3 * stores
        page[opcode] = _row(op, t_states, name, mask=1 << y, pointer=L, loads=loads, stores=stores)
    return page


def _extended_page() -> _Page:
    pairs = _transfers(0x43, 0x4B, C, 2, IMMEDIATE) | _transfers(0x53, 0x5B, E, 2, IMMEDIATE)
    return {0x44: _row(Op.NEG, 4), **pairs}


def _table() -> NDArray[np.void]:
    pages = (_main_page(L), _bits_page(), _extended_page(), _main_page(IXL), _main_page(IYL))
    table = np.zeros((len(pages), 256), Instruction.dtype)
    for number, page in enumerate(pages):
        for opcode, row in page.items():
            table[number, opcode] = tuple(row.get(name, 0) for name in table.dtype.names or ())
    return table


INSTRUCTIONS = _table()  # by page and opcode
