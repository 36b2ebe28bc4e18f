"""As much of the C preprocessor as song files use: conditions and macros, but no includes."""

from collections.abc import Iterator
from dataclasses import dataclass

from chipsynthd.formats.atmlib.c.expression import MAX_NESTING, evaluate
from chipsynthd.formats.atmlib.c.macros import CAUTIONS, PRELUDE
from chipsynthd.formats.atmlib.c.tokens import Token, split_at_commas, split_lines
from chipsynthd.model.errors import CodeError

MAX_EXPANDED_TOKENS = 600_000

_VARIADIC = "__VA_ARGS__"


@dataclass(frozen=True)
class _Macro:
    parameters: list[str] | None  # None for a macro without brackets
    body: list[Token]


@dataclass
class _Condition:
    line: int
    active: bool
    settled: bool  # no later branch can be taken


def preprocess(text: str) -> list[Token]:
    preprocessor = _Preprocessor()
    preprocessor.run(PRELUDE)
    return preprocessor.run(text)


def cautions(tokens: list[Token]) -> Iterator[tuple[str, int]]:
    """The first use of each macro that does not do what its name says."""
    for name, message in CAUTIONS.items():
        for token in tokens:
            if name in token.macros:
                yield message, token.line
                break


class _Preprocessor:
    def __init__(self) -> None:
        self.macros: dict[str, _Macro] = {}
        self.conditions: list[_Condition] = []
        self.budget = MAX_EXPANDED_TOKENS
        self.unions: dict[tuple[frozenset[str], frozenset[str]], frozenset[str]] = {}

    @property
    def active(self) -> bool:
        return not self.conditions or self.conditions[-1].active

    def run(self, text: str) -> list[Token]:
        output: list[Token] = []
        waiting: list[Token] = []
        for tokens in split_lines(text):
            if tokens[0].text != "#":
                if self.active:
                    waiting += tokens
            elif len(tokens) > 1:
                name, rest = tokens[1], tokens[2:]
                if name.text not in ("define", "undef"):
                    self.branch(name.text, rest, name.line)
                elif self.active and rest:
                    output += self.expand(waiting)  # with the macros as they were
                    waiting = []
                    self.macros.pop(rest[0].text, None)
                    if name.text == "define":
                        self.define(rest[0], rest[1:])
        if any(not condition.active for condition in self.conditions):
            raise CodeError("this #if is never closed", self.conditions[-1].line, "add #endif")
        return output + self.expand(waiting)

    def define(self, name: Token, rest: list[Token]) -> None:
        texts = [token.text for token in rest]
        if texts[:1] != ["("] or rest[0].spaced:
            self.macros[name.text] = _Macro(None, rest)
            return
        if ")" not in texts:
            raise CodeError("syntax error: ')' is missing", name.line)
        close = texts.index(")")
        parameters = [text.replace("...", _VARIADIC) for text in texts[1:close] if text != ","]
        self.macros[name.text] = _Macro(parameters, rest[close + 1 :])

    def branch(self, directive: str, rest: list[Token], line: int) -> None:
        if directive in ("if", "ifdef", "ifndef"):
            self.conditions.append(_Condition(line, active=False, settled=not self.active))
        elif directive not in ("elif", "else", "endif"):
            return
        if not self.conditions:
            raise CodeError(f"#{directive} has no #if before it", line)
        if directive == "endif":
            self.conditions.pop()
            return
        condition = self.conditions[-1]
        condition.active = not condition.settled and self.holds(directive, rest, line)
        condition.settled |= condition.active

    def holds(self, directive: str, rest: list[Token], line: int) -> bool:
        if directive == "else":
            return True
        if directive in ("ifdef", "ifndef"):
            return (bool(rest) and rest[0].text in self.macros) == (directive == "ifdef")
        tokens: list[Token] = []
        asking = False
        for token in rest:
            if token.text == "defined":
                asking = True
            elif asking and token.text.isidentifier():
                tokens.append(Token(str(int(token.text in self.macros)), line))
                asking = False
            else:
                tokens.append(token)
        tokens = self.expand(tokens)
        if any(token.text.startswith("__has_") for token in tokens):
            return False
        names = {token.text: token.text == "true" for token in tokens if token.text.isidentifier()}
        return bool(evaluate(tokens, names, line))

    def expand(self, tokens: list[Token], depth: int = 0) -> list[Token]:
        output: list[Token] = []
        unread = tokens[::-1]
        while unread:
            token = unread.pop()
            macro = self.macros.get(token.text)
            if (
                macro is None
                or token.text in token.macros
                or (macro.parameters is not None and (not unread or unread[-1].text != "("))
            ):
                output.append(token)
                continue
            if max(depth, len(token.macros)) >= MAX_NESTING:
                raise CodeError(f"macros nest more than {MAX_NESTING} deep", token.line)
            arguments = self.take_arguments(token, macro, unread)
            unread += reversed(self.substitute(token, macro, arguments, depth))
        return output

    def spend(self, tokens: int, line: int) -> None:
        self.budget -= tokens
        if self.budget < 0:
            raise CodeError(f"macros expand to more than {MAX_EXPANDED_TOKENS:,} tokens", line)

    def union(self, token: Token, macros: frozenset[str]) -> frozenset[str]:
        """The token's macros and these. Tokens share such sets, which are far larger than they."""
        key = token.macros, macros
        if key not in self.unions:
            self.unions[key] = token.macros | macros
            self.spend(len(self.unions[key]), token.line)
        return self.unions[key]

    def take_arguments(
        self, name: Token, macro: _Macro, unread: list[Token]
    ) -> dict[str, list[Token]]:
        if macro.parameters is None:
            return {}
        inside: list[Token] = []
        depth = 0
        while depth or not inside:
            if not unread:
                raise CodeError(f"syntax error: {name.text}( has no ')'", name.line)
            inside.append(unread.pop())
            depth += (inside[-1].text == "(") - (inside[-1].text == ")")
        self.spend(len(inside), name.line)
        values = split_at_commas(inside[1:-1])
        wanted = len(macro.parameters)
        if _VARIADIC in macro.parameters and len(values) >= wanted - 1:
            comma = Token(",", name.line)
            rest = [token for value in values[wanted - 1 :] for token in (comma, *value)]
            values[wanted - 1 :] = [rest[1:]]
        if len(values) != wanted and (wanted or values != [[]]):
            noun = "argument" if wanted == 1 else "arguments"
            raise CodeError(f"{name.text} takes {wanted} {noun}, not {len(values)}", name.line)
        return dict(zip(macro.parameters, values, strict=False))

    def substitute(
        self, name: Token, macro: _Macro, arguments: dict[str, list[Token]], depth: int
    ) -> list[Token]:
        macros = self.union(name, frozenset([name.text]))
        texts = ["", *(token.text for token in macro.body), ""]
        self.spend(texts.count("##"), name.line)
        output: list[Token] = []
        for before, text, after in zip(texts, texts[1:], texts[2:], strict=False):
            if text == "##":
                continue
            if text not in arguments:
                made = [Token(text, name.line, macros=macros)]
            elif "##" in (before, after):
                made = arguments[text]
            else:
                made = self.expand(arguments[text], depth + 1)
                made = [token._replace(macros=self.union(token, macros)) for token in made]
            if before == "##" and output and made and output[-1].text != ",":
                joined = output.pop().text + made[0].text
                self.spend(len(joined), name.line)
                made = [Token(joined, name.line, macros=macros), *made[1:]]
            self.spend(len(made) + 1, name.line)
            output += made
        return output
