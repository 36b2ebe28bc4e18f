"""Where a file's bars and beats are."""

import math
from itertools import pairwise

import numpy as np

from chipsynthd.arrange.performance import Bar
from chipsynthd.formats.midifile.score import MidiScore
from chipsynthd.formats.midifile.tempo import DEFAULT_TEMPO_US, TempoMap

USUAL_BEATS = 4.0

_MOST_BEATS_A_SECOND = 20  # at a faster tempo the file's beats mean nothing to anyone
_SLACK_BEATS = 1e-6


def bars_of(score: MidiScore, seconds: float) -> tuple[Bar, ...]:
    """Those that start in the first `seconds`. A change of time signature starts a bar."""
    tempos, meters = score.tempos, [(0.0, USUAL_BEATS), *score.meters]
    if tempos.beats_at(seconds) > seconds * _MOST_BEATS_A_SECOND:
        tempos, meters = TempoMap(1, [0], [DEFAULT_TEMPO_US]), meters[:1]
    changes = [(float(tempos.beats_at(time)), size) for time, size in meters if time < seconds]
    bars: list[Bar] = []
    for (first, size), (after, _) in pairwise([*changes, (float(tempos.beats_at(seconds)), 0)]):
        for start in np.arange(first, after - _SLACK_BEATS, max(size, 1.0)).tolist():
            count = math.ceil(min(size, after - start) - _SLACK_BEATS)
            times = tempos.time_of_beats(start + np.arange(count + 1)).tolist()
            bars.append(Bar(times[0], tuple(times)))
    return tuple(bars)
