"""A course at another tick rate. Whatever repeats gets a whole number of ticks, so it can loop."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.fields import SHORTEST_WAIT_TICKS
from chipsynthd.formats.lynx.instruments.course import Course, Curve, Floats, Ints
from chipsynthd.formats.lynx.instruments.loudness import levels_of

CENTS_PER_OFFSET = -1200 / 128  # on average
SHORTEST_CYCLE_TICKS = 2 * SHORTEST_WAIT_TICKS
_LONGEST_WOBBLE_TICKS = 512
_SMALLEST_STEP_CENTS = 45.0
_ALIKE_SHARE = 0.2  # of its swing, by which a vibrato that an envelope cuts into may stray
_MEAN_ALIKE_SHARE = 0.025
_MOVED_SHARE = 0.15  # within a cycle, or else it is only slow
_LOCKED_WOBBLES = 4  # an envelope's loop that holds so many is made to hold a whole number


class Shape(NamedTuple):
    """A sound at the song's ticks, on any key."""

    levels: Curve
    waveforms: Curve
    pitches: Curve  # a row of cents and the driver's frequency offset
    speed: float = 1.0  # of what repeats, against the live sound

    @property
    def end(self) -> int | None:
        """The tick from which it is silent."""
        return None if self.levels.values[self.levels.loop :].any() else self.levels.loop


def rough_cents(pitches: Floats) -> Floats:
    cents: Floats = pitches[:, 0] + CENTS_PER_OFFSET * pitches[:, 1]
    return cents


def shortest(curve: Curve) -> Curve:
    """The same values, with the shortest cycle and then the earliest loop."""
    values, loop, cycle = curve.values, curve.loop, curve.cycle
    tail = values[loop:]
    if (tail == tail[0]).all():
        cycle = 1
    else:
        divisors = (size for size in range(2, cycle + 1) if cycle % size == 0)
        cycle = next(size for size in divisors if np.array_equal(tail[size:], tail[:-size]))
    changes = np.nonzero(values[:loop] != values[cycle : loop + cycle])[0]
    loop = int(changes[-1]) + 1 if len(changes) else 0
    return Curve(values[: loop + cycle], loop)


def _cycle_ticks(cents: Floats) -> int | None:
    """The shortest time after which they are nearly the same again."""
    if len(cents) < 2 * SHORTEST_CYCLE_TICKS or not (swing := np.ptp(cents)):
        return None
    sizes = range(1, min(len(cents) // 2, _LONGEST_WOBBLE_TICKS) + 1)
    strays = np.array([np.abs(cents[size:] - cents[:-size]).mean() for size in sizes]) / swing
    has_moved = np.maximum.accumulate(strays) > _MOVED_SHARE
    near = np.flatnonzero(has_moved & (strays < _MEAN_ALIKE_SHARE))
    if not len(near):
        return None
    return int(near[0] + strays[near[0] : near[0] * 5 // 4 + 2].argmin()) + 1


def _pattern_start(cents: Floats, pattern: Floats, cycle: int) -> int:
    """The first corner from which the cents keep to the pattern, which is as long as they are."""
    is_off = np.abs(pattern - cents) > min(_ALIKE_SHARE * np.ptp(pattern), _SMALLEST_STEP_CENTS)
    # An envelope's corner may cut a tick or two short, which is no change of pattern.
    run = np.ones(SHORTEST_WAIT_TICKS + 1)
    is_counted = np.convolve(is_off, run)[: len(cents)] == len(run)
    start = int(np.flatnonzero(is_counted).max(initial=-1)) + 1
    start += int(np.flatnonzero(is_off[start : start + cycle // 2]).max(initial=-1)) + 1
    return start + _first_corner(pattern[start : start + cycle])


def _wobble(pitches: Curve, ends: bool) -> Curve | None:
    """The pitch up to the first whole cycle of a vibrato or an arpeggio that lasts to the end."""
    exact = None if ends else shortest(pitches)
    if exact and exact.cycle == 1:
        return None
    rows = pitches.values[:-1] if ends else pitches.take(pitches.loop + 3 * pitches.cycle)
    cents = rough_cents(rows)
    tail = cents[len(cents) // 3 :]
    if not (cycle := _cycle_ticks(tail)):
        return exact
    first = len(cents) - len(tail) // cycle * cycle
    pattern = np.median(rows[first:].reshape(-1, cycle, 2), axis=0)
    tiled = pattern[(np.arange(len(cents)) - first) % cycle]
    start = _pattern_start(cents, rough_cents(tiled), cycle)
    if start + 2 * cycle > len(cents):
        return exact
    return Curve(np.concatenate([rows[:start], tiled[start : start + cycle]]), start)


def _steps(cents: Floats) -> Ints | None:
    """Where each note of an arpeggio's cycle begins. None for a vibrato."""
    moves = np.abs(cents - np.roll(cents, 1))
    starts = np.flatnonzero(moves)
    is_stepped = 0 < len(starts) <= len(cents) // 2 and moves[starts].min() > _SMALLEST_STEP_CENTS
    return starts if is_stepped else None


def _first_corner(cents: Floats) -> int:
    if not len(cents):
        return 0
    steps = _steps(cents)
    return min(int(cents.argmax()), int(cents.argmin())) + 1 if steps is None else int(steps[0])


def _middles(begin: float, end: float, count: int) -> Ints:
    ticks = begin + (np.arange(count) + 0.5) * (end - begin) / max(count, 1)
    return (ticks - 1e-6).astype(np.int64)


def _retimed_wobble(wobble: Curve, ratio: float) -> Curve:
    lead = wobble.values[_middles(0, wobble.loop, round(wobble.loop * ratio))]
    pattern = wobble.values[wobble.loop :]
    if (steps := _steps(rough_cents(pattern))) is not None:
        lengths = np.diff([*steps, steps[0] + len(pattern)])
        ticks = np.maximum(np.floor(lengths * ratio + 0.5).astype(int), SHORTEST_WAIT_TICKS)
        pattern = pattern[steps].repeat(ticks, axis=0)
    elif len(pattern) * ratio < SHORTEST_WAIT_TICKS:
        pattern = np.median(pattern, axis=0)[None]
    else:  # each tick takes its last value, so the peaks survive
        count = max(round(len(pattern) * ratio), SHORTEST_CYCLE_TICKS)
        pattern = pattern[-(-np.arange(1, count + 1) * len(pattern) // count) - 1]
    return Curve(np.concatenate([lead, pattern]), len(lead))


def _lingering(places: Ints, waveforms: Ints) -> Ints:
    """Make each waveform last as long as a wait must."""
    places = places.copy()
    begin = 0
    if len(places) < SHORTEST_WAIT_TICKS or (waveforms == waveforms[0]).all():
        return places
    for tick in range(1, len(places)):
        if waveforms[places[tick]] != waveforms[places[tick - 1]]:
            if min(tick - begin, len(places) - tick) < SHORTEST_WAIT_TICKS:
                places[tick] = places[tick - 1]
            else:
                begin = tick
    return places


def _mean_levels(levels: Floats, edges: Floats) -> Floats:
    energy = np.interp(edges, np.arange(len(levels) + 1), np.append(0, np.cumsum(levels**2)))
    means: Floats = np.sqrt(np.maximum(np.diff(energy), 0) / np.diff(edges))
    return means


def _edges(envelope: Curve, ratio: float, wobble_ticks: int) -> tuple[Floats, int]:
    """The live time at which each of the song's ticks begins, and the tick that they loop to."""
    lead = int(np.ceil(envelope.loop * ratio - 1e-6))
    lead += lead == 1
    edges = np.arange(lead + 1) / ratio
    if envelope.cycle == 1:
        return np.append(edges, edges[-1] + 1), lead
    live_ticks = envelope.cycle * int(
        np.ceil(SHORTEST_CYCLE_TICKS / (envelope.cycle * ratio) - 0.2)
    )
    live_ticks = max(live_ticks, envelope.cycle)
    unit = wobble_ticks if live_ticks * ratio >= _LOCKED_WOBBLES * wobble_ticks else 1
    count = unit * round(live_ticks * ratio / unit)
    return np.append(edges, edges[-1] + np.arange(1, count + 1) * live_ticks / count), lead


def retimed(course: Course, cents: Floats, ratio: float) -> Shape:
    """`ratio` is the song's ticks for each of the course's, and `cents` replaces the course's."""
    pitches = Curve(np.column_stack([cents, course.offsets]), course.loop)
    levels = levels_of(course.volumes, course.waveforms)
    envelope = shortest(Curve(np.column_stack([levels, course.waveforms]), course.loop))
    wobble = _wobble(pitches, course.ends)
    if wobble and _moves_with(envelope, wobble):
        wobble = None
    speeds, retimed_pitches = [1.0], None
    if wobble:
        retimed_pitches = _retimed_wobble(wobble, ratio)
        speeds.append(wobble.cycle * ratio / retimed_pitches.cycle)
    else:
        rows = np.column_stack([levels, course.waveforms, pitches.values])
        envelope = shortest(Curve(rows, course.loop))

    edges, loop = _edges(envelope, ratio, retimed_pitches.cycle if retimed_pitches else 1)
    if envelope.cycle > 1:
        speeds.append((edges[-1] - edges[loop]) * ratio / (len(edges) - 1 - loop))
    live = envelope.take(int(edges[-1]) + 2)
    waveforms = live[:, 1].astype(np.int64)
    middles = ((edges[:-1] + edges[1:]) / 2 - 1e-6).astype(np.int64)
    parts = pairwise((0, loop, len(middles)))
    places = np.concatenate([_lingering(middles[begin:end], waveforms) for begin, end in parts])
    return Shape(
        shortest(Curve(_mean_levels(live[:, 0], edges).round(4), loop)),
        shortest(Curve(waveforms[places], loop)),
        retimed_pitches or shortest(Curve(live[places, 2:], loop)),
        max(speeds, key=lambda speed: abs(np.log(speed))),
    )


def _moves_with(envelope: Curve, wobble: Curve) -> bool:
    """Whether the pitch must keep in step with the waveform or the level."""
    waveforms = envelope.values[min(wobble.loop, envelope.loop) :, 1]
    is_locked = envelope.cycle > 1 and wobble.cycle % envelope.cycle == 0
    return is_locked or bool((waveforms != waveforms[0]).any())
