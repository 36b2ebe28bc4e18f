"""A target as the driver's commands: waveforms first, then lines of pitch, then lines of volume."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.bytecode import Op
from chipsynthd.formats.lynx.emitter import ENDLESS_COUNT, LONGEST_WAIT_TICKS, looped, wait_ops
from chipsynthd.formats.lynx.fields import SHORTEST_WAIT_TICKS
from chipsynthd.formats.lynx.instruments.course import Ints, waveform_of
from chipsynthd.formats.lynx.instruments.lines import Band, Breaks, Line, fit
from chipsynthd.formats.lynx.instruments.loudness import LOUDEST
from chipsynthd.model.handymusic import MAX_PASSES, SoundOp

_VOLUME_STARTS = (-LOUDEST, LOUDEST)
_OFFSET_STARTS = (-4096, 4096)
_LONGEST_BODY_OPS = 32
_LOOP_BYTES = sum(op.size for op in looped(1, []))

Events = dict[int, list[Op]]
Standing = dict[SoundOp, Op]  # the settings that hold until something changes them


class Plan(NamedTuple):
    waveforms: Ints
    offsets: Band
    volumes: Band
    wobble: range


def _breaks(events: Events, begin: int, end: int, liked: Sequence[int] = ()) -> Breaks:
    """No wait is a single tick, so nothing can happen right beside anything else."""
    taken = np.zeros(end - begin + 1, bool)
    taken[[0, -1, *(tick - begin for tick in events if begin < tick < end)]] = True
    allowed = np.ones_like(taken)
    allowed[1:] &= ~taken[:-1]
    allowed[:-1] &= ~taken[1:]
    ticks = [tick - begin for tick in liked if begin < tick < end and taken[tick - begin]]
    return Breaks(allowed | taken, np.array(ticks, int))


class _Section:
    """Ticks that are played through once, or that loop."""

    def __init__(self, plan: Plan, begin: int, end: int, shift_ticks: int = 0) -> None:
        """`shift_ticks` moves the places where the pitch's cycles are cut apart."""
        self.events: Events = {begin: [waveform_of(plan.waveforms[begin]).op()]}
        self.strays = 0  # things that the shortest wait is too long for
        self.pitch_error = 0.0  # the worst of theirs, in steps of the divider
        for tick in (np.flatnonzero(np.diff(plan.waveforms[begin:end])) + begin + 1).tolist():
            at = max(tick, max(self.events) + SHORTEST_WAIT_TICKS)
            if at + SHORTEST_WAIT_TICKS <= end:
                self.events[at] = [waveform_of(plan.waveforms[tick]).op()]
            else:
                self.strays += 1
        allowed = _breaks(self.events, begin, end).allowed
        cycles = [tick + shift_ticks for tick in plan.wobble]
        cycles = [tick for tick in cycles if begin < tick < end and allowed[tick - begin]]
        fitted: dict[bytes, dict[int, Line]] = {}
        for first, last in pairwise([begin, *cycles, end]):
            band, breaks = plan.offsets.part(first, last), _breaks(self.events, first, last)
            key = band.low.tobytes() + band.high.tobytes() + breaks.allowed.tobytes()
            if key not in fitted:
                fitted[key] = fit(band, breaks, _OFFSET_STARTS)
            self._add(SoundOp.FREQUENCY, fitted[key], first)
            self.pitch_error = max(self.pitch_error, _worst_stray(fitted[key], band))
        breaks = _breaks(self.events, begin, end, cycles)
        self._add(SoundOp.VOLUME, fit(plan.volumes.part(begin, end), breaks, _VOLUME_STARTS), begin)

    def _add(self, code: SoundOp, lines: dict[int, Line], begin: int) -> None:
        for tick, line in lines.items():
            start = line.start & 0xFF if code is SoundOp.VOLUME else line.start
            self.events.setdefault(begin + tick, []).append(Op(code, (start, line.step)))
            self.strays += line.strays


def _worst_stray(lines: dict[int, Line], band: Band) -> float:
    spans = pairwise([*lines, len(band.wanted)])
    errors = (lines[at].worst_error(band.wanted[at:to]) for at, to in spans if lines[at].strays)
    return max(errors, default=0.0)


def _best_section(plan: Plan, begin: int, end: int) -> _Section:
    """The pitch cannot jump a tick away from a cut between cycles, so the cuts may move to it."""
    tries = [_Section(plan, begin, end)]
    if tries[0].pitch_error and plan.wobble:
        tries += [_Section(plan, begin, end, shift_ticks) for shift_ticks in (-1, 1)]
    return min(tries, key=lambda section: section.pitch_error)


def _stands_still(op: Op) -> bool:
    return op.code is SoundOp.WAVEFORM or op.args[1] == 0


def _timed(events: Events, end: int, standing: Standing) -> list[Op]:
    """With waits, and without what would change nothing. `standing` is kept up to date."""
    ops: list[Op] = []
    now = min(events)
    for tick in sorted(events):
        news = [op for op in events[tick] if standing.get(SoundOp(op.code)) != op]
        if news:
            ops += wait_ops(tick - now) + news if tick > now else news
            now = tick
        for op in news:
            standing.pop(SoundOp(op.code), None)
            standing |= {SoundOp(op.code): op} if _stands_still(op) else {}
    return ops + wait_ops(end - now)


def once_through(plans: Iterable[Plan], standing: Standing) -> list[Op]:
    """The first of the plans that can be followed, or else the nearest."""
    tries = []
    for plan in plans:
        section = _best_section(plan, 0, count := len(plan.waveforms))
        tries.append((section.strays, count, section.events))
        if not section.strays:
            break
    _, count, events = min(tries)
    return _timed(events, count, dict(standing))


def for_ever(plan: Plan, loop: int, standing: Standing) -> list[Op]:
    count, standing = len(plan.waveforms), dict(standing)
    lead = _timed(_best_section(plan, 0, loop).events, loop, standing) if loop else []
    events = _best_section(plan, loop, count).events
    first = events[loop]
    later = {op.code for tick, ops in events.items() if tick > loop for op in ops}
    fixed = {SoundOp(op.code): op for op in first if op.code not in later and _stands_still(op)}
    lead += [op for code, op in fixed.items() if standing.get(code) != op]
    if len(fixed) == len(first):
        return lead + looped(ENDLESS_COUNT, wait_ops(LONGEST_WAIT_TICKS))
    return lead + looped(ENDLESS_COUNT, _timed(events, count, fixed))


def folded(ops: list[Op]) -> list[Op]:
    """Each run of repeats as a loop. None of the new loops is inside another."""
    numbers: dict[Op, int] = {}
    text = [numbers.setdefault(op, len(numbers)) for op in ops]
    if len(numbers) == len(ops):
        return ops
    sizes = [op.size for op in numbers]
    result: list[Op] = []
    at = 0
    while at < len(ops):
        saving, size, passes = 0, 1, 1
        for length in range(1, min(_LONGEST_BODY_OPS, (len(ops) - at) // 2) + 1):
            if text[at] == text[at + length]:
                count, body = 1, text[at : at + length]
                while (
                    count < MAX_PASSES
                    and text[(later := at + count * length) : later + length] == body
                ):
                    count += 1
                gain = (count - 1) * sum(sizes[number] for number in body) - _LOOP_BYTES
                if gain > saving:
                    saving, size, passes = gain, length, count
        result += looped(passes, ops[at : at + size]) if saving else [ops[at]]
        at += size * passes
    return result
