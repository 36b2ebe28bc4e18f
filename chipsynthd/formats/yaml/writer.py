"""Plain data to YAML laid out as a person would write it: short things on one line."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from chipsynthd.formats.yaml.scalars import BOOL_WORDS
from chipsynthd.model.errors import printable

BLOCK_LEVELS = 2  # a file's sections and their entries, such as presets, are never on one line
_WIDTH = 100
_INDENT = "  "
_SAFE_TEXT = re.compile(r"[A-Za-z](?:[\w/.()+'#-]| (?![ #]))*(?<! )")
_RESERVED_WORDS = {*BOOL_WORDS, "null", "y", "n"}


class Hex(int):
    """A number that reads better in hexadecimal."""


class Word(str):
    """A scalar that is written as it stands, with no quotes."""


def dump_yaml(data: Mapping[Any, Any], comment: str = "") -> str:
    """Dicts, lists, text, numbers and booleans as a document, under a heading comment."""
    heading = [f"# {printable(line)}".rstrip() for line in comment.splitlines()]
    return "\n".join([*heading, *(_block(data, "") if data else ["{}"])]) + "\n"


def dump_member(member: Mapping[Any, Any] | list[Any], depth: int) -> list[str]:
    """The lines of a mapping or a list that lies this deep in a document, with no indent."""
    indent = _INDENT * depth
    return [line.removeprefix(indent) for line in _block(member, indent)]


def _block(data: Any, indent: str) -> Iterator[str]:
    if isinstance(data, Mapping):
        for key, value in data.items():
            head = f"{indent}{one_line(key)}:"
            is_outer = isinstance(value, Mapping) and len(indent) < BLOCK_LEVELS * len(_INDENT)
            if _fits(value, head) and not (is_outer and value):
                yield f"{head} {one_line(value)}"
            else:
                yield head
                yield from _block(value, indent + _INDENT)
        return
    for item in data:
        if _fits(item, indent + "-") and not (isinstance(item, Mapping) and len(item) == 1):
            yield f"{indent}- {one_line(item)}"
        else:
            first, *rest = _block(item, indent + _INDENT)
            yield f"{indent}- {first.lstrip()}"
            yield from rest


def _is_collection(value: object) -> bool:
    return isinstance(value, Mapping | list | tuple)


def _fits(value: Any, head: str) -> bool:
    if not _is_collection(value) or not value:
        return True
    members = value.values() if isinstance(value, Mapping) else value
    if any(_is_collection(member) for member in members):
        return False
    only_numbers = not isinstance(value, Mapping) and not any(isinstance(m, str) for m in members)
    return only_numbers or len(head) + 1 + len(one_line(value)) <= _WIDTH


def one_line(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{one_line(k)}: {one_line(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(one_line, value)) + "]"
    if isinstance(value, Word):
        return value
    if isinstance(value, str):
        if _SAFE_TEXT.fullmatch(value) and value.lower() not in _RESERVED_WORDS:
            return value
        return '"' + "".join(map(_escaped, value)) + '"'
    if isinstance(value, Hex):
        return f"{'-' if value < 0 else ''}0x{abs(value):02X}"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return str(value)


def _escaped(character: str) -> str:
    if "\ud800" <= character <= "\udfff":  # an undecodable byte of a file name
        return "\ufffd"
    return "\\" + character if character in '"\\' else printable(character)
