"""Finding the song in a whole program, such as a player's `main.asm`.

The player is never assembled, for its build script may define names that it needs. Its constants,
macros and conditions are kept for the song, which is assembled where our own player has it.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.pasmo import macros, z80
from chipsynthd.formats.beeper.pasmo.assembler import MAX_NESTING
from chipsynthd.formats.beeper.pasmo.source import Line, Sources
from chipsynthd.formats.beeper.pasmo.tokens import TokenKind
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem

_LOOP_LABELS = {dialect.loop_label for dialect in DIALECTS.values()}
_DATA_LABELS = ("musicdata", "music_data")
_WORDS = ("dw", "defw")
_DATA = (*_WORDS, "db", "defb", "defm", "ds", "defs", "incbin")
_CONDITIONS = ("if", "else", "endif")
_CONSTANTS = ("equ", "defl")
# Below every song, so that a pointer into the player is refused. Names differ, as in `Z80=NMOS`.
_STAND_INS = range(0x8000, 0x4000, -1)


class Program(NamedTuple):
    song: list[Line]
    symbols: dict[str, int]  # stand-ins for the player's labels, and for its build script's names
    note: Problem


class _Statement(NamedTuple):
    """A line, or a whole macro, rept or irp block."""

    lines: Sequence[Line]
    label: str | None
    word: str

    @property
    def operands(self) -> set[str]:
        if not self.lines[0].opening:
            return set()
        tokens = self.lines[0].tokens[1:] if self.label else self.lines[0].tokens
        return {token.text for token in tokens if token.kind is TokenKind.NAME}

    @property
    def is_definition(self) -> bool:
        """Whether it means the same without the code around it."""
        if self.word in _CONSTANTS:
            return all(token.word != "$" for token in self.lines[0].tokens)
        return self.word in ("macro", *_CONDITIONS)


def read_program(path: Path, sources: Sources) -> Program | None:
    """None if the source starts with data, as a song does."""
    statements = list(_statements([path], sources, {path}))
    first = next((s for s in statements if s.word in z80.MNEMONICS or s.word in _DATA), None)
    start = _song_start(statements)
    if start is None and (first is None or first.word in _DATA):
        return None
    if start is None:
        raise _no_song(path, statements)
    player, song = statements[:start], statements[start:]
    if not any(statement.word in z80.MNEMONICS for statement in player):
        return None
    kept = [statement for statement in player if statement.is_definition]
    names = {s.label for s in player if s.label}
    names |= {n for s in kept if s.word != "macro" for n in s.operands}
    names -= {s.label for s in (*kept, *song) if s.label} | _tested_names(kept)
    message = "the file holds a player, which is left out; its song starts at {}"
    return Program(
        [line for statement in (*kept, *_without_code_origins(song)) for line in statement.lines],
        dict(zip(sorted(names), cycle(_STAND_INS))),
        Problem(message.format(song[0].lines[0].place), path),
    )


def _statements(files: list[Path], sources: Sources, seen: set[Path]) -> Iterator[_Statement]:
    """Those of the last of `files`. An include stays if its file is unreadable or has been seen."""
    lines = sources.lines(files[-1])
    index = 0
    while index < len(lines):
        line, end = lines[index], index + 1
        word = macros.statement_word(line)
        label = next(
            (token.text for token in line.opening[:1] if token.kind is TokenKind.NAME), None
        )
        if word in macros.CLOSED_BY_ENDM:
            end = _block_end(lines, end)
        included = _included(line, files, sources) if word == "include" else None
        if included and included not in seen and len(files) < MAX_NESTING:
            seen.add(included)
            if label:
                yield _Statement([Line(line.place, label)], label, "")
            yield from _statements([*files, included], sources, seen)
        else:
            yield _Statement(lines[index:end], label, word)
        index = end


def _block_end(lines: Sequence[Line], start: int) -> int:
    try:
        return macros.find_endm(lines, start) + 1
    except CodeError:  # the assembler will say so
        return len(lines)


def _included(line: Line, files: list[Path], sources: Sources) -> Path | None:
    try:
        path = sources.find(line.tokens[-1].text, (files[-1], files[0]))
        sources.lines(path)
    except (CodeError, ChipsynthError):
        return None
    return path


def _song_start(statements: list[_Statement]) -> int | None:
    """Where the sequence starts: in the run of words around the loop label, or at a known label."""
    used = {n for s in statements if s.word in z80.MNEMONICS for n in s.operands} - _LOOP_LABELS
    start = named = loop = None
    for index, statement in enumerate(statements):
        if statement.word not in ("", *_WORDS, *_CONDITIONS, *_CONSTANTS, "macro"):
            start = named = loop = None
            continue
        label = statement.label if statement.word not in (*_CONSTANTS, "macro") else None
        if label and label.lower() in _DATA_LABELS:
            named = index
        if (
            loop is None
            and (start is None or label in used)
            and (label or statement.word in _WORDS)
        ):
            start = index
        if label in _LOOP_LABELS:
            loop = index
        if statement.word in _WORDS and (named, loop) != (None, None):
            return start if named is None else named
    return None


def _tested_names(statements: list[_Statement]) -> set[str]:
    """Those that follow `defined`, to which a stand-in would give the wrong answer."""
    lines = [statement.lines[0].tokens for statement in statements if statement.word == "if"]
    return {b.text for line in lines for a, b in pairwise(line) if a.word == "defined"}


def _without_code_origins(song: list[_Statement]) -> Iterator[_Statement]:
    """Code after the song may have an `org` below it."""
    following = ""
    kept = []
    for statement in reversed(song):
        if statement.word != "org" or following not in z80.MNEMONICS:
            kept.append(statement)
        following = statement.word or following
    return reversed(kept)


def _no_song(path: Path, statements: list[_Statement]) -> ChipsynthError:
    includes = [statement.lines[0] for statement in statements if statement.word == "include"]
    if includes:
        name = includes[-1].tokens[-1].text[:200]
        message = f"the file holds a player and no song; it includes '{name}', which cannot be read"
        return ChipsynthError.of([includes[-1].place.problem(message, "put it beside the player")])
    binaries = [s.lines[0].tokens[-1].text[:200] for s in statements if s.word == "incbin"]
    if binaries:
        message = f"the file holds a player, whose song may be the binary '{binaries[-1]}'"
        return ChipsynthError(message, path, remedy="give the song's source instead")
    return ChipsynthError(
        "the file holds a player or other code, but no BM-1, Pytha or Octode song",
        path,
        remedy="give the song's file, usually music.asm, whose sequence has a label mloop or loop",
    )
