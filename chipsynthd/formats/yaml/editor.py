"""Sets one value in a YAML file that a person wrote, and leaves all its other bytes alone."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any

import yaml

from chipsynthd.formats.files import decode_text, lossless_encoding
from chipsynthd.formats.yaml.nodes import (
    TAB_WIDTHS,
    ListNode,
    MapNode,
    Node,
    compose,
    is_empty,
    node_of,
)
from chipsynthd.formats.yaml.writer import dump_yaml, one_line
from chipsynthd.model.errors import ChipsynthError

_LINE_END = re.compile(r"\r*\n|\r")
# What `compose` forgives and the parser would not. One character takes the place of each.
_UNPARSABLE = re.compile("[\x0b\x0c\x1a\x80-\xa0\u2000-\u200b\u2028\u2029\u202f\u205f\u3000]")
_BINARY_SIGN = re.compile(r"(?<=[ ,\[{])%")
_BLOCK_LEVELS = 2  # as `dump_yaml` has them: a file's sections, and their entries


def _folded(key: str) -> str:
    return unicodedata.normalize("NFC", key).casefold().strip()


def plain(node: Node) -> Any:
    """Dicts, lists and text, with aliases written out. Keys are in lower case."""
    if isinstance(node, MapNode):
        return {_folded(k.text): plain(v) for k, v in reversed(node.pairs + node.merged)}
    if isinstance(node, ListNode):
        return list(map(plain, node.items))
    return {} if is_empty(node) else node.text


def value_at(data: bytes, file: Path, keys: Sequence[str]) -> Any:
    """As `plain` gives it, or None if it is not there."""
    found = plain(compose(decode_text(data, file), file))
    for key in keys:
        found = found.get(_folded(key)) if isinstance(found, dict) else None
    return found


def with_value(data: bytes, file: Path, keys: Sequence[str], value: object) -> bytes:
    """The file with `value` at that path of keys. Raises if anything else would change."""
    wanted, encoding = _set(value_at(data, file, ()), keys, value), lossless_encoding(data)
    for tab_width in TAB_WIDTHS:
        with suppress(yaml.YAMLError, UnicodeError, ChipsynthError):
            text = _Text(data.decode(encoding), tab_width)
            edited = text.edited(keys, value, wanted).encode(encoding)
            if value_at(edited, file, ()) == wanted:
                return edited
    message = f"`{keys[-1]}` cannot be written here without changing something else"
    raise ChipsynthError(message, file, remedy="write out its aliases, and save it as UTF-8")


def _set(tree: Any, keys: Sequence[str], value: object) -> Any:
    if not keys:
        return plain(node_of(value))
    tree, key = tree if isinstance(tree, dict) else {}, _folded(keys[0])
    return {**tree, key: _set(tree.get(key), keys[1:], value)}


@dataclass
class _Span:
    """Where a value is written, up to the end of its last word."""

    start: int
    end: int
    is_map: bool = False
    is_flow: bool = False
    pairs: dict[str, tuple["_Span", "_Span"]] = field(default_factory=dict)


class _Text:
    def __init__(self, text: str, tab_width: int) -> None:
        self._tab_width = tab_width
        self._text, self._first = text, len(text) - len(text.lstrip("\ufeff"))
        ends = _LINE_END.findall(text)
        self._line_end = ends[0] if ends else "\n"
        self._lines = _LINE_END.split(text[self._first :])
        lengths = (len(line + end) for line, end in zip(self._lines, ends, strict=False))
        self._starts = list(accumulate(lengths, initial=self._first))

    def edited(self, keys: Sequence[str], value: object, wanted: Any) -> str:
        """`wanted` is all that the file should then hold."""
        parent = self._top()
        for depth, key in enumerate(keys):
            if _folded(key) not in parent.pairs:
                if depth + 1 < len(keys) and len(wanted[_folded(key)]) > 1:  # `<<` brings it
                    return self._added(parent, key, wanted[_folded(key)], depth)
                return self._added(parent, key, _nested(keys[depth + 1 :], value), depth)
            (name, child), wanted = parent.pairs[_folded(key)], wanted[_folded(key)]
            if depth + 1 == len(keys) or not child.pairs:
                is_alias = self._text.startswith("*", child.start) and depth + 1 < len(keys)
                whole = wanted if is_alias else _nested(keys[depth + 1 :], value)
                return self._replaced(parent, name, child, whole, depth)
            parent = child
        return self._text

    def _top(self) -> _Span:
        text = _BINARY_SIGN.sub("0", _UNPARSABLE.sub(" ", "\n".join(self._lines)))
        events = yaml.parse(
            text.expandtabs(self._tab_width), getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        )
        first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
        top = first and self._span(first, events)
        end = len(self._text)
        return top if top and top.is_map else _Span(end, end, is_map=True)

    def _index(self, mark: Any) -> int:
        if mark.line >= len(self._lines):
            return len(self._text)
        line, column = self._lines[mark.line], mark.column
        if "\t" in line:
            column = bisect_left(
                range(len(line)), column, key=lambda n: len(line[:n].expandtabs(self._tab_width))
            )
        return int(self._starts[mark.line] + column)

    def _span(self, event: yaml.Event, events: Iterator[yaml.Event]) -> _Span:
        span = _Span(self._index(event.start_mark), self._index(event.end_mark))
        if not isinstance(event, yaml.CollectionStartEvent):
            span.end = len(self._text[: span.end].rstrip()) if _is_block_text(event) else span.end
            return span
        span.is_map, span.is_flow = type(event) is yaml.MappingStartEvent, bool(event.flow_style)
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            last = self._span(event, events)
            if span.is_map:
                key, last = last, self._span(next(events), events)
                span.pairs[_folded(getattr(event, "value", ""))] = key, last
            span.end = last.end
        span.end = self._index(event.end_mark) if span.is_flow else span.end
        return span

    def _added(self, parent: _Span, key: str, value: object, depth: int) -> str:
        last_key, last = next(reversed(parent.pairs.values()), (parent, parent))
        if parent.is_flow:
            at, comma = (last.end, ", ") if parent.pairs else (parent.end - 1, "")
            return self._spliced(at, at, f"{comma}{one_line(key)}: {one_line(value)}")
        indent = self._indent(last_key) if parent.pairs else ""
        at = self._end_of_line(last.end)
        tail = self._value(value, indent, depth)
        return self._spliced(at, at, f"\n{indent}{one_line(key)}:{tail}")

    def _replaced(self, parent: _Span, name: _Span, old: _Span, value: object, depth: int) -> str:
        if parent.is_flow or depth >= _BLOCK_LEVELS:
            return self._spliced(name.end, old.end, f": {one_line(value)}")
        end = self._end_of_line(old.end)
        comment, tail = self._text[old.end : end], self._value(value, self._indent(name), depth)
        line = comment + tail if tail.startswith("\n") else tail + comment
        return self._spliced(name.end, end, f":{line}")

    def _value(self, value: object, indent: str, depth: int) -> str:
        """What follows a key's colon."""
        if depth >= _BLOCK_LEVELS or not isinstance(value, Mapping):
            return f" {one_line(value)}"
        block = dump_yaml(_nested(["key"] * (depth + 1), value)).splitlines()[depth + 1 :]
        return "".join(f"\n{indent}{line[2 * depth :]}" for line in block)

    def _indent(self, key: _Span) -> str:
        return self._text[max(at for at in self._starts if at <= key.start) : key.start]

    def _end_of_line(self, index: int) -> int:
        found = _LINE_END.search(self._text, index)
        return found.start() if found else len(self._text.rstrip("\x1a"))

    def _spliced(self, start: int, end: int, new: str) -> str:
        return self._text[:start] + new.replace("\n", self._line_end) + self._text[end:]


def _is_block_text(event: yaml.Event) -> bool:
    return getattr(event, "style", None) in ("|", ">")


def _nested(keys: Sequence[str], value: object) -> Any:
    return {keys[0]: _nested(keys[1:], value)} if keys else value
