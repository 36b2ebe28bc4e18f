"""A Pytha preset: a waveform with its modulator, or a click drum."""

from chipsynthd.formats.beeper.sound import Track, click_of, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model import pytha
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Sound

_WAVEFORMS = list(pytha.WAVEFORMS)


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        return drum_sound(values, pytha.TIMING, click_of(values["drum"]))
    tracks = {
        pytha.WAVEFORM: Track(values["waveform"], _WAVEFORMS.index("rectangle"), _WAVEFORMS.index),
        pytha.MODULATOR: Track(values["modulator"], 0),
        pytha.LFO: Track(values["lfo"], 0),
        pytha.NOISE: Track(values["noise"], 0),
    }
    return tone_sound(values, pytha.TIMING, tracks)
