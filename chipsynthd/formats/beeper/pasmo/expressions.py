"""Pasmo's expressions: unsigned 16-bit, with unary operators that bind more loosely than `+`."""

import operator
from collections.abc import Callable
from typing import Protocol

from chipsynthd.formats.beeper.pasmo.tokens import Cursor, TokenKind, reserved_remedy
from chipsynthd.model.errors import CodeError

MAX_DEPTH = 100
_TRUE = 0xFFFF

# How tightly operators bind, loosest first.
_CHOICE, _BYTE, _EITHER, _BOTH, _OR, _AND, _UNARY, _COMPARE, _SUM, _PRODUCT = range(10)

Binary = Callable[[int, int], int]


def _truth(test: Callable[[int, int], object]) -> Binary:
    return lambda left, right: _TRUE if test(left, right) else 0


_BINARY_ROWS: tuple[tuple[str, int, Binary], ...] = (
    ("*", _PRODUCT, operator.mul),
    ("/", _PRODUCT, operator.floordiv),
    ("% mod", _PRODUCT, operator.mod),
    # Pasmo shifts with the host's instruction, which takes its count modulo 32.
    ("<< shl", _PRODUCT, lambda value, count: value << count % 32),
    (">> shr", _PRODUCT, lambda value, count: value >> count % 32),
    ("+", _SUM, operator.add),
    ("-", _SUM, operator.sub),
    ("= eq", _COMPARE, _truth(operator.eq)),
    ("!= ne", _COMPARE, _truth(operator.ne)),
    ("< lt", _COMPARE, _truth(operator.lt)),
    ("<= le", _COMPARE, _truth(operator.le)),
    ("> gt", _COMPARE, _truth(operator.gt)),
    (">= ge", _COMPARE, _truth(operator.ge)),
    ("& and", _AND, operator.and_),
    ("| or", _OR, operator.or_),
    ("xor", _OR, operator.xor),
    ("&&", _BOTH, _truth(lambda left, right: left and right)),
    ("||", _EITHER, _truth(lambda left, right: left or right)),
)
_BINARY = {word: (level, apply) for words, level, apply in _BINARY_ROWS for word in words.split()}
_PREFIX: dict[str, tuple[int, Callable[[int], int]]] = {
    "+": (_UNARY, operator.pos),
    "-": (_UNARY, operator.neg),
    "~": (_UNARY, operator.invert),
    "not": (_UNARY, operator.invert),
    "!": (_UNARY, lambda value: 0 if value else _TRUE),
    "high": (_BYTE, lambda value: value >> 8),
    "low": (_BYTE, lambda value: value & 0xFF),
}


class Names(Protocol):
    def value_of(self, name: str, required: bool) -> int:
        """A symbol's value. An undefined one is an error if `required`, and otherwise 0."""

    def is_defined(self, name: str) -> bool: ...


class Evaluator:
    """Reads expressions from one statement.

    Values are `required` on the last pass. Before it, and on the unused side of `&&`, `||` and `?`,
    undefined symbols and division by zero are no errors.
    """

    def __init__(self, cursor: Cursor, names: Names, address: int, required: bool) -> None:
        self.cursor = cursor
        self.address = address
        self.required = required
        self._names = names

    def value(self) -> int:
        return self._expression(_CHOICE, self.required, 0)

    def known_value(self) -> int:
        """A value that decides where later bytes go, so that no pass can do without it."""
        return self._expression(_CHOICE, True, 0)

    def _expression(self, loosest: int, required: bool, depth: int) -> int:
        if depth > MAX_DEPTH:
            raise CodeError(f"the expression nests deeper than the limit of {MAX_DEPTH}")
        cursor = self.cursor
        left = self._operand(loosest, required, depth + 1)
        while (word := cursor.peek().word) in _BINARY and _BINARY[word][0] >= loosest:
            level, apply = _BINARY[cursor.take().text]
            decided = (word == "&&" and not left) or (word == "||" and left != 0)
            right = self._expression(level + 1, required and not decided, depth + 1)
            try:
                left = apply(left, right) & 0xFFFF
            except ZeroDivisionError:
                if required:
                    raise CodeError("division by zero") from None
                left = 0
        if loosest == _CHOICE and cursor.accept("?"):
            if_true = self._expression(_CHOICE, required and left != 0, depth + 1)
            cursor.expect(":")
            if_false = self._expression(_CHOICE, required and left == 0, depth + 1)
            return if_true if left else if_false
        return left

    def _operand(self, loosest: int, required: bool, depth: int) -> int:
        token = self.cursor.take()
        if token.kind is TokenKind.NUMBER:
            return token.number
        if token.kind is TokenKind.NAME:
            return self._names.value_of(token.text, required)
        if token.kind is TokenKind.STRING:
            if len(token.data) != 1:
                raise CodeError("only a string of one ASCII character can stand for a number")
            return token.data[0]
        if token.word in _PREFIX:
            level, apply = _PREFIX[token.word]
            if level < loosest:
                raise CodeError(
                    f"{token} binds too loosely to follow this operator",
                    remedy="put it in brackets with its operand",
                )
            return apply(self._expression(level, required, depth)) & 0xFFFF
        match token.word:
            case "(":
                value = self._expression(_CHOICE, required, depth)
                self.cursor.expect(")")
                return value
            case "$":
                return self.address & 0xFFFF
            case "defined":
                return _TRUE if self._names.is_defined(self.cursor.name()) else 0
            case "nul":
                return 0 if self.cursor.take_rest() else _TRUE
        raise CodeError(f"expected a value but found {token}", remedy=reserved_remedy(token))
