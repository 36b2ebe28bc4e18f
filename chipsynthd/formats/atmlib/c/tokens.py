"""C source as lines of tokens."""

import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from chipsynthd.model.errors import CodeError

MAX_TOKENS = 2_000_000  # more than 4 MB of bytes written as `0x00,`

_TOKEN = re.compile(
    r"""(?P<newline>\n)
    |(?P<skipped>(?:[^\S\n]|[\ufeff\u200b])+|\\[ \t]*\n|//(?:\\\n|[^\n])*+|/\*.*?\*/)
    |(?P<unclosed>/\*)
    |"(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n]){1,8}'|[0-9](?:'?[\w.])*+|\w+
    |<<|>>|<=|>=|==|!=|&&|\|\||\#\#|::|\.\.\.|.""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    text: str
    line: int
    spaced: bool = True  # from the token before it
    macros: frozenset[str] = frozenset()  # those whose expansion made it


def split_lines(text: str) -> Iterator[list[Token]]:
    """Yield each logical line that holds something besides comments."""
    tokens: list[Token] = []
    line, spaced, count = 1, True, 0
    for match in _TOKEN.finditer(text + "\n\n"):
        kind, found = match.lastgroup, match[0]
        if kind == "unclosed":
            raise CodeError("this comment never ends", line, "close it with */")
        if kind is None:
            tokens.append(Token(sys.intern(found), line, spaced))
            count += 1
            if count > MAX_TOKENS:
                message = f"the file has more than the limit of {MAX_TOKENS:,} tokens"
                raise CodeError(message, line, "copy the song into a file of its own")
        elif kind == "newline" and tokens:
            yield tokens
            tokens = []
        spaced = kind is not None
        line += found.count("\n")


def split_at_commas(tokens: list[Token]) -> list[list[Token]]:
    """Split at the commas that are outside all brackets."""
    items: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text == "(") - (token.text == ")")
        if token.text == "," and depth == 0:
            items.append([])
        else:
            items[-1].append(token)
    return items
