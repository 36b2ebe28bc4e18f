"""The analogue side of a voice: a first-order high-pass, and a first-order low-pass if any.

DC is removed from each voice before its gain, so a fader moves no offset and a voice that has
ended is exactly silent.
"""

import math

from chipsynthd.model.core import FilterMemory, Filters
from chipsynthd.model.rack import RackSettings
from chipsynthd.model.records import Array
from chipsynthd.model.stream import GROUP_FRAMES, SPAN_FRAMES
from chipsynthd.native.groups import groups, last_of, load, running_sum, spread, store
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
        filters.weights[frame] = 1 / filters.decays[frame]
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
    changes: Array[float],
    target: Array[float],
    begin: int,
    end: int,
) -> None:
    """The high-pass is a leaky sum of the changes. With the leak factored out over a span, it is a
    running sum. A group that a block has cut short is done again.
    """
    total = whole_total = memory.total
    for at in groups(begin, end):
        sums = running_sum(load(changes, at) * load(filters.weights, at))
        store(target, at, (spread(total) + sums) * load(filters.decays, at))
        whole_total, total = total, total + last_of(sums)
    memory.total = whole_total if end % GROUP_FRAMES else total
    if filters.lowpass_pole:
        _lowpass(filters, memory, target, begin, end)
    memory.last = target[end - 1]
    if end == SPAN_FRAMES:
        memory.total = memory.at_span_start = total * filters.decays[end] * (abs(total) > VANISHING)
        memory.lowpass_out *= abs(memory.lowpass_out) > VANISHING
