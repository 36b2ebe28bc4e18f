"""Writes a song with the least thrift that makes it fit."""

import math
from bisect import bisect_left
from functools import cache, lru_cache
from itertools import count
from typing import NamedTuple

from chipsynthd.arrange.lanes import assign
from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Performance
from chipsynthd.arrange.simplify import simplify
from chipsynthd.arrange.thrift import LADDER, Fills, Thrift
from chipsynthd.formats.writers import Order, SongWriter, Written
from chipsynthd.model.errors import ChipsynthError

_LAST = len(LADDER) - 1
_NEAR = 1.1  # times the limit. A step can break a repeat, so an earlier one may be a little smaller
_GUESSES = 6  # at the number of bars that fit, after which it halves the range instead


class Fit(NamedTuple):
    arrangement: Arrangement
    thrift: Thrift
    written: Written


class _Weight(NamedTuple):
    size: int
    excess: str = ""

    def is_within(self, limit: int) -> bool:
        return self.size <= limit and not self.excess


class Fitter:
    def __init__(
        self, performance: Performance, writer: SongWriter, order: Order, arpeggios: bool
    ) -> None:
        self._performance, self._writer, self._order = performance, writer, order
        self._arpeggios = arpeggios
        self._assigned, self._weighed = cache(self._assign), cache(self._weigh)
        self._at = lru_cache(maxsize=2)(self._try_step)  # a long song's are large

    def _assign(self, fills: Fills) -> Arrangement:
        return assign(self._performance, self._writer.machine, fills, self._arpeggios)

    def _try(self, arrangement: Arrangement, thrift: Thrift) -> Fit:
        arrangement = simplify(arrangement, thrift)
        return Fit(arrangement, thrift, self._writer.write(arrangement, thrift, self._order))

    def _try_step(self, step: int) -> Fit:
        return self._try(self._assigned(LADDER[step].fills), LADDER[step])

    def _weigh(self, step: int) -> _Weight:
        written = self._at(step).written
        return _Weight(written.size, written.excess)

    def within(self, limit: int, may_fill: bool = False) -> Fit | None:
        """`may_fill` says that the limit is the user's own, so nothing is gained by sparing it."""
        step = 0 if may_fill else self._first_step(limit)
        if self._fits(step, limit):
            return self._at(step)
        if not self._fits(_LAST, limit):
            is_near = self._weighed(_LAST).size <= _NEAR * limit
            later = range(step + 1, _LAST) if is_near else ()
            return next((self._at(each) for each in later if self._fits(each, limit)), None)
        steps = range(_LAST)
        return self._at(bisect_left(steps, True, step + 1, key=lambda s: self._fits(s, limit)))

    def has_room(self, fit: Fit, limit: int) -> bool:
        """Whether the song could give up less, and still fit."""
        step = LADDER.index(fit.thrift)
        return step > 0 and self._fits(step - 1, limit)

    def _fits(self, step: int, limit: int) -> bool:
        return self._weighed(step).is_within(limit)

    def _first_step(self, limit: int) -> int:
        """Music that was written for the machine gives up nothing unless it must.

        Any other is being cut down anyway, so it keeps its costly details only while it is small.
        """
        if self._assigned(Fills.ALL).is_whole:
            return 0
        step, modest = self._writer.usual_thrift, min(self._writer.modest_bytes, limit)
        while step and self._fits(step, modest) and self._fits(step - 1, modest):
            step -= 1
        return step

    def refusal(self, limit: int) -> ChipsynthError:
        """Says by how much the plainest song is over, and how much of it would fit."""
        written, bars = self._weighed(_LAST), self._performance.bars
        over = f"needs {written.size:,} bytes, {written.size - limit:,} more than {limit:,}"
        message = (
            f"even at its plainest the song {over if written.size > limit else written.excess}"
        )
        remedy = f"not one of its {len(bars)} bars would fit"
        if fitting := self._bars_within(limit):
            seconds = math.floor(bars[fitting].start * 1000) / 1000
            remedy = f"the first {fitting} of its {len(bars)} bars would fit"
            remedy += f", with --seconds {seconds:.10g}"
        if limit < written.size <= self._writer.most_bytes:
            remedy += f", {'or' if fitting else 'so'} raise --max-bytes"
        return ChipsynthError(message, self._order.credits.source, remedy=remedy)

    def _bars_within(self, limit: int) -> int:
        """A song grows about evenly, so each guess comes from the sizes on either side."""
        low, high = (0, _Weight(0)), (len(self._performance.bars), self._weighed(_LAST))
        for guesses in count():
            (few, small), (many, large) = low, high
            if many - few == 1:
                break
            is_even = guesses < _GUESSES and large.size > limit
            share = (limit - small.size) / (large.size - small.size) if is_even else 0.5
            bars = min(max(few + round(share * (many - few)), few + 1), many - 1)
            weight = self._weigh_start(bars)
            low, high = ((bars, weight), high) if weight.is_within(limit) else (low, (bars, weight))
        return few if small.size else 0

    def _weigh_start(self, bars: int) -> _Weight:
        start, thrift = self._performance.until(self._performance.bars[bars].start), LADDER[_LAST]
        if not start.notes:
            return _Weight(0)
        arrangement = assign(start, self._writer.machine, thrift.fills, self._arpeggios)
        written = self._try(arrangement, thrift).written
        return _Weight(written.size, written.excess)
