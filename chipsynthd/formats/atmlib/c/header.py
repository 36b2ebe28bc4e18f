"""Finding the byte arrays in a C header, among whatever else a game keeps there."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from chipsynthd.formats.atmlib.c.expression import evaluate
from chipsynthd.formats.atmlib.c.macros import BARE_TRACK, LIBRARY_NAMES
from chipsynthd.formats.atmlib.c.preprocessor import preprocess
from chipsynthd.formats.atmlib.c.tokens import Token, split_at_commas
from chipsynthd.model.atmlib import DELAY_BASE, MAX_SHORT_DELAY, MAX_SONG_BYTES
from chipsynthd.model.errors import CodeError

MAX_ARRAYS = 10_000

_NOT_BYTES = re.compile(r"\*|u?int(16|32|64)_t|int|short|long|word|float|double|bool|struct")
_STATEMENT_ENDS = (";", "{", "}")
_MAX_DECLARATION_TOKENS = 64


@dataclass(frozen=True)
class Array:
    """An array as it is written. Only one that is wanted has to make sense."""

    name: str
    line: int
    declaration: list[Token]  # what stands before the name
    size: list[Token]
    body: list[Token]
    closed: bool

    @cached_property
    def words(self) -> set[str]:
        """Its tokens, and the macros that they were written with."""
        tokens = self.declaration + self.body
        return {token.text for token in tokens}.union(*{token.macros for token in tokens})

    @property
    def is_sfx_track(self) -> bool:
        return any(token.text == BARE_TRACK for token in self.declaration)

    @property
    def opens_with_a_command(self) -> bool:
        return any(not token.macros.isdisjoint(LIBRARY_NAMES) for token in self.body[:1])

    @property
    def is_called_a_song(self) -> bool:
        """Declared as `Song`, or written with ATMlib's macros."""
        return any(word == "Song" or word.startswith("ATM_") for word in self.words)


class Compiled(NamedTuple):
    data: bytes
    lines: list[int]  # that each byte came from
    doubts: list[tuple[str, int]]  # and their lines


class Header:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = preprocess(text)
        self.texts = [token.text for token in self.tokens]
        self.arrays: list[Array] = []
        self.constants = {"true": 1, "false": 0}
        start = at = 0
        while at < len(self.texts):
            if self.texts[at] == "{" or self.texts[at] == ";":
                at = self.read_statement(max(start, at - _MAX_DECLARATION_TOKENS), at)
            if at < len(self.texts) and self.texts[at] in _STATEMENT_ENDS:
                start = at + 1
            at += 1

    def read_statement(self, start: int, end: int) -> int:
        """Note what the tokens before a brace or a semicolon declare; return where to go on."""
        head = self.texts[start:end]
        if self.texts[end] == ";":
            if "=" in head[1:] and ("const" in head or "constexpr" in head):
                self.read_constants(self.tokens[start + head.index("=", 1) - 1 : end])
            return end
        is_array = head.count("[") == 1 and "]" in head and head[0] != "["
        if "enum" not in head and not (is_array and head[-1] in ("=", "]", "PROGMEM")):
            return end
        close = self.closing_brace(end)
        body = self.tokens[end + 1 : close]
        if "enum" in head:
            self.read_constants(body)
            return close
        opening = start + head.index("[")
        at = opening - 1  # the name, unless PROGMEM follows that
        if self.texts[at] == "PROGMEM" and at > start:
            at -= 1
        if not any(map(_NOT_BYTES.fullmatch, self.texts[start:at])):
            name, size = self.tokens[at], self.tokens[opening + 1 : start + head.index("]")]
            if len(self.arrays) == MAX_ARRAYS:
                message = f"the file has more than the limit of {MAX_ARRAYS:,} arrays"
                raise CodeError(message, name.line, "copy the song into a file of its own")
            closed = self.texts[close : close + 1] == ["}"]
            self.arrays.append(
                Array(name.text, name.line, self.tokens[start:at], size, body, closed)
            )
        return close

    def closing_brace(self, opening: int) -> int:
        """Where a list ends: at its brace or, if that is missing, at a semicolon or the end."""
        depth = 0
        for at in range(opening, len(self.texts)):
            depth += (self.texts[at] == "{") - (self.texts[at] == "}")
            if depth == 0 or self.texts[at] == ";":
                return at
        return len(self.texts)

    def read_constants(self, tokens: list[Token]) -> None:
        """Read `A, B = 5, C`. What cannot be worked out stays unknown, and may never be used."""
        value = 0
        with suppress(CodeError):
            for name, *rest in filter(None, split_at_commas(tokens)):
                if rest:
                    value = evaluate(rest[1:], self.constants, name.line)
                self.constants[name.text] = value
                value += 1

    def compile(self, array: Array) -> Compiled:
        too_long = CodeError(f"a song is at most {MAX_SONG_BYTES:,} bytes", array.line)
        if sum(token.text == "," for token in array.body) > MAX_SONG_BYTES:
            raise too_long
        items = split_at_commas(array.body)
        if not items[-1]:
            items.pop()
        size = evaluate(array.size, self.constants, array.line) if array.size else len(items)
        if max(size, len(items)) > MAX_SONG_BYTES:
            raise too_long
        data, lines, doubts = bytearray(), [], []
        commas = (token.line for token in array.body if token.text == ",")
        for item in items:
            comma_line = next(commas, array.line)
            value = evaluate(item, self.constants, comma_line)
            if doubt := _doubt(item[0], value):
                doubts.append((doubt, item[0].line))
            data.append(value & 0xFF)
            lines.append(item[0].line)
        if not array.closed:
            line = array.body[-1].line if array.body else array.line
            raise CodeError(f"syntax error: {array.name} has no closing brace", line, "add };")
        if size < len(items):
            raise CodeError(
                f"{array.name} is declared with {size} bytes but holds {len(items)}", array.line
            )
        return Compiled(bytes(data).ljust(size, b"\0"), lines, doubts)


def _doubt(first: Token, value: int) -> str | None:
    """The C compiler would take these too, and so make some other command of them."""
    ticks = value - DELAY_BASE
    if "ATM_DELAY" in first.macros and not 1 <= ticks <= MAX_SHORT_DELAY:
        return f"ATM_DELAY({ticks}) is not a delay: it takes 1 to {MAX_SHORT_DELAY} ticks"
    if not -128 <= value <= 255:
        return f"{value} does not fit in a byte, and becomes {value & 0xFF}"
    return None
