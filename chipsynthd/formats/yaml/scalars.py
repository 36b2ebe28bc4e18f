"""Scalars as musicians type them, and the words that say what a field accepts."""

import re
from collections.abc import Iterable
from typing import Any

from chipsynthd.model.fields import (
    Bool,
    Choice,
    Int,
    Kind,
    ListOf,
    MapOf,
    Note,
    Real,
    Record,
    ScalarKind,
    Text,
    alternatives,
)

# These three patterns also go into the JSON Schemas, so they keep to the common regex syntax.
INT_PATTERN = r"([-+]?)(?:([0-9][0-9_]*)|(?:\$|0[xX])([0-9a-fA-F_]+)|(?:%|0[bB])([01_]+))"
REAL_PATTERN = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NOTE_PATTERN = r"([A-Ga-g])([#b♯♭]?)(-1|[0-9])"
BOOL_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

_INT, _REAL, _NOTE = map(re.compile, (INT_PATTERN, REAL_PATTERN, NOTE_PATTERN))
_MAX_NUMBER_LENGTH = 64
_MAX_SHOWN_LENGTH = 60
_NOTE_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_ACCIDENTALS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")


def parse_int(text: str) -> int | None:
    found = _INT.fullmatch(text) if len(text) <= _MAX_NUMBER_LENGTH else None
    if not found:
        return None
    sign, decimal, hexadecimal, binary = found.groups()
    digits = (decimal or hexadecimal or binary).replace("_", "")
    return int(sign + digits, 10 if decimal else 16 if hexadecimal else 2) if digits else None


def parse_note(text: str) -> int | None:
    """The MIDI number of a note name, with C4 as 60."""
    found = _NOTE.fullmatch(text)
    if not found:
        return None
    letter, accidental, octave = found.groups()
    return _NOTE_NAMES.index(letter.upper()) + _ACCIDENTALS[accidental] + 12 * (int(octave) + 1)


def note_name(note: int) -> str:
    return f"{_NOTE_NAMES[note % 12]}{note // 12 - 1}"


def read_scalar(text: str, kind: ScalarKind) -> Any:
    """The value of `text`, or None if `kind` does not accept it."""
    if isinstance(kind, Text):
        fits = len(text) <= kind.max_length
        return text if fits and (not kind.pattern or re.fullmatch(kind.pattern, text)) else None
    if isinstance(kind, Choice):
        return kind.by_lower_case.get(text.strip().lower())
    if isinstance(kind, Bool):
        return BOOL_WORDS.get(text.strip().lower())
    number = _number(text, kind)
    return number if number is not None and kind.low <= number <= kind.high else None


def _number(text: str, kind: Int | Real | Note) -> float | None:
    if len(text) > _MAX_NUMBER_LENGTH:
        return None
    text = (text if text.isascii() else text.translate(_MINUS_SIGNS)).strip()
    number: float | None = parse_int(text)
    if number is None and _REAL.fullmatch(text):
        number = float(text)
        if not isinstance(kind, Real):
            return int(number) if number.is_integer() else None
    if number is None:
        return parse_note(text) if isinstance(kind, Note) else None
    return float(number) if isinstance(kind, Real) else number


def refusal(text: str, kind: Kind) -> tuple[str, str]:
    """Why `kind` does not accept `text`, and what to write instead."""
    options = alternatives(kind)
    remedy = f"use {describe(kind)}"
    if any(isinstance(o, Int | Real | Note) and _number(text, o) is not None for o in options):
        return f"{shown(text)} is out of range", remedy
    if any(isinstance(o, Text) and len(text) > o.max_length for o in options):
        limit = max(o.max_length for o in options if isinstance(o, Text))
        return f"{shown(text)} is too long", f"use at most {limit} characters"
    words = [word for o in options if isinstance(o, Choice) for word in o.words]
    if hint := did_you_mean(text, words):
        remedy = f"{hint} Otherwise {remedy}"
    elif re.fullmatch(r"[-+]?[0-9]+,[0-9]+", text) and any(isinstance(o, Real) for o in options):
        remedy += ", with a point and no comma"
    elif re.fullmatch("[A-Ga-g]", text) and any(isinstance(o, Note) for o in options):
        remedy += " (a # after a space starts a comment)"
    return f"{shown(text)} is not allowed here", remedy


def shown(text: str) -> str:
    """A user's text in quotes, cut to a length that suits a message."""
    return f"'{text}'" if len(text) <= _MAX_SHOWN_LENGTH else f"'{text[:_MAX_SHOWN_LENGTH]}...'"


def did_you_mean(text: str, known: Iterable[str], likeness: float = 0.65) -> str | None:
    """A question that offers the nearest known word, if one is near."""
    from difflib import get_close_matches  # only a mistake pays for the import

    by_lower_case = {word.lower(): word for word in known}
    near = get_close_matches(text[:_MAX_SHOWN_LENGTH].lower(), by_lower_case, n=1, cutoff=likeness)
    return f"did you mean '{by_lower_case[near[0]]}'?" if near else None


def either(words: Iterable[str]) -> str:
    *rest, last = dict.fromkeys(words)
    return f"{', '.join(rest)} or {last}" if rest else last


def describe(kind: Kind) -> str:
    """What `kind` accepts, in a phrase."""
    options = alternatives(kind)
    records = [option for option in options if isinstance(option, Record)]
    phrases = [_describe_plain(option) for option in options if not isinstance(option, Record)]
    phrases += [describe(r.fields[r.shorthand].kind) for r in records if r.shorthand]
    if len(records) == 1:
        phrases.append(f"a mapping with the keys {', '.join(records[0].fields)}")
    elif records:
        phrases.append(f"a mapping with {either(next(iter(r.fields)) for r in records)}")
    return ", or ".join(dict.fromkeys(phrases))


def _describe_plain(kind: Kind) -> str:
    match kind:
        case Int(low, high):
            return str(low) if low == high else f"a whole number from {low} to {high}"
        case Real(low, high):
            return f"a number from {low:.10g} to {high:.10g}"
        case Note(low, high):
            return f"a note from {note_name(low)} to {note_name(high)} ({low} to {high})"
        case Bool():
            return "true or false"
        case Choice():
            return either(kind.words)
        case Text():
            return kind.what
        case ListOf():
            return f"{describe(kind.item)}, or a list of them" if kind.single else "a list"
        case MapOf():
            return "a mapping"
    return "anything"
