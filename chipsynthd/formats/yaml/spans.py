"""Where each value of a YAML text is written, to the character."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import yaml

_LINE_END = re.compile(r"\r*\n|\r")
# What `compose` forgives and the parser would not. One character takes the place of each.
_UNPARSABLE = re.compile("[\x0b\x0c\x1a\x80-\xa0\u2000-\u200b\u2028\u2029\u202f\u205f\u3000]")
_BINARY_SIGN = re.compile(r"(?<=[ ,\[{])%")


@dataclass(slots=True)
class Span:
    """From its anchor, if it has one, to the end of its last word."""

    start: int
    end: int
    word: str = ""  # a scalar's text
    is_map: bool = False
    is_flow: bool = False
    # A mapping's keys and values. Each item of a list stands as its own key.
    members: list[tuple["Span", "Span"]] = field(default_factory=list)

    @property
    def is_block(self) -> bool:
        return bool(self.members) and not self.is_flow


class Source:
    def __init__(self, text: str, tab_width: int) -> None:
        self._tab_width = tab_width
        self.text, first = text, len(text) - len(text.lstrip("\ufeff"))
        ends = _LINE_END.findall(text)
        self.line_end = ends[0] if ends else "\n"
        self._lines = _LINE_END.split(text[first:])
        lengths = (len(line + end) for line, end in zip(self._lines, ends, strict=False))
        self._starts = list(accumulate(lengths, initial=first))

    def top(self) -> Span:
        """The mapping that the text is, or an empty one at its end. Raises `yaml.YAMLError`."""
        text = _BINARY_SIGN.sub("0", _UNPARSABLE.sub(" ", "\n".join(self._lines)))
        events = yaml.parse(
            text.expandtabs(self._tab_width), getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        )
        first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
        top = first and self._span(first, events)
        end = len(self.text)
        return top if top and top.is_map else Span(end, end, is_map=True)

    def before(self, index: int) -> str:
        """Its line, up to this character."""
        return self.text[self._starts[bisect_right(self._starts, index) - 1] : index]

    def end_of_line(self, index: int) -> int:
        found = _LINE_END.search(self.text, index)
        return found.start() if found else len(self.text.rstrip("\x1a"))

    def _index(self, mark: Any) -> int:
        if mark.line >= len(self._lines):
            return len(self.text)
        line, column = self._lines[mark.line], mark.column
        if "\t" in line:
            column = bisect_left(
                range(len(line)), column, key=lambda n: len(line[:n].expandtabs(self._tab_width))
            )
        return int(self._starts[mark.line] + column)

    def _span(self, event: yaml.Event, events: Iterator[yaml.Event]) -> Span:
        span = Span(self._index(event.start_mark), self._index(event.end_mark))
        if not isinstance(event, yaml.CollectionStartEvent):
            span.word = getattr(event, "value", "")
            if getattr(event, "style", None) in ("|", ">"):
                span.end = len(self.text[: span.end].rstrip())
            return span
        span.is_map, span.is_flow = type(event) is yaml.MappingStartEvent, bool(event.flow_style)
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            key = self._span(event, events)
            value = self._span(next(events), events) if span.is_map else key
            span.members.append((key, value))
            span.end = value.end
        span.end = self._index(event.end_mark) if span.is_flow else span.end
        return span
