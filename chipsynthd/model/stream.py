"""The layout of one band-limited signal, and the filter that all of them share.

Time in a stream is a *position*: output frames since the start of the current span, with 32
bits of fraction. Spans are SPAN_FRAMES long and lie on a fixed grid of absolute frame numbers,
so nothing depends on where a caller's blocks begin.
"""

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.records import F32, F64, I64, Array, Record, array, padded

Samples = NDArray[np.float32]  # sound in plain Python: stereo, shaped (frames, 2)
FRAME_BYTES = 8  # of the output: left and right, as float32

FRACTION_BITS = 32
FRAME = 1 << FRACTION_BITS

SPAN_FRAMES = 128
GROUP_FRAMES = 16  # a span is filtered and mixed so many at a time
# How far past the end of what it was asked for an engine may write: one Octode pass at 192 kHz.
AHEAD_FRAMES = 64

TAPS = 32
DELAY_FRAMES = TAPS // 2 - 1
# Steps are added in pieces on a fixed grid. A processor can read back what it has just written at
# once only if it reads the same piece.
PIECE_FRAMES = 8
# A step changes TAPS + 1 samples. The zeros in front of them let it start anywhere in a piece.
ROW_FRAMES = TAPS + PIECE_FRAMES
ROW_ZEROS = PIECE_FRAMES - 1
PHASE_BITS = 8
PHASES = 1 << PHASE_BITS

# Dense chips sum the steps of a frame as moments of their positions, about this centre.
MOMENTS = 8
MOMENT_CENTRE = 0.6

STREAM_FRAMES = padded(SPAN_FRAMES + AHEAD_FRAMES + ROW_FRAMES, GROUP_FRAMES)


class StepFilter(Record):
    """Rows of differences between samples. Zeros follow the last row too."""

    steps: Array[F32] = array((PHASES + 2) * ROW_FRAMES)  # a step at each fraction of a frame
    moments: Array[F32] = array((MOMENTS + 1) * ROW_FRAMES)  # the same, as a polynomial in it


class Stream(Record, aligned=True):
    changes: Array[F32] = array(STREAM_FRAMES)  # each sample less the one before
    last_frame: I64  # of the latest step
    level: F64  # after it
    filter_address: I64


class Frame(Record):
    left: F32
    right: F32
