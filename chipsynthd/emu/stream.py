"""Turns level changes into band-limited samples.

Each change adds a filtered step to the TAPS samples that it touches; later samples are simply the
new level. Nothing is integrated, so nothing drifts, and a steady level costs one fill.
"""

from chipsynthd.model.stream import (
    FRACTION_BITS,
    FRAME,
    MOMENTS,
    PHASE_BITS,
    PHASES,
    SPAN_FRAMES,
    TAPS,
    StepFilter,
    Stream,
)
from chipsynthd.native.intrinsics import record_at, single
from chipsynthd.native.jit import indexes, kernel
from chipsynthd.native.vectors import power_summer, row_adder

_filter_at = record_at(StepFilter)
_add_rows = row_adder(TAPS)
moments_of = power_summer(MOMENTS)

_BLEND_BITS = FRACTION_BITS - PHASE_BITS
_BLEND_MASK = (1 << _BLEND_BITS) - 1


@kernel
def clock_period(rate: int, clock_hz: float) -> int:
    """The length of one clock of a chip, as a difference of positions."""
    return int(rate * float(FRAME) / clock_hz + 0.5)


@kernel
def fill(stream: Stream, end: int) -> None:
    """Make the samples before frame `end` valid."""
    level = single(stream.level)
    samples = stream.samples
    for index in indexes(stream.filled, end):
        samples[index] = level
    stream.filled = max(stream.filled, end)


@kernel
def set_level(stream: Stream, position: int, level: float) -> None:
    """Step to `level` at `position`, which is never before the `begin` of the render."""
    change = level - stream.level
    if change != 0.0:
        frame = position >> FRACTION_BITS
        fill(stream, frame + TAPS)
        late = change * (position & _BLEND_MASK) * (1.0 / (1 << _BLEND_BITS))
        phase = (position >> _BLEND_BITS) & (PHASES - 1)
        steps = _filter_at(stream.filter_address).steps
        _add_rows(stream.samples, frame, steps, phase, (change - late, late))
        stream.level = level


@kernel
def add_moments(stream: Stream, frame: int, moments: tuple[float, ...]) -> None:
    """Add any number of steps in one frame at the price of four.

    `moments[k]` is the sum of each step's height times the k-th power of its distance in frames
    from `frame + MOMENT_CENTRE`. A step may lie up to 1.2 frames after `frame`.
    """
    fill(stream, frame + TAPS)
    _add_rows(stream.samples, frame, _filter_at(stream.filter_address).moments, 0, moments)
    stream.level += moments[0]


@kernel
def next_span(stream: Stream) -> None:
    """Move position 0 on by one span."""
    samples, ahead = stream.samples, stream.samples[SPAN_FRAMES:]
    left = max(stream.filled - SPAN_FRAMES, 0)
    for index in indexes(0, left):
        samples[index] = ahead[index]
    stream.filled = left


@kernel
def clear(stream: Stream, frame: int) -> None:
    """Forget everything: from `frame` on the stream is 0."""
    stream.filled = frame
    stream.level = 0.0
