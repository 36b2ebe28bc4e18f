"""A track's steps, packed into calls and loops and written as SASS."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chipsynthd.arrange.patterns import Call, Costs, Packing, Repeat, find_patterns
from chipsynthd.formats.lynx.sass.text import note_text
from chipsynthd.formats.lynx.sass.tracks import LONGEST_DELAY
from chipsynthd.model.handymusic import MAX_PASSES, MUSIC_OP_BYTES, STACK_DEPTH, MusicOp

_LONGEST_WAIT = 0xFFFF


class Step(NamedTuple):
    """Statements that mean the same wherever they stand.

    SASS ends a note only in the block that began it, so a note and its key-up are one step.
    """

    statements: tuple[str, ...]
    instrument: str | None = None


class Track(NamedTuple):
    priority: int
    intro: Sequence[Step]
    loop: Sequence[Step]  # empty if the song plays once


class Statement(NamedTuple):
    text: str
    step: Step | None = None  # the one that its bytes count for


def pan_step(pan: int) -> Step:
    return Step((f"pan ${pan:02X}",))


def wait_step(ticks: int) -> Step:
    return Step(tuple(_waits(ticks)))


def sample_step(number: int, ticks: int) -> Step:
    return Step((f"sample {number}", *_waits(ticks)))


def note_step(instrument: str, note: int, held: int | None, ticks: int) -> Step:
    statements = list(_lasting(note_text(note), ticks if held is None else held))
    if held is not None:
        statements += _lasting("rest", ticks - held)
    return Step(tuple(statements), instrument)


def raw_step(instrument: str, frequency: int, ticks: int) -> Step:
    """The original compiler gets a longer `sfx` wrong."""
    first = min(ticks, LONGEST_DELAY)
    return Step((f"sfx {first} {frequency}".removesuffix(" 0"), *_waits(ticks - first)), instrument)


def _lasting(word: str, ticks: int) -> Iterator[str]:
    yield f"{word} {min(ticks, _LONGEST_WAIT)}"
    yield from _waits(ticks - _LONGEST_WAIT)


def _waits(ticks: int) -> Iterator[str]:
    return (f"wait {min(left, _LONGEST_WAIT)}" for left in range(ticks, 0, -_LONGEST_WAIT))


_WORD_BYTES = {
    "pan": MUSIC_OP_BYTES[MusicOp.PAN],
    "rest": MUSIC_OP_BYTES[MusicOp.NOTE_OFF],
    "wait": MUSIC_OP_BYTES[MusicOp.WAIT],
    "sample": MUSIC_OP_BYTES[MusicOp.SAMPLE],
}


def _likely_size(step: Step) -> int:
    words = (statement.partition(" ")[0] for statement in step.statements)
    return sum(_WORD_BYTES.get(word, MUSIC_OP_BYTES[MusicOp.NOTE_AGAIN]) for word in words)


def pack(tracks: Sequence[Track]) -> Packing[Step]:
    """The packing has two tracks for each of these: its intro, and its loop."""
    costs = Costs(
        _likely_size,
        call_bytes=MUSIC_OP_BYTES[MusicOp.CALL],
        # A block must name its instrument again, in the longer form of a note.
        pattern_bytes=MUSIC_OP_BYTES[MusicOp.RETURN] + 2,
        repeat_bytes=MUSIC_OP_BYTES[MusicOp.LOOP] + MUSIC_OP_BYTES[MusicOp.END_LOOP] + 1,
        depth=STACK_DEPTH - any(track.loop for track in tracks),
        most_times=MAX_PASSES,
    )
    return find_patterns([steps for track in tracks for steps in (track.intro, track.loop)], costs)


def track_files(tracks: Sequence[Track], packing: Packing[Step]) -> list[list[Statement]]:
    """Each holds its track, and then the phrases that no earlier track has called."""
    names: dict[int, str] = {}
    files = []
    for number, track in enumerate(tracks):
        text = _Text(packing, names, f"Phrase{number}_")
        intro, loop = packing.tracks[2 * number : 2 * number + 2]
        body = list(text.items(intro, 1))
        if loop:
            body += [Statement("\tloop -1"), *text.items(loop, 2), Statement("\tendloop")]
        else:
            body.append(Statement("\tend"))
        title = f"Track{number} {track.priority}" if track.priority else f"Track{number}"
        files.append([*_block(title, body), *text.phrases()])
    return files


def _block(title: str, body: Iterable[Statement]) -> list[Statement]:
    return [Statement(title), Statement("{"), *body, Statement("}"), Statement("")]


class _Text:
    def __init__(self, packing: Packing[Step], names: dict[int, str], prefix: str) -> None:
        self._patterns, self._names, self._prefix = packing.patterns, names, prefix
        self._own: list[int] = []
        self._instrument: str | None = None

    def items(self, items: Iterable[Step | Call | Repeat[Step]], depth: int) -> Iterator[Statement]:
        indent = "\t" * depth
        for item in items:
            step = self._last_step(item)
            if isinstance(item, Call):
                yield Statement(f"{indent}call {self._name(item.pattern)}", step)
            elif isinstance(item, Repeat):
                yield Statement(f"{indent}loop {item.times}", step)
                yield from self.items(item.items, depth + 1)
                yield Statement(f"{indent}endloop", step)
            else:
                if item.instrument not in (None, self._instrument):
                    self._instrument = item.instrument
                    yield Statement(f"{indent}using {item.instrument}")
                yield from (Statement(indent + text, item) for text in item.statements)

    def phrases(self) -> Iterator[Statement]:
        for pattern in self._own:  # which grows as phrases call others
            self._instrument = None
            body = list(self.items(self._patterns[pattern], 1))
            body.append(Statement("\treturn", self._last_step(Call(pattern))))
            yield from _block(self._names[pattern], body)

    def _name(self, pattern: int) -> str:
        if pattern not in self._names:
            self._own.append(pattern)
            self._names[pattern] = f"{self._prefix}{len(self._own)}"
        return self._names[pattern]

    def _last_step(self, item: Step | Call | Repeat[Step]) -> Step:
        while not isinstance(item, Step):
            item = (self._patterns[item.pattern] if isinstance(item, Call) else item.items)[-1]
        return item
