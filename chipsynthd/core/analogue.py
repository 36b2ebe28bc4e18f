"""The analogue side of a voice: a first-order low-pass, if any, and a first-order high-pass.

DC is removed from each voice before its gain, so a fader moves no offset and a voice that has
ended is exactly silent.
"""

import math

from chipsynthd.model.core import FilterMemory, Filters
from chipsynthd.model.rack import RackSettings
from chipsynthd.model.records import Array
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.native.intrinsics import double
from chipsynthd.native.jit import indexes, kernel

VANISHING = 1e-20  # far enough above the denormal numbers, which are slow
_LOWPASS_MATCH = 1.9  # radians a frame at which the digital filter equals the analogue one


@kernel
def design_filters(filters: Filters, settings: RackSettings, rate: int) -> None:
    """The low-pass has the analogue pole, and a zero that makes up for sampling."""
    pole = math.exp(-2 * math.pi * settings.highpass_hz / rate)
    filters.decays[0] = 1.0
    for frame in range(SPAN_FRAMES):
        filters.decays[frame + 1] = filters.decays[frame] * pole
        filters.weights[frame] = (1 - pole) / filters.decays[frame + 1]
    filters.lowpass_pole = filters.lowpass_zero = 0.0
    if settings.lowpass_hz:
        corner = 2 * math.pi * settings.lowpass_hz / rate
        pole, cosine = math.exp(-corner), math.cos(_LOWPASS_MATCH)
        wanted = corner * corner / (corner * corner + _LOWPASS_MATCH * _LOWPASS_MATCH)
        plain = (1 - pole) * (1 - pole) / (1 + pole * pole - 2 * pole * cosine)
        product = (1 - wanted / plain) / (2 - 2 * cosine)
        filters.lowpass_pole = pole
        filters.lowpass_zero = 0.5 - math.sqrt(max(0.25 - product, 0.0))


@kernel
def _lowpass(
    filters: Filters, memory: FilterMemory, samples: Array[float], begin: int, end: int
) -> None:
    pole, zero = filters.lowpass_pole, filters.lowpass_zero
    before, out = memory.lowpass_in, memory.lowpass_out
    for frame in indexes(begin, end):
        sample = double(samples[frame])
        out = pole * out + (1 - pole) * (sample + zero * (before - sample))
        samples[frame], before = out, sample
    memory.lowpass_in, memory.lowpass_out = before, out


@kernel
def run_filters(
    filters: Filters,
    memory: FilterMemory,
    samples: Array[float],
    target: Array[float],
    begin: int,
    end: int,
) -> None:
    """The DC is a leaky average. With the leak factored out over a span it is a running sum, in
    which each sample waits for one addition and not for a multiplication as well.
    """
    if filters.lowpass_pole:
        _lowpass(filters, memory, samples, begin, end)
    total, weights, decays = memory.total, filters.weights, filters.decays
    for frame in indexes(begin, end):
        sample = samples[frame]
        target[frame] = sample - total * decays[frame]
        total += sample * weights[frame]
    memory.total, memory.last = total, target[end - 1]
    if end == SPAN_FRAMES:
        memory.total = memory.offset = total * decays[end] * (abs(total) > VANISHING)
        memory.lowpass_out *= abs(memory.lowpass_out) > VANISHING
