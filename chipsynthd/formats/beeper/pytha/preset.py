"""A Pytha preset: a waveform with its modulator, or a click drum."""

from collections.abc import Iterator

from chipsynthd.formats.beeper import losses
from chipsynthd.formats.beeper.sound import Track, click_of, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model import pytha
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Sound

KICK_PITCH_SHIFT = 9  # from a song's pitch to a divider

_WAVEFORMS = list(pytha.WAVEFORMS)
_HIGHEST_KICK_PITCH = 127


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        click = click_of(values["drum"])
        is_exact = kick_pitch(click.divider) << KICK_PITCH_SHIFT == click.divider
        own = [] if is_exact else ["the exact pitch that it starts from"]
        return losses.with_drum_losses(drum_sound(values, pytha.TIMING, click), *own)
    tracks = {
        pytha.WAVEFORM: Track(values["waveform"], _WAVEFORMS.index("rectangle"), _WAVEFORMS.index),
        pytha.MODULATOR: Track(values["modulator"], 0),
        pytha.LFO: Track(values["lfo"], 0),
        pytha.NOISE: Track(values["noise"], 0),
    }
    sound = tone_sound(values, pytha.TIMING, tracks)
    return losses.with_tone_losses(sound, pytha.TIMING, *_own_losses(sound))


def kick_pitch(divider: int) -> int:
    """The nearest that a song can have."""
    return min(round(divider / (1 << KICK_PITCH_SHIFT)), _HIGHEST_KICK_PITCH)


def _own_losses(sound: Sound) -> Iterator[str]:
    yield from losses.fine_pitch_losses(sound)
    speeds = set(losses.course_of(sound, pytha.LFO).values) - {0}
    is_own_speed = speeds - {1} or (speeds and sound.tick_hz != pytha.TIMING.tick_hz)
    if is_own_speed or losses.course_of(sound, pytha.MODULATOR).strides:
        yield "its smooth changes of tone, which go in steps"
