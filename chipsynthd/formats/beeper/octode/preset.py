"""An Octode preset: a square wave, or one of three click drums."""

from pathlib import Path

from chipsynthd.formats.beeper import preset
from chipsynthd.formats.yaml import Values
from chipsynthd.model.beeper import Drum, Routine
from chipsynthd.model.errors import Problem
from chipsynthd.model.fields import Field, FieldSet, Int
from chipsynthd.model.octode import DRUM_DIVIDERS, DRUM_STEPS, TIMING
from chipsynthd.model.setup import Sound

_DRUM = FieldSet(
    preset.DRUM_TYPE,
    Field("divider", Int(0, 0xFFFF), "In place of the type's own: $0001, $0005 or $35D1."),
    Field("volume", preset.BYTES, "The threshold below which it is high. 128 is loudest."),
    Field("steps", preset.DRUM_STEPS, "Its length: 56 steps a millisecond.", default=DRUM_STEPS),
    name="Octode drum",
    shorthand="type",
)
PRESET_FIELDS = preset.preset_fields(TIMING, _DRUM)


def compile_preset(values: Values, folder: Path, warnings: list[Problem]) -> Sound:
    drum = values["drum"]
    if drum is None:
        return preset.tone_sound(values, TIMING, {})
    usual = DRUM_DIVIDERS[Drum[drum["type"].upper()]]
    divider = usual if drum["divider"] is None else drum["divider"]
    return preset.drum_sound(
        values, TIMING, preset.Click(Routine.ROTATE, DRUM_STEPS, divider=divider)
    )
