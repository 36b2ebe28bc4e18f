"""A description of fields as Markdown: a table for each field set, linked where they nest."""

import re
from collections.abc import Iterator, Sequence

from chipsynthd.formats.yaml.scalars import describe, either, note_name
from chipsynthd.formats.yaml.writer import one_line
from chipsynthd.model.fields import (
    Choice,
    Field,
    FieldSet,
    Int,
    Lazy,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Raw,
    Real,
    Shape,
    alternatives,
)

_TABLE_HEAD = ("| key | value | default | meaning |", "|---|---|---|---|")


def markdown_reference(roots: Sequence[FieldSet], omit: Sequence[Field] = ()) -> str:
    """A section for each root, with one below it for each field set that it is first to use.

    The fields in `omit` are shared by several roots and shown only for the first.
    """
    page = _Page(omit)
    for root in roots:
        page.link(root, "")
        level = "##"
        while page.waiting:
            page.section(page.waiting.pop(0), level)
            level = "###"
    return "\n".join(page.lines)


class _Page:
    def __init__(self, omit: Sequence[Field]) -> None:
        self.omit = omit
        self.shown: set[Field] = set()
        self.titles: dict[FieldSet | OneOf, str] = {}
        self.waiting: list[FieldSet | OneOf] = []
        self.lines: list[str] = []

    def link(self, shape: FieldSet | OneOf, title: str) -> str:
        if shape not in self.titles:
            self.titles[shape] = shape.name or title
            self.waiting.append(shape)
        title = self.titles[shape]
        anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        return f"[{title.rpartition(': ')[2]}](#{anchor})"

    def section(self, shape: FieldSet | OneOf, level: str) -> None:
        title = self.titles[shape]
        self.lines += [f"{level} {title}", ""]
        if shape.doc:
            self.lines += [shape.doc, ""]
        options = alternatives(shape)
        field_sets = [option for option in options if isinstance(option, FieldSet)]
        if others := [self.phrase(o, title) for o in options if not isinstance(o, FieldSet)]:
            self.lines += [f"You can write one of these alone: {'; or '.join(others)}.", ""]
        lone = [r for r in field_sets if len(field_sets) > 1 and len(r.fields) == 1 and not r.doc]
        if lone:
            rows = [row for field_set in lone for row in self.rows(field_set, title, lone=True)]
            self.lines += ["You can write a mapping with one of these keys:", ""]
            self.lines += [*_TABLE_HEAD, *rows, ""]
        for field_set in (field_set for field_set in field_sets if field_set not in lone):
            if field_set is not shape and field_set.doc:
                self.lines += [field_set.doc, ""]
            self.lines += [*_TABLE_HEAD, *self.rows(field_set, title), "", *_notes(field_set)]

    def rows(self, field_set: FieldSet, title: str, lone: bool = False) -> Iterator[str]:
        for field in field_set.fields.values():
            if field in self.omit and field in self.shown:
                continue
            self.shown.add(field)
            value = self.phrase(field.shape, f"{title}: {field.name}")
            cells = (f"`{field.name}`", value, "" if lone else _default(field), field.doc)
            yield "| " + " | ".join(" ".join(c.split()).replace("|", "\\|") for c in cells) + " |"

    def phrase(self, shape: Shape, title: str) -> str:
        match shape:
            case Lazy():
                target = shape.get()
                if isinstance(target, FieldSet | OneOf):
                    return self.link(target, title)
                return self.phrase(target, title)
            case FieldSet():
                return self.link(shape, title)
            case OneOf() if shape.name or sum(isinstance(o, FieldSet) for o in shape.options) > 1:
                return self.link(shape, title)
            case OneOf():
                return ", or ".join(self.phrase(option, title) for option in shape.options)
            case ListOf():
                return f"{_list_words(shape)}: {self.phrase(shape.item, title)}"
            case MapOf():
                key, value = self.phrase(shape.key, title), self.phrase(shape.value, title)
                return f"mapping of {key} → {value}"
        return _scalar_phrase(shape)


def _scalar_phrase(shape: Shape) -> str:
    match shape:
        case Int(low, high) if low < high:
            return f"{low} to {high}"
        case Real(low, high):
            return f"{float(low)} to {float(high)}"
        case Note(low, high):
            return "note" if shape == Note() else f"note {note_name(low)} to {note_name(high)}"
        case Raw():
            return "see below"
        case Choice():
            return either(f"`{word}`" for word in shape.words)
    return describe(shape)


def _list_words(shape: ListOf) -> str:
    words = "one or a list" if shape.single else "list"
    if shape.min_length == shape.max_length:
        return f"{words} of {shape.max_length}"
    return words if shape.max_length is None else f"{words} of up to {shape.max_length}"


def _default(field: Field) -> str:
    if field.required:
        return "required"
    return "" if field.default in (None, "", [], {}, (), [{}]) else f"`{one_line(field.default)}`"


def _notes(field_set: FieldSet) -> Iterator[str]:
    if field_set.shorthand:
        yield from (f"A value written alone stands for `{field_set.shorthand}`.", "")
    if groups := [" and ".join(f"`{name}`" for name in group) for group in field_set.exclusive]:
        yield from (f"These do not go together: {'; '.join(groups)}.", "")
