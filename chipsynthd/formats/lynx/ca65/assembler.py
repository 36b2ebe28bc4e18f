"""The first pass gives every statement its address, and the second fills in the operands."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats.lynx.ca65.expressions import NAME, evaluate
from chipsynthd.formats.lynx.ca65.instructions import OPCODES
from chipsynthd.model.errors import CodeError, Place

_STATEMENT = re.compile(rf"(?:({NAME}):)?\s*(\.?\w*)\s*(.*)")
# What may stand around an operand's expression. The first that fits is meant.
_SHAPES = (("#", ""), ("(", ",x)"), ("(", "),y"), ("(", ")"), ("", ",x"), ("", ",y"), ("", ""))
_DATA_KINDS = {".byte": "z", ".word": "w"}
_KIND_BYTES = {"z": 1, "r": 1, "w": 2}


class Assembly(NamedTuple):
    code: bytes
    symbols: Mapping[str, int]


class _Operand(NamedTuple):
    text: str
    kind: str  # as in a mode
    offset: int  # in the code
    scope: str
    place: Place


def assemble(path: Path, origin: int, defines: Mapping[str, int]) -> Assembly:
    assembler = _Assembler(origin, defines)
    for place, text in _lines(path):
        with _blaming(place):
            assembler.lay_out(text, place)
    for operand in assembler.operands:
        with _blaming(operand.place):
            assembler.fill_in(operand)
    return Assembly(bytes(assembler.code), assembler.symbols)


def _lines(path: Path) -> Iterator[tuple[Place, str]]:
    for number, line in enumerate(path.read_text("ascii").splitlines(), 1):
        text = line.partition(";")[0].strip()
        if included := re.fullmatch(r'\.include\s+"(.+)"', text):
            yield from _lines(path.with_name(included[1]))
        elif text:
            yield Place(path, number), text


@contextmanager
def _blaming(place: Place) -> Iterator[None]:
    try:
        yield
    except CodeError as fault:
        raise place.error(fault.message) from None


class _Assembler:
    def __init__(self, origin: int, defines: Mapping[str, int]) -> None:
        self.code = bytearray()
        self.symbols = dict(defines)
        self.operands: list[_Operand] = []
        self._origin = origin
        self._zero_page = bytearray()
        self._segment = self.code
        self._scope = ""  # the latest label with no `@`

    def lay_out(self, text: str, place: Place) -> None:
        statement = _STATEMENT.fullmatch(text)
        assert statement  # every part of it may be empty
        label, word, rest = statement.groups()
        if label:
            self._scope = self._scope if label.startswith("@") else label
            start = self._origin if self._segment is self.code else 0
            self._define(label, start + len(self._segment))
        if rest.startswith("="):
            self._define(word, self._value(rest[1:], self._scope))
        elif word in (".code", ".zeropage"):
            self._segment = self.code if word == ".code" else self._zero_page
        elif word == ".res":
            self._segment.extend(bytes(self._value(rest, self._scope)))
        elif (word or rest) and self._segment is not self.code:
            raise CodeError("the zero page can only be reserved")
        elif word in _DATA_KINDS:
            for item in rest.split(","):
                self._leave_room(item, _DATA_KINDS[word], place)
        elif (word or rest) and (word, rest) != (".setcpu", '"65SC02"'):
            self._instruction(word, rest.replace(" ", ""), place)

    def _instruction(self, name: str, operand: str, place: Place) -> None:
        if operand in ("", "a") and (name, operand) in OPCODES:
            self.code.append(OPCODES[name, operand])
            return
        before, after = next(
            shape
            for shape in _SHAPES
            if operand.startswith(shape[0]) and operand.endswith(shape[1])
        )
        text = operand.removeprefix(before).removesuffix(after)
        for kind in "rzw" if self._is_byte(text) else "rwz":
            if (key := (name, before + kind + after)) in OPCODES:
                self.code.append(OPCODES[key])
                self._leave_room(text, kind, place)
                return
        raise CodeError(f"there is no instruction '{name} {operand}'")

    def _is_byte(self, text: str) -> bool:
        """As in ca65, a symbol that is yet to be defined is taken for a word."""
        with suppress(CodeError):
            return 0 <= self._value(text, self._scope) <= 0xFF
        return False

    def _leave_room(self, text: str, kind: str, place: Place) -> None:
        self.operands.append(_Operand(text, kind, len(self.code), self._scope, place))
        self.code.extend(bytes(_KIND_BYTES[kind]))

    def fill_in(self, operand: _Operand) -> None:
        size, is_branch = _KIND_BYTES[operand.kind], operand.kind == "r"
        end = operand.offset + size
        value = self._value(operand.text, operand.scope) - is_branch * (self._origin + end)
        try:
            self.code[operand.offset : end] = value.to_bytes(size, "little", signed=is_branch)
        except OverflowError:
            raise CodeError(f"'{operand.text.strip()}' is out of range") from None

    def _define(self, name: str, value: int) -> None:
        if _full_name(name, self._scope) in self.symbols:
            raise CodeError(f"'{name}' is already defined")
        self.symbols[_full_name(name, self._scope)] = value

    def _value(self, text: str, scope: str) -> int:
        def lookup(name: str) -> int:
            if _full_name(name, scope) not in self.symbols:
                raise CodeError(f"'{name}' is not defined")
            return self.symbols[_full_name(name, scope)]

        return evaluate(text, lookup)


def _full_name(name: str, scope: str) -> str:
    return scope + name if name.startswith("@") else name
