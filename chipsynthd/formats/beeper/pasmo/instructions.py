"""Turning an instruction's operands into bytes."""

from typing import NamedTuple

from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.beeper.pasmo.expressions import Evaluator
from chipsynthd.formats.beeper.pasmo.z80 import Field
from chipsynthd.model.errors import CodeError

_CLOSING = {"(": ")", "[": "]"}
# With other mnemonics, round brackets around a value only group it.
_WITH_ADDRESSES = frozenset({"ld", "in", "out"})
_ADDRESSED_LOADS = frozenset({"a", "ix", "iy", *z80.PAIRS})
_MAX_OFFSET, _MIN_OFFSET = 255, -128


class _Operand(NamedTuple):
    shape: str
    value: int = 0


def encode(mnemonic: str, source: Evaluator) -> bytes:
    """Assemble the instruction whose operands come next in the line."""
    operands: list[_Operand] = []
    while not source.cursor.at_end and (not operands or source.cursor.accept(",")):
        operands.append(_operand(mnemonic, operands, source))
    if operands and mnemonic in z80.NUMBERED and operands[0].shape == z80.VALUE:
        operands[0] = _Operand(str(operands[0].value if source.required else 0))
    shapes = tuple(operand.shape for operand in operands)
    code = z80.INSTRUCTIONS.get((mnemonic, shapes))
    if code is None:
        spelt = f"{mnemonic} {','.join(shapes[:3])}".strip()
        raise CodeError(
            f"the Z80 has no instruction '{spelt}'", remedy=_other_spelling(mnemonic, shapes)
        )
    value = next((o.value for o in operands if o.shape in (z80.VALUE, z80.ADDRESS)), 0)
    offset = next((o.value for o in operands if o.shape in z80.INDEXED), 0)
    distance = value - source.address - len(code)
    if Field.DISTANCE in code and source.required and not -128 <= distance <= 127:
        raise CodeError(f"a relative jump cannot reach {distance} bytes", remedy="use jp")
    fields = {
        Field.BYTE: value,
        Field.LOW: value,
        Field.HIGH: value >> 8,
        Field.OFFSET: offset,
        Field.DISTANCE: distance,
    }
    return bytes(part if isinstance(part, int) else fields[part] & 0xFF for part in code)


def _other_spelling(mnemonic: str, shapes: tuple[str, ...]) -> str | None:
    other = shapes[1:] if shapes[:1] == ("a",) and len(shapes) == 2 else ("a", *shapes)
    if mnemonic in z80.ARITHMETIC and (mnemonic, other) in z80.INSTRUCTIONS:
        return f"write '{mnemonic} {','.join(other)}'"
    return None


def _operand(mnemonic: str, before: list[_Operand], source: Evaluator) -> _Operand:
    cursor = source.cursor
    first, second = cursor.peek().word, cursor.peek(1).word
    if first in z80.OPERAND_NAMES:
        return _Operand(cursor.take().text)
    is_address = mnemonic in _WITH_ADDRESSES and (not before or before[0].shape in _ADDRESSED_LOADS)
    if first == "[" or (first == "(" and (is_address or second in z80.OPERAND_NAMES)):
        cursor.take()
        operand = _indirect(mnemonic, source)
        cursor.expect(_CLOSING[first])
        return operand
    return _Operand(z80.VALUE, source.value())


def _indirect(mnemonic: str, source: Evaluator) -> _Operand:
    cursor = source.cursor
    if cursor.peek().word not in z80.OPERAND_NAMES:
        return _Operand(z80.ADDRESS, source.value())
    register = cursor.take().text
    if register not in z80.INDEX_PREFIXES or mnemonic == "jp":
        return _Operand(f"({register})")
    # The sign applies to the whole expression: (ix-1+2) is (ix-3).
    offset = 0
    if cursor.accept("+"):
        offset = source.value()
    elif cursor.accept("-"):
        offset = -source.value()
    if source.required and not _MIN_OFFSET <= offset <= _MAX_OFFSET:
        raise CodeError(f"the offset {offset} from {register} does not fit a byte")
    return _Operand(f"({register}+d)", offset)
