"""A description of fields as a JSON Schema (draft 7, which editors know best).

An editor types YAML's scalars before it checks them, so a number is also allowed as the string
that `$1F` or `C4` would be, and text also as the number that `808` would be.
"""

import re
from collections.abc import Mapping
from typing import Any

from chipsynthd.formats.yaml.scalars import BOOL_WORDS, INT_PATTERN, NOTE_PATTERN, REAL_PATTERN
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    Int,
    Kind,
    Lazy,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Real,
    Record,
    Text,
)

Schema = dict[str, Any]


def json_schema(kind: Record, by_prefix: Mapping[str, Kind] | None = None) -> Schema:
    """The schema of a file. `by_prefix` says what `Raw` values are, by how their keys start."""
    builder = _Builder(by_prefix or {})
    body = builder.record(kind, partial=False)
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": kind.name}
    return head | body | {"definitions": dict(sorted(builder.definitions.items()))}


class _Builder:
    """With `partial`, required fields may be absent, because `extends` can supply them."""

    def __init__(self, by_prefix: Mapping[str, Kind]) -> None:
        self.by_prefix = by_prefix
        self.names: dict[tuple[Kind, bool], str] = {}
        self.definitions: dict[str, Schema] = {}

    def schema(self, kind: Kind, partial: bool) -> Schema:
        if isinstance(kind, Lazy):
            return self.reference(kind.get(), partial)
        if isinstance(kind, Record | OneOf) and kind.name:
            return self.reference(kind, partial)
        return self.inline(kind, partial)

    def reference(self, kind: Kind, partial: bool) -> Schema:
        if (kind, partial) not in self.names:
            name = re.sub(r"\W+", "-", (getattr(kind, "name", None) or "part").lower())
            while name in self.names.values():
                name += "_"
            self.names[kind, partial] = name
            self.definitions[name] = self.inline(kind, partial)
        return {"$ref": f"#/definitions/{self.names[kind, partial]}"}

    def inline(self, kind: Kind, partial: bool) -> Schema:
        match kind:
            case Record() if kind.shorthand:
                short = self.schema(kind.fields[kind.shorthand].kind, partial)
                return {"anyOf": [self.record(kind, partial), short]}
            case Record():
                return self.record(kind, partial)
            case OneOf():
                return {"anyOf": [self.schema(option, partial) for option in kind.options]}
            case ListOf():
                return self.list(kind)
            case MapOf():
                return self.map(kind, partial)
        return _scalar(kind)

    def record(self, kind: Record, partial: bool) -> Schema:
        schema: Schema = {"description": kind.doc} if kind.doc else {}
        schema["type"] = "object"
        schema["properties"] = {name: self.field(f, partial) for name, f in kind.fields.items()}
        schema["additionalProperties"] = False
        if kind.required and not partial:
            schema["required"] = sorted(kind.required)
        return schema

    def field(self, field: Field, partial: bool) -> Schema:
        schema = self.schema(field.kind, partial)
        notes: Schema = {"description": field.doc}
        if field.default is not None:
            notes["default"] = field.default
        return notes | ({"allOf": [schema]} if field.required else _or_null(schema))

    def list(self, kind: ListOf) -> Schema:
        item = self.schema(kind.item, partial=False)
        schema = {"type": "array", "items": item, "minItems": kind.min_length}
        if kind.max_length is not None:
            schema["maxItems"] = kind.max_length
        return {"anyOf": [schema, item]} if kind.single else schema

    def map(self, kind: MapOf, partial: bool) -> Schema:
        if value := self.schema(kind.value, partial):
            return {"type": "object", "additionalProperties": _or_null(value)}
        patterns = {
            f"^{prefix}": _or_null(self.schema(member, partial=True))
            for prefix, member in self.by_prefix.items()
        }
        return {"type": "object", "patternProperties": patterns, "additionalProperties": False}


def _or_null(schema: Schema) -> Schema:
    if "type" in schema:
        types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
        return schema | {"type": [*types, "null"]}
    return {"anyOf": [*schema.get("anyOf", [schema]), {"type": "null"}]}


def _scalar(kind: Kind) -> Schema:
    match kind:
        case Int(low, high):
            return _number("integer", low, high, INT_PATTERN)
        case Real(low, high):
            return _number("number", low, high, f"{INT_PATTERN}|{REAL_PATTERN}")
        case Note(low, high):
            return _number("integer", low, high, f"{INT_PATTERN}|{NOTE_PATTERN}")
        case Bool():
            return {"enum": [True, False, *BOOL_WORDS]}
        case Choice():
            typed = [BOOL_WORDS[word] for word in kind.words if word in BOOL_WORDS]
            typed_numbers = [int(word) for word in kind.words if word.isdecimal()]
            return {"enum": [*kind.words, *dict.fromkeys(typed), *typed_numbers]}
        case Text(max_length, pattern):
            text: Schema = {"type": ["string", "number", "boolean"], "maxLength": max_length}
            return text | ({"pattern": f"^(?:{pattern})$"} if pattern else {})
    return {}


def _number(type_name: str, low: float, high: float, spellings: str) -> Schema:
    pattern = f"^(?:{spellings})$"
    return {"type": [type_name, "string"], "minimum": low, "maximum": high, "pattern": pattern}
