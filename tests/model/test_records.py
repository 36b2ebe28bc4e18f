"""A record's class gives its layout, and views of it read and write the memory underneath."""

import ctypes

import numpy as np

from chipsynthd.model import bm1, z80
from chipsynthd.model.records import F32, I16, I64, U8, Array, Record, address, aligned_zeros, array


class Inner(Record):
    flag: U8
    size: I64  # a name that NumPy's own records would hide


class Outer(Record):
    first: U8
    inners: Array[Inner] = array(3)
    grid: Array[Array[I16]] = array(2, 5)
    level: F32


class CInner(ctypes.Structure):
    _fields_ = (("flag", ctypes.c_uint8), ("size", ctypes.c_int64))


class COuter(ctypes.Structure):
    _fields_ = (
        ("first", ctypes.c_uint8),
        ("inners", CInner * 3),
        ("grid", ctypes.c_int16 * 5 * 2),
        ("level", ctypes.c_float),
    )


def test_fields_lie_where_c_has_them():
    memory = np.zeros(8 + ctypes.sizeof(COuter), np.uint8)
    ours = Outer.over(memory, 8)
    ours.first, ours.inners[2].size, ours.grid[1][3], ours.level = 7, -9, 300, 0.5
    theirs = COuter.from_address(address(ours))
    assert Outer.dtype.itemsize == ctypes.sizeof(COuter) and bytes(ours) == memory[8:].tobytes()
    assert (theirs.first, theirs.inners[2].size, theirs.grid[1][3], theirs.level) == (
        7,
        -9,
        300,
        0.5,
    )


def test_an_aligned_record_starts_on_a_line_wherever_it_is_nested():
    class Line(Record, aligned=True):
        level: F32

    class Holder(Record):
        flag: U8
        line: Line

    class Top(Record):
        flag: U8
        holders: Array[Holder] = array(2)

    top = Top.over(aligned_zeros(Top.dtype.itemsize))
    assert [address(holder.line) - address(top) for holder in top.holders] == [128, 256]
    assert address(top) % 64 == 0


def test_fields_read_as_plain_numbers():
    record = Outer.of(first=200, grid=3)
    assert record.first + 100 == 300 and [list(row) for row in record.grid] == [[3] * 5] * 2
    assert [inner.size for inner in record.inners[1:]] == [0, 0]


def test_bm1s_cpu_has_the_z80s_registers_at_their_offsets():
    offsets = {name: offset for name, (_, offset) in bm1.Bm1Cpu.dtype.fields.items()}
    named = [offsets[name] for name in ("counters", "flags", "parameters", "operands")]
    assert named == [z80.C, z80.F, z80.IXL, z80.IMMEDIATE]
    assert (offsets["phases"] + 2, offsets["dividers"] + 2) == (z80.L, z80.E)
