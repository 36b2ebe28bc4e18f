"""C's constant integer expressions."""

import operator
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import partial

from chipsynthd.formats.atmlib.c.macros import LIBRARY_NAMES
from chipsynthd.formats.atmlib.c.tokens import Token
from chipsynthd.model.errors import CodeError

MAX_NESTING = 64

_NUMBER = re.compile(r"(?i)(0x[0-9a-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9][0-9]{0,19})[ul]{0,3}")
_ARDUINO_BINARY = re.compile(r"B[01]{1,8}")
_CHARACTER = re.compile(r"'([ -~]|\\[0-7]{1,3}|\\x[0-9a-fA-F]{2}|\\[abfnrtv\\'\"])'")
# On the AVR, char is signed and int has 16 bits.
_TYPE_BITS = {
    **dict.fromkeys(("uint8_t", "int8_t", "char", "byte"), 8),
    **dict.fromkeys(("uint16_t", "int16_t", "short", "int", "word", "signed", "unsigned"), 16),
    **dict.fromkeys(("uint32_t", "int32_t", "long"), 32),
}
_UNSIGNED = {"uint8_t", "uint16_t", "uint32_t", "byte", "word", "unsigned"}


def _divide(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_UNARY: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
    "!": operator.not_,
}
# From the loosest binding to the tightest.
_LEVELS: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"<<": lambda left, right: left << min(right, 64), ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _divide, "%": lambda left, right: left - right * _divide(left, right)},
)
_BINARY = {sign: (level, row[sign]) for level, row in enumerate(_LEVELS) for sign in row}


def evaluate(tokens: list[Token], constants: Mapping[str, int], line: int) -> int:
    """`line` is where to point if there are no tokens at all."""
    parser = _Parser(tokens, constants, line)
    if len(tokens) == 1 and tokens[0].text[0].isdigit():  # nearly every byte of a large file
        return parser.literal(parser.take())
    value = parser.conditional()
    if parser.peek():
        raise CodeError(
            f"syntax error: {parser.peek()[:40]!r} follows a complete value",
            tokens[parser.at - 1].line,
            "is a comma missing?",
        )
    return value


def _wrap(value: int, bits: int, *, signed: bool) -> int:
    half = 1 << (bits - 1) if signed else 0
    return (value + half) % (1 << bits) - half


class _Parser:
    def __init__(self, tokens: list[Token], constants: Mapping[str, int], line: int) -> None:
        self.tokens, self.constants, self.line = tokens, constants, line
        self.at = self.depth = 0

    def peek(self) -> str:
        return self.tokens[self.at].text if self.at < len(self.tokens) else ""

    def take(self) -> str:
        if not self.peek():
            raise CodeError("syntax error: a value is missing", self.line)
        text, self.line = self.peek(), self.tokens[self.at].line
        self.at += 1
        return text

    def expect(self, text: str) -> None:
        if self.peek() != text:
            raise CodeError(f"syntax error: {text!r} is missing", self.line)
        self.take()

    def nested(self, parse: Callable[[], int]) -> int:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise CodeError(f"the expression nests more than {MAX_NESTING} deep", self.line)
        value = parse()
        self.depth -= 1
        return value

    def conditional(self) -> int:
        value = self.binary(0)
        if self.peek() != "?":
            return value
        self.take()
        if_true = self.nested(self.conditional)
        self.expect(":")
        if_false = self.nested(self.conditional)
        return if_true if value else if_false

    def binary(self, loosest: int) -> int:
        value = self.unary()
        while self.peek() in _BINARY and _BINARY[self.peek()][0] >= loosest:
            level, apply = _BINARY[self.take()]
            right = self.nested(partial(self.binary, level + 1))
            try:
                value = _wrap(apply(value, right), 64, signed=True)
            except (ZeroDivisionError, ValueError):
                raise CodeError("division by zero, or a negative shift", self.line) from None
        return value

    def unary(self) -> int:
        text = self.take()
        if text in _UNARY:
            return _UNARY[text](self.nested(self.unary))
        if text in ("(", "static_cast"):
            if text != "(":
                self.expect("<")
            if self.peek() in _TYPE_BITS:
                return self.cast([], ")" if text == "(" else ">")
            value = self.nested(self.conditional)
            self.expect(")")
            return value
        if text in _TYPE_BITS and self.peek() == "(":
            return self.cast([text], "")
        return self.literal(text)

    def cast(self, words: list[str], closing: str) -> int:
        while self.peek() in _TYPE_BITS:
            words.append(self.take())
        called = bool(closing) and self.peek() == "("  # (uint8_t(x) + 1), not (uint8_t)x
        if called:
            self.at -= len(words)
            value = self.nested(self.conditional)
            self.expect(closing)
            return value
        if closing:
            self.expect(closing)
        bits = 32 if "long" in words else min(_TYPE_BITS[word] for word in words)
        return _wrap(self.nested(self.unary), bits, signed=_UNSIGNED.isdisjoint(words))

    def literal(self, text: str) -> int:
        if text in self.constants:
            return self.constants[text]
        if number := _NUMBER.fullmatch(text[0] + text[1:].replace("'", "")):
            digits = number[1]
            return int(digits, 8 if digits.isdigit() and digits[0] == "0" else 0)
        if _ARDUINO_BINARY.fullmatch(text):
            return int(text[1:], 2)
        if _CHARACTER.fullmatch(text):
            return ord(text[1:-1].encode().decode("unicode_escape"))
        if text.isidentifier():
            raise self.unknown_name(text)
        raise CodeError(f"syntax error: {text[:40]!r} is not a whole number", self.line)

    def unknown_name(self, name: str) -> CodeError:
        if name in LIBRARY_NAMES:
            return CodeError(f"{name} needs its arguments, in brackets", self.line)
        message = f"unknown macro or name {name[:60]}"
        # The remedy can wait, as most faults are in arrays that nobody wants.
        return CodeError(message, self.line, partial(_remedy_for_unknown, name))


def _remedy_for_unknown(name: str) -> str:
    close = get_close_matches(name[:60].upper(), LIBRARY_NAMES, 1)
    return f"did you mean {close[0]}?" if close else "define it in this file"
