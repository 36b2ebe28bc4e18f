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
    Field(
        "waveform",
        sequence_of("Pytha waveform", _WAVEFORM_STEP),
        "Chooses the waveform. If you leave it out, it is a rectangle.",
    ),
    Field(
        "modulator",
        BYTES,
        "Bends the shape of the wave. A rectangle is a square at 0, and narrows to nothing at 128.",
    ),
    Field(
        "lfo",
        numbers("Pytha LFO", Real(-64, 64)),
        "Adds this much to `modulator` on every tick, so that the tone keeps moving. The original"
        " can add only 0 or 1.",
    ),
    Field(
        "noise",
        sequence_of("Pytha noise", _NOISE_STEP),
        "If true, the wave is scrambled into noise.",
    ),
)
