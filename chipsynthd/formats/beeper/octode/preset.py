"""An Octode preset: a square wave, or one of three click drums."""

from chipsynthd.formats.beeper import losses
from chipsynthd.formats.beeper.sound import Click, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model.beeper import Drum, Routine
from chipsynthd.model.errors import Problem
from chipsynthd.model.octode import DRUM_DIVIDERS, DRUM_STEPS, TIMING
from chipsynthd.model.setup import Sound


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    drum = values["drum"]
    if drum is None:
        sound = tone_sound(values, TIMING, {})
        return losses.with_tone_losses(sound, TIMING, *losses.fine_pitch_losses(sound))
    usual = DRUM_DIVIDERS[Drum[drum["type"].upper()]]
    divider = usual if drum["divider"] is None else drum["divider"]
    sound = drum_sound(values, TIMING, Click(Routine.ROTATE, DRUM_STEPS, divider=divider))
    own = [] if divider == usual else ["its own character, since the three drums are fixed"]
    return losses.with_drum_losses(sound, *own, is_any_length=True)
