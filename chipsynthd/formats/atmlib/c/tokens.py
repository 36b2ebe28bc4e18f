"""C source as lines of tokens."""

import re
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

MAX_TOKENS = 2_000_000  # more than 4 MB of bytes written as `0x00,`

_TOKEN = re.compile(
    r"""(?P<newline>\n)
    |(?P<skipped>(?:[^\S\n]|[\ufeff\u200b])+|\\[ \t]*\n|//(?:\\\n|[^\n])*+|/\*.*?\*/)
    |(?P<unclosed>/\*)
    |"(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n]){1,8}'|[0-9](?:'?[\w.])*+|\w+
    |<<|>>|<=|>=|==|!=|&&|\|\||\#\#|::|\.\.\.|.""",
    re.VERBOSE | re.DOTALL,
)


class SourceError(Exception):
    """A fault on a line of the source, for the caller to add the file's name to."""

    def __init__(
        self, message: str, line: int, remedy: str | Callable[[], str] | None = None
    ) -> None:
        """A remedy that takes time to find can wait, as most faults are in unwanted arrays."""
        super().__init__(message)
        self.message, self.line, self._remedy = message, line, remedy

    @property
    def remedy(self) -> str | None:
        return self._remedy() if callable(self._remedy) else self._remedy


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
            raise SourceError("this comment never ends", line, "close it with */")
        if kind is None:
            tokens.append(Token(sys.intern(found), line, spaced))
            count += 1
            if count > MAX_TOKENS:
                message = f"the file has more than the limit of {MAX_TOKENS:,} tokens"
                raise SourceError(message, line, "copy the song into a file of its own")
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
