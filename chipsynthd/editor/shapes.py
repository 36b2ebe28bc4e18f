"""The description of the fields as JSON, from which the page makes its controls."""

from typing import Any

from chipsynthd.formats.bank.fields import COMMON_FIELDS, KIT, NAME, preset_shape
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    FieldSet,
    Int,
    ListOf,
    MapOf,
    Note,
    Real,
    Shape,
    Text,
    alternatives,
)
from chipsynthd.model.knobs import SOUND_KNOBS
from chipsynthd.model.midi import CENTRE

_MIDDLE_C = 60
# What a field starts as when it is added, where its default and its range suggest nothing of use.
_STARTS: dict[str, Any] = {
    "cents": 20,
    "depth": 2,
    "divider": 0x1000,
    "fade": 0,
    "hold": 8,
    "length": 60,
    "level": {"start": [100]},
    "loop": 2,
    "max_release_seconds": 2,
    "notes": [4, 7],
    "parameter_high": {"start": [0x80]},
    "parameter_low": {"start": [0x70]},
    "patch": ["saw_wave"],
    "period_bits": 16,
    "priority": 100,
    "slots": {"1": "nop"},
    "step": -1,
    "ticks": 8,
    "tuning": "auto",
    "volume": 64,
    "wait": 8,
    **dict.fromkeys(SOUND_KNOBS, CENTRE),
}


def described() -> dict[str, Any]:
    """`shapes` lists each shape's alternatives. All else refers to a shape by its place there."""
    table = _Table()
    presets = {engine: table.place_of(preset_shape(engine)) for engine in ENGINES}
    kit = table.place_of(KIT)
    common = [field.name for field in COMMON_FIELDS]
    return {"shapes": table.shapes, "presets": presets, "kit": kit, "common": common}


class _Table:
    def __init__(self) -> None:
        self.shapes: list[list[dict[str, Any]]] = []
        self._places: dict[tuple[int, ...], int] = {}

    def place_of(self, shape: Shape) -> int:
        options = alternatives(shape)
        key = tuple(map(id, options))
        if key not in self._places:
            place = self._places[key] = len(self.shapes)
            self.shapes.append([])
            self.shapes[place] = [self._option(o) | {"start": start_of(o)} for o in options]
        return self._places[key]

    def _option(self, shape: Shape) -> dict[str, Any]:
        kind = {"kind": "name" if shape is NAME else type(shape).__name__.lower()}
        match shape:
            case Int(low, high) | Real(low, high) | Note(low, high):
                return kind | {"low": low, "high": high}
            case Choice():
                return kind | {"words": shape.words}
            case ListOf(item, low, high):
                return kind | {"item": self.place_of(item), "low": low, "high": high}
            case MapOf(key, value):
                return kind | {"key": self.place_of(key), "item": self.place_of(value)}
            case FieldSet():
                fields = list(map(self._field, shape.fields.values()))
                return kind | {"fields": fields, "rivals": shape.exclusive}
        return kind

    def _field(self, field: Field) -> dict[str, Any]:
        return {
            "name": field.name,
            "doc": field.doc,
            "shape": self.place_of(field.shape),
            "default": field.default,
            "required": field.required,
            "start": _start_of_field(field),
        }


def _start_of_field(field: Field) -> Any:
    if field.default not in (None, [], {}):
        return field.default
    options, wish = alternatives(field.shape), _STARTS.get(field.name)
    if wish is not None and any(_suits(wish, option) for option in options):
        return wish
    chosen = next((option for option in options if isinstance(option, FieldSet)), options[0])
    return start_of(chosen)


def _suits(value: Any, shape: Shape) -> bool:
    if isinstance(value, int):
        return isinstance(shape, Int | Real)
    return isinstance(shape, {str: Choice, list: ListOf, dict: FieldSet | MapOf}[type(value)])


def start_of(shape: Shape) -> Any:
    """A value that does little harm, for one that is added."""
    match shape:
        case Int(low, high) | Real(low, high):
            return min(max(0, low), high)
        case Note(low, high):
            return min(max(_MIDDLE_C, low), high)
        case Bool():
            return True
        case Choice():
            return shape.words[0]
        case Text():
            return ""
        case ListOf(item, least):
            options = alternatives(item)
            return [start_of(next(filter(_is_step, options), options[0]))] * max(least, 1)
        case FieldSet():
            wanted = (*shape.required, shape.shorthand, "wait")
            return {n: _start_of_field(f) for n, f in shape.fields.items() if n in wanted}
    return {}


def _is_step(shape: Shape) -> bool:
    return isinstance(shape, FieldSet) and "wait" in shape.fields
