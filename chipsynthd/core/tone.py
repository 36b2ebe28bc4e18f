"""The filter behind the brightness and resonance knobs. It comes after the chip.

It is a second-order shelf whose corner follows the note, so that a knob does the same all over the
keyboard. With both knobs at 64 it passes everything, and it does not run until one has moved.
"""

import math

from chipsynthd.core.analogue import VANISHING
from chipsynthd.model.core import ToneFilter, ToneShape
from chipsynthd.model.records import Array
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.native.intrinsics import copy_record, double
from chipsynthd.native.jit import indexes, kernel

_FLAT = math.sqrt(2.0)  # the damping that makes no peak
_OPEN_OCTAVES = 3.0  # from the note up to the corner, at a brightness of 64 or more
_CLOSING_OCTAVES = 2.5
_LOWEST_HZ, _HIGHEST_HZ = 120.0, 9000.0
_BRIGHTEST_GAIN = 3.0
_RESONANCE_OCTAVES = 2.5  # of the damping, which makes a peak of 15 dB


@kernel
def _design(shape: ToneShape, hz: float, brightness: float, resonance: float, rate: int) -> None:
    corner_hz = hz * math.pow(2.0, _OPEN_OCTAVES + _CLOSING_OCTAVES * min(brightness, 0.0))
    shape.corner = math.tan(math.pi * max(_LOWEST_HZ, min(corner_hz, _HIGHEST_HZ)) / rate)
    shape.damping = _FLAT * math.pow(2.0, -_RESONANCE_OCTAVES * resonance)
    shape.high_gain = 1.0 + (_BRIGHTEST_GAIN - 1.0) * brightness
    if brightness < 0.0:
        shape.high_gain = math.pow(1.0 + brightness, 3.0)
    shape.band_gain = _FLAT * math.sqrt(shape.high_gain)


@kernel
def set_tone(
    tone: ToneFilter, hz: float, brightness: float, resonance: float, rate: int, glides: bool
) -> None:
    """The two knobs go from -1 to 1."""
    if not (tone.is_on or brightness or resonance):
        return
    _design(tone.target, hz, brightness, resonance, rate)
    if not glides:
        copy_record(tone.shape, tone.target)
    elif not tone.is_on:
        _design(tone.shape, hz, 0.0, 0.0, rate)
    tone.is_on = 1


@kernel
def run_tone(tone: ToneFilter, signal: Array[float], begin: int, end: int, glide: float) -> None:
    """The integrators are trapezoidal, which keeps it stable while it glides."""
    shape, target, band, low = tone.shape, tone.target, tone.band, tone.low
    corner, damping = shape.corner, shape.damping
    band_gain, high_gain = shape.band_gain, shape.high_gain
    for frame in indexes(begin, end):
        corner += (target.corner - corner) * glide
        damping += (target.damping - damping) * glide
        band_gain += (target.band_gain - band_gain) * glide
        high_gain += (target.high_gain - high_gain) * glide
        scale = 1.0 / (1.0 + corner * (corner + damping))
        high_out = (double(signal[frame]) - (corner + damping) * band - low) * scale
        band_out = corner * high_out + band
        low_out = corner * band_out + low
        band, low = 2.0 * band_out - band, 2.0 * low_out - low
        signal[frame] = low_out + band_gain * band_out + high_gain * high_out
    if end == SPAN_FRAMES:  # denormal numbers are slow
        band, low = band * (abs(band) > VANISHING), low * (abs(low) > VANISHING)
        band_gain *= band_gain > VANISHING
        high_gain *= high_gain > VANISHING
    tone.band, tone.low, shape.corner, shape.damping = band, low, corner, damping
    shape.band_gain, shape.high_gain = band_gain, high_gain
