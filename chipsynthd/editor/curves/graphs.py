"""Which curves a preset has, and their form for the page."""

from copy import deepcopy
from functools import partial
from typing import Any

from chipsynthd.editor.curves.atmlib import VolumeCurve
from chipsynthd.editor.curves.curve import Axis, Curve
from chipsynthd.editor.curves.lynx import LynxCurve
from chipsynthd.editor.curves.repeats import with_resets, without_resets
from chipsynthd.editor.curves.script import StairCurve
from chipsynthd.editor.curves.sequence import SequenceCurve
from chipsynthd.editor.spelling import Data
from chipsynthd.formats.bank.fields import preset_shape
from chipsynthd.formats.beeper.bm1.fields import DEFAULT_HIGH, DEFAULT_LOW
from chipsynthd.model.beeper import FULL_LEVEL
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.fields import FieldSet, Int, ListOf, Real, Shape, alternatives

# A beeper's sequences: the title, unit, step, least span and coarse step, and the first value.
_SEQUENCES = {
    "level": ("Volume", "%", 1, FULL_LEVEL, 10, FULL_LEVEL),
    "pitch": ("Pitch", "semitones", 0.05, 12, 1, 0),
    "parameter_high": ("Parameter high", "", 1, 255, 16, DEFAULT_HIGH),
    "parameter_low": ("Parameter low", "", 1, 255, 16, DEFAULT_LOW),
    "modulator": ("Modulator", "", 1, 255, 16, 0),
    "lfo": ("LFO", "", 0.05, 4, 1, 0),
}


def _range(shape: Shape) -> tuple[float, float]:
    first = alternatives(shape)[0]
    if isinstance(first, FieldSet):
        return _range(first.fields["start"].shape)
    if isinstance(first, ListOf):
        return _range(first.item)
    assert isinstance(first, Int | Real)
    return first.low, first.high


def curves_of(engine: str, data: Data) -> dict[str, Curve]:
    """By the key of each one's first value. Kits and samples have none."""
    read = partial(_read, engine)
    curves = read(without_resets(read, data))
    for key, curve in read(data).items():
        if last := curve.drift():
            curves[key].repeats_from = last.value
    return curves


def _read(engine: str, data: Data) -> dict[str, Curve]:
    if data.keys() & {"keys", "sample"}:
        return {}
    fields = preset_shape(engine).fields

    def axis(key: str, title: str, unit: str, *steps: float) -> Axis:
        return Axis(title, unit, *_range(fields[key].shape), *steps)

    if engine == "lynx":
        volume = LynxCurve(data, axis("volume", "Volume", "", 1, 127, 8), "fade")
        pitch = LynxCurve(data, axis("pitch", "Pitch", "cents", 5, 1200, 100), "glide")
        volume.remark_on("volume_step")
        pitch.remark_on("vibrato", "arpeggio", "frequency", "frequency_step", "sweep")
        return {"volume": volume, "pitch": pitch}
    if engine == "atmlib":
        level = VolumeCurve(data, axis("volume", "Volume", "", 1, 127, 8))
        key = "transposition"
        notes = StairCurve(data, axis(key, "Pitch", "semitones", 1, 12, 1), key)
        level.remark_on("tremolo", "note_cut")
        notes.remark_on("vibrato", "arpeggio", "pitch_slide", "glissando")
        return {"volume": level, key: notes}
    return {
        key: SequenceCurve(data, axis(key, title, unit, *steps), key, initial)
        for key, (title, unit, *steps, initial) in _SEQUENCES.items()
        if key in fields and (key == "level" or "drum" not in data)
    }


def graph_of(key: str, curve: Curve) -> dict[str, Any]:
    shown = ("tick", "value", "is_released", "slopes", "has_handle", "is_looped")
    return curve.axis._asdict() | {
        "key": key,
        "points": [{name: getattr(point, name) for name in shown} for point in curve.points],
        "loops": [loop._asdict() for loop in curve.loops],
        "held_ticks": curve.held_ticks,
        "repeats_from": curve.repeats_from,
        "remark": curve.remark,
    }


def draw(
    engine: str,
    data: Data,
    key: str,
    action: str,
    index: int | None = None,
    ticks: float = 0,
    value: float = 0,
    is_released: bool = False,
) -> None:
    """`ticks` is how much later a point that is moved comes, or where a new one goes."""
    read = partial(_read, engine)
    # A loop that was written to go on from its last value still does.
    as_drawn = {name for name, each in read(data).items() if not each.drift()}
    plain = without_resets(read, deepcopy(data))
    curve = read(plain)[key]
    point = None if index is None else curve.points[index]
    if action == "add":
        curve.add(round(ticks), curve.fitted(value), is_released)
    elif action == "loop":
        curve.loop(point)
    elif action == "move" and point:
        curve.move(point, round(ticks), value if value == point.value else curve.fitted(value))
    elif action == "remove" and point:
        curve.remove(point)
    else:
        raise ChipsynthError(f"a curve cannot {action!r}")
    result = with_resets(read, plain, as_drawn)
    data.clear()
    data.update(result)
