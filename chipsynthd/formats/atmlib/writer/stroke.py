"""The commands that play one note, and the most that its volume can be at each tick.

A stroke sets all that it relies on, so it sounds the same after any other. The library never
resets the counters of its slide and of its vibrato. So a vibrato or a tremolo runs for whole cycles
only, and the ceiling allows for a slide whose counter stands anywhere.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from chipsynthd.formats.atmlib.writer.pitch import increment_of
from chipsynthd.formats.atmlib.writer.script import Wobble
from chipsynthd.formats.atmlib.writer.spans import MAX_STEP, Span, whole_ticks
from chipsynthd.formats.atmlib.writer.stairs import Ramp, Stairs, stairs_of, way
from chipsynthd.model import atmlib as atm

_SLOPE_TOLERANCES = (0.08, 0.2, 0.35, 0.5)  # by plainness
_CENTS_IN_E = 1200 / math.log(2)
_WIDE_SWING = 0.035  # of a vibrato: 30 cents each way


class Slot(IntEnum):
    """A tick has one command of each kind at most, in this order."""

    SLIDE = 0
    ARPEGGIO = 1
    GLISSANDO = 2
    RETRIGGER = 3
    NOTE = 4
    VOLUME = 5
    WOBBLE = 6


class Care(NamedTuple):
    plainness: int
    cents: float  # by which a pitch may be out before it is put right


SILENCE = [Stairs().command, bytes((atm.VOL, 0))]


class Stroke:
    def __init__(self, spans: Sequence[Span], wave: int, scale: float, care: Care) -> None:
        self._wave, self._scale, self._care = wave, scale, care
        self._ticks: dict[int, dict[Slot, bytes]] = defaultdict(dict)
        self._ramps = [Ramp(0, 0, 0, Stairs())]
        self._slide = b""
        self._is_counting = True  # the slide's counter may be above 0
        self._increment = 0
        self._path: dict[
            int, tuple[int, float]
        ] = {}  # from these ticks: the increment, and its step
        self.room = spans[-1].ticks.stop
        for before, span in pairwise([spans[0], *spans]):
            self._play(span, before)
        self._bounds = list(self._all_bounds())
        for wobble, run in groupby(spans, lambda s: None if s.stage.is_over else s.stage.wobble):
            if wobble and (wave != atm.NOISE or not wobble.on_pitch):
                self._wobble(wobble, list(run))

    @cached_property
    def commands(self) -> list[tuple[int, list[bytes]]]:
        """By tick. One at `room` ends a vibrato as the next note begins."""
        ticks = sorted(self._ticks.items())
        return [(tick, [slots[slot] for slot in sorted(slots)]) for tick, slots in ticks]

    @property
    def ceiling(self) -> list[int]:
        """Of the oscillator's volume, up to the tick from which it is 0."""
        return [most >> (self._wave == atm.NOISE) for _, most in self._bounds]

    @property
    def end(self) -> int:
        """After its first silent tick. The Arduboy holds its last sample when it stops."""
        return max(len(self._bounds), self.commands[-1][0]) + 1

    @property
    def increments(self) -> list[int]:
        """At each tick, as notes and slides leave it."""
        steps = pairwise([*sorted(self._path), self.room])
        return [
            self._path[tick][0] + round(self._path[tick][1] * passed)
            for tick, end in steps
            for passed in range(min(end, self.room) - tick)
        ]

    def _all_bounds(self) -> Iterator[tuple[int, int]]:
        ends = [*(ramp.tick for ramp in self._ramps[1:]), self.room]
        for ramp, end in zip(self._ramps, ends, strict=True):
            for tick in range(ramp.tick, end):
                bounds = ramp.bounds(tick)
                if ramp is self._ramps[-1] and not bounds[1] and ramp.stairs.step <= 0:
                    return
                yield bounds

    def _put(self, tick: int, slot: Slot, *command: int) -> None:
        self._ticks[tick][slot] = bytes(command)

    def _play(self, span: Span, before: Span) -> None:
        tick, stage = span.ticks.start, span.stage
        if stage.is_over:
            self._end(span)
            return
        free = tick
        if self._wave == atm.NOISE:
            seed = [atm.RETRIGGER, stage.retrigger] if stage.retrigger else [atm.RETRIGGER_OFF]
            self._put(tick, Slot.RETRIGGER, *seed)
        else:
            self._strike(span, before)
            free = self._glide(span)
        is_new = span.is_first or stage.sets_volume or Slot.NOTE in self._ticks[tick]
        self._level(span, tick, is_new)
        if free > tick:
            self._hold(tick)
        if free < span.ticks.stop:
            self._level(span, free, is_new=False)
            tolerance = _SLOPE_TOLERANCES[self._care.plainness]
            stairs = stairs_of(stage.slope * self._scale, stage.stair_ticks, tolerance)
            self._slope(free, stairs)
            self._is_counting = stairs.ticks > 1 if stairs.step else self._is_counting

    def _end(self, span: Span) -> None:
        """A fade is left to finish by itself."""
        tick, ramp = span.ticks.start, self._ramps[-1]
        is_left = ramp.bounds(tick)[1] and (span.stage.sets_volume or ramp.stairs.step >= 0)
        if span.is_first or is_left:
            self._volume(tick, 0)
        if span.is_first or ramp.stairs.step > 0:
            self._slope(tick, Stairs())

    def _level(self, span: Span, tick: int, is_new: bool) -> None:
        stage, ramp = span.stage, self._ramps[-1]
        wanted = max(stage.volume + stage.slope * (tick - span.ticks.start), 0) * self._scale
        least, most = ramp.bounds(tick)
        if ramp.stairs.step and ramp.stairs.ticks == 1:  # whose first step is seldom late
            least = most = most if ramp.stairs.step > 0 else least
        slack = 1 + wanted * _SLOPE_TOLERANCES[self._care.plainness]
        if is_new or not least - slack <= wanted <= most + slack:
            self._volume(tick, max(round(wanted), int(wanted > 0)))

    def _volume(self, tick: int, volume: int) -> None:
        # One that does not fit shows in the ceiling, so it is never written.
        self._put(tick, Slot.VOLUME, atm.VOL, min(volume, 0xFF))
        self._ramps.append(Ramp(tick, volume, volume, self._ramps[-1].stairs))

    def _slope(self, tick: int, stairs: Stairs) -> None:
        if stairs.command != self._slide:
            self._ticks[tick][Slot.SLIDE] = self._slide = stairs.command
            self._ramps.append(Ramp(tick, *self._ramps[-1].bounds(tick), stairs))

    def _hold(self, tick: int) -> None:
        """A pitch slide takes the place of the volume's."""
        self._ramps.append(Ramp(tick, *self._ramps[-1].bounds(tick), Stairs()))
        self._slide = b""

    def _is_out(self, wanted: int) -> bool:
        return _cents(self._increment, wanted) > self._care.cents

    def _strike(self, span: Span, before: Span) -> None:
        tick, stage, wanted = span.ticks.start, span.stage, increment_of(span.pitch)
        note = min(max(round(span.pitch), 1), atm.LAST_NOTE)
        is_nearer = _cents(atm.NOTE_TABLE[note], wanted) < _cents(self._increment, wanted)
        strikes = span.is_first or stage.is_struck or (is_nearer and self._is_out(wanted))
        if strikes:
            self._put(tick, Slot.NOTE, note)
            self._increment = atm.NOTE_TABLE[note]
        if strikes or stage.arpeggio != before.stage.arpeggio:
            self._arpeggio(span, note)
        self._path[tick] = self._increment, 0
        if stage.run:
            wait = whole_ticks(1 / abs(stage.run), atm.GLIS_TICKS) - 1
            operand = wait | atm.GLIS_DOWN if stage.run < 0 else max(wait, 1)
            self._put(tick, Slot.GLISSANDO, atm.GLIS, operand)
            self._increment = increment_of(span.end_pitch)
        else:
            self._put(tick, Slot.GLISSANDO, atm.GLIS_OFF)

    def _arpeggio(self, span: Span, note: int) -> None:
        """Above its table, the library would read stray memory."""
        arpeggio = span.stage.arpeggio
        highest = atm.LAST_NOTE if span.stage.run > 0 else note
        if arpeggio and highest + arpeggio.top <= atm.LAST_NOTE:
            mode = arpeggio.ticks - 1 | arpeggio.flags | atm.ARP_RESTARTS * span.is_first
            self._put(span.ticks.start, Slot.ARPEGGIO, atm.ARP, arpeggio.intervals, mode)
        else:
            self._put(span.ticks.start, Slot.ARPEGGIO, atm.ARP_OFF)

    def _glide(self, span: Span) -> int:
        """Slide to the span's last pitch. Return the tick from which the slide is free again."""
        tick, stage, goal = span.ticks.start, span.stage, increment_of(span.end_pitch)
        is_level = span.pitch == span.end_pitch
        if stage.run or stage.arpeggio or not self._is_out(goal):
            return tick
        if is_level and stage.is_struck and len(span.ticks) == 1:
            return tick
        if self._is_counting and not stage.glide:  # its first step may be lost, so make it tiny
            self._put(tick, Slot.SLIDE, atm.SL_FRQ, 1)
            tick += 1
        self._is_counting = False
        distance, left = goal - self._increment, span.ticks.stop - tick
        if is_level:
            left = min(math.ceil(abs(distance) / MAX_STEP), left)
        for (step, ticks), count in way(distance, left, self._care.cents * goal / _CENTS_IN_E):
            if ticks == 1:
                self._put(tick, Slot.SLIDE, atm.SL_FRQ, step & 0xFF)
            else:
                self._put(tick, Slot.SLIDE, atm.SL_FRQ_ADV, step & 0xFF, ticks - 1)
            self._path[tick] = self._increment, step / ticks
            self._increment += step * count
            tick += ticks * count
            self._path[tick] = self._increment, 0
        return tick

    def _wobble(self, wobble: Wobble, spans: list[Span]) -> None:
        """It starts anew wherever a command sets what it moves."""
        slot = Slot.NOTE if wobble.on_pitch else Slot.VOLUME
        start, end = spans[0].ticks.start, spans[-1].ticks.stop
        cuts = [tick for tick in range(start + 1, end) if slot in self._ticks.get(tick, ())]
        half = whole_ticks(wobble.ticks, atm.LFO_TICKS)
        for first, last in pairwise([start, *cuts, end]):
            if wobble.on_pitch:
                self._vibrato(wobble.swing, half, first, last)
            else:
                self._tremolo(wobble.swing, half, first, last)

    def _vibrato(self, swing: float, half: int, start: int, end: int) -> None:
        """The library's goes only below the note. A short first and last leg centre it."""
        increment = self._path[max(tick for tick in self._path if tick <= start)][0]
        depth = min(round(swing * increment / half), 0xFF, increment // half)
        cycles, leg = (end - start) // (2 * half), half // 2
        if not (depth and cycles):
            return
        legs = {start: half}
        end = start + cycles * 2 * half
        is_worth_it = swing > _WIDE_SWING or not self._care.plainness
        if is_worth_it and leg and cycles > 1 and increment + depth * half <= atm.NOTE_TABLE[-1]:
            end += 2 * leg - 2 * half
            legs = {start: leg, start + leg: half, end - leg: leg}
        for tick, ticks in legs.items():
            self._put(tick, Slot.WOBBLE, atm.VIB, depth, ticks - 1)
        self._put(end, Slot.WOBBLE, atm.VIB_OFF)

    def _tremolo(self, swing: float, half: int, start: int, end: int) -> None:
        """It only ever dips, unless it touches 0. So it stops before that."""
        depth = min(round(swing * self._scale / half), 0xFF)
        floors = [least for least, _ in self._bounds[start : end + 1]]
        low = (tick for tick, least in enumerate(floors) if least < depth * half)
        runs_out = end == self.room == len(self._bounds)
        safe = min(next(low, len(floors) + runs_out) - 1, end - start)
        if depth and (cycles := max(safe, 0) // (2 * half)):
            self._put(start, Slot.WOBBLE, atm.TREM, depth, half - 1)
            self._put(start + cycles * 2 * half, Slot.WOBBLE, atm.TREM_OFF)


def _cents(increment: int, other: int) -> float:
    return abs(1200 * math.log2(max(increment, 1) / max(other, 1)))
