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
    FieldSet,
    Int,
    Lazy,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Real,
    Shape,
    Text,
)

Schema = dict[str, Any]


def json_schema(shape: FieldSet, by_prefix: Mapping[str, Shape] | None = None) -> Schema:
    """The schema of a file. `by_prefix` says what `Raw` values are, by how their keys start."""
    builder = _Builder(by_prefix or {})
    body = builder.field_set(shape, partial=False)
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": shape.name}
    return head | body | {"definitions": dict(sorted(builder.definitions.items()))}


class _Builder:
    """With `partial`, required fields may be absent, because `extends` can supply them."""

    def __init__(self, by_prefix: Mapping[str, Shape]) -> None:
        self.by_prefix = by_prefix
        self.names: dict[tuple[Shape, bool], str] = {}
        self.definitions: dict[str, Schema] = {}

    def schema(self, shape: Shape, partial: bool) -> Schema:
        if isinstance(shape, Lazy):
            return self.reference(shape.get(), partial)
        if isinstance(shape, FieldSet | OneOf) and shape.name:
            return self.reference(shape, partial)
        return self.inline(shape, partial)

    def reference(self, shape: Shape, partial: bool) -> Schema:
        if (shape, partial) not in self.names:
            name = re.sub(r"\W+", "-", (getattr(shape, "name", None) or "part").lower())
            while name in self.names.values():
                name += "_"
            self.names[shape, partial] = name
            self.definitions[name] = self.inline(shape, partial)
        return {"$ref": f"#/definitions/{self.names[shape, partial]}"}

    def inline(self, shape: Shape, partial: bool) -> Schema:
        match shape:
            case FieldSet() if shape.shorthand:
                short = self.schema(shape.fields[shape.shorthand].shape, partial)
                return {"anyOf": [self.field_set(shape, partial), short]}
            case FieldSet():
                return self.field_set(shape, partial)
            case OneOf():
                return {"anyOf": [self.schema(option, partial) for option in shape.options]}
            case ListOf():
                return self.list(shape)
            case MapOf():
                return self.map(shape, partial)
        return _scalar(shape)

    def field_set(self, shape: FieldSet, partial: bool) -> Schema:
        schema: Schema = {"description": shape.doc} if shape.doc else {}
        schema["type"] = "object"
        schema["properties"] = {name: self.field(f, partial) for name, f in shape.fields.items()}
        schema["additionalProperties"] = False
        if shape.required and not partial:
            schema["required"] = sorted(shape.required)
        return schema

    def field(self, field: Field, partial: bool) -> Schema:
        schema = self.schema(field.shape, partial)
        notes: Schema = {"description": field.doc}
        if field.default is not None:
            notes["default"] = field.default
        return notes | ({"allOf": [schema]} if field.required else _or_null(schema))

    def list(self, shape: ListOf) -> Schema:
        item = self.schema(shape.item, partial=False)
        schema = {"type": "array", "items": item, "minItems": shape.min_length}
        if shape.max_length is not None:
            schema["maxItems"] = shape.max_length
        return {"anyOf": [schema, item]} if shape.single else schema

    def map(self, shape: MapOf, partial: bool) -> Schema:
        if value := self.schema(shape.value, partial):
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


def _scalar(shape: Shape) -> Schema:
    match shape:
        case Int(low, high):
            return _number("integer", low, high, INT_PATTERN)
        case Real(low, high):
            return _number("number", low, high, f"{INT_PATTERN}|{REAL_PATTERN}")
        case Note(low, high):
            return _number("integer", low, high, f"{INT_PATTERN}|{NOTE_PATTERN}")
        case Bool():
            return {"enum": [True, False, *BOOL_WORDS]}
        case Choice():
            typed = [BOOL_WORDS[word] for word in shape.words if word in BOOL_WORDS]
            typed_numbers = [int(word) for word in shape.words if word.isdecimal()]
            return {"enum": [*shape.words, *dict.fromkeys(typed), *typed_numbers]}
        case Text(max_length, pattern):
            text: Schema = {"type": ["string", "number", "boolean"], "maxLength": max_length}
            return text | ({"pattern": f"^(?:{pattern})$"} if pattern else {})
    return {}


def _number(type_name: str, low: float, high: float, spellings: str) -> Schema:
    pattern = f"^(?:{spellings})$"
    return {"type": [type_name, "string"], "minimum": low, "maximum": high, "pattern": pattern}
