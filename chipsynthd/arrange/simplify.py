"""Applies a `Thrift` to notes that have their lanes, so that more of them come out alike."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

from chipsynthd.arrange.lines import TOGETHER_SECONDS
from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Move, Note, Performance, Vibrato
from chipsynthd.arrange.thrift import Thrift

_BEAT_PARTS = 12
_WIDEST_GRID_SECONDS = 0.065  # a slow beat is cut finer, as nobody should hear a note move
_SHORTEST_MOVE_SECONDS = 1 / 120
_LEAST_VIBRATO_CENTS = 5.0
_VIBRATO_STEPS = Vibrato(cents=10.0, hz=0.25, delay_seconds=0.1)
_GHOST_DB = -18.0  # a note this far under its part would stand out at the part's one level
_TINY = 1e-6


class _Usual(NamedTuple):
    gain_db: float
    pan: float


def simplify(arrangement: Arrangement, thrift: Thrift) -> Arrangement:
    performance = arrangement.performance
    grid = _grid(performance) if thrift.snaps else None
    usual = _usual(note for lane in arrangement.lanes for note in lane)
    lanes = []
    for lane in arrangement.lanes:
        notes: Iterable[Note] = lane
        if math.isinf(thrift.level_db):
            notes = [n for n in notes if n.gain_db - usual[_voice(n)].gain_db > _GHOST_DB]
        if math.isinf(thrift.bend_cents):
            notes = [piece for note in notes for piece in _untied(note)]
        if grid:
            notes = [_snapped(note, grid) for note in notes]
        notes = _apart(list(notes), performance.seconds, thrift.gap_seconds)
        if performance.loop_start is not None:
            notes = _struck_again_at(performance.loop_start, notes)
        lanes.append(tuple(_plainer(note, usual[_voice(note)], thrift) for note in notes))
    return replace(arrangement, lanes=tuple(lanes))


def _voice(note: Note) -> tuple[int, str, int]:
    return note.part, note.preset, note.key if note.is_hit else -1


def _usual(notes: Iterable[Note]) -> dict[tuple[int, str, int], _Usual]:
    """Each drum has a level of its own, but the whole kit has one place."""
    levels, pans = defaultdict(list), defaultdict(list)
    for note in notes:
        levels[_voice(note)].append(note.gain_db)
        pans[note.part].append(note.pan)
    places = {part: median_high(own) for part, own in pans.items()}
    return {voice: _Usual(median_high(own), places[voice[0]]) for voice, own in levels.items()}


def _grid(performance: Performance) -> list[float]:
    starts = [beat for bar in performance.bars for beat in bar.beats[:-1]]
    grid = []
    for start, end in pairwise([*starts, performance.bars[-1].beats[-1]]):
        parts = _BEAT_PARTS * math.ceil((end - start) / _BEAT_PARTS / _WIDEST_GRID_SECONDS)
        grid += [start + (end - start) * part / parts for part in range(parts)]
    return [*grid, max(performance.bars[-1].beats[-1], performance.seconds)]


def _snapped(note: Note, grid: Sequence[float]) -> Note:
    """A time halfway between two points goes back, wherever rounding has left it."""

    def nearest(seconds: float) -> int:
        index = min(max(bisect_right(grid, seconds), 1), len(grid) - 1)
        share = (seconds - grid[index - 1]) / (grid[index] - grid[index - 1])
        return index if share > 0.51 else index - 1

    start = min(nearest(note.start), len(grid) - 2)
    end = max(nearest(grid[start] + note.end - note.start), start + 1)
    return note._replace(start=grid[start], end=grid[end])


def _untied(note: Note) -> Iterator[Note]:
    """Each key of a legato phrase becomes a note, at the pitch on which it ends."""
    keys = [0, *(index for index, move in enumerate(note.moves) if move.is_new_key)]
    if len(keys) == 1:
        yield note
        return
    starts = [note.start, *(note.start + note.moves[index].seconds for index in keys[1:])]
    ends = pairwise([*starts, note.end])
    for (first, after), (start, end) in zip(pairwise([*keys, len(note.moves)]), ends, strict=True):
        last = note.moves[after - 1] if start > note.start else Move(0.0, 0.0, 0.0)
        moves = (
            Move(note.start + move.seconds - start, move.cents - last.cents, move.db)
            for move in note.moves[first:after]
        )
        yield note._replace(
            start=start, end=end, pitch=note.pitch + last.cents / 100, moves=tuple(moves)
        )


def _apart(notes: list[Note], seconds: float, gap_seconds: float) -> Iterator[Note]:
    """Of two that start together the first stays, but on a pinned lane the second."""
    kept: list[Note] = []
    for note in notes:
        if kept and note.start < kept[-1].start + _TINY:
            if note.lane is None:
                continue
            kept.pop()
        if note.start < seconds - _TINY:
            kept.append(note)
    for note, following in zip(kept, [*(note.start for note in kept[1:]), seconds], strict=False):
        is_tied = following - note.end <= gap_seconds + _TINY
        is_tied &= note.end - note.start >= following - note.end
        yield note._replace(end=following) if is_tied else note


def _struck_again_at(seconds: float, notes: Iterable[Note]) -> Iterator[Note]:
    """A note that is held at the top of the loop must sound each time round."""
    for note in notes:
        before = seconds - note.start
        if not 0 < before < note.end - note.start:
            yield note
        elif before < TOGETHER_SECONDS:
            yield note._replace(start=seconds)
        else:
            yield note._replace(end=seconds)
            if not note.one_shot and note.end - seconds > TOGETHER_SECONDS:
                moves = (
                    move._replace(seconds=max(move.seconds - before, 0)) for move in note.moves
                )
                yield note._replace(start=seconds, moves=tuple(moves))


def _stepped(value: float, step: float) -> float:
    return 0.0 if math.isinf(step) else round(value / step) * step


def _plainer(note: Note, usual: _Usual, thrift: Thrift) -> Note:
    pan_step = 1 / thrift.pan_steps if thrift.pan_steps else math.inf
    moves, lost_cents = _plainer_moves(note, thrift)
    return note._replace(
        gain_db=usual.gain_db + _stepped(note.gain_db - usual.gain_db, thrift.level_db),
        pan=max(-1.0, min(usual.pan + _stepped(note.pan - usual.pan, pan_step), 1.0)),
        moves=moves,
        lost_cents=lost_cents,
        vibrato=_plainer_vibrato(note, thrift),
    )


def _plainer_moves(note: Note, thrift: Thrift) -> tuple[tuple[Move, ...], float]:
    moves: list[Move] = []
    lost_cents = 0.0
    for move in note.moves:
        if move.seconds >= note.end - note.start - _SHORTEST_MOVE_SECONDS:
            break
        cents, db = _stepped(move.cents, thrift.bend_cents), _stepped(move.db, thrift.level_db)
        lost_cents = max(lost_cents, abs(cents - move.cents))
        if moves and move.seconds - moves[-1].seconds < _SHORTEST_MOVE_SECONDS:
            last = moves.pop()
            move = last._replace(is_new_key=last.is_new_key or move.is_new_key)
        if (cents, db) != ((moves[-1].cents, moves[-1].db) if moves else (0, 0)):
            moves.append(move._replace(cents=cents, db=db))
    return tuple(moves), lost_cents


def _plainer_vibrato(note: Note, thrift: Thrift) -> Vibrato | None:
    if note.vibrato is None or note.vibrato.cents <= max(
        _LEAST_VIBRATO_CENTS, thrift.bend_cents / 2
    ):
        return None
    vibrato = Vibrato(*map(_stepped, note.vibrato, _VIBRATO_STEPS))
    return vibrato if vibrato.hz and vibrato.delay_seconds < note.end - note.start else None
