"""Sets one value in a YAML file that a person wrote, and leaves all its other bytes alone."""

import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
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
from chipsynthd.formats.yaml.spans import Source, Span
from chipsynthd.formats.yaml.writer import BLOCK_LEVELS, dump_yaml, one_line
from chipsynthd.model.errors import ChipsynthError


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


class _Text(Source):
    def edited(self, keys: Sequence[str], value: object, wanted: Any) -> str:
        """`wanted` is all that the file should then hold."""
        parent = self.top()
        for depth, key in enumerate(keys):
            pairs = {_folded(name.word): (name, child) for name, child in parent.members}
            if _folded(key) not in pairs:
                if depth + 1 < len(keys) and len(wanted[_folded(key)]) > 1:  # `<<` brings it
                    return self._added(parent, key, wanted[_folded(key)], depth)
                return self._added(parent, key, _nested(keys[depth + 1 :], value), depth)
            (name, child), wanted = pairs[_folded(key)], wanted[_folded(key)]
            if depth + 1 == len(keys) or not (child.is_map and child.members):
                is_alias = self.text.startswith("*", child.start) and depth + 1 < len(keys)
                whole = wanted if is_alias else _nested(keys[depth + 1 :], value)
                return self._replaced(parent, name, child, whole, depth)
            parent = child
        return self.text

    def _added(self, parent: Span, key: str, value: object, depth: int) -> str:
        last_key, last = next(reversed(parent.members), (parent, parent))
        if parent.is_flow:
            at, comma = (last.end, ", ") if parent.members else (parent.end - 1, "")
            return self._spliced(at, at, f"{comma}{one_line(key)}: {one_line(value)}")
        indent = self.before(last_key.start) if parent.members else ""
        at = self.end_of_line(last.end)
        tail = self._value(value, indent, depth)
        return self._spliced(at, at, f"\n{indent}{one_line(key)}:{tail}")

    def _replaced(self, parent: Span, name: Span, old: Span, value: object, depth: int) -> str:
        if parent.is_flow or depth >= BLOCK_LEVELS:
            return self._spliced(name.end, old.end, f": {one_line(value)}")
        end = self.end_of_line(old.end)
        comment, tail = self.text[old.end : end], self._value(value, self.before(name.start), depth)
        line = comment + tail if tail.startswith("\n") else tail + comment
        return self._spliced(name.end, end, f":{line}")

    def _value(self, value: object, indent: str, depth: int) -> str:
        """What follows a key's colon."""
        if depth >= BLOCK_LEVELS or not isinstance(value, Mapping):
            return f" {one_line(value)}"
        block = dump_yaml(_nested(["key"] * (depth + 1), value)).splitlines()[depth + 1 :]
        return "".join(f"\n{indent}{line[2 * depth :]}" for line in block)

    def _spliced(self, start: int, end: int, new: str) -> str:
        return self.text[:start] + new.replace("\n", self.line_end) + self.text[end:]


def _nested(keys: Sequence[str], value: object) -> Any:
    return {keys[0]: _nested(keys[1:], value)} if keys else value
