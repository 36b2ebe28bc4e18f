"""The layout of one band-limited signal, and the filter that all of them share.

Time in a stream is a *position*: output frames since the start of the current span, with 32
bits of fraction. Spans are SPAN_FRAMES long and lie on a fixed grid of absolute frame numbers,
so nothing depends on where a caller's blocks begin.
"""

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.records import F32, F64, I64, Array, Record, array

Samples = NDArray[np.float32]  # sound in plain Python: stereo, shaped (frames, 2)
FRAME_BYTES = 8  # of the output: left and right, as float32

FRACTION_BITS = 32
FRAME = 1 << FRACTION_BITS

SPAN_FRAMES = 128
# How far past the end of what it was asked for an engine may write: one Octode pass at 192 kHz.
AHEAD_FRAMES = 64

TAPS = 32
DELAY_FRAMES = TAPS // 2 - 1
PHASE_BITS = 8
PHASES = 1 << PHASE_BITS

# Dense chips sum the steps of a frame as moments of their positions, about this centre.
MOMENTS = 8
MOMENT_CENTRE = 0.6


class StepFilter(Record):
    steps: Array[F32] = array((PHASES + 1) * TAPS)  # a unit step, for each fraction of a frame
    moments: Array[F32] = array(MOMENTS * TAPS)  # the same step as a polynomial in that fraction


class Stream(Record):
    samples: Array[F32] = array(SPAN_FRAMES + AHEAD_FRAMES + TAPS + 8)
    filled: I64  # samples from here on are not written yet, and stand at `level`
    level: F64
    filter_address: I64


class Frame(Record):
    left: F32
    right: F32
