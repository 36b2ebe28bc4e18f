"""Cutting a line of source into tokens, and reading them one by one."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.model.errors import CodeError


class TokenKind(Enum):
    NAME = "name"
    WORD = "reserved word or punctuation, in lower case"
    NUMBER = "number"
    STRING = "string"
    END = "end of the line"


class Token(NamedTuple):
    kind: TokenKind
    text: str
    number: int = 0
    data: bytes = b""

    @property
    def word(self) -> str:
        return self.text if self.kind is TokenKind.WORD else ""

    def __str__(self) -> str:
        return "the end of the line" if self.kind is TokenKind.END else f"'{self.text[:40]}'"


END = Token(TokenKind.END, "")
MAX_LINE_LENGTH = 200_000  # a whole song fits one `db`

_FILE_DIRECTIVES = frozenset({"include", "incbin"})
_MESSAGE_DIRECTIVES = frozenset({".error", ".warning"})
_DIRECTIVES = frozenset({
    "db", "defb", "defm", "dw", "defw", "ds", "defs", "equ", "defl", "org", "end", "if", "else",
    "endif", "macro", "rept", "irp", "endm", "exitm", "local", "proc", "endp", "public", ".shift",
})  # fmt: skip
_OPERATORS = frozenset({
    "mod", "shl", "shr", "eq", "ne", "lt", "le", "gt", "ge", "not", "and", "or", "xor", "high",
    "low", "nul", "defined",
})  # fmt: skip
_STATEMENTS = _DIRECTIVES | _FILE_DIRECTIVES | _MESSAGE_DIRECTIVES | z80.MNEMONICS
_RESERVED = _STATEMENTS | _OPERATORS | z80.OPERAND_NAMES

_TOKEN = re.compile(
    r"""(?u:[\s\u200b\ufeff])*+ (?:
      (?P<end> ;.* | \Z )
    | (?P<name> [aA][fF]' | [A-Za-z_@.][\w?@.$]* | \?[\w?@.$]+ )
    | (?P<number> \d[\w$]* | [#$][0-9A-Fa-f][\w$]* | &[0-9A-Fa-fHhOoXx][\w$]* | %[01][\w$]* )
    | (?P<string> '(?:[^']|'')*+' | "(?:[^"\\]|\\.)*+" )
    | (?P<word> << | >> | <= | >= | != | && | \|\| | \#\# | [-+*/%&|~!<>=?:,$()\[\]] )
    | (?P<other> . )
    )""",
    re.VERBOSE | re.ASCII,
)
_LINE_NUMBER = re.compile(r"[0-9]+(\s|\Z)")
_FILE_NAME = re.compile(r"""\s*(?: "([^"]*)" | '([^']*)' | ([^\s;"']+) )""", re.VERBOSE)
_NUMBER_FORMS = [
    (re.compile(pattern, re.IGNORECASE), base)
    for pattern, base in (
        (r"([0-9]+)d?", 10),
        (r"(?:\#|&h?|0x)([0-9a-f]+)", 16),
        (r"([0-9a-f]+)h", 16),
        (r"(?:%|&x)([01]+)", 2),
        (r"([01]+)b", 2),
        (r"&o([0-7]+)", 8),
        (r"([0-7]+)[oq]", 8),
    )
]
_MAX_DIGITS = 64
_ESCAPE = re.compile(rb"\\(?:[xX]([0-9A-Fa-f]{1,2})|([0-7]{1,3})|(.))", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"a": b"\a"}


def tokenize(text: str) -> list[Token]:
    """The tokens of one line, without its comment or an old assembler's line number."""
    if len(text) > MAX_LINE_LENGTH:
        raise CodeError(f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters")
    numbered = _LINE_NUMBER.match(text)
    position = numbered.end() if numbered else 0
    tokens: list[Token] = []
    while (match := _TOKEN.match(text, position)) and match.lastgroup not in (None, "end"):
        group = str(match.lastgroup)
        token = _token(group, match[group])
        tokens.append(token)
        position = match.end()
        if token.word in _MESSAGE_DIRECTIVES:
            return [*tokens, Token(TokenKind.STRING, text[position:].strip())]
        if token.word in _FILE_DIRECTIVES and (name := _FILE_NAME.match(text, position)):
            tokens.append(Token(TokenKind.STRING, name[name.lastindex or 0]))
            position = name.end()
    return tokens


def _token(group: str, text: str) -> Token:
    if group == "word":
        return Token(TokenKind.WORD, text)
    if group == "number":
        return Token(TokenKind.NUMBER, text, _number(text))
    if group == "string":
        return Token(TokenKind.STRING, text, data=_string(text))
    if group == "other":
        if text in "'\"":
            raise CodeError("this string has no closing quote")
        raise CodeError(f"unexpected character '{text}'", remedy="start a comment with ';'")
    if text.lower() in _RESERVED:
        return Token(TokenKind.WORD, text.lower())
    return Token(TokenKind.NAME, text.replace("$", ""))


def _number(text: str) -> int:
    # A leading $ means hexadecimal; any other only sets digits apart.
    digits = ("#" + text[1:] if text[0] == "$" else text).replace("$", "")
    for pattern, base in _NUMBER_FORMS:
        if len(digits) <= _MAX_DIGITS and (match := pattern.fullmatch(digits)):
            value = int(match[1], base)
            if value > 0xFFFF and not text[0].isdigit():  # Pasmo cuts the other spellings to size
                raise CodeError(f"the number {text} does not fit 16 bits")
            return value & 0xFFFF
    operator = f"put a space after '{text[0]}' if it is an operator" if text[0] in "&%" else None
    raise CodeError(f"'{text[:40]}' is not a number", remedy=operator)


def _string(text: str) -> bytes:
    inner = text[1:-1].encode()
    return inner.replace(b"''", b"'") if text[0] == "'" else _ESCAPE.sub(_unescape, inner)


def _unescape(match: re.Match[bytes]) -> bytes:
    hexadecimal, octal, letter = match.groups()
    if letter:
        return _ESCAPED.get(letter.lower(), letter)
    return bytes([(int(hexadecimal, 16) if hexadecimal else int(octal, 8)) & 0xFF])


class Cursor:
    """A position in a line's tokens."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = tokens
        self._position = 0

    def peek(self, ahead: int = 0) -> Token:
        position = self._position + ahead
        return self._tokens[position] if position < len(self._tokens) else END

    def take(self) -> Token:
        token = self.peek()
        self._position += 1
        return token

    def take_rest(self) -> Sequence[Token]:
        rest = self._tokens[self._position :]
        self._position = len(self._tokens)
        return rest

    def accept(self, word: str) -> bool:
        found = self.peek().word == word
        if found:
            self._position += 1
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise CodeError(f"expected '{word}' but found {self.peek()}")

    def name(self) -> str:
        token = self.take()
        if token.kind is not TokenKind.NAME:
            raise CodeError(f"expected a name but found {token}", remedy=reserved_remedy(token))
        return token.text

    def names(self) -> list[str]:
        """The comma-separated names up to the end of the line."""
        names = [] if self.at_end else [self.name()]
        while self.accept(","):
            names.append(self.name())
        return names

    @property
    def at_end(self) -> bool:
        return self._position >= len(self._tokens)

    def finish(self) -> None:
        if self.at_end:
            return
        token = self.peek()
        remedy = None
        if token.kind is TokenKind.NUMBER and token.text[0] in "&%":
            remedy = f"put a space after '{token.text[0]}' if it is an operator"
        raise CodeError(f"expected ',' or the end of the line but found {token}", remedy=remedy)


def reserved_remedy(token: Token) -> str | None:
    return (
        f"{token} is a reserved word, so choose another name" if token.word in _RESERVED else None
    )


def split_at_commas(tokens: Sequence[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]] if tokens else []
    for token in tokens:
        if token.word == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
