"""Plays a MIDI file through the core, to learn what it makes of every note."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Load
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.score import Cue, pack_score
from chipsynthd.model.errors import CodeError
from chipsynthd.model.events import EventKind
from chipsynthd.model.setup import Setup
from chipsynthd.model.transcript import Mark

RATE = 24_000  # low, for speed, and a whole number of frames for each of the usual ticks
MOST_MARKS_A_SECOND = 100_000


def marks_of(
    score: MidiScore, setup: Setup, seconds: float, is_sketch: bool
) -> Iterator[NDArray[np.void]]:
    """The `Mark` records of the first `seconds`, a second at a time."""
    core, marks = (
        CoreHandle(RATE, pack_setup(setup, RATE)),
        np.zeros(MOST_MARKS_A_SECOND, Mark.dtype),
    )
    transcript = core.state.core.transcript
    transcript.address, transcript.capacity = marks.ctypes.data, len(marks)
    transcript.is_sketch = is_sketch
    core.send(Load(EventKind.SCORE, pack_score(score, RATE, Cue())))
    frames = round(seconds * RATE)
    for first in range(0, frames, RATE):
        core.render(min(RATE, frames - first))
        if transcript.count > len(marks):
            raise CodeError(f"its notes change over {len(marks):,} times in second {first // RATE}")
        yield marks[: transcript.count].copy()
        transcript.count = 0
