"""The layout of one band-limited signal, and the filter that all of them share.

Time in a stream is a *position*: output frames since the start of the current span, with 32
bits of fraction. Spans are SPAN_FRAMES long and lie on a fixed grid of absolute frame numbers,
so nothing depends on where a caller's blocks begin.
"""

from chipsynthd.model.layout import F32, F64, I64, record

FRACTION_BITS = 32
FRAME = 1 << FRACTION_BITS

SPAN_FRAMES = 128
# How far past the end of what it was asked for a source may write: one Octode pass at 192 kHz.
AHEAD_FRAMES = 64

TAPS = 32
DELAY_FRAMES = TAPS // 2 - 1
PHASE_BITS = 8
PHASES = 1 << PHASE_BITS

# Dense sources sum the steps of a frame as moments of their positions, about this centre.
MOMENTS = 8
MOMENT_CENTRE = 0.6

FILTER = record(
    steps=(F32, (PHASES + 1) * TAPS),  # a unit step, for each fraction of a frame
    moments=(F32, MOMENTS * TAPS),  # the same step as a polynomial in that fraction
)

STREAM = record(
    samples=(F32, SPAN_FRAMES + AHEAD_FRAMES + TAPS + 8),
    filled=I64,  # samples from here on are not written yet, and stand at `level`
    level=F64,
    filter_address=I64,
)
