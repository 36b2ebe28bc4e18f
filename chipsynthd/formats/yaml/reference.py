"""A description of fields as Markdown: a table for each record, linked where they nest."""

import re
from collections.abc import Iterator, Sequence

from chipsynthd.formats.yaml.scalars import describe, either, note_name
from chipsynthd.formats.yaml.writer import one_line
from chipsynthd.model.fields import (
    Choice,
    Field,
    Int,
    Kind,
    Lazy,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Raw,
    Real,
    Record,
    alternatives,
)

_TABLE_HEAD = ("| key | value | default | meaning |", "|---|---|---|---|")


def markdown_reference(roots: Sequence[Record], omit: Sequence[Field] = ()) -> str:
    """A section for each root, with one below it for each record that it is first to use.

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
        self.titles: dict[Record | OneOf, str] = {}
        self.waiting: list[Record | OneOf] = []
        self.lines: list[str] = []

    def link(self, kind: Record | OneOf, title: str) -> str:
        if kind not in self.titles:
            self.titles[kind] = kind.name or title
            self.waiting.append(kind)
        title = self.titles[kind]
        anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        return f"[{title.rpartition(': ')[2]}](#{anchor})"

    def section(self, kind: Record | OneOf, level: str) -> None:
        title = self.titles[kind]
        self.lines += [f"{level} {title}", ""]
        if kind.doc:
            self.lines += [kind.doc, ""]
        options = alternatives(kind)
        records = [option for option in options if isinstance(option, Record)]
        if others := [self.phrase(o, title) for o in options if not isinstance(o, Record)]:
            self.lines += [f"Written alone: {'; or '.join(others)}.", ""]
        lone = [r for r in records if len(records) > 1 and len(r.fields) == 1 and not r.doc]
        if lone:
            rows = [row for record in lone for row in self.rows(record, title, lone=True)]
            self.lines += ["Written as a mapping with one of these keys:", ""]
            self.lines += [*_TABLE_HEAD, *rows, ""]
        for record in (record for record in records if record not in lone):
            if record is not kind and record.doc:
                self.lines += [record.doc, ""]
            self.lines += [*_TABLE_HEAD, *self.rows(record, title), "", *_notes(record)]

    def rows(self, record: Record, title: str, lone: bool = False) -> Iterator[str]:
        for field in record.fields.values():
            if field in self.omit and field in self.shown:
                continue
            self.shown.add(field)
            value = self.phrase(field.kind, f"{title}: {field.name}")
            cells = (f"`{field.name}`", value, "" if lone else _default(field), field.doc)
            yield "| " + " | ".join(" ".join(c.split()).replace("|", "\\|") for c in cells) + " |"

    def phrase(self, kind: Kind, title: str) -> str:
        match kind:
            case Lazy():
                target = kind.get()
                if isinstance(target, Record | OneOf):
                    return self.link(target, title)
                return self.phrase(target, title)
            case Record():
                return self.link(kind, title)
            case OneOf() if kind.name or sum(isinstance(o, Record) for o in kind.options) > 1:
                return self.link(kind, title)
            case OneOf():
                return ", or ".join(self.phrase(option, title) for option in kind.options)
            case ListOf():
                return f"{_list_words(kind)}: {self.phrase(kind.item, title)}"
            case MapOf():
                return (
                    f"mapping of {self.phrase(kind.key, title)} → {self.phrase(kind.value, title)}"
                )
        return _scalar_phrase(kind)


def _scalar_phrase(kind: Kind) -> str:
    match kind:
        case Int(low, high) if low < high:
            return f"{low} to {high}"
        case Real(low, high):
            return f"{float(low)} to {float(high)}"
        case Note(low, high):
            return "note" if kind == Note() else f"note {note_name(low)} to {note_name(high)}"
        case Raw():
            return "see below"
        case Choice():
            return either(f"`{word}`" for word in kind.words)
    return describe(kind)


def _list_words(kind: ListOf) -> str:
    words = "one or a list" if kind.single else "list"
    if kind.min_length == kind.max_length:
        return f"{words} of {kind.max_length}"
    return words if kind.max_length is None else f"{words} of up to {kind.max_length}"


def _default(field: Field) -> str:
    if field.required:
        return "required"
    return "" if field.default in (None, "", [], {}, (), [{}]) else f"`{one_line(field.default)}`"


def _notes(record: Record) -> Iterator[str]:
    if record.shorthand:
        yield from (f"A value written alone stands for `{record.shorthand}`.", "")
    if groups := [" and ".join(f"`{name}`" for name in group) for group in record.exclusive]:
        yield from (f"These do not go together: {'; '.join(groups)}.", "")
