"""The two passes over a source: labels, directives and blocks."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chipsynthd.formats.beeper.pasmo import instructions, macros, z80
from chipsynthd.formats.beeper.pasmo.expressions import Evaluator
from chipsynthd.formats.beeper.pasmo.macros import Arguments, Macro
from chipsynthd.formats.beeper.pasmo.source import Line, Sources
from chipsynthd.formats.beeper.pasmo.symbols import Symbols
from chipsynthd.formats.beeper.pasmo.tokens import (
    Cursor,
    TokenKind,
    reserved_remedy,
    split_at_commas,
)
from chipsynthd.model.beeper import MEMORY_SIZE
from chipsynthd.model.errors import ChipsynthError, CodeError, Place, Problem

MAX_NESTING = 64
MAX_TOKENS = 500_000  # a pass; a song that fills the memory with macros takes about half


class TooComplexError(ChipsynthError):
    """The source is over the limit of work, whatever is predefined."""


@dataclass(frozen=True)
class Environment:
    """What a program around the source would have set up. Its macros are plain bytes."""

    origin: int = 0
    symbols: Mapping[str, int] = field(default_factory=dict)
    macros: Mapping[str, bytes] = field(default_factory=dict)
    labels: tuple[str, ...] = ()  # the source's labels that the program uses


@dataclass(frozen=True)
class Assembly:
    origin: int
    data: bytes
    symbols: Mapping[str, int]  # the source's own global ones
    places: Sequence[Place | None]  # for each byte; what a macro makes belongs to its call
    warnings: list[Problem]

    def place_of(self, address: int) -> Place | None:
        return self.places[address - self.origin] if address in self else None

    def __contains__(self, address: int) -> bool:
        return self.origin <= address < self.origin + len(self.data)


def assemble(
    lines: Sequence[Line], environment: Environment, sources: Sources | None = None
) -> Assembly:
    sources = sources or Sources()
    symbols = Symbols(environment.symbols)
    _Pass(environment, sources, symbols, final=False).run(lines)
    return _Pass(environment, sources, symbols, final=True).run(lines)


@dataclass
class _Block:
    """A file or a macro's body, and how far it has been read."""

    lines: Sequence[Line]
    arguments: Arguments
    repeatable: bool  # a macro, rept or irp: `exitm` leaves it, and its end closes any `if`
    index: int = 0
    open_ifs: list[Place] = field(default_factory=list)
    open_procs: list[Place] = field(default_factory=list)
    exited: bool = False


class _Pass:
    def __init__(
        self, environment: Environment, sources: Sources, symbols: Symbols, final: bool
    ) -> None:
        self._environment = environment
        self._sources = sources
        self._symbols = symbols
        self._final = final
        self._address = environment.origin
        self._data = bytearray()
        self._places: list[Place | None] = []
        self._macros: dict[str, Macro] = {}
        self._blocks: list[_Block] = []
        self._calls: list[tuple[str, Place]] = []
        self._files: list[Path] = []
        self._place = Place(None, 0)
        self._tokens_left = MAX_TOKENS
        self._ended = False
        self._warnings: dict[Problem, None] = {}
        self._lone_names: dict[str, Place] = {}

    def run(self, lines: Sequence[Line]) -> Assembly:
        self._symbols.start_pass()
        self._files = [Path(line.place.file) for line in lines[:1] if line.place.file]
        try:
            self._read_block(_Block(lines, {}, repeatable=False))
        except CodeError as error:
            raise ChipsynthError.of([self._problem(error.message, error.remedy)]) from None
        for name, place in self._lone_names.items():
            if name not in self._symbols.used and name not in self._environment.labels:
                message = f"'{name}' is no macro, so it is taken as a label, which nothing uses"
                self._warnings[place.problem(message, "check its spelling")] = None
        return Assembly(
            self._environment.origin,
            bytes(self._data),
            self._symbols.globals(),
            self._places,
            list(self._warnings),
        )

    def _problem(self, message: str, remedy: str | None = None) -> Problem:
        if self._calls:
            name, place = self._calls[0]
            message += f" (in macro '{name}', used at {place})"
        return self._place.problem(message, remedy)

    def _spend(self, tokens: int) -> None:
        self._tokens_left -= tokens
        if self._tokens_left < 0:
            message = f"the source expands to more than the limit of {MAX_TOKENS:,} tokens"
            raise TooComplexError.of([self._problem(message, "check its rept counts and macros")])

    def _read_block(self, block: _Block) -> None:
        if len(self._blocks) > MAX_NESTING:
            raise CodeError(
                f"macros and includes nest deeper than the limit of {MAX_NESTING}",
                remedy="look for a recursive macro, which uses itself without end",
            )
        outer_place = self._place
        self._blocks.append(block)
        self._spend(1 + len(block.lines) + len(block.arguments))
        while block.index < len(block.lines) and not (block.exited or self._ended):
            line = block.lines[block.index]
            block.index += 1
            self._place = line.place
            self._spend(macros.expanded_length(line.tokens, block.arguments))
            tokens = macros.expand(line.tokens, block.arguments) if block.arguments else line.tokens
            self._read_line(Cursor(tokens), indented=line.text[0].isspace())
        for _ in block.open_procs:
            self._symbols.leave()
        if not (block.repeatable or self._ended):
            for places, closing in ((block.open_ifs, "endif"), (block.open_procs, "endp")):
                if places:
                    self._place = places[-1]
                    raise CodeError(f"this block has no '{closing}'")
        self._blocks.pop()
        self._place = outer_place

    def _read_line(self, cursor: Cursor, indented: bool) -> None:
        label = None
        if cursor.peek().kind is TokenKind.NAME and not self._is_call(cursor):
            label = cursor.name()
            if cursor.at_end and indented:
                self._lone_names[label] = self._place
            cursor.accept(":")
        word = cursor.peek().word
        source = Evaluator(cursor, self._symbols, self._address, self._final)
        if word == "macro":
            cursor.take()
            self._define_macro(label, cursor)
        elif label and word in ("equ", "defl"):
            cursor.take()
            self._define(label, source.value(), variable=word == "defl")
        elif word == "org":  # a label here takes the new address
            cursor.take()
            self._org(source)
            self._label(label)
        else:
            self._label(label)
            self._statement(source, label)
        cursor.finish()

    def _is_call(self, cursor: Cursor) -> bool:
        name, following = cursor.peek().text, cursor.peek(1)
        if name in self._macros:
            return following.word != "macro"
        # With anything after it, the name of a predefined macro is a label of the source's own.
        return name in self._environment.macros and following.kind is TokenKind.END

    def _label(self, name: str | None) -> None:
        if name:
            self._define(name, self._address & 0xFFFF)

    def _define(self, name: str, value: int, variable: bool = False) -> None:
        if self._symbols.define(name, value, self._place, variable) and self._final:
            message = f"an earlier line took a wrong value for '{name}', as it does in Pasmo"
            self._warnings[self._problem(message, "define what it depends on first")] = None

    def _statement(self, source: Evaluator, label: str | None) -> None:
        cursor = source.cursor
        if cursor.at_end:
            return
        if cursor.peek().kind is TokenKind.NAME and self._is_call(cursor):
            self._call(cursor)
            return
        token = cursor.take()
        if not label and cursor.peek().word in (":", "equ", "db", "dw"):
            raise CodeError(f"{token} cannot be a label", remedy=reserved_remedy(token))
        if token.word in z80.MNEMONICS:
            self._emit(instructions.encode(token.word, source))
        elif token.word in _DIRECTIVES:
            _DIRECTIVES[token.word](self, source)
        elif token.word in _MISPLACED:
            raise CodeError(_MISPLACED[token.word])
        elif label:
            raise CodeError(f"neither '{label}' nor {token} is an instruction, directive or macro")
        else:
            raise CodeError(f"a line cannot start with {token}", remedy=reserved_remedy(token))

    def _emit(self, data: bytes) -> None:
        origin = self._environment.origin
        if self._address + len(data) > MEMORY_SIZE:
            raise CodeError(
                "the data runs past the end of the 64 KB of memory",
                remedy=f"only {MEMORY_SIZE - origin:,} bytes fit from ${origin:04X} on",
            )
        if not data:
            return
        self._spend(len(data) >> 6)
        start = self._address - origin
        gap = max(0, start - len(self._data))
        self._data += bytes(gap)
        self._places += [None] * gap
        place = self._calls[0][1] if self._calls else self._place
        self._data[start : start + len(data)] = data
        self._places[start : start + len(data)] = [place] * len(data)
        self._address += len(data)

    # Data

    def _db(self, source: Evaluator) -> None:
        cursor = source.cursor
        while True:
            if cursor.peek().kind is TokenKind.STRING and len(cursor.peek().data) != 1:
                self._emit(cursor.take().data)
            else:
                self._emit(bytes([source.value() & 0xFF]))
            if not cursor.accept(","):
                return

    def _dw(self, source: Evaluator) -> None:
        words = [source.value()]
        while source.cursor.accept(","):
            words.append(source.value())
        self._emit(b"".join(word.to_bytes(2, "little") for word in words))

    def _ds(self, source: Evaluator) -> None:
        count = source.known_value()
        fill = source.value() if source.cursor.accept(",") else 0
        self._emit(bytes([fill & 0xFF]) * count)

    def _org(self, source: Evaluator) -> None:
        address, origin = source.known_value(), self._environment.origin
        if address < origin:
            raise CodeError(
                f"org ${address:04X} is below ${origin:04X}, where the data has to start",
                remedy="remove the line",
            )
        self._address = address

    # Files

    def _named_file(self, cursor: Cursor) -> Path:
        token = cursor.take()
        if token.kind is not TokenKind.STRING:
            raise CodeError(f"expected a file name but found {token}")
        cursor.finish()
        return self._sources.find(token.text, (*self._files[-1:], *self._files[:1]))

    def _incbin(self, source: Evaluator) -> None:
        self._emit(self._sources.binary(self._named_file(source.cursor)))

    def _include(self, source: Evaluator) -> None:
        path = self._named_file(source.cursor)
        if any(os.path.samefile(path, file) for file in self._files):
            raise CodeError(
                f"recursive include: '{path.name}' includes itself", remedy="remove the line"
            )
        self._spend(_TOKENS_PER_INCLUDE)
        try:
            lines = self._sources.lines(path)
        except ChipsynthError as error:
            raise CodeError(f"cannot include {error}") from None
        self._files.append(path)
        self._read_block(_Block(lines, self._blocks[-1].arguments, repeatable=False))
        self._files.pop()

    def _end(self, source: Evaluator) -> None:
        source.cursor.take_rest()  # an entry point means nothing to plain data
        self._ended = True

    # Conditions

    def _if(self, source: Evaluator) -> None:
        block = self._blocks[-1]
        block.open_ifs.append(self._place)
        if not source.known_value():
            self._skip_branch(stop_at_else=True)

    def _else(self, source: Evaluator) -> None:
        if not self._blocks[-1].open_ifs:
            raise CodeError("'else' without 'if'")
        self._skip_branch(stop_at_else=False)

    def _skip_branch(self, stop_at_else: bool) -> None:
        block = self._blocks[-1]
        end = macros.find_branch_end(block.lines, block.index, stop_at_else)
        at_else = end < len(block.lines) and macros.statement_word(block.lines[end]) == "else"
        block.index = end + 1 if at_else else end

    def _endif(self, source: Evaluator) -> None:
        if not self._blocks[-1].open_ifs:
            raise CodeError("'endif' without 'if'")
        self._blocks[-1].open_ifs.pop()

    # Macros and scopes

    def _take_body(self, cursor: Cursor) -> Sequence[Line]:
        cursor.finish()
        block = self._blocks[-1]
        start, end = block.index, macros.find_endm(block.lines, block.index)
        block.index = end + 1
        return block.lines[start:end]

    def _define_macro(self, name: str | None, cursor: Cursor) -> None:
        if name is None:
            name = cursor.name()
            cursor.accept(",")
        self._macros[name] = Macro(cursor.names(), self._take_body(cursor))

    def _call(self, cursor: Cursor) -> None:
        name = cursor.name()
        if name not in self._macros:
            self._emit(self._environment.macros[name])
            return
        macro = self._macros[name]
        given = zip(macro.parameters, split_at_commas(cursor.take_rest()), strict=False)
        self._calls.append((name, self._place))
        self._repeat(macro.body, [{**dict.fromkeys(macro.parameters, ()), **dict(given)}])
        self._calls.pop()

    def _repeat(self, body: Sequence[Line], rounds: Iterable[Arguments]) -> None:
        for arguments in rounds:
            block = _Block(body, arguments, repeatable=True)
            self._symbols.enter()
            self._read_block(block)
            self._symbols.leave()
            if block.exited or self._ended:
                return

    def _rept(self, source: Evaluator) -> None:
        cursor, outer = source.cursor, self._blocks[-1].arguments
        count = source.known_value()
        counter = cursor.name() if cursor.accept(",") else None
        first = source.known_value() if counter and cursor.accept(",") else 0
        step = source.known_value() if counter and cursor.accept(",") else 1
        rounds = (
            macros.with_counter(outer, counter, first + step * i) if counter else outer
            for i in range(count)
        )
        self._repeat(self._take_body(cursor), rounds)

    def _irp(self, source: Evaluator) -> None:
        cursor, outer = source.cursor, self._blocks[-1].arguments
        name = cursor.name()
        cursor.expect(",")
        rounds = (macros.with_argument(outer, name, v) for v in split_at_commas(cursor.take_rest()))
        self._repeat(self._take_body(cursor), rounds)

    def _exitm(self, source: Evaluator) -> None:
        if not self._blocks[-1].repeatable:
            raise CodeError("'exitm' belongs inside a macro, rept or irp")
        self._blocks[-1].exited = True

    def _local(self, source: Evaluator) -> None:
        for name in source.cursor.names():
            self._symbols.make_local(name)

    def _proc(self, source: Evaluator) -> None:
        if sum(len(block.open_procs) for block in self._blocks) >= MAX_NESTING:
            raise CodeError(f"proc blocks nest deeper than the limit of {MAX_NESTING}")
        self._blocks[-1].open_procs.append(self._place)
        self._symbols.enter()

    def _endp(self, source: Evaluator) -> None:
        if not self._blocks[-1].open_procs:
            raise CodeError("'endp' without 'proc'")
        self._blocks[-1].open_procs.pop()
        self._symbols.leave()

    def _public(self, source: Evaluator) -> None:
        source.cursor.names()  # it only shapes Pasmo's symbol listing

    # Messages

    def _error(self, source: Evaluator) -> None:
        raise CodeError(f".error {source.cursor.take().text[:200]}")

    def _warning(self, source: Evaluator) -> None:
        self._warnings[self._place.problem(f".warning {source.cursor.take().text[:200]}")] = None


_TOKENS_PER_INCLUDE = 50  # for the time that the file system takes
_MISPLACED = {
    "equ": "'equ' needs a name before it",
    "defl": "'defl' needs a name before it",
    "endm": "'endm' without 'macro', 'rept' or 'irp'",
    ".shift": "'.shift' is not supported",
}
_DIRECTIVES: dict[str, Callable[[_Pass, Evaluator], None]] = {
    **dict.fromkeys(("db", "defb", "defm"), _Pass._db),
    **dict.fromkeys(("dw", "defw"), _Pass._dw),
    **dict.fromkeys(("ds", "defs"), _Pass._ds),
    "incbin": _Pass._incbin,
    "include": _Pass._include,
    "end": _Pass._end,
    "if": _Pass._if,
    "else": _Pass._else,
    "endif": _Pass._endif,
    "rept": _Pass._rept,
    "irp": _Pass._irp,
    "exitm": _Pass._exitm,
    "local": _Pass._local,
    "proc": _Pass._proc,
    "endp": _Pass._endp,
    "public": _Pass._public,
    ".error": _Pass._error,
    ".warning": _Pass._warning,
}
