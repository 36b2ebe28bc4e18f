"""Scala tunings: a scale (.scl) and an optional keyboard mapping (.kbm).

A scale is a description, a count, and that many pitches above an implied 1/1; the last is the
interval at which it repeats. A pitch with a full stop is in cents, any other is a ratio.
A mapping is seven settings, in the order of `KeyMap`, then a scale degree or `x` for each key
of the pattern. In both, `!` starts a comment line and text after a value is ignored.
"""

import io
import math
import re
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from chipsynthd.formats.files import read_text
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import KEYS

MAX_DEGREES = 100_000
MAX_OCTAVES = 40  # a key further than this from the reference is left unmapped

_MAX_VALUES = MAX_DEGREES + 7  # with the settings; whatever follows is never looked at
_MIDDLE_C, _CONCERT_A = 60, 69
_MIDDLE_C_HZ = 440 * 2 ** ((_MIDDLE_C - _CONCERT_A) / 12)
_VALUE = re.compile(r"[^\s!]*")
_DECIMAL = re.compile(r"[-+]?([0-9]{1,9}\.?[0-9]*|\.[0-9]+)")
_WHOLE = re.compile(r"[-+]?[0-9]{1,9}")
_RATIO = re.compile(r"\+?([0-9]{1,400})(?:/([0-9]{1,400}))?")


@dataclass(frozen=True)
class KeyMap:
    size: int  # 0 puts the degrees on the keys in order
    first_key: int
    last_key: int
    middle_key: int  # where the pattern starts
    reference_key: int
    reference_hz: float
    octave_degree: int  # the interval from one pattern to the next
    degrees: tuple[int | None, ...] = ()


class _Lines:
    """The values of a file, one a line."""

    def __init__(self, path: Path, described: bool = False) -> None:
        self.path = path
        self.line: int | None = None
        numbered = enumerate(map(str.strip, io.StringIO(read_text(path))), 1)
        lines = ((number, text) for number, text in numbered if not text.startswith("!"))
        first = next(lines, (1, ""))
        filled = list(islice((line for line in chain([first], lines) if line[1]), _MAX_VALUES))
        if described and filled and (first[1] or not _is_count(filled[0][1])):
            del filled[0]  # the description, which may also be a blank line
        self.rest = filled[::-1]

    def fail(self, message: str, remedy: str | None = None) -> ChipsynthError:
        return ChipsynthError(message, self.path, self.line, remedy)

    def value(self, what: str) -> str:
        if not self.rest:
            raise self.fail(f"the file ends before {what}", "add the missing lines")
        self.line, text = self.rest.pop()
        text = "/".join(part.strip() for part in text.replace("\u2212", "-").split("/"))
        return str(_VALUE.findall(text)[0])

    def whole(self, what: str, low: int, high: int) -> int:
        return self.checked(self.value(what), what, low, high)

    def checked(self, text: str, what: str, low: int, high: int) -> int:
        if not _WHOLE.fullmatch(text) or not low <= int(text) <= high:
            raise self.fail(f"{what} is {text[:40]!r}", f"give a whole number, {low} to {high}")
        return int(text)


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+\s*(!.*|\s(notes|pitches|tones).*)?", text))


def read_tuning(
    scl: Path, kbm: Path | None, reference_hz: float | None
) -> tuple[float | None, ...]:
    """Return each key's pitch in Hz, or None for a key that is not mapped.

    A mapping file brings its own reference pitch. Without one, degree 0 is on key 60, and
    key 69 sounds `reference_hz`. With neither, key 60 keeps its usual pitch, as in Surge.
    """
    scale = _read_scale(scl)
    mapping = read_mapping(kbm) if kbm else _linear_mapping(reference_hz)
    reference = _key_octaves(mapping.reference_key, scale, mapping)
    if reference is None:
        raise ChipsynthError(
            f"the reference key {mapping.reference_key} is not mapped",
            kbm,
            remedy="give it a scale degree, or choose another key",
        )
    pitches: list[float | None] = [None] * KEYS
    for key in range(mapping.first_key, mapping.last_key + 1):
        octaves = _key_octaves(key, scale, mapping)
        if octaves is not None and abs(octaves - reference) <= MAX_OCTAVES:
            pitches[key] = mapping.reference_hz * 2 ** (octaves - reference)
    return tuple(pitches)


def _linear_mapping(reference_hz: float | None) -> KeyMap:
    key, hz = (_MIDDLE_C, _MIDDLE_C_HZ) if reference_hz is None else (_CONCERT_A, reference_hz)
    return KeyMap(0, 0, KEYS - 1, _MIDDLE_C, key, hz, 0)


def _key_octaves(key: int, scale: list[float], mapping: KeyMap) -> float | None:
    if not mapping.size:
        return _degree_octaves(key - mapping.middle_key, scale)
    repeats, place = divmod(key - mapping.middle_key, mapping.size)
    degree = mapping.degrees[place] if place < len(mapping.degrees) else None
    if degree is None:
        return None
    period = _degree_octaves(mapping.octave_degree or len(scale), scale)
    return repeats * period + _degree_octaves(degree, scale)


def _degree_octaves(degree: int, scale: list[float]) -> float:
    repeats, place = divmod(degree, len(scale))
    return repeats * scale[-1] + (scale[place - 1] if place else 0.0)


def _read_scale(path: Path) -> list[float]:
    """Degrees 1 and up, in octaves above degree 0."""
    lines = _Lines(path, described=True)
    count = lines.whole("the number of pitches", 1, MAX_DEGREES)
    return [_read_pitch(lines, f"pitch {index + 1} of {count}") for index in range(count)]


def _read_pitch(lines: _Lines, what: str) -> float:
    text = lines.value(what)
    cents = re.sub("(?i)c(ents?)?$", "", text)
    if "." in cents and _DECIMAL.fullmatch(cents):
        return float(cents) / 1200
    if ratio := _RATIO.fullmatch(text):
        top, bottom = int(ratio[1]), int(ratio[2] or 1)
        if top and bottom:
            return math.log2(top) - math.log2(bottom)
    raise lines.fail(
        f"{what} is {text[:40]!r}", "give cents with a full stop (701.955) or a ratio (3/2)"
    )


def read_mapping(path: Path) -> KeyMap:
    lines = _Lines(path)
    size = lines.whole("the size of the map", 0, MAX_DEGREES)
    first_key = lines.whole("the first key", 0, KEYS - 1)
    last_key = lines.whole("the last key", first_key, KEYS - 1)
    middle_key = lines.whole("the middle key", -2 * KEYS, 2 * KEYS)
    reference_key = lines.whole("the reference key", -2 * KEYS, 2 * KEYS)
    text = lines.value("the reference frequency")
    if not _DECIMAL.fullmatch(text) or float(text) <= 0:
        raise lines.fail(f"the reference frequency is {text[:40]!r}", "give Hz, such as 440.0")
    octave_degree = lines.whole("the octave's degree", -MAX_DEGREES, MAX_DEGREES)
    degrees: list[int | None] = []
    while lines.rest and len(degrees) < size:  # unmapped keys at the end may be left out
        entry = lines.value("a degree")
        unmapped = entry.lower() == "x"
        degrees.append(
            None if unmapped else lines.checked(entry, "a degree", -MAX_DEGREES, MAX_DEGREES)
        )
    return KeyMap(
        size,
        first_key,
        last_key,
        middle_key,
        reference_key,
        float(text),
        octave_degree,
        tuple(degrees),
    )
