"""One note as it should sound: its preset, bends and moves of level, on the song's own ticks."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from chipsynthd.arrange.machine import CHORD_STEP_SECONDS
from chipsynthd.arrange.performance import Note, Vibrato
from chipsynthd.formats.atmlib.writer.pitch import Knot, folded, increment_of
from chipsynthd.formats.atmlib.writer.script import Arpeggio, Script, Stage, Wobble
from chipsynthd.model import atmlib as atm

MAX_STEP = 127  # of a slide
OUTLINE, BARE = 2, 3  # the plainness that simplifies envelopes, and that drops a preset's wobble

_MAX_INTERVAL = 15


class Span(NamedTuple):
    """Over these ticks, level and pitch each move in one line."""

    ticks: range
    stage: Stage  # in the song's ticks
    pitch: float  # on the note table
    end_pitch: float

    @property
    def is_first(self) -> bool:
        return not self.ticks.start


class Phrasing(NamedTuple):
    """In ticks from the note's start."""

    held: float
    room: int  # until the channel is next needed
    cut: int | None = None  # from where it is silent, whatever its preset does


def _by_tick(stages: Iterable[Stage], ratio: float, room: int) -> dict[int, Stage]:
    """By the song's tick, of which there are `ratio` in the preset's. The last in a tick wins."""
    found: dict[int, Stage] = {}
    for stage in stages:
        tick = max(song_tick(stage, ratio), int(stage.is_over and bool(found)))
        if tick >= room:
            break
        earlier = found.get(tick, stage)
        found[tick] = _retimed(stage, tick, ratio)._replace(
            sets_volume=stage.sets_volume or earlier.sets_volume,
            is_struck=stage.is_struck or earlier.is_struck,
        )
    return found


def song_tick(stage: Stage, ratio: float) -> int:
    return math.floor(stage.tick * ratio + 0.5)


def _retimed(stage: Stage, tick: int, ratio: float) -> Stage:
    now = stage.at(max(tick / ratio, stage.tick))
    # A tick that covers several of the preset's has their mean level.
    mean = now.volume + now.slope * max(1 / ratio - 1, 0) / 2
    arpeggio, wobble = stage.arpeggio, stage.wobble
    seed, wait = stage.retrigger & ~atm.RETRIGGER_TICKS, stage.retrigger & atm.RETRIGGER_TICKS
    return now._replace(
        tick=tick,
        volume=max(mean, stage.volume / 2),
        slope=stage.slope / ratio,
        stair_ticks=stage.stair_ticks * ratio if stage.stair_ticks > 1 else 1,
        run=stage.run / ratio,
        glide=stage.glide / ratio,
        arpeggio=arpeggio
        and arpeggio._replace(ticks=whole_ticks(arpeggio.ticks * ratio, atm.ARP_TICKS)),
        wobble=wobble and wobble._replace(ticks=wobble.ticks * ratio),
        retrigger=seed and seed | whole_ticks((wait + 1) * ratio, atm.RETRIGGER_TICKS) - 1,
    )


def whole_ticks(ticks: float, mask: int) -> int:
    """The nearest that fits an operand's field, which holds one less."""
    return min(max(round(ticks), 1), mask + 1)


def spans_of(
    note: Note, script: Script, knots: Sequence[Knot], phrasing: Phrasing, hz: float, plainness: int
) -> list[Span]:
    ratio, room = hz / script.tick_hz, phrasing.room
    played = script.played(phrasing.held / ratio, as_outline=plainness >= OUTLINE)
    stages = _by_tick(played, ratio, phrasing.cut or room)
    if phrasing.cut:
        stages[phrasing.cut] = Stage().over(phrasing.cut, is_cut=True)
    lines = {knot.tick: knot for knot in knots}
    gains = _gains(note, hz)
    wheel_tick = round(note.vibrato.delay_seconds * hz) if note.vibrato else 0
    starts = {*stages, *lines, *gains, wheel_tick}
    spans: list[Span] = []
    stage, knot, gain = stages[0], knots[0], 1.0
    for tick, end in pairwise([*sorted(start for start in starts if start < room), room]):
        stage = stages.get(tick) or stage.at(tick)
        knot, gain = lines.get(tick, knot), gains.get(tick, gain)
        now = _scaled(stage, gain, sets_volume=tick in gains)
        if plainness >= BARE:
            now = now._replace(wobble=None)
        if note.vibrato and tick >= wheel_tick:
            now = now._replace(wobble=_wheel(note.vibrato, now.wobble, hz))
        if note.chord:
            now = now._replace(arpeggio=_chord(note.chord, hz))
        spans += _pieces(now, knot, range(tick, end))
    return spans


def bare_spans(knots: Sequence[Knot], room: int) -> list[Span]:
    """Of its bends alone."""
    ends = [*(knot.tick for knot in knots[1:]), room]
    return [
        span
        for knot, end in zip(knots, ends, strict=True)
        for span in _pieces(Stage(knot.tick), knot, range(knot.tick, end))
    ]


def _gains(note: Note, hz: float) -> dict[int, float]:
    levels = {round(move.seconds * hz): move.db for move in note.moves}
    steps = pairwise([(0, 0.0), *levels.items()])
    return {tick: 10 ** (db / 20) for (_, before), (tick, db) in steps if db != before}


def _scaled(stage: Stage, gain: float, sets_volume: bool) -> Stage:
    wobble = stage.wobble
    if wobble and not wobble.on_pitch:
        wobble = wobble._replace(swing=wobble.swing * gain)
    return stage._replace(
        volume=stage.volume * gain,
        slope=stage.slope * gain,
        wobble=wobble,
        sets_volume=stage.sets_volume or (sets_volume and not stage.is_over),
    )


def _wheel(vibrato: Vibrato, own: Wobble | None, hz: float) -> Wobble:
    swing = 2 * (2 ** (vibrato.cents / 1200) - 1) + (own.swing if own and own.on_pitch else 0)
    return Wobble(True, swing, hz / vibrato.hz / 2)


def chord_steps(chord: Sequence[int]) -> list[int]:
    """A note that is out of the command's reach comes down by octaves."""
    first, *others = chord
    while first > _MAX_INTERVAL:
        first -= 12
    reach = first + _MAX_INTERVAL - (first == _MAX_INTERVAL)  # two whole steps mean a note cut
    return sorted([first, *(top - max(math.ceil((top - reach) / 12), 0) * 12 for top in others)])


def _chord(chord: Sequence[int], hz: float) -> Arpeggio:
    steps = chord_steps(chord)
    ticks = whole_ticks(CHORD_STEP_SECONDS * hz, atm.ARP_TICKS)
    flags = atm.ARP_TWO_NOTES if len(steps) == 1 else 0
    return Arpeggio(steps[0] << 4 | steps[-1] - steps[0], ticks, flags)


def _pieces(stage: Stage, knot: Knot, ticks: range) -> list[Span]:
    """What is too steep for a slide or a glissando becomes a note on every tick."""

    def pitch(tick: int) -> float:
        own = stage._replace(drift=stage.drift + stage.glide * (tick - ticks.start))
        return knot.at(tick) + own.pitch

    first = pitch(ticks.start)
    if stage.is_over or not (knot.rate or stage.glide or stage.run):
        first = first if first % 1 else folded(int(first))
        return [Span(ticks, stage, first, first)]
    change = abs(increment_of(pitch(ticks.start + 1)) - increment_of(first))
    if len(ticks) == 1 or (change <= MAX_STEP and -1 <= stage.run <= 1 / 2):
        return [Span(ticks, stage, first, pitch(ticks.stop))]
    spans: list[Span] = []
    for tick in ticks:
        now = stage.at(tick) if spans else stage
        place = knot.at(tick) + now.pitch
        now = now._replace(run=0.0, is_struck=True)
        spans.append(Span(range(tick, tick + 1), now, place, place))
    return spans
