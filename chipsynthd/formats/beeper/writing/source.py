"""The text of a song: its sequence, its patterns and what they point to."""

from collections import Counter
from collections.abc import Iterator

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.writing.scribe import PREFIX, Row, Scribe, Tone, words_line
from chipsynthd.formats.beeper.writing.walk import Moment, Pattern, Walk
from chipsynthd.formats.titles import ascii_text
from chipsynthd.formats.writers import Credits
from chipsynthd.formats.yaml.scalars import note_name
from chipsynthd.model.errors import Problem

_WORD_BYTES, _END_BYTES = 2, 1
_LONGEST_CREDIT = 200
_COMMENT_COLUMN = 56


class Source:
    """Equal patterns are written once."""

    def __init__(self, walk: Walk, scribe: Scribe) -> None:
        self._walk, self._scribe, self._data = walk, scribe, scribe.data()
        firsts: dict[tuple[Row, ...], int] = {}
        self._order = [
            firsts.setdefault(tuple(row for moment in p.moments for row in moment.rows), index)
            for index, p in enumerate(walk.patterns)
        ]
        self._labels = self._name(list(firsts.values()))
        self._row_bytes = _WORD_BYTES * sum(len(row) for rows in firsts for row in rows)
        ends = _WORD_BYTES * (len(self._order) + 1) + _END_BYTES * len(firsts)
        self.size = ends + self._row_bytes + self._data.size

    def _name(self, indexes: list[int]) -> dict[int, str]:
        labels: dict[int, str] = {}
        seen: set[int] = set()
        for index in indexes:
            bar = self._walk.patterns[index].bar
            ending = "_loop" * (bar in seen)  # the loop starts in the middle of it
            labels[index] = PREFIX + ("silence" if self._is_ending(index) else f"bar{bar}{ending}")
            seen.add(bar)
        return labels

    def _is_ending(self, index: int) -> bool:
        return index == self._walk.loop_index and not self._walk.loop_seconds

    def part_bytes(self) -> dict[int, int]:
        """The parts that change in a row share it, and a like share of what rows point to."""
        shares: Counter[frozenset[int]] = Counter()
        for index in self._labels:
            for moment in self._walk.patterns[index].moments:
                shares[moment.parts] += _WORD_BYTES * sum(map(len, moment.rows))
        sizes: Counter[int] = Counter()
        for parts, size in shares.items():
            share = size * (self._row_bytes + self._data.size) // self._row_bytes
            sizes.update({part: share // len(parts) for part in parts})
        return dict(sizes)

    def text(self, credits: Credits, warnings: list[Problem]) -> str:
        lines = [*self._heading(credits, warnings), "", *self._sequence()]
        for index, label in self._labels.items():
            lines += ["", _remarked(label, self._place(index))]
            lines += _pattern_lines(self._walk.patterns[index])
            lines.append(f"\tdb #{self._scribe.end_flag:02x}")
        return "\n".join([*lines, *self._data.lines(), ""])

    def _heading(self, credits: Credits, warnings: list[Problem]) -> Iterator[str]:
        for what, text in (("title", credits.title), ("composer", credits.composer)):
            if kept := ascii_text(text, what, _LONGEST_CREDIT, credits.source, warnings):
                yield f"; {what.capitalize()}: {kept}"
        yield f"; {self.size:,} bytes of song data for {self._scribe.engine.title}."
        yield "; Assemble it with Pasmo, as the music.asm that the player includes."
        yield ";"
        yield from (f"; {line}" for line in self._scribe.legend)

    def _sequence(self) -> Iterator[str]:
        for index, first in enumerate(self._order):
            if index == self._walk.loop_index:
                yield DIALECTS[self._scribe.engine.name].loop_label
            yield _remarked(words_line([self._labels[first]]), self._place(index))
        yield "\tdw 0"

    def _place(self, index: int) -> str:
        pattern = self._walk.patterns[index]
        minutes, tenths = divmod(round(10 * pattern.seconds), 600)
        name = "the end" if self._is_ending(index) else f"bar {pattern.bar}"
        return f"{name}, at {minutes}:{tenths / 10:04.1f}"


def _pattern_lines(pattern: Pattern) -> Iterator[str]:
    for moment in pattern.moments:
        first, *others = map(words_line, moment.rows)
        yield _remarked(first, _heard(moment))
        yield from others


def _heard(moment: Moment) -> str:
    names = [
        _tone_name(tone) if is_changed else "."
        for tone, is_changed in zip(moment.tones, moment.changed, strict=True)
    ]
    drum = moment.click.kind.name.lower() if moment.click else ""
    return ("".join(f"{name:4}" for name in names) + drum).rstrip()


def _tone_name(tone: Tone | None) -> str:
    if tone is None:
        return "-"
    return "~" if tone.key is None else note_name(tone.key)


def _remarked(line: str, remark: str) -> str:
    return f"{line}{' ' * max(_COMMENT_COLUMN - len(line.expandtabs()), 1)}; {remark}"
