"""Writes a song with the least thrift that makes it fit."""

import math
from bisect import bisect_left
from functools import cache
from typing import NamedTuple

from chipsynthd.arrange.lanes import assign
from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Performance
from chipsynthd.arrange.simplify import simplify
from chipsynthd.arrange.thrift import LADDER, Fills, Thrift
from chipsynthd.formats.writers import Order, SongWriter, Written
from chipsynthd.model.errors import ChipsynthError

_LAST = len(LADDER) - 1
_HOPELESS = 4  # times the limit, at which the plainest song is worth trying first


class Fit(NamedTuple):
    arrangement: Arrangement
    thrift: Thrift
    written: Written

    def is_within(self, limit: int) -> bool:
        return self.written.size <= limit and not self.written.excess


class Fitter:
    def __init__(
        self, performance: Performance, writer: SongWriter, order: Order, arpeggios: bool
    ) -> None:
        self._performance, self._writer, self._order = performance, writer, order
        self._arpeggios = arpeggios
        self._assigned, self._at = cache(self._assign), cache(self._try_step)

    def _assign(self, fills: Fills) -> Arrangement:
        return assign(self._performance, self._writer.machine, fills, self._arpeggios)

    def _try(self, arrangement: Arrangement, thrift: Thrift) -> Fit:
        arrangement = simplify(arrangement, thrift)
        return Fit(arrangement, thrift, self._writer.write(arrangement, thrift, self._order))

    def _try_step(self, step: int) -> Fit:
        return self._try(self._assigned(LADDER[step].fills), LADDER[step])

    def within(self, limit: int, is_roomy: bool = False) -> Fit | None:
        """`is_roomy` says that the user has asked for a larger song than usual."""
        step = 0 if is_roomy else self._first_step(limit)
        while not (fit := self._at(step)).is_within(limit):
            if step == _LAST:
                return None
            is_hopeless = fit.written.size > _HOPELESS * limit and not self._fits(_LAST, limit)
            step = _LAST if is_hopeless else step + 1
        return fit

    def _fits(self, step: int, limit: int) -> bool:
        return self._at(step).is_within(limit)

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
        written, bars = self._at(_LAST).written, self._performance.bars
        over = f"needs {written.size:,} bytes, {written.size - limit:,} more than {limit:,}"
        message = (
            f"even at its plainest the song {over if written.size > limit else written.excess}"
        )
        count = self._bars_within(limit)
        remedy = f"not one of its {len(bars)} bars would fit"
        if count:
            seconds = math.floor(bars[count].start * 1000) / 1000
            remedy = f"the first {count} of its {len(bars)} bars would fit"
            remedy += f", with --seconds {seconds:.10g}"
        if limit < written.size <= self._writer.most_bytes:
            remedy += ", or raise --max-bytes"
        return ChipsynthError(message, self._order.credits.source, remedy=remedy)

    def _bars_within(self, limit: int) -> int:
        """It doubles before it halves, so the cost follows what fits and not the whole song."""
        bars, thrift = self._performance.bars, LADDER[-1]

        def is_over(count: int) -> bool:
            start = self._performance.until(bars[count].start)
            if not start.notes:
                return False
            arrangement = assign(start, self._writer.machine, thrift.fills, self._arpeggios)
            return not self._try(arrangement, thrift).is_within(limit)

        low, high = 0, 32
        while high < len(bars) and not is_over(high):
            low, high = high, 2 * high
        count = bisect_left(range(len(bars)), True, low + 1, min(high, len(bars)), key=is_over) - 1
        return count if bars[count].start > self._performance.notes[0].start else 0
