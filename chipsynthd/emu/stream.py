"""Turns level changes into band-limited samples.

A stream holds the differences between samples, so a steady level costs nothing. `core/analogue.py`
sums them in the voice's high-pass filter, whose leak keeps rounding from adding up.
"""

from chipsynthd.model.records import Array
from chipsynthd.model.stream import (
    FRACTION_BITS,
    FRAME,
    GROUP_FRAMES,
    MOMENTS,
    PHASE_BITS,
    PHASES,
    PIECE_FRAMES,
    ROW_FRAMES,
    ROW_ZEROS,
    SPAN_FRAMES,
    STREAM_FRAMES,
    StepFilter,
    Stream,
)
from chipsynthd.native.groups import load, spread, store
from chipsynthd.native.intrinsics import record_at, single
from chipsynthd.native.jit import inlined, kernel
from chipsynthd.native.vectors import power_summer, row_adder

_filter_at = record_at(StepFilter)
_add_rows = row_adder(ROW_FRAMES)
moments_of = power_summer(MOMENTS)

_BLEND_BITS = FRACTION_BITS - PHASE_BITS
_BLEND_MASK = (1 << _BLEND_BITS) - 1


@kernel
def clock_period(rate: int, clock_hz: float) -> int:
    """The length of one clock of a chip, as a difference of positions."""
    return int(rate * float(FRAME) / clock_hz + 0.5)


@inlined
def _add(stream: Stream, frame: int, table: Array[float], row: int, by: tuple[float, ...]) -> None:
    late = frame & (PIECE_FRAMES - 1)
    _add_rows(stream.changes, frame - late, table, row * ROW_FRAMES + ROW_ZEROS - late, by)
    stream.last_frame = frame


@kernel
def set_level(stream: Stream, position: int, level: float) -> None:
    """Step to `level` at `position`, which is never before the `begin` of the render."""
    change = level - stream.level
    if change != 0.0:
        late = change * (position & _BLEND_MASK) * (1.0 / (1 << _BLEND_BITS))
        phase = (position >> _BLEND_BITS) & (PHASES - 1)
        steps = _filter_at(stream.filter_address).steps
        _add(stream, position >> FRACTION_BITS, steps, phase, (change - late, late))
        stream.level = level


@inlined
def add_moments(stream: Stream, frame: int, m: tuple[float, ...], gain: float) -> None:
    """Add any number of steps in one frame at the price of four. The caller sets `stream.level`.

    `m[k]` is the sum of each step's height times the k-th power of its distance in frames from
    `frame + MOMENT_CENTRE`. A step may lie up to 1.2 frames after `frame`.
    """
    g = single(gain)
    scaled = (m[0] * g, m[1] * g, m[2] * g, m[3] * g, m[4] * g, m[5] * g, m[6] * g, m[7] * g)
    _add(stream, frame, _filter_at(stream.filter_address).moments, 0, scaled)


@kernel
def span_rise(stream: Stream) -> float:
    """How far the level has moved since the span began."""
    rise = 0.0
    for frame in range(STREAM_FRAMES):
        rise += stream.changes[frame]
    return rise


@kernel
def next_span(stream: Stream) -> None:
    """Move position 0 on by one span."""
    for at in range(0, STREAM_FRAMES - SPAN_FRAMES, GROUP_FRAMES):
        store(stream.changes, at, load(stream.changes, at + SPAN_FRAMES))
    for at in range(STREAM_FRAMES - SPAN_FRAMES, STREAM_FRAMES, GROUP_FRAMES):
        store(stream.changes, at, spread(0.0))
    stream.last_frame = max(stream.last_frame - SPAN_FRAMES, 0)


@kernel
def clear(stream: Stream) -> None:
    for at in range(0, STREAM_FRAMES, GROUP_FRAMES):
        store(stream.changes, at, spread(0.0))
    stream.last_frame, stream.level = 0, 0.0
