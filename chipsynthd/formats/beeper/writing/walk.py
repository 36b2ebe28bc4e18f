"""Goes through a song row by row, with the player's own count of T-states as its clock.

Every row is aimed at a time in the performance, and not at a length, so no error is carried on.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from chipsynthd.arrange.performance import Performance
from chipsynthd.formats.beeper.writing.clicks import Hit
from chipsynthd.formats.beeper.writing.scribe import Click, Cue, Row, Scribe, Tone, Tones
from chipsynthd.formats.beeper.writing.voicing import Change
from chipsynthd.formats.writers import Sounded
from chipsynthd.model.beeper import CLOCK_HZ

_WORST_T = 0.019 * CLOCK_HZ  # between a note and its row, leaving 1 ms to read the row
_TOGETHER_T = 0.003 * CLOCK_HZ
_SAME_T = 0.0005 * CLOCK_HZ


class Moment(NamedTuple):
    """A cue's rows, and what a reader and the report want to know of them."""

    rows: tuple[Row, ...]
    tones: Tones
    changed: tuple[bool, ...]
    click: Click | None
    parts: frozenset[int]


@dataclass
class Pattern:
    bar: int  # from 1
    seconds: float
    moments: list[Moment] = field(default_factory=list)


class _Lane:
    def __init__(self, changes: Sequence[Change]) -> None:
        self._changes, self._index = changes, 0
        self._times = [change.seconds * CLOCK_HZ for change in changes]
        rows = [t if c.needs_row else math.inf for t, c in zip(self._times, changes, strict=True)]
        self._rows_t = list(accumulate(reversed(rows), min, initial=math.inf))[::-1]
        self._times.append(math.inf)
        self.tone: Tone | None = None

    @property
    def next_t(self) -> float:
        return self._times[self._index]

    @property
    def row_t(self) -> float:
        """When it next needs a row."""
        return self._rows_t[self._index]

    def due(self, until_t: float) -> Sequence[Change]:
        if self._times[self._index] > until_t:
            return ()
        return self._changes[self._index : bisect_right(self._times, until_t, self._index)]

    def take(self, until_t: float) -> Sequence[Change]:
        """Of several notes only the last is left, and it lasts a row however short it is."""
        changes = self.due(until_t)
        if changes:
            start = max((n for n, change in enumerate(changes) if change.onset), default=0)
            while changes[start].onset and not changes[-1].tone:
                changes = changes[:-1]
            self._index += len(changes)
            self.tone, changes = changes[-1].tone, changes[start:]
        return changes

    def glide(self, until_t: float) -> Tone | None:
        while self.next_t <= until_t and not self._changes[self._index].needs_row:
            self.tone = self._changes[self._index].tone
            self._index += 1
        return self.tone


def _foremost(hits: Sequence[Hit]) -> Hit | None:
    return max(hits, key=lambda hit: (hit.note.priority, hit.note.gain_db), default=None)


class Walk:
    def __init__(
        self,
        performance: Performance,
        lanes: Sequence[Sequence[Change]],
        hits: Sequence[Hit],
        scribe: Scribe,
    ) -> None:
        self._scribe, self._lanes = scribe, [_Lane(changes) for changes in lanes]
        self._bars_t = [bar.start * CLOCK_HZ for bar in performance.bars]
        # A click holds up its row's tones, so it starts early and the beat falls in its middle.
        timed = [(hit.note.start * CLOCK_HZ - scribe.click_t(hit.click) / 2, hit) for hit in hits]
        timed.sort(key=lambda pair: pair[0])
        self._hits, self._hit_index = [hit for _, hit in timed], 0
        self._hits_t = [*(time_t for time_t, _ in timed), math.inf]
        self._click_after_end: Click | None = None
        self._now_t = 0
        self.patterns: list[Pattern] = []
        self.sounded: list[Sounded] = []
        self.loop_index, self.loop_seconds = 0, 0.0  # the latter stays 0 if it plays once
        if performance.loop_start is None:
            ends = [changes[-1].seconds for changes in lanes if changes]
            self._play_once(max([performance.seconds, *ends]) * CLOCK_HZ)
        else:
            self._play_round(performance.loop_start * CLOCK_HZ, performance.seconds * CLOCK_HZ)

    @property
    def seconds(self) -> float:
        return self._now_t / CLOCK_HZ

    def _play_once(self, end_t: float) -> None:
        """The players always loop, so the last pattern is a moment of silence."""
        self._section(end_t)
        while self._hits_t[self._hit_index] < math.inf or any(
            change.onset for lane in self._lanes for change in lane.due(end_t)
        ):
            self._row(end_t)
        self._lanes = [_Lane(()) for _ in self._lanes]
        self.loop_index = len(self.patterns)
        self._section(self._now_t)

    def _play_round(self, start_t: float, end_t: float) -> None:
        starts_t = [hit.note.start * CLOCK_HZ for hit in self._hits]
        first = bisect_left(starts_t, start_t - _SAME_T)
        opening_t = min(start_t, self._hits_t[first])
        if opening_t > self._scribe.reach_t:
            self._section(opening_t)
        self.loop_index = len(self.patterns)
        self._click_after_end = self._click_at(first)
        timing = self._scribe.timing
        began_t = self._now_t + timing.pattern_gap_t * bool(self.patterns)
        seam_t = timing.pattern_gap_t + timing.loop_gap_t
        self._section(began_t + end_t - start_t - seam_t)
        self.loop_seconds = (self._now_t + seam_t - began_t) / CLOCK_HZ

    def _section(self, end_t: float) -> None:
        self._row(end_t, is_fresh=True)
        while self._now_t + self._scribe.reach_t < end_t:
            self._row(end_t)

    def _row(self, end_t: float, is_fresh: bool = False) -> None:
        scribe, lanes = self._scribe, self._lanes
        opens_pattern = self._choose_pattern(is_fresh)
        now_t, hit = self._now_t, self._take_hit()
        click_t = scribe.click_t(hit.click) if hit else 0
        before = [lane.tone for lane in lanes]
        taken = [lane.take(now_t + min(click_t + scribe.reach_t, _WORST_T)) for lane in lanes]
        onsets = [changes[0].onset if changes else None for changes in taken]
        self.sounded += [o._replace(start=(now_t + click_t) / CLOCK_HZ) for o in onsets if o]
        parts = {change.part for changes in taken for change in changes}
        if hit:
            self.sounded.append(Sounded(hit.note, len(lanes), now_t / CLOCK_HZ))
            parts.add(hit.note.part)
        hit_t, has_hits = self._hits_t[self._hit_index], self._hit_index < len(self._hits)
        due_t = min(end_t, hit_t, *(lane.row_t for lane in lanes))
        glides = scribe.has_tables and any(lane.next_t < lane.row_t for lane in lanes)
        cue = Cue(
            tones=tuple(lane.tone for lane in lanes),
            struck=tuple(onset is not None for onset in onsets),
            click=hit.click if hit else None,
            length_t=due_t - now_t,
            opens_pattern=opens_pattern,
            is_fresh=is_fresh,
            next_click=self._click_at(self._hit_index) or self._click_after_end,
            is_click_next=(hit_t if has_hits else end_t) <= due_t + 2 * scribe.reach_t,
            tones_at=(lambda t: tuple(lane.glide(now_t + t) for lane in lanes)) if glides else None,
        )
        span = scribe.write(cue)
        changed = tuple(
            is_fresh or struck or old != new
            for struck, old, new in zip(cue.struck, before, cue.tones, strict=True)
        )
        moment = Moment(span.rows, cue.tones, changed, cue.click, frozenset(parts))
        self.patterns[-1].moments.append(moment)
        self._now_t += span.length_t

    def _choose_pattern(self, is_fresh: bool) -> bool:
        """A pattern has the rows that start in one bar. True if this row is its first."""
        bar = max(bisect_right(self._bars_t, self._now_t + _WORST_T), 1)
        if not is_fresh and bar == self.patterns[-1].bar:
            return False
        if self.patterns:
            self._now_t += self._scribe.timing.pattern_gap_t
        self.patterns.append(Pattern(bar, self.seconds))
        return True

    def _click_at(self, index: int) -> Click | None:
        """The one that is likely to play when that hit is due."""
        end = bisect_right(self._hits_t, self._hits_t[index] + _TOGETHER_T, index)
        hit = _foremost(self._hits[index:end])
        return hit.click if hit else None

    def _take_hit(self) -> Hit | None:
        """The most important of those that are due, unless it would make a tone too late."""
        until_t = self._now_t + self._scribe.reach_t
        end = bisect_right(self._hits_t, until_t, self._hit_index)
        due = self._hits[self._hit_index : end]
        timely = [hit for hit in due if self._now_t - hit.note.start * CLOCK_HZ <= _WORST_T]
        if hit := _foremost(timely):
            earliest = (self._now_t + self._scribe.click_t(hit.click) - _WORST_T) / CLOCK_HZ
            changes = (change for lane in self._lanes for change in lane.due(until_t))
            if any(change.onset and change.seconds < earliest for change in changes):
                return None
        self._hit_index = end
        return hit
