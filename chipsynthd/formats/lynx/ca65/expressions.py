"""ca65's expressions, in which `&` and the shifts bind as `*` does, and `|` as `+` does."""

import operator
import re
from collections import deque
from collections.abc import Callable

from chipsynthd.model.errors import CodeError

NAME = r"[@A-Za-z_]\w*"
_TOKEN = re.compile(r"[$%@]?\w+|<<|>>|\S")
_NUMBERS = ((r"\$([0-9A-Fa-f]+)", 16), (r"%([01]+)", 2), (r"([0-9]+)", 10))
_BINARY: tuple[dict[str, Callable[[int, int], int]], ...] = (  # the loosest first
    {"+": operator.add, "-": operator.sub, "|": operator.or_},
    {"*": operator.mul, "&": operator.and_, "<<": operator.lshift, ">>": operator.rshift},
)
_UNARY: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "<": lambda value: value & 0xFF,
    ">": lambda value: value >> 8 & 0xFF,
}

Lookup = Callable[[str], int]


def evaluate(text: str, lookup: Lookup) -> int:
    tokens = deque(_TOKEN.findall(text))
    value = _expression(tokens, lookup, 0)
    if tokens:
        raise CodeError(f"'{tokens[0]}' follows a whole expression")
    return value


def _expression(tokens: deque[str], lookup: Lookup, level: int) -> int:
    if level == len(_BINARY):
        return _operand(tokens, lookup)
    value = _expression(tokens, lookup, level + 1)
    while tokens and tokens[0] in _BINARY[level]:
        value = _BINARY[level][tokens.popleft()](value, _expression(tokens, lookup, level + 1))
    return value


def _operand(tokens: deque[str], lookup: Lookup) -> int:
    token = tokens.popleft() if tokens else ""
    if token in _UNARY:
        return _UNARY[token](_operand(tokens, lookup))
    if token == "(":
        value = _expression(tokens, lookup, 0)
        if not tokens or tokens.popleft() != ")":
            raise CodeError("a bracket is not closed")
        return value
    if re.fullmatch(NAME, token):
        return lookup(token)
    for pattern, radix in _NUMBERS:
        if number := re.fullmatch(pattern, token):
            return int(number[1], radix)
    raise CodeError(f"expected a value but found '{token}'")
