"""What one note should do, tick by tick: its preset, and on top of that what the song asks."""

import math
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.instruments.course import MOST_TICKS, Curve, Floats, Ints, waveform_of
from chipsynthd.formats.lynx.instruments.live import chord_cents, moved, vibrato_cents
from chipsynthd.formats.lynx.instruments.loudness import ratio_of
from chipsynthd.formats.lynx.instruments.retime import Shape, rough_cents, shortest
from chipsynthd.formats.lynx.instruments.terms import Style, Use

_LEAST_WOBBLES = 1.5  # a vibrato that is heard for fewer cycles is not heard as one
_LONGEST_PITCHED_PERIOD = 64
_LONGEST_PICK_SECONDS = 0.05
_LONGEST_SHARED_CYCLE_TICKS = 2048
_ARPEGGIO_CENTS = 70.0  # a wobble that goes so far each way is never left out


class Target(NamedTuple):
    levels: Floats
    waveforms: Ints
    pitches: Floats  # rows of cents and offset
    loop: int | None = None  # the tick to which it goes back. None: nobody hears any further
    wobble: range = range(0)  # the ticks at which a cycle of vibrato or arpeggio begins


def _rows(cents: Curve) -> Curve:
    return Curve(np.column_stack([cents.values, np.zeros(len(cents.values))]), cents.loop)


def wobbles_of(shape: Shape, use: Use, tick_hz: int) -> list[Curve]:
    """The curves whose sum is the pitch, but for the note's moves."""
    curves = [shape.pitches]
    if use.chord:
        curves.append(_rows(chord_cents(use.chord, tick_hz)))
    if use.vibrato:
        curves.append(_rows(vibrato_cents(use.vibrato, tick_hz)))
    return curves


def depth_cents(curve: Curve) -> float:
    return float(np.ptp(rough_cents(curve.values[curve.loop :]))) / 2 if curve.cycle > 1 else 0.0


def _stilled(curve: Curve) -> Curve:
    """Without its vibrato, and without the swing that leads into it."""
    pattern = curve.values[curve.loop :]
    centre = ((pattern.max(axis=0) + pattern.min(axis=0)) / 2).round()
    lead = curve.values[: curve.loop]
    far = np.flatnonzero(np.abs(rough_cents(lead - centre)) > depth_cents(curve) + 2)
    lead = lead[: far[-1] + 1 if len(far) else 0]
    return shortest(Curve(np.vstack([lead, centre]), len(lead)))


def thinned(curves: list[Curve], ticks: int, style: Style) -> list[Curve]:
    """Without the vibratos that are not worth their bytes. The deepest wobble comes first."""
    kept = []
    for rank, curve in enumerate(sorted(curves, key=depth_cents, reverse=True)):
        least = style.vibrato_cents
        if rank or ticks < curve.loop + _LEAST_WOBBLES * curve.cycle:
            least = max(least, _ARPEGGIO_CENTS if style.copy_worth else style.cents / 2)
        kept.append(_stilled(curve) if curve.cycle > 1 and depth_cents(curve) <= least else curve)
    return kept


def without_pick(shape: Shape, tick_hz: int) -> Shape:
    """Less a brief first waveform of another period, which would need a copy for each key."""
    waveforms, pitches = shape.waveforms, shape.pitches
    ticks = int((waveforms.values != waveforms.values[0]).argmax())
    if not 0 < ticks <= min(_LONGEST_PICK_SECONDS * tick_hz, waveforms.loop, pitches.loop):
        return shape
    picks, body = waveforms.values[:ticks], waveforms.values[ticks]
    rows, rise = pitches.values.copy(), period_cents(body[None]) - period_cents(picks)
    if not rise.any():
        return shape
    rows[:ticks] = rows[ticks] if np.isnan(rise).any() else rows[:ticks] + np.outer(rise, (1, 0))
    if np.abs(rough_cents(rows[:ticks] - rows[ticks])).max() < 1:
        rows[:ticks] = rows[ticks]
    numbers = np.append(np.full(ticks, body), waveforms.values[ticks:])
    return shape._replace(
        waveforms=shortest(Curve(numbers, waveforms.loop)),
        pitches=shortest(Curve(rows, pitches.loop)),
    )


def period_cents(waveforms: Ints) -> Floats:
    """NaN for a noise, whose pitch cannot be compared with another waveform's."""
    periods = np.array([waveform_of(number).period for number in waveforms.tolist()])
    return np.where(periods > _LONGEST_PITCHED_PERIOD, np.nan, 1200 * np.log2(periods))


def target_of(shape: Shape, wobbles: list[Curve], use: Use, span: range, rounds: int = 1) -> Target:
    """For these ticks of a note, where the shape starts on the first. It loops once it can."""
    main = next((curve for curve in wobbles if curve.cycle > 1), None)
    loop: int | None = None
    if shape.end is None:
        curves = [shape.levels, shape.waveforms, *wobbles]
        last_move = use.moves[-1][0] - span.start if use.moves else 0
        loop = max(last_move, *(curve.loop for curve in curves))
        loop += loop == 1
        if main:
            loop += (main.loop - loop) % main.cycle
        cycle = math.lcm(*(curve.cycle for curve in curves))
        if cycle > _LONGEST_SHARED_CYCLE_TICKS:
            cycle = max(curve.cycle for curve in curves)
        count = min(loop + max(cycle, 2) * rounds, len(span))
        loop = loop if count < len(span) or (cycle == 1 and loop + 2 <= count) else None
    else:
        count = min(shape.end, len(span))
    if count > 2 * MOST_TICKS:
        count, loop = 2 * MOST_TICKS, 2 * MOST_TICKS - (main.cycle if main else 2)
    levels = shape.levels.take(count) * ratio_of(use.gain_db)
    pitches = wobbles[0].take(count)
    for curve in wobbles[1:]:
        pitches = pitches + curve.take(count)
    if use.moves:
        cents, gains = moved(use.moves, span.start, count)
        levels, pitches = levels * gains, pitches + np.outer(cents, (1, 0))
    wobble = range(main.loop, count, main.cycle) if main else range(0)
    return Target(levels, shape.waveforms.take(count), pitches, loop, wobble)
