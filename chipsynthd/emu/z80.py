"""Executes the Z80 instructions of `model/z80.py` on a register file.

All six documented flags are kept, and tested against libz80ex. Bits 3 and 5 of F, which no
instruction here can read, stay 0.
"""

import numpy as np

from chipsynthd.model.bm1 import Bm1Cpu
from chipsynthd.model.z80 import (
    CARRY,
    HALF,
    OTHER_A,
    OTHER_F,
    OVERFLOW,
    SIGN,
    SUBTRACT,
    ZERO,
    A,
    F,
    Op,
)
from chipsynthd.native.intrinsics import bytes_of, widen
from chipsynthd.native.jit import inlined, kernel

# The flags that follow from a logical result alone. OVERFLOW doubles as even parity.
_RESULT_FLAGS = np.array(
    [n & SIGN | ZERO * (n == 0) | OVERFLOW * (n.bit_count() % 2 == 0) for n in range(256)], np.uint8
)
UNCHANGED_BY_ROTATES = SIGN | ZERO | OVERFLOW
# numba reads a plain number much faster than an enum member's value.
(_LD, _INC, _DEC, _NEG, _EX_AF, _EX_DE_HL) = range(Op.LD, Op.ADD)
(_ADD, _ADC, _SUB, _SBC, _AND, _XOR, _OR, _CP) = range(Op.ADD, Op.RLCA)
(_RLCA, _RRCA, _RLA, _RRA, _DAA, _CPL, _SCF, _CCF) = range(Op.RLCA, Op.RLC)
(_RLC, _RRC, _RL, _RR, _SLA, _SRA, _SLL, _SRL, _BIT, _RES, _SET) = range(Op.RLC, Op.LD16)


@inlined
def _add(left: int, right: int, carry: int, subtracts: bool) -> tuple[int, int]:
    total = left - right - carry if subtracts else left + right + carry
    carries = left ^ right ^ total  # into each bit
    flags = _RESULT_FLAGS[total & 255] & (SIGN | ZERO) | carries & HALF | carries >> 8 & CARRY
    return total & 255, flags | (carries >> 5 ^ carries >> 6) & OVERFLOW | SUBTRACT * subtracts


@inlined
def _shift(op: int, value: int, carry: int) -> tuple[int, int]:
    """`op` is from RLC to SRL. The even ones among them go left."""
    kind = op - _RLC
    # The bit that comes in, for each kind in turn.
    entering = (value >> 7) * 0b100001 | (value & 1) * 0b10 | carry * 0b1100 | 0b1000000
    bit = entering >> kind & 1
    if kind & 1:
        return value >> 1 | bit << 7, value & 1
    return value << 1 & 255 | bit, value >> 7


@inlined
def _decimal_adjust(value: int, flags: int) -> tuple[int, int]:
    carry = flags & CARRY | (value > 0x99)
    correction = 0x60 * carry + 6 * ((flags & HALF != 0) | (value & 15 > 9))
    result = (value - correction if flags & SUBTRACT else value + correction) & 255
    return result, _RESULT_FLAGS[result] | flags & SUBTRACT | (value ^ result) & HALF | carry


@inlined
def execute(cpu: Bm1Cpu, op: int, target: int, source: int, mask: int) -> None:  # noqa: C901
    """Run one instruction from LD to SET."""
    registers = bytes_of(cpu)
    value, operand, flags = widen(registers[target]), widen(registers[source]), widen(registers[F])
    carry = flags & CARRY
    if op == _LD:
        value = operand
    elif _ADD <= op <= _ADC:
        value, flags = _add(value, operand, carry & (op == _ADC), subtracts=False)
    elif _SUB <= op <= _SBC:
        value, flags = _add(value, operand, carry & (op == _SBC), subtracts=True)
    elif op == _CP:
        flags = _add(value, operand, 0, subtracts=True)[1]
    elif op == _AND:
        value &= operand
        flags = _RESULT_FLAGS[value] | HALF
    elif _XOR <= op <= _OR:
        value = value ^ operand if op == _XOR else value | operand
        flags = widen(_RESULT_FLAGS[value])
    elif _RLCA <= op <= _RRA:
        value, carry = _shift(op - _RLCA + _RLC, value, carry)
        flags = flags & UNCHANGED_BY_ROTATES | carry
    elif op == _DAA:
        value, flags = _decimal_adjust(value, flags)
    elif op == _CPL:
        value ^= 255
        flags |= HALF | SUBTRACT
    elif _SCF <= op <= _CCF:
        flags = flags & UNCHANGED_BY_ROTATES | (HALF if carry and op == _CCF else CARRY)
    elif _INC <= op <= _DEC:
        value, flags = _add(value, 1, 0, subtracts=op == _DEC)
        flags = flags & ~CARRY | carry
    elif op == _NEG:
        value, flags = _add(0, value, 0, subtracts=True)
    elif op == _EX_AF:
        value, registers[OTHER_A] = widen(registers[OTHER_A]), registers[A]
        flags, registers[OTHER_F] = widen(registers[OTHER_F]), registers[F]
    elif op == _EX_DE_HL:
        registers[source], value = value, operand
        high = registers[target + 1]
        registers[target + 1] = registers[source + 1]
        registers[source + 1] = high
    elif op == _BIT:
        flags = _RESULT_FLAGS[value & mask] | HALF | carry
    elif op >= _RES:
        value = value | mask if op == _SET else value & ~mask
    else:
        value, carry = _shift(op, value, carry)
        flags = _RESULT_FLAGS[value] | carry
    registers[target] = value
    registers[F] = flags


@kernel
def pair(cpu: Bm1Cpu, low: int) -> int:
    registers = bytes_of(cpu)
    return widen(registers[low]) | widen(registers[low + 1]) << 8


@kernel
def set_pair(cpu: Bm1Cpu, low: int, value: int) -> None:
    registers = bytes_of(cpu)
    registers[low] = value & 255
    registers[low + 1] = value >> 8 & 255
