"""A Pytha preset: a waveform with its modulator, or a click drum."""

from pathlib import Path

from chipsynthd.formats.beeper import preset
from chipsynthd.formats.beeper.preset import Track
from chipsynthd.formats.yaml import Values
from chipsynthd.model import pytha
from chipsynthd.model.errors import Problem
from chipsynthd.model.fields import Bool, Choice, Field, OneOf, Real
from chipsynthd.model.setup import Sound

_WAVEFORMS = list(pytha.WAVEFORMS)
_WAVEFORM_STEP = OneOf(Choice(*_WAVEFORMS), preset.HOLD, name="Pytha waveform step")
_NOISE_STEP = OneOf(Bool(), preset.HOLD, name="Pytha noise step")

PRESET_FIELDS = preset.preset_fields(
    pytha.TIMING,
    preset.CLICK_DRUM,
    Field("waveform", preset.sequence_of("Pytha waveform", _WAVEFORM_STEP), "Else a rectangle."),
    Field("modulator", preset.BYTES, "The offset that bends the wave. At 0 a rectangle is square."),
    Field(
        "lfo",
        preset.numbers("Pytha LFO", Real(-64, 64)),
        "What the modulator gains each tick. The original has 0 and 1.",
    ),
    Field("noise", preset.sequence_of("Pytha noise", _NOISE_STEP), "Noise mode."),
)


def compile_preset(values: Values, folder: Path, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        return preset.drum_sound(values, pytha.TIMING, preset.click_of(values["drum"]))
    tracks = {
        pytha.WAVEFORM: Track(values["waveform"], _WAVEFORMS.index("rectangle"), _WAVEFORMS.index),
        pytha.MODULATOR: Track(values["modulator"], 0),
        pytha.LFO: Track(values["lfo"], 0),
        pytha.NOISE: Track(values["noise"], 0),
    }
    return preset.tone_sound(values, pytha.TIMING, tracks)
