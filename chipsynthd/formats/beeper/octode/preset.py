"""An Octode preset: a square wave, or one of three click drums."""

from chipsynthd.formats.beeper.sound import Click, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model.beeper import Drum, Routine
from chipsynthd.model.errors import Problem
from chipsynthd.model.octode import DRUM_DIVIDERS, DRUM_STEPS, TIMING
from chipsynthd.model.setup import Sound


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    drum = values["drum"]
    if drum is None:
        return tone_sound(values, TIMING, {})
    usual = DRUM_DIVIDERS[Drum[drum["type"].upper()]]
    divider = usual if drum["divider"] is None else drum["divider"]
    return drum_sound(values, TIMING, Click(Routine.ROTATE, DRUM_STEPS, divider=divider))
