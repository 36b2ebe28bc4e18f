"""Scalars as musicians type them, and the words that say what a field accepts."""

import re
from collections.abc import Iterable

from chipsynthd.model.fields import (
    Bool,
    Choice,
    FieldSet,
    Int,
    ListOf,
    MapOf,
    Note,
    Real,
    ScalarShape,
    Shape,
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
_LIKENESS = 0.65
_NOTE_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_ACCIDENTALS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")


def parse_int(text: str) -> int | None:
    found = _INT.fullmatch(text) if len(text) <= _MAX_NUMBER_LENGTH else None
    if not found:
        return None
    sign, decimal, hexadecimal, binary = found.groups()
    digits = (decimal or hexadecimal or binary).replace("_", "")
    if not digits:
        return None
    if decimal:
        return int(sign + digits)
    return int(sign + digits, 16 if hexadecimal else 2)


def parse_note(text: str) -> int | None:
    """The MIDI number of a note name, with C4 as 60."""
    found = _NOTE.fullmatch(text)
    if not found:
        return None
    letter, accidental, octave = found.groups()
    return _NOTE_NAMES.index(letter.upper()) + _ACCIDENTALS[accidental] + 12 * (int(octave) + 1)


def note_name(note: int) -> str:
    return f"{_NOTE_NAMES[note % 12]}{note // 12 - 1}"


def read_scalar(text: str, shape: ScalarShape) -> str | float | None:
    """The value of `text`, or None if `shape` does not accept it."""
    if isinstance(shape, Text):
        fits = len(text) <= shape.max_length
        return text if fits and (not shape.pattern or re.fullmatch(shape.pattern, text)) else None
    if isinstance(shape, Choice):
        return shape.by_lower_case.get(text.strip().lower())
    if isinstance(shape, Bool):
        return BOOL_WORDS.get(text.strip().lower())
    number = _number(text, shape)
    return number if number is not None and shape.low <= number <= shape.high else None


def _number(text: str, shape: Int | Real | Note) -> float | None:
    if len(text) > _MAX_NUMBER_LENGTH:
        return None
    text = (text if text.isascii() else text.translate(_MINUS_SIGNS)).strip()
    number: float | None = parse_int(text)
    if number is None and _REAL.fullmatch(text):
        number = float(text)
        if not isinstance(shape, Real):
            return int(number) if number.is_integer() else None
    if number is None:
        return parse_note(text) if isinstance(shape, Note) else None
    return float(number) if isinstance(shape, Real) else number


def refusal(text: str, shape: Shape) -> tuple[str, str]:
    """Why `shape` does not accept `text`, and what to write instead."""
    options = alternatives(shape)
    remedy = f"use {describe(shape)}"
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


def nearest_word(text: str, known: Iterable[str], likeness: float = _LIKENESS) -> str | None:
    """The known word that `text` may be a slip for, if one is near."""
    from difflib import get_close_matches  # only a mistake pays for the import

    by_lower_case = {word.lower(): word for word in known}
    near = get_close_matches(text[:_MAX_SHOWN_LENGTH].lower(), by_lower_case, n=1, cutoff=likeness)
    return by_lower_case[near[0]] if near else None


def did_you_mean(text: str, known: Iterable[str], likeness: float = _LIKENESS) -> str | None:
    word = nearest_word(text, known, likeness)
    return None if word is None else f"did you mean '{word}'?"


def either(words: Iterable[str]) -> str:
    *rest, last = dict.fromkeys(words)
    return f"{', '.join(rest)} or {last}" if rest else last


def describe(shape: Shape) -> str:
    """What `shape` accepts, in a phrase."""
    options = alternatives(shape)
    field_sets = [option for option in options if isinstance(option, FieldSet)]
    phrases = [_describe_plain(option) for option in options if not isinstance(option, FieldSet)]
    phrases += [describe(r.fields[r.shorthand].shape) for r in field_sets if r.shorthand]
    if len(field_sets) == 1:
        phrases.append(f"a mapping with the keys {', '.join(field_sets[0].fields)}")
    elif field_sets:
        phrases.append(f"a mapping with {either(next(iter(r.fields)) for r in field_sets)}")
    return ", or ".join(dict.fromkeys(phrases))


def _describe_plain(shape: Shape) -> str:
    match shape:
        case Int(low, high):
            return str(low) if low == high else f"a whole number from {low} to {high}"
        case Real(low, high):
            return f"a number from {low:.10g} to {high:.10g}"
        case Note(low, high):
            return f"a note from {note_name(low)} to {note_name(high)} ({low} to {high})"
        case Bool():
            return "true or false"
        case Choice():
            return either(shape.words)
        case Text():
            return shape.what
        case ListOf():
            return f"{describe(shape.item)}, or a list of them" if shape.single else "a list"
        case MapOf():
            return "a mapping"
    return "anything"
