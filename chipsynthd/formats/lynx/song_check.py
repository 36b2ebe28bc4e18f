"""Runs a song's four tracks without sound, to find its faults, its length and what it uses.

A track has no conditions and does not depend on the channels, so one silent run shows all that it
will ever do. The commands follow the 6502 driver, as its register traces show it: calls share the
loop stack, and BREAK leaves the oldest call of every track.
"""

from dataclasses import dataclass, field
from functools import cache

from chipsynthd.formats.lynx.bytecode import Memory, Op, RanOut
from chipsynthd.model.errors import CodeError
from chipsynthd.model.handymusic import FOR_EVER, STACK_DEPTH, MusicOp

# Hours of any real song. What lies beyond is left to the checks of the driver that plays it.
MAX_COMMANDS = 300_000

_Stack = tuple[tuple[int, int], ...]  # counts and addresses, oldest first


class _StrayReturn(CodeError):
    """As when a track with no end runs into the pattern after it."""


@dataclass
class Rehearsal:
    ticks: int = 0  # until every track has ended or been once round
    loop_ticks: int = 0  # each further round; 0 if the song ends
    commands: int = 0  # that were followed
    priorities: set[int] = field(default_factory=set)  # that notes are played at
    samples: dict[int, int] = field(default_factory=dict)  # each one's first cue, by address
    unpanned: dict[int, int] = field(default_factory=dict)  # each track's first note with no pan
    notes: dict[int, set[int]] = field(default_factory=dict)  # base frequencies by instrument
    # Faults that a game may never meet, if it stops the song first. Each ends its track.
    late_faults: list[CodeError] = field(default_factory=list)


@dataclass
class _Track:
    number: int
    priority: int
    address: int
    due_tick: int = 0
    stack: _Stack = ()
    instrument: int = 0
    panned: bool = False
    last_cue_tick: int = -1  # of a note or a sample
    visits: dict[tuple[int, _Stack], int] = field(default_factory=dict)  # ticks of endless jumps
    round: tuple[int, int] | None = None  # first and last tick of its endless loop


def rehearse(
    memory: Memory, starts: list[tuple[int, int]], instruments: int, played_ticks: int | None = None
) -> Rehearsal:
    """`starts` is each track's priority and address. Raises `CodeError` with an address.

    `played_ticks` is for a game that is known to stop the song by then.
    """
    return _Player(memory, starts, instruments).run(played_ticks)


class _Player:
    def __init__(self, memory: Memory, starts: list[tuple[int, int]], instruments: int) -> None:
        self._memory = memory
        self._op_at = cache(memory.music_op)
        self._instruments = instruments
        self._tracks = [_Track(number, *start) for number, start in enumerate(starts)]
        self._result = Rehearsal()
        self._tick = 0
        self._breaks: dict[object, int] = {}  # the tick at which all tracks were in each state

    def run(self, played_ticks: int | None) -> Rehearsal:
        for _ in range(MAX_COMMANDS):
            running = [track for track in self._tracks if track.priority]
            if self._result.loop_ticks or all(track.round for track in running):
                return self._measured(running)
            track = min(running, key=lambda track: (track.due_tick, -track.number))
            self._tick = track.due_tick
            self._result.commands += 1
            try:
                self._step(track)
            except CodeError as fault:
                unplayed = played_ticks is not None and self._tick >= played_ticks
                if not (unplayed or self._breaks or isinstance(fault, RanOut | _StrayReturn)):
                    raise
                self._result.late_faults.append(fault)
                track.priority = 0
        self._result.ticks = self._tick
        return self._result

    def _measured(self, looping: list[_Track]) -> Rehearsal:
        result = self._result
        if result.loop_ticks:
            return result
        # A track that only idles in its loop must not set the length of the song.
        rounds = [t.round for t in looping if t.round and t.last_cue_tick >= t.round[0]]
        ends = [t.due_tick for t in self._tracks if not t.priority]
        idle_from = [t.round[0] for t in looping if t.round]
        result.ticks = max([*ends, *idle_from, *(last for _, last in rounds)], default=0)
        result.loop_ticks = max((last - first for first, last in rounds), default=0)
        return result

    def _step(self, track: _Track) -> None:
        op = self._op_at(track.address)
        track.address += op.size
        if op.code in (MusicOp.NOTE_ON, MusicOp.NOTE_AGAIN):
            self._note(track, op)
        elif op.code in (MusicOp.NOTE_OFF, MusicOp.WAIT):
            track.due_tick += op.args[0]
        elif op.code is MusicOp.PRIORITY:
            track.priority = op.args[0]
        elif op.code is MusicOp.PAN:
            track.panned = True
        elif op.code is MusicOp.SAMPLE:
            track.last_cue_tick = self._tick
            self._result.samples.setdefault(op.args[0], op.where)
        elif op.code in (MusicOp.LOOP, MusicOp.CALL):
            self._enter(track, op)
        elif op.code is MusicOp.END_LOOP:
            self._end_loop(track, op)
        elif op.code is MusicOp.RETURN:
            _repeat(track, op)
            _top(track, op)
            track.stack = track.stack[:-1]
        elif op.code is MusicOp.BREAK:
            self._break(track, op)

    def _note(self, track: _Track, op: Op) -> None:
        if op.code is MusicOp.NOTE_ON:
            track.instrument = op.args[0]
        if track.instrument >= self._instruments:
            raise CodeError(
                f"a note of instrument {track.instrument}, in a song of {self._instruments}",
                op.where,
            )
        *_, frequency, ticks = op.args
        if not track.panned:
            self._result.unpanned.setdefault(track.number, op.where)
        self._result.priorities.add(track.priority)
        self._result.notes.setdefault(track.instrument, set()).add(frequency)
        track.last_cue_tick = self._tick
        track.due_tick += ticks

    def _enter(self, track: _Track, op: Op) -> None:
        if len(track.stack) == STACK_DEPTH:
            raise CodeError(f"loops and calls are nested more than {STACK_DEPTH} deep", op.where)
        [operand] = op.args
        track.stack += ((operand if op.code is MusicOp.LOOP else FOR_EVER, track.address),)
        if op.code is MusicOp.CALL:
            if operand not in self._memory:
                raise CodeError(f"a call of ${operand:04X}, outside the block", op.where)
            track.address = operand

    def _end_loop(self, track: _Track, op: Op) -> None:
        count, start = _top(track, op)
        _repeat(track, op)
        if 0 < count < FOR_EVER:
            return
        state = (start, track.stack)
        if state in track.visits:
            first = track.visits[state]
            if first == self._tick:
                raise CodeError("an endless loop with no wait would hang the driver", op.where)
            if track.round is None:
                # The first jump back already closed one round.
                track.round = (2 * first - self._tick, first)
        track.visits[state] = self._tick

    def _break(self, breaker: _Track, op: Op) -> None:
        for track in self._tracks:
            track.visits.clear()
            track.round = None
            counts = [count for count, _ in track.stack]
            if FOR_EVER in counts and track.priority:
                depth = counts.index(FOR_EVER)
                track.address, track.stack = track.stack[depth][1], track.stack[:depth]
                track.due_tick = self._tick + (track.number > breaker.number)
        state = tuple(
            (track.address, track.stack, track.due_tick - self._tick)
            for track in self._tracks
            if track.priority
        )
        if state in self._breaks:
            self._result.ticks = self._tick
            self._result.loop_ticks = self._tick - self._breaks[state]
            if not self._result.loop_ticks:
                raise CodeError("an endless loop with no wait would hang the driver", op.where)
        self._breaks[state] = self._tick


def _top(track: _Track, op: Op) -> tuple[int, int]:
    if track.stack:
        return track.stack[-1]
    if op.code is MusicOp.RETURN:
        raise _StrayReturn(f"track {track.number} reaches a return with no call", op.where)
    raise CodeError(f"track {track.number} reaches the end of a loop that it is not in", op.where)


def _repeat(track: _Track, op: Op) -> None:
    count, start = _top(track, op)
    if count < FOR_EVER:
        count = (count - 1) & 0xFF
    track.stack = track.stack[:-1]
    if count:
        track.stack += ((count, start),)
        track.address = start
