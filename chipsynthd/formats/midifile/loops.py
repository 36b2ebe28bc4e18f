"""Where a file says that its loop is. No standard covers this, so several customs are followed."""

import re
from collections.abc import Iterator

import numpy as np

from chipsynthd.formats.midifile.score import Loop, Messages

SHORTEST_SECONDS = 0.01

_START = re.compile(rb"loop[ _-]?(start|begin)( ?[=:]? ?\d*)?|loop([ _-]?point)?|\[", re.I)
_END = re.compile(rb"loop[ _-]?(end|stop)( ?[=:]? ?\d*)?|\]", re.I)
# The controllers for the start and the end: EMIDI's for the song, EMIDI's and XMIDI's for a track,
# and those of HMI's and LeapFrog's players.
_CONTROLLER_PAIRS = ((118, 119), (116, 117), (110, 111))
_RPG_MAKER_START = 111
_EMIDI_TRACK = 110  # in a file with this one, 111 says which sound cards must skip a track

Span = tuple[float, float]


class Markers:
    """The ticks of the texts that name a loop's start or its end."""

    def __init__(self) -> None:
        self.starts: list[int] = []
        self.ends: list[int] = []

    def add(self, tick: int, text: bytes) -> None:
        text = text.strip(b"\0 \t\r\n")
        if _START.fullmatch(text):
            self.starts.append(tick)
        elif _END.fullmatch(text):
            self.ends.append(tick)


def span_of_markers(starts: list[float], ends: list[float], seconds: float) -> Span:
    """From the first start to the next end. The file's own start and end stand in for either."""
    start = min(starts, default=0.0)
    return start, min((end for end in ends if end > start), default=start if ends else seconds)


def spans_of_controllers(messages: Messages, seconds: float) -> Iterator[Span]:
    """The likeliest first."""
    columns = messages.columns
    found = np.flatnonzero(columns.control(*(n for pair in _CONTROLLER_PAIRS for n in pair)))
    times, numbers, values = messages.times[found], columns.first[found], columns.second[found]
    for opening, closing in _CONTROLLER_PAIRS:
        starts, ends = times[numbers == opening], times[numbers == closing]
        if len(starts) and len(ends) and (opening != _EMIDI_TRACK or ends[0] > starts[-1]):
            yield span_of_markers(starts[:1].tolist(), ends.tolist(), seconds)
    marks = numbers == _RPG_MAKER_START
    if marks.any() and _EMIDI_TRACK not in numbers:
        times, values = times[marks], values[marks]
        # Some tools send 0 at the start, and any other value at the end.
        ends = times[(values > 0) & (times > times[0]) & (values[0] == 0)]
        yield span_of_markers([float(times[0])], ends.tolist(), seconds)


def loop_over(messages: Messages, span: Span) -> Loop | None:
    start, end = span
    if end - start < SHORTEST_SECONDS:
        return None
    return Loop(start, end, messages.index_at(start), messages.index_at(end))
