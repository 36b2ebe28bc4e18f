"""SASS track files to music commands, as HMCC compiles them.

HMCC tracks the instrument and the held note through the text, not in the order of play. That
decides which of two note commands it writes and whether `rest` releases, so it is kept.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chipsynthd.formats.lynx.bytecode import Op, Sound
from chipsynthd.formats.lynx.sass.text import (
    Definition,
    Line,
    note_frequency,
    parse_note,
    read_definitions,
)
from chipsynthd.model.errors import Problem
from chipsynthd.model.handymusic import MEMORY_BYTES, MusicOp

MAX_BLOCKS = 4096

_STATEMENTS = {
    "using": "u",
    "sfx": "s",
    "rest": "r",
    "wait": "w",
    "priority": "pr",
    "end": "e",
    "pan": "p",
    "sample": "smp",
    "pitch": "pt",
    "loop": "l",
    "endloop": "el",
    "call": "c",
    "return": "rt",
    "break": "b",
}
_BARE = {
    "end": Op(MusicOp.PRIORITY, (0,)),
    "endloop": Op(MusicOp.END_LOOP),
    "return": Op(MusicOp.RETURN),
    "break": Op(MusicOp.BREAK),
}
_ONE_BYTE = {"priority": MusicOp.PRIORITY, "pan": MusicOp.PAN, "sample": MusicOp.SAMPLE}
LONGEST_DELAY = 0xFF


@dataclass
class Score:
    """All the blocks of a song, laid out from offset 0."""

    commands: list[tuple[Op, Line]] = field(default_factory=list)
    blocks: dict[str, int] = field(default_factory=dict)  # offsets by name
    starts: list[tuple[int, int]] = field(default_factory=list)  # each track's priority and offset
    size: int = 0

    def encode(self, address: int) -> bytes:
        def linked(op: Op, line: Line) -> Op:
            if op.code is not MusicOp.CALL:
                return op
            return Op(op.code, (address + self.blocks[line.name(self.blocks, "block")],))

        return b"".join(linked(op, line).encode() for op, line in self.commands)

    def line_at(self, offset: int) -> Line:
        """The statement that made the byte at `offset`; past the end, the last one."""
        for op, line in self.commands:
            offset -= op.size
            if offset < 0:
                return line
        return self.commands[-1][1]


def read_score(
    paths: Sequence[Path], instruments: Sequence[Sound], warnings: list[Problem]
) -> Score:
    return score_of((read_definitions(path, warnings) for path in paths), instruments)


def score_of(
    files: Iterable[Iterable[Definition]], instruments: Sequence[Sound], is_bounded: bool = True
) -> Score:
    """Unless `is_bounded`, it goes on past what a Lynx can hold, to learn the size."""
    compiler = _Compiler(instruments, is_bounded)
    for blocks in files:
        compiler.add_file(blocks)
    return compiler.score


class _Compiler:
    def __init__(self, instruments: Sequence[Sound], is_bounded: bool) -> None:
        self._is_bounded = is_bounded
        self.score = Score()
        self._instruments = instruments
        self._numbers = {sound.name: number for number, sound in enumerate(instruments)}
        self._instrument = 0
        self._chosen = False  # this file has had a `using`
        self._known = False  # the driver has been told the instrument
        self._held = False  # the next `rest` releases a note

    def add_file(self, blocks: Iterable[Definition]) -> None:
        self._chosen = False
        start = None
        for block in blocks:
            priority = _priority(block.title)
            if priority is not None:
                if start:
                    raise block.title.error(
                        "a second block with a priority", "only the track's first block has one"
                    )
                start = (priority, self.score.size)
            self._add_block(block)
        self.score.starts.append(start or (0, 0))

    def _add_block(self, block: Definition) -> None:
        if block.name in self.score.blocks:
            raise block.title.error(f"'{block.name}' is defined twice", "rename one")
        if self._is_bounded and len(self.score.blocks) == MAX_BLOCKS:
            raise block.title.error(f"a song has at most {MAX_BLOCKS:,} blocks")
        if block.header:
            raise block.header[0].error(f"expected '{{' after the block name '{block.name}'")
        self.score.blocks[block.name] = self.score.size
        self._known = self._held = False
        for line in block.body:
            for op in self._compile(line):
                self.score.commands.append((op, line))
                self.score.size += op.size
            if self._is_bounded and self.score.size > MEMORY_BYTES:
                raise line.error("the song is too large for the Lynx's 64 KB", "shorten it")

    def _compile(self, line: Line) -> list[Op]:
        note = parse_note(line.tokens[0])
        if note is not None:
            return self._note(note, line)
        keyword = line.keyword(_STATEMENTS, "a track, or a note such as c.4, fs4 or bb4")
        if keyword in _BARE:
            line.expect_operands(0, 0)
            return [_BARE[keyword]]
        if keyword == "sfx":
            return self._raw_note(line)
        line.expect_operands(1, 1)
        if keyword in _ONE_BYTE:
            return [Op(_ONE_BYTE[keyword], (line.byte(1),))]
        if keyword == "using":
            self._use(self._numbers[line.name(self._numbers, "instrument")])
            return []
        if keyword == "pitch":
            return [Op(MusicOp.SLIDE, (line.fixed(1),))]
        if keyword in ("loop", "call"):
            self._known = False
            if keyword == "loop":
                return [Op(MusicOp.LOOP, (line.loop_count(),))]
            return [Op(MusicOp.CALL, (0,))]  # linked once every block is known
        if keyword == "rest" and self._held:
            self._held = False
            return _timed(MusicOp.NOTE_OFF, (), line.word(1))
        return [Op(MusicOp.WAIT, (line.word(1),))]

    def _use(self, instrument: int) -> None:
        if instrument != self._instrument or not self._chosen:
            self._known = False
        self._instrument, self._chosen = instrument, True

    def _note(self, note: int, line: Line) -> list[Op]:
        line.expect_operands(1, 1)
        if not self._chosen:
            raise line.error("a note before any instrument", "put 'using NAME' before it")
        self._held = True
        tuning = self._instruments[self._instrument].tuning or 0.0
        return self._note_on(note_frequency(note, tuning), line.word(1))

    def _raw_note(self, line: Line) -> list[Op]:
        line.expect_operands(1, 2)
        ticks = line.word(1)
        if ticks > LONGEST_DELAY and ticks & 0x80 and ticks < 0xFF00:
            line.warn(
                f"'sfx {ticks}' waits about 18 minutes, because HMCC extends its low byte's sign",
                f"write 'sfx {LONGEST_DELAY}' and then 'wait {ticks - LONGEST_DELAY}'",
            )
            ticks |= 0xFF00
        self._held = False
        return self._note_on(line.word(2), ticks)

    def _note_on(self, frequency: int, ticks: int) -> list[Op]:
        if self._known:
            return _timed(MusicOp.NOTE_AGAIN, (frequency,), ticks)
        self._known = True
        return _timed(MusicOp.NOTE_ON, (self._instrument, frequency), ticks)


def _timed(code: MusicOp, args: tuple[int, ...], ticks: int) -> list[Op]:
    if ticks <= LONGEST_DELAY:
        return [Op(code, (*args, ticks))]
    return [Op(code, (*args, LONGEST_DELAY)), Op(MusicOp.WAIT, (ticks - LONGEST_DELAY,))]


def _priority(title: Line) -> int | None:
    title.expect_operands(0, 1)
    if len(title.tokens) == 1:
        return None
    priority = title.decimal(1, "a priority")
    if not 0 <= priority <= 0xFF:
        raise title.error(f"priority {priority} is outside 0 to 255")
    return priority
