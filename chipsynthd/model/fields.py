"""The one description of fields, from which validation, JSON Schemas and the reference come.

    STEP: Shape = OneOf(
        Choice("stop"),                                        # - stop
        FieldSet(Field("wait", Int(1, 255), "Ticks to wait.", required=True)),  # - wait: 4
        FieldSet(                                              # - {loop: forever, steps: [...]}
            Field("loop", OneOf(Int(1, 255), Choice("forever")), "Passes.", required=True),
            Field("steps", ListOf(Lazy(lambda: STEP)), "What is repeated.", required=True),
        ),
        name="Example step",
    )
    VIBRATO = FieldSet(
        Field("cents", Real(0, 1200), "Depth.", required=True),
        Field("ticks", Int(2, 255), "Length of a cycle.", default=12),
        shorthand="cents",                                     # `vibrato: 20` is {cents: 20}
    )
    PRESET = FieldSet(
        Field("taps", ListOf(Int(0, 11)), "Feedback taps.", default=[0]),
        Field("vibrato", VIBRATO, "Pitch wobble."),            # None when left out
        Field("script", ListOf(STEP), "Runs at note-on.", default=[]),
    )

    values = parse_yaml("vibrato: 20", PRESET)                 # from chipsynthd.formats.yaml
    values["vibrato"]["ticks"]                                 # 12
    raise values.error("taps", "these never repeat", "add tap 0")      # names file and line
    warnings.append(values["script"].problem(2, "the volume wraps here"))

A field set or a map reads as `Values` (a dict) and a list as `Items` (a list). Both know the file
and line of each entry, inherited ones too. Every field of a set is present in its `Values`,
and `values.given` holds the names that were written. Scalars are plain int, float, bool and str.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

MAX_TEXT_LENGTH = 1000


@dataclass(frozen=True)
class Int:
    """A whole number: decimal (`010` is ten), `$1F` or `0x1F`, `%101` or `0b101`."""

    low: int
    high: int


@dataclass(frozen=True)
class Real:
    """A finite number, read as a float."""

    low: float
    high: float


@dataclass(frozen=True)
class Bool:
    """true, yes or on; false, no or off."""


@dataclass(frozen=True)
class Text:
    """Any scalar, as it was typed. `pattern` must match all of it, and `what` says so in words."""

    max_length: int = MAX_TEXT_LENGTH
    pattern: str | None = None
    what: str = "text"


@dataclass(frozen=True)
class Note:
    """A MIDI note number or a name such as C4 (60), F#2, Bb-1. Read as the number."""

    low: int = 0
    high: int = 127


class Choice:
    """One of some words, in any letter case. Read as the word is spelled here."""

    def __init__(self, *words: str) -> None:
        self.words = words
        self.by_lower_case = {word.lower(): word for word in words}


@dataclass(frozen=True, eq=False)
class ListOf:
    """A list. With `single`, a lone item may stand for a list of one."""

    item: "Shape"
    min_length: int = 0
    max_length: int | None = None
    single: bool = False


@dataclass(frozen=True, eq=False)
class MapOf:
    """A mapping whose keys the user chooses. `key` is a scalar shape, or a `OneOf` of them."""

    key: "Shape"
    value: "Shape"
    max_length: int | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """One key of a field set, named in lower case.

    A scalar default is handed over as it stands. A list or dict default is read as if the user
    had written it, so `default={}` gives a field set with all its own defaults.
    """

    name: str
    shape: "Shape"
    doc: str
    default: Any = None
    required: bool = False


class FieldSet:
    """A mapping with known keys.

    `name` titles its section in the reference, and must be unique among all engines.
    `shorthand` names the field that a bare scalar or list stands for. Of the fields in each
    `exclusive` group, at most one may be written.
    """

    def __init__(
        self,
        *fields: Field,
        name: str | None = None,
        doc: str = "",
        shorthand: str | None = None,
        exclusive: Sequence[Sequence[str]] = (),
    ) -> None:
        self.fields = {field.name: field for field in fields}
        if len(self.fields) != len(fields):
            raise ValueError(f"a field is described twice among {[f.name for f in fields]}")
        self.required = frozenset(field.name for field in fields if field.required)
        self.name = name
        self.doc = doc
        self.shorthand = shorthand
        self.exclusive = tuple(tuple(group) for group in exclusive)


class OneOf:
    """Alternatives, told apart by what is written: a scalar, a list or a mapping.

    Among scalars the first that accepts the value wins. Among field sets it is the one that
    knows most of the written keys; `values.shape` says which.
    """

    def __init__(self, *options: "Shape", name: str | None = None, doc: str = "") -> None:
        self.options = options
        self.name = name
        self.doc = doc


@dataclass(frozen=True, eq=False)
class Lazy:
    """A shape that is defined later, for descriptions that contain themselves."""

    get: Callable[[], "Shape"]


@dataclass(frozen=True)
class Raw:
    """Left as a YAML node, to be validated once it is known what it should be."""


ScalarShape = Int | Real | Bool | Text | Note | Choice
Shape = ScalarShape | ListOf | MapOf | FieldSet | OneOf | Lazy | Raw


def alternatives(shape: Shape) -> list[Shape]:
    """The plain shapes behind any `Lazy` and `OneOf`."""
    if isinstance(shape, Lazy):
        return alternatives(shape.get())
    if isinstance(shape, OneOf):
        return [plain for option in shape.options for plain in alternatives(option)]
    return [shape]
