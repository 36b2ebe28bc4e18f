"""Finding the extent of blocks, and filling in a macro's arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chipsynthd.formats.beeper.pasmo.source import Line
from chipsynthd.formats.beeper.pasmo.tokens import Token, TokenKind
from chipsynthd.model.errors import CodeError

Arguments = Mapping[str, Sequence[Token]]

CLOSED_BY_ENDM = frozenset({"macro", "rept", "irp"})
_MAX_NAME_LENGTH = 1000


@dataclass(frozen=True)
class Macro:
    parameters: Sequence[str]
    body: Sequence[Line]


def statement_word(line: Line) -> str:
    """The line's directive or mnemonic, after any label."""
    return next((token.word for token in line.opening if token.word not in ("", ":")), "")


def find_endm(lines: Sequence[Line], start: int) -> int:
    """The index of the `endm` that closes the block whose body begins at `start`."""
    depth = 0
    for index in range(start, len(lines)):
        word = statement_word(lines[index])
        if word == "endm" and depth == 0:
            return index
        depth += (word in CLOSED_BY_ENDM) - (word == "endm")
    raise CodeError("this block has no 'endm'")


def find_branch_end(lines: Sequence[Line], start: int, stop_at_else: bool) -> int:
    """The index of the `endif` or `else` that ends a branch not taken, or the end of `lines`."""
    depth = 0
    index = start
    while index < len(lines):
        word = statement_word(lines[index])
        if depth == 0 and (word == "endif" or (word == "else" and stop_at_else)):
            break
        if word in CLOSED_BY_ENDM:
            index = find_endm(lines, index + 1)
        depth += (word == "if") - (word == "endif")
        index += 1
    return index


def with_argument(outer: Arguments, name: str, value: Sequence[Token]) -> Arguments:
    return {**outer, name: value}


def with_counter(outer: Arguments, name: str, count: int) -> Arguments:
    return with_argument(outer, name, [Token(TokenKind.NUMBER, str(count), count & 0xFFFF)])


def expanded_length(tokens: Sequence[Token], arguments: Arguments) -> int:
    return len(tokens) + sum(len(arguments.get(token.text, ())) for token in tokens)


def expand(tokens: Sequence[Token], arguments: Arguments) -> list[Token]:
    """Put each argument's tokens in place of its parameter, and join names at `##`."""
    expanded: list[Token] = []
    for token in tokens:
        for new in arguments.get(token.text, [token]) if token.kind is TokenKind.NAME else [token]:
            if len(expanded) > 1 and expanded[-1].word == "##":
                expanded[-2:] = [_joined(expanded[-2], new)]
            else:
                expanded.append(new)
    return expanded


def _joined(left: Token, right: Token) -> Token:
    # Pasmo spells a number as four hexadecimal digits here.
    name = "".join(
        f"{t.number:04X}" if t.kind is TokenKind.NUMBER else t.text for t in (left, right)
    )
    if len(name) > _MAX_NAME_LENGTH:
        raise CodeError(f"'##' makes a name longer than the limit of {_MAX_NAME_LENGTH} characters")
    return Token(TokenKind.NAME, name)
