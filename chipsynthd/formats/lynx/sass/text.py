"""The lines, numbers and notes of SASS, as the HMCC compiler reads them.

The rules are those measured from HMCC's output, odd ones included: a fraction is a count of
1/256ths, junk after a number is ignored, and a long binary number is 65535. We are more lenient
only where HMCC refuses the line, so whatever it compiles gives the same bytes here.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats.files import read_text
from chipsynthd.formats.lynx.bytecode import ONE, is_endless
from chipsynthd.formats.lynx.waveform import MAX_FREQUENCY
from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MAX_PASSES

MAX_STATEMENT_CHARS = 254
MAX_SOURCE_BYTES = 1 << 20
MAX_WARNINGS = 1000

_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?:"
    r"(?P<dec>[0-9]+)(?:\.(?P<dec_part>[0-9]*))?(?P<dec_junk>.*)"
    r"|\$(?P<hex>[0-9a-fA-F]+)(?:\.(?P<hex_part>[0-9a-fA-F]*))?(?P<hex_junk>.*)"
    r"|%(?P<bin>[01]+)(?:\.(?P<bin_part>[01]*))?(?P<bin_junk>))"
)
_RADIXES = {"dec": 10, "hex": 16, "bin": 2}
_NOTE = re.compile(r"([a-g])([.sb])([-+]?[0-9]{1,3})")
_SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
_ACCIDENTALS = {".": 0, "s": 1, "b": -1}
# Lowest step rate in Hz (rounded as HMCC has it), timer clock in Hz, and what is added.
_FREQUENCY_ROWS = (
    (3906.25, 1_000_000, -1),
    (1953.13, 500_000, 128),
    (976.563, 250_000, 256),
    (488.281, 125_000, 384),
    (244.141, 62_500, 512),
    (122.07, 31_250, 640),
    (61.0352, 15_625, 768),
)


@dataclass(frozen=True)
class Number:
    value: int  # in 1/256ths, with its sign
    decimal_part: str  # the digits after the point of a decimal number
    junk: str


def parse_number(text: str) -> Number | None:
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    kind = next(kind for kind in _RADIXES if match[kind])
    negative = match["sign"] == "-"
    whole = min(int(match[kind], _RADIXES[kind]), 0x8000 if negative else 0xFFFF)
    if kind == "bin" and len(match[kind]) >= 16:
        whole = 0xFFFF
    value = whole * ONE + min(int(match[f"{kind}_part"] or "0", _RADIXES[kind]), ONE - 1)
    return Number(-value if negative else value, match["dec_part"] or "", match[f"{kind}_junk"])


def parse_note(text: str) -> int | None:
    """The MIDI number of a note such as `c.4`, `fs3` or `bb5`."""
    match = _NOTE.fullmatch(text.lower())
    if not match:
        return None
    return 12 * (int(match[3]) + 1) + _SEMITONES[match[1]] + _ACCIDENTALS[match[2]]


def note_text(note: int) -> str:
    """The inverse of `parse_note`."""
    octave, semitone = divmod(note, 12)
    letter = max(
        (each for each in _SEMITONES if _SEMITONES[each] <= semitone), key=_SEMITONES.__getitem__
    )
    return f"{letter}{'.s'[semitone - _SEMITONES[letter]]}{octave - 1}"


def note_frequency(note: int, tuning: float) -> int:
    """The driver's frequency value by the manual's formula, which truncates and so is not exact."""
    steps_hz = 440 * 2 ** ((note - 69) / 12) * tuning
    if steps_hz > 1_000_000:
        return 0
    for lowest_hz, clock_hz, offset in _FREQUENCY_ROWS:
        if steps_hz > lowest_hz:
            return int(clock_hz / steps_hz) + offset
    return MAX_FREQUENCY


@dataclass(frozen=True)
class Line:
    """One statement. Its readers raise errors and note warnings at its place."""

    path: Path
    number: int
    tokens: list[str]
    warnings: list[Problem]

    def error(self, message: str, remedy: str | None = None) -> ChipsynthError:
        return ChipsynthError(message, self.path, self.number, remedy)

    def warn(self, message: str, remedy: str | None = None) -> None:
        if len(self.warnings) < MAX_WARNINGS:
            self.warnings.append(Problem(message, self.path, self.number, remedy))

    def is_brace(self, brace: str) -> bool:
        if self.tokens != [brace] and {"{", "}"} & set(self.tokens) and len(self.tokens) > 1:
            raise self.error("a brace needs a line of its own")
        return self.tokens == [brace]

    def keyword(self, short_forms: Mapping[str, str], where: str) -> str:
        """The long form of the statement's first word."""
        word = self.tokens[0].lower()
        for long, short in short_forms.items():
            if word in (long, short):
                return long
        remedy = did_you_mean(word, short_forms) or f"use one of {', '.join(short_forms)}"
        raise self.error(f"'{self.tokens[0]}' is not a statement of {where}", remedy)

    def expect_operands(self, least: int, most: int) -> None:
        if len(self.tokens) - 1 < least:
            raise self.error(f"'{self.tokens[0]}' needs a value after it")
        if len(self.tokens) - 1 > most:
            raise self.error(f"unexpected '{self.tokens[most + 1]}'", "start a comment with ';'")

    def name(self, known: Collection[str], kind: str) -> str:
        """The operand as one of `known`. Names may differ by case alone, so exact comes first."""
        wanted = self.tokens[1]
        if wanted in known:
            return wanted
        alike = [name for name in known if name.casefold() == wanted.casefold()]
        if len(alike) != 1:
            raise self.error(f"there is no {kind} named '{wanted}'", did_you_mean(wanted, known))
        return alike[0]

    def fixed(self, index: int) -> int:
        """An operand in 1/256ths; 0 if it is left out."""
        number = self._number(index)
        digits = number.decimal_part
        if _looks_decimal(digits):
            whole = self.tokens[index].partition(".")[0]
            meant = min(round(float(f"0.{digits}") * ONE), ONE - 1)
            self.warn(
                f"the fraction of {self.tokens[index]} counts 1/256ths, "
                f"so it is {number.value / ONE:.3f}",
                f"write {whole}.{meant} if you meant a decimal fraction",
            )
        return number.value

    def word(self, index: int) -> int:
        return self._whole(index) & 0xFFFF

    def byte(self, index: int) -> int:
        value = self._whole(index)
        if not 0 <= value <= 0xFF:
            raise self.error(f"{self.tokens[index]} is outside 0 to 255")
        return value

    def loop_count(self) -> int:
        written = self._whole(1)
        count = written & 0xFF
        if is_endless(count) and written >= 0:
            self.warn(
                f"'loop {self.tokens[1]}' never ends", f"counts go from 1 to {MAX_PASSES}, or -1"
            )
        elif not is_endless(count) and count != written:
            self.warn(f"only the low byte of {self.tokens[1]} is kept: {count} passes")
        return count

    def decimal(self, index: int, what: str) -> int:
        match = re.match(r"[-+]?[0-9]+", self.tokens[index])
        if not match:
            raise self.error(f"{what} must be a decimal number, not '{self.tokens[index]}'")
        self._warn_of_junk(index, self.tokens[index][match.end() :])
        return int(match[0])

    def real(self, index: int) -> float:
        match = re.match(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", self.tokens[index])
        if not match:
            raise self.error(f"'{self.tokens[index]}' is not a decimal number of 0 or more")
        self._warn_of_junk(index, self.tokens[index][match.end() :])
        return float(match[0])

    def _whole(self, index: int) -> int:
        whole, fraction = divmod(self._number(index).value, ONE)
        if fraction:
            raise self.error(f"{self.tokens[index]} must be a whole number")
        return whole

    def _number(self, index: int) -> Number:
        text = self.tokens[index] if index < len(self.tokens) else "0"
        number = parse_number(text)
        if number is None:
            raise self.error(f"'{text}' is not a number", "write it as 123, $7B or %1011")
        self._warn_of_junk(index, number.junk)
        return number

    def _warn_of_junk(self, index: int, junk: str) -> None:
        if junk:
            text = self.tokens[index]
            remedy = "hex is written with '$'" if text.lower().startswith("0x") else None
            self.warn(f"'{text}' is read as {text.removesuffix(junk)}", remedy)


def _looks_decimal(digits: str) -> bool:
    """Whether .5 or .25 was probably meant as such. Sixteenths such as .64 show who knows."""
    count = int(digits or "0")
    return count >= ONE or count == 125 or (0 < count < 100 and count % 16 != 0)


def _lines(source: str, path: Path, warnings: list[Problem]) -> Iterator[Line]:
    for number, text in enumerate(source.split("\n"), 1):
        tokens = _tokens(text)
        if not tokens:
            continue
        line = Line(path, number, tokens, warnings)
        if len(" ".join(tokens)) > MAX_STATEMENT_CHARS:
            raise line.error(f"the statement is longer than {MAX_STATEMENT_CHARS} characters")
        yield line


# To HMCC a ';' that touches a number is junk and no comment, so `volume 9;up 2` has two operands.
_OPERAND_AFTER_JUNK = re.compile(
    r"\s*(v|volume|f|frequency|waveform|s|sfx)[\s,]+[^\s,;]+;[^\s,]*[\s,]+[-+$%]?[0-9][^\s,]*\s*"
)


def _tokens(text: str) -> list[str]:
    if not _OPERAND_AFTER_JUNK.fullmatch(text):
        text = text.partition(";")[0]
    if not text.isascii():  # as pasted from a web page: invisible marks and typeset minus signs
        visible = (c for c in text if unicodedata.category(c) != "Cf")
        text = re.sub("[\u2212\u2013]", "-", unicodedata.normalize("NFC", "".join(visible)))
    return text.replace(",", " ").split()


@dataclass(frozen=True)
class Definition:
    """A name line, the statements before `{`, and those between the braces."""

    title: Line
    header: list[Line]
    body: list[Line]

    @property
    def name(self) -> str:
        return self.title.tokens[0]


def read_definitions(path: Path, warnings: list[Problem]) -> Iterator[Definition]:
    return definitions_in(read_text(path, MAX_SOURCE_BYTES), path, warnings)


def definitions_in(source: str, path: Path, warnings: list[Problem]) -> Iterator[Definition]:
    lines = _lines(source, path, warnings)
    for title in lines:
        if title.is_brace("{") or title.is_brace("}"):
            raise title.error(f"'{title.tokens[0]}' where a name was expected")
        yield Definition(title, _until("{", title, lines), _until("}", title, lines))


def _until(brace: str, title: Line, lines: Iterator[Line]) -> list[Line]:
    found: list[Line] = []
    for line in lines:
        if line.is_brace(brace):
            return found
        if line.tokens in (["{"], ["}"]):
            break
        found.append(line)
    raise title.error(f"'{title.tokens[0]}' has no '{brace}'", "add it on a line of its own")
