"""Nodes checked against a description of fields, with every error reported at once."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from chipsynthd.formats.yaml.nodes import (
    ListNode,
    MapNode,
    Node,
    Scalar,
    compose,
    compose_file,
    is_empty,
    is_null,
    node_of,
)
from chipsynthd.formats.yaml.scalars import (
    describe,
    nearest_word,
    read_scalar,
    refusal,
    shown,
)
from chipsynthd.formats.yaml.values import Items, Values
from chipsynthd.model.errors import ChipsynthError, File, Place, Problem
from chipsynthd.model.fields import (
    Choice,
    FieldSet,
    Int,
    ListOf,
    MapOf,
    Raw,
    Real,
    ScalarShape,
    Shape,
    Text,
    alternatives,
)

MAX_PROBLEMS = 200

_COLLECTIONS = (list, tuple, dict)


def read_yaml(path: Path, shape: Shape) -> Any:
    """The checked content of a file. Raises `ChipsynthError` with all that is wrong in it."""
    return _checked(compose_file(path), shape)


def parse_yaml(text: str, shape: Shape, file: File = None) -> Any:
    return _checked(compose(text, file), shape)


def check_data(data: Any, shape: Shape, file: File = None) -> Any:
    """Plain Python data, checked and filled in as if it had been read from `file`."""
    return _checked(node_of(data, Place(file)), shape)


def validate(
    node: Node,
    shape: Shape,
    problems: list[Problem],
    base: Any = None,
    label: str = "",
    *,
    partial: bool = False,
) -> Any:
    """The value of `node`, or None. A part that is wrong is left out, and a problem added for it.

    Field sets and maps inherit from `base` what they leave out, at every depth; lists replace.
    `null` takes an inherited entry away. Raises only when the problems are too many to list.
    With `partial`, `base` is known to have gaps, so a missing field is not reported.
    """
    return _Validator(problems, partial).value(node, shape, label, base)


def stop_if_too_many(problems: list[Problem]) -> None:
    if len(problems) >= MAX_PROBLEMS:
        enough = Problem(f"stopped after {MAX_PROBLEMS} errors", problems[-1].file)
        raise ChipsynthError.of([*in_order(problems), enough])


def in_order(problems: list[Problem]) -> list[Problem]:
    """Each problem once, by file and line."""
    files = {file: rank for rank, file in enumerate(dict.fromkeys(p.file for p in problems))}
    return sorted(dict.fromkeys(problems), key=lambda p: (files[p.file], p.line or 0))


def _checked(node: Node, shape: Shape) -> Any:
    problems: list[Problem] = []
    value = validate(node, shape, problems)
    if problems:
        raise ChipsynthError.of(in_order(problems))
    return value


class _Readers:
    """A shape's alternatives, sorted by the sort of node that each reads."""

    def __init__(self, shape: Shape) -> None:
        options = alternatives(shape)
        self.raw = any(isinstance(o, Raw) for o in options)
        self.scalars = [o for o in options if isinstance(o, ScalarShape)]
        self.has_null_word = any(isinstance(o, Choice) and "null" in o.words for o in options)
        self.field_sets = [o for o in options if isinstance(o, FieldSet)]
        self.list = next((o for o in options if isinstance(o, ListOf)), None)
        self.map = next((o for o in options if isinstance(o, MapOf)), None)
        self.shorthand = next((o for o in self.field_sets if o.shorthand), None)

    def scalar(self, text: str) -> Any:
        for option in self.scalars:
            if (value := read_scalar(text, option)) is not None:
                return value
        return None


_readers = lru_cache(maxsize=4096)(_Readers)


class _Validator:
    def __init__(self, problems: list[Problem], partial: bool) -> None:
        self.problems, self.partial = problems, partial

    def fail(self, place: Place, label: str, message: str, remedy: str | None = None) -> None:
        self.problems.append(place.problem(f"{label}: {message}" if label else message, remedy))
        stop_if_too_many(self.problems)

    def value(self, node: Node, shape: Shape, label: str, base: Any = None) -> Any:
        readers = _readers(shape)
        if readers.raw:
            return node
        if isinstance(node, Scalar):
            if is_empty(node):
                return self.empty(node.place, shape, label, base)
            if (value := readers.scalar(node.text)) is not None:
                return value
        elif isinstance(node, ListNode):
            if readers.list:
                return self.items(node, readers.list, label)
        elif readers.map and not any(node.get(key) for r in readers.field_sets for key in r.fields):
            return self.map(node, readers.map, label, base)
        elif readers.field_sets:
            return self.one_of_field_sets(node, readers.field_sets, label, base)
        return self.short_form(node, shape, label, base)

    def empty(self, place: Place, shape: Shape, label: str, base: Any) -> Any:
        readers = _readers(shape)
        if readers.list and not readers.scalars:
            return self.items(ListNode([], place), readers.list, label)
        if (readers.map or len(readers.field_sets) == 1) and not readers.scalars:
            return self.value(MapNode([], [], place), shape, label, base)
        if isinstance(shape, Text) and not shape.pattern:
            return ""
        remedy = f"use {describe(shape)}"
        if any(isinstance(option, Int) for option in readers.scalars):
            remedy += " (# starts a comment, so write hex as $7F)"  # beeper composers write #7F
        self.fail(place, label, "the value is missing", remedy)
        return None

    def short_form(self, node: Node, shape: Shape, label: str, base: Any) -> Any:
        """Read a short form, or refuse the node."""
        readers = _readers(shape)
        if (field_set := readers.shorthand) and field_set.shorthand:
            pair = (Scalar(field_set.shorthand, node.place, plain=True), node)
            return self.field_set(
                MapNode([pair], [], node.place), field_set, label, base, short=True
            )
        if readers.list and isinstance(node, Scalar) and _is_bare_list(node.text, readers.list):
            message = f"{shown(node.text)} is not allowed here"
            self.fail(node.place, label, message, "put [ and ] round a list")
            return None
        if readers.list and readers.list.single:
            return self.items(ListNode([node], node.place), readers.list, label)
        if not isinstance(node, Scalar):
            found = "a list" if isinstance(node, ListNode) else "a mapping"
            self.fail(node.place, label, f"{found} is not allowed here", f"use {describe(shape)}")
            return None
        message, remedy = refusal(node.text, shape)
        if (readers.field_sets or readers.map) and ":" in node.text:
            remedy = "put a space after the colon"
        elif (words := node.text.split()) and any(words[0] in r.fields for r in readers.field_sets):
            remedy = f"put a colon after '{words[0]}'"
        self.fail(node.place, label, message, remedy)
        return None

    def items(self, node: ListNode, shape: ListOf, label: str) -> Items | None:
        items = Items(node.place)
        self.check_length(node.place, label, len(node.items), shape.min_length, shape.max_length)
        for item in node.items:
            if (value := self.value(item, shape.item, label)) is not None:
                items.places[len(items)] = item.place
                items.append(value)
        return items if shape.min_length <= len(items) <= (shape.max_length or len(items)) else None

    def check_length(self, at: Place, label: str, length: int, low: int, high: int | None) -> None:
        if low <= length and (high is None or length <= high):
            return
        if low == high:
            legal = f"exactly {low}"
        else:
            legal = f"at least {low}" if length < low else f"at most {high}"
        found = "1 entry" if length == 1 else f"{length} entries"
        self.fail(at, label, found, f"write {legal}")

    def entries(
        self, node: MapNode, key_shape: Shape | None, label: str
    ) -> Iterator[tuple[Any, Scalar, Node]]:
        """Each key once, by its meaning: `C4` and `60` are the same key."""
        seen: dict[Any, Place] = {}
        for index, (key, value) in enumerate(node.pairs + node.merged):
            name = key.text.lower() if key_shape is None else self.value(key, key_shape, label)
            if name is None:
                continue
            if name not in seen:
                seen[name] = key.place
                yield name, key, value
            elif index < len(node.pairs):
                message = f"{shown(key.text)} is repeated from line {seen[name].line}"
                self.fail(key.place, label, message, "keep one of the two")

    def map(self, node: MapNode, shape: MapOf, label: str, base: Any) -> Values:
        values = _inheriting(shape, node.place, base)
        for name, key, value in self.entries(node, shape.key, label):
            self.enter(values, name, key.place, value, shape.value, f"{label} {key.text}".strip())
        self.check_length(node.place, label, len(values), 0, shape.max_length)
        return values

    def enter(
        self, values: Values, name: Any, at: Place, node: Node, shape: Shape, label: str
    ) -> None:
        if is_null(node) and not _readers(shape).has_null_word:
            _forget(values, name)
        elif (value := self.value(node, shape, label, values.get(name))) is not None:
            values[name] = value
            values.places[name] = at

    def one_of_field_sets(
        self, node: MapNode, field_sets: list[FieldSet], label: str, base: Any
    ) -> Any:
        if len(field_sets) == 1:
            return self.field_set(node, field_sets[0], label, base)
        keys = {key.text.lower() for key, _ in node.pairs + node.merged}
        best = max(field_sets, key=lambda r: (len(keys & r.fields.keys()), r.required <= keys))
        if keys & best.fields.keys():
            return self.field_set(node, best, label, base)
        known = list(dict.fromkeys(name for field_set in field_sets for name in field_set.fields))
        for key, _ in node.pairs + node.merged:
            self.unknown_key(key, known, label)
        if not keys:
            self.fail(node.place, label, "the mapping is empty", f"the keys are {', '.join(known)}")
        return None

    def field_set(
        self, node: MapNode, shape: FieldSet, label: str, base: Any, short: bool = False
    ) -> Values | None:
        """The one key of a `short` form was never written, so messages do not name it."""
        values = _inheriting(shape, node.place, base)
        written: list[str] = []
        misspelt: list[str | None] = []
        for name, key, value in self.entries(node, None, label):
            if field := shape.fields.get(name):
                self.enter(values, name, key.place, value, field.shape, label if short else name)
                if not is_null(value):
                    written.append(name)
            else:
                misspelt.append(self.unknown_key(key, list(shape.fields), label))
        for group in shape.exclusive:
            self.keep_one(values, group, [n for n in written if n in group and n in values], label)
        missing = sorted(shape.required - values.keys())
        for name in missing:
            if not (self.partial or name in written or name in misspelt):
                remedy = f"add it, as {describe(shape.fields[name].shape)}"
                self.fail(node.place, label, f"'{name}' is missing", remedy)
        for name, field in shape.fields.items():
            if name not in values:
                default = field.default
                if isinstance(default, _COLLECTIONS):
                    default = self.value(node_of(default, node.place), field.shape, name)
                values[name] = default
        return None if missing else values

    def keep_one(self, values: Values, group: tuple[str, ...], own: list[str], label: str) -> None:
        """One field of an exclusive group may be written, and it ousts an inherited one."""
        if len(own) > 1:
            message = f"'{own[0]}' and '{own[1]}' cannot go together"
            self.fail(values.place(own[1]), label, message, "keep one of the two")
        elif own:
            for name in group:
                if name != own[0]:
                    _forget(values, name)

    def unknown_key(self, key: Scalar, known: list[str], label: str) -> str | None:
        """Report it, and return the key that was probably meant."""
        before_colon, colon, _ = key.text.partition(":")
        meant: str | None
        if colon and before_colon in known:
            meant, remedy = before_colon, f"put a space after the colon of '{before_colon}'"
        elif meant := nearest_word(key.text, known):
            remedy = f"did you mean '{meant}'?"
        else:
            remedy = f"the keys are {', '.join(known)}"
        self.fail(key.place, label, f"unknown key {shown(key.text)}", remedy)
        return meant


def _is_bare_list(text: str, shape: ListOf) -> bool:
    """Whether it is a list with its brackets left out, as in `taps: 0, 1`."""
    item = _readers(shape.item)
    parts = text.replace(",", " ").split()
    if len(parts) < 2 or item.scalar(text) is not None:
        return False
    is_decimal_comma = " " not in text and any(isinstance(o, Real) for o in item.scalars)
    return not is_decimal_comma and all(item.scalar(part) is not None for part in parts)


def _inheriting(shape: FieldSet | MapOf, where: Place, base: Any) -> Values:
    values = Values(shape, where)
    if isinstance(base, Values) and base.shape is shape:
        values.places.update(base.places)
        values.update((key, base[key]) for key in base.places)
    return values


def _forget(values: Values, key: Any) -> None:
    values.pop(key, None)
    values.places.pop(key, None)
