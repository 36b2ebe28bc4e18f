"""Notes on their ticks and their oscillators, at the loudest level at which the mix cannot wrap."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.octaves import octave_shifts
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import Thrift
from chipsynthd.formats.atmlib.writer import pitch
from chipsynthd.formats.atmlib.writer.script import Script
from chipsynthd.formats.atmlib.writer.spans import Phrasing, Span, bare_spans, chord_steps, spans_of
from chipsynthd.formats.atmlib.writer.stroke import Care, Stroke
from chipsynthd.formats.atmlib.writer.timing import Timing
from chipsynthd.model import atmlib as atm
from chipsynthd.model.release import ENDLESS_RELEASE_SECONDS
from chipsynthd.model.setup import Preset

MAX_SUM = 127  # of the oscillators' volumes, since none swings further than its own
TAIL_SECONDS = 4.0  # that the last notes may ring on for

_RMS = (math.sqrt(3) / 2, 1.0, 1 / math.sqrt(3), 0.5)  # of each oscillator, at a volume of 1
_MOST_CENTS = 24.0
_PARTS_NOTES = 1.25  # a note that is this much louder than the last one's end is heard as new
_GAP_SECONDS = 0.06  # a note that is shorter cannot spare a tick


class Shape(NamedTuple):
    """All that a note's commands depend on."""

    note: Note  # on the machine's octave, with no time or number
    lane: int
    phrasing: Phrasing


class Placed(NamedTuple):
    note: Note
    tick: int
    octaves: int
    shape: Shape


script_of = lru_cache(maxsize=512)(Script)


class Voicing:
    def __init__(self, arrangement: Arrangement, timing: Timing, thrift: Thrift) -> None:
        self._presets, self._timing = arrangement.performance.presets, timing
        self._care = Care(thrift.plainness, min(thrift.bend_cents, _MOST_CENTS) / 2)
        self._spans: dict[Shape, list[Span]] = {}
        self._octaves = octave_shifts(arrangement, lambda note: key_range(self.script(note)))
        self.lanes = [list(self._placed(*lane)) for lane in enumerate(arrangement.lanes)]
        self.strokes = self._loudest()

    def script(self, note: Note) -> Script:
        return script_of(self._presets[note.preset].sound)

    def _placed(self, lane: int, notes: Sequence[Note]) -> Iterator[Placed]:
        timing, by_tick = self._timing, dict[int, Note]()
        for note in notes:
            tick = min(timing.tick(note.start), timing.end - 1)
            rival = by_tick.get(tick)
            if rival is None or not rival.is_hit or note.priority >= rival.priority:
                by_tick[tick] = note
        last = timing.end + (round(TAIL_SECONDS * timing.hz) if timing.loop is None else 0)
        starts: list[tuple[int, Note | None]] = [*by_tick.items(), (last, None)]
        for (tick, this), (until, after) in pairwise(starts):
            assert this
            shape = self._shape(this, lane, self._phrasing(this, tick, until))
            if after and self._would_merge(shape, this, after):
                shape = shape._replace(
                    phrasing=shape.phrasing._replace(cut=shape.phrasing.room - 1)
                )
            yield Placed(this, tick, self._octaves[this.number], shape)

    def _phrasing(self, note: Note, tick: int, until: int) -> Phrasing:
        """A sound stops at the top of the loop, which must be the same each time round."""
        timing, preset = self._timing, self._presets[note.preset]
        key_up = max(timing.tick(note.end), tick + 1)
        if timing.loop is not None and tick < timing.loop < until:
            until = timing.loop
        held = math.inf if note.one_shot or key_up >= until else key_up - tick
        limit = release_seconds(preset)
        most = math.inf if limit is None else key_up - tick + round(limit * timing.hz)
        if timing.loop is None and until > timing.end:
            most = min(most, until - tick - 1)
        return Phrasing(held, until - tick, int(most) if most < until - tick else None)

    def _shape(self, note: Note, lane: int, phrasing: Phrasing) -> Shape:
        key = 60 if lane == atm.NOISE else note.pitch + 12 * self._octaves[note.number]
        bare = Note(0, 0, note.preset, 0, 0.0, 0.0, key, note.gain_db)
        bare = bare._replace(moves=note.moves, vibrato=note.vibrato, chord=note.chord)
        return Shape(bare, lane, phrasing)

    def _would_merge(self, shape: Shape, note: Note, after: Note) -> bool:
        """No note resets a wave, so one that repeats at an even level would not be heard."""
        room = shape.phrasing.room
        last_key = note.pitch + (note.moves[-1].cents / 100 if note.moves else 0)
        if round(last_key - after.pitch) or room < max(_GAP_SECONDS * self._timing.hz, 2):
            return False
        if shape.lane == atm.NOISE or note.chord != after.chord:
            return False
        first, last = self.spans(shape)[0].stage, self.spans(shape)[-1].stage
        attack = first.volume * 10 ** ((after.gain_db - note.gain_db) / 20)
        return attack / _PARTS_NOTES < last.at(room).volume < attack * _PARTS_NOTES

    def spans(self, shape: Shape) -> list[Span]:
        if shape not in self._spans:
            note, hz = shape.note, self._timing.hz
            knots = pitch.knots_of(self._keys(shape), hz, 2 * self._care.cents)
            self._spans[shape] = spans_of(
                note, self.script(note), knots, shape.phrasing, hz, self._care.plainness
            )
        return self._spans[shape]

    def _keys(self, shape: Shape) -> dict[int, float]:
        return pitch.keys_by_tick(shape.note, self._timing.hz, shape.phrasing.room)

    def _scale(self, shape: Shape) -> float:
        """A stand-in is as loud on another oscillator as on its own."""
        return (
            10 ** (shape.note.gain_db / 20) * _RMS[self.script(shape.note).wave] / _RMS[shape.lane]
        )

    def _loudest(self) -> dict[Shape, Stroke]:
        """Each try is quieter than the last, until the ceilings fit at every tick."""
        numbers: dict[Shape, int] = {}
        uses = [
            (placed.tick, numbers.setdefault(placed.shape, len(numbers)))
            for lane in self.lanes
            for placed in lane
        ]
        plans = [(self.spans(shape), shape.lane, self._scale(shape)) for shape in numbers]
        wanted = [_wanted(*plan) for plan in plans]
        gain = MAX_SUM / (_peak(wanted, uses) or 1)
        while True:
            strokes = [
                Stroke(spans, lane, scale * gain, self._care) for spans, lane, scale in plans
            ]
            peak = _peak([stroke.ceiling for stroke in strokes], uses)
            if peak <= MAX_SUM:
                return dict(zip(numbers, strokes, strict=True))
            gain *= (MAX_SUM - 1) / peak

    def cents(self, shape: Shape) -> float:
        """The furthest that it plays from its pitch, leaving aside what its preset does."""
        if shape.lane == atm.NOISE:
            return 0.0
        note, keys = shape.note, self._keys(shape)
        errors = pitch.errors(keys, self._path(shape, keys))
        root = pitch.folded(pitch.nearest_note(keys[0]))
        for step in chord_steps(note.chord) if note.chord else ():
            errors.append(pitch.error(pitch.increment_of(root + step), keys[0] + step))
        return max(errors, key=abs)

    def _path(self, shape: Shape, keys: dict[int, float]) -> list[int]:
        """The increment at each tick, up to the last move."""
        if len(keys) == 1:
            return [atm.NOTE_TABLE[pitch.folded(pitch.nearest_note(keys[0]))]]
        knots = pitch.knots_of(keys, self._timing.hz, 2 * self._care.cents)
        spans = bare_spans(knots, min(max(keys) + pitch.LATE_TICKS + 1, shape.phrasing.room))
        return Stroke(spans, shape.lane, 1.0, self._care).increments


def key_range(script: Script) -> tuple[float, float] | None:
    """The keys at which all its notes are in the table, or else those at which its key is."""
    if script.wave == atm.NOISE:
        return None
    below, above = script.reach
    low, high = pitch.LOWEST_KEY - below, pitch.HIGHEST_KEY - above
    return (low, high) if high - low >= 12 else (pitch.LOWEST_KEY, pitch.HIGHEST_KEY)


def release_seconds(preset: Preset) -> float | None:
    if preset.max_release_seconds is None and preset.sound and preset.sound.endless:
        return ENDLESS_RELEASE_SECONDS
    return preset.max_release_seconds


def _wanted(spans: list[Span], lane: int, scale: float) -> list[float]:
    scale /= 2 if lane == atm.NOISE else 1
    return [
        max(stage.volume + stage.slope * passed, 0) * scale
        for ticks, stage, *_ in spans
        if not stage.is_over
        for passed in range(len(ticks))
    ]


def _peak(levels: Sequence[Sequence[float]], uses: list[tuple[int, int]]) -> float:
    arrays = [np.array(each, float) for each in levels]
    total = np.zeros(max((tick + len(arrays[shape]) for tick, shape in uses), default=0))
    for tick, shape in uses:
        total[tick : tick + len(arrays[shape])] += arrays[shape]
    return float(total.max(initial=0))
