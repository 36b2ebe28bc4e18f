"""The keys of a Pytha preset."""

from chipsynthd.formats.beeper.fields import (
    BYTES,
    CLICK_DRUM,
    HOLD,
    numbers,
    preset_fields,
    sequence_of,
)
from chipsynthd.model import pytha
from chipsynthd.model.fields import Bool, Choice, Field, OneOf, Real

_WAVEFORM_STEP = OneOf(Choice(*pytha.WAVEFORMS), HOLD, name="Pytha waveform step")
_NOISE_STEP = OneOf(Bool(), HOLD, name="Pytha noise step")

PRESET_FIELDS = preset_fields(
    pytha.TIMING,
    CLICK_DRUM,
    Field("waveform", sequence_of("Pytha waveform", _WAVEFORM_STEP), "Else a rectangle."),
    Field("modulator", BYTES, "The offset that bends the wave. At 0 a rectangle is square."),
    Field(
        "lfo",
        numbers("Pytha LFO", Real(-64, 64)),
        "What the modulator gains each tick. The original has 0 and 1.",
    ),
    Field("noise", sequence_of("Pytha noise", _NOISE_STEP), "Noise mode."),
)
