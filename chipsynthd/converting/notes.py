"""The core's marks, gathered into the arranger's notes."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.arrange.performance import HIT_SECONDS, Move, Note, Vibrato
from chipsynthd.host.transcript import RATE
from chipsynthd.model.errors import CodeError
from chipsynthd.model.rack import VOICE_GAIN
from chipsynthd.model.transcript import MarkKind

MOST_NOTES = 200_000
MOST_CHANGES = 1_000_000
SILENT_DB = -60.0

_BRIEF_SECONDS = 0.004  # what lasts no longer is the order of messages, and not music


class Head(NamedTuple):
    """The fields of a `Mark` that stay as they were at a note's start."""

    preset_id: int
    kit_id: int
    part: int
    zone: int
    lane: int
    priority: int
    is_hit: int
    one_shot: int
    is_pinned: int


class _State(NamedTuple):
    frame: int
    key: int
    pitch: float
    gain: float
    pan: float
    vibrato_semitones: float
    vibrato_hz: float


@dataclass
class Heard:
    head: Head
    states: list[_State]
    end_frame: int | None = None
    is_refused: bool = False


@dataclass
class Listener:
    notes: dict[int, Heard] = field(default_factory=dict)  # in order of their starts
    _holders: dict[int, Heard] = field(default_factory=dict)  # of the lanes
    _changes: int = 0

    def take(self, marks: NDArray[np.void]) -> None:
        columns = (marks[list(names)].tolist() for names in (Head._fields, _State._fields))
        for kind, order, head, state in zip(
            marks["kind"].tolist(), marks["order"].tolist(), *columns, strict=True
        ):
            note = self.notes.get(order)
            if note is None:
                self._start(order, Heard(Head(*head), [_State(*state)]), kind)
            elif kind != MarkKind.SOUND:
                _end(note, state[0])
            elif state[1:] != note.states[-1][1:]:
                note.states.append(_State(*state))
                self._changes += 1
        if len(self.notes) > MOST_NOTES or self._changes > MOST_CHANGES:
            raise CodeError(
                f"it has over {MOST_NOTES:,} notes, or {MOST_CHANGES:,} changes to them"
            )

    def _start(self, order: int, note: Heard, kind: int) -> None:
        self.notes[order], frame = note, note.states[0].frame
        if kind == MarkKind.REFUSAL:
            note.is_refused, note.end_frame = True, frame
            note.states[0] = note.states[0]._replace(gain=VOICE_GAIN)
            return
        if note.head.lane in self._holders:
            _end(self._holders[note.head.lane], frame)
        self._holders[note.head.lane] = note


def _end(note: Heard, frame: int) -> None:
    note.end_frame = frame if note.end_frame is None else min(note.end_frame, frame)


def note_of(heard: Heard, number: int, part: int, preset: str, seconds: float) -> Note | None:
    """None if it is too soft to hear. `seconds` is the end of the song."""
    head, start = heard.head, heard.states[0].frame / RATE
    end = seconds if heard.end_frame is None else heard.end_frame / RATE
    is_drum = bool(head.is_hit and head.one_shot)
    end = min(start + HIT_SECONDS if is_drum else end, seconds)
    spans = list(_lasting(heard.states, end))
    first = spans[0][0]
    gain_db = _decibels(max(state.gain for state, _ in spans))
    if gain_db <= SILENT_DB:
        return None
    note = Note(
        number,
        part,
        preset,
        first.key,
        start,
        end,
        first.pitch,
        gain_db,
        first.pan,
        head.priority,
        bool(head.is_hit),
        bool(head.one_shot),
        vibrato=_vibrato([state for state, _ in spans]),
    )
    return _with_moves(note, spans) if len(spans) > 1 else note


def _lasting(states: list[_State], end: float) -> Iterator[tuple[_State, float]]:
    """Those that are heard, with their lengths. The first is dated from the note's start."""
    frame = states[0].frame
    times = pairwise([*(min(state.frame / RATE, end) for state in states), end])
    is_first = True
    for state, (begin, finish) in zip(states, times, strict=True):
        if finish - frame / RATE > _BRIEF_SECONDS and finish > begin:
            yield state._replace(frame=frame), finish - frame / RATE
            frame, is_first = round(finish * RATE), False
    if is_first:
        yield states[0], 0.0


def _decibels(gain: float) -> float:
    return max(20 * math.log10(gain / VOICE_GAIN), SILENT_DB) if gain > 0 else SILENT_DB


def _with_moves(note: Note, spans: list[tuple[_State, float]]) -> Note:
    """A note that is bent into has the pitch on which it dwells."""
    dwelling = Counter[float]()
    for state, seconds in spans:
        if state.key != note.key:
            break
        dwelling[state.pitch] += round(seconds * RATE)
    [(pitch, _)] = dwelling.most_common(1)
    moves, key, last = [], note.key, (0.0, 0.0)
    for state, _ in spans:
        now = 100 * (state.pitch - pitch), _decibels(state.gain) - note.gain_db
        if now != last:
            moves.append(Move(state.frame / RATE - note.start, *now, state.key != key))
        key, last = state.key, now
    return note._replace(pitch=pitch, moves=tuple(moves))


def _vibrato(states: list[_State]) -> Vibrato | None:
    """At its deepest, from when it is half as deep."""
    deepest = max(states, key=lambda state: state.vibrato_semitones)
    if deepest.vibrato_semitones <= 0:
        return None
    onset = next(s for s in states if 2 * s.vibrato_semitones >= deepest.vibrato_semitones)
    delay = (onset.frame - states[0].frame) / RATE
    return Vibrato(100 * deepest.vibrato_semitones, deepest.vibrato_hz, delay)
