"""How far a sound, run as the driver runs it, is from the live preset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.bytecode import Sound
from chipsynthd.formats.lynx.instruments.course import (
    Course,
    Curve,
    Floats,
    Ints,
    Registers,
    held_course,
    release_course,
)
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.loudness import levels_of, ratio_of
from chipsynthd.formats.lynx.instruments.retime import Shape
from chipsynthd.formats.lynx.instruments.target import Target, period_cents, target_of, wobbles_of
from chipsynthd.formats.lynx.instruments.terms import Use
from chipsynthd.formats.lynx.instruments.tuning import depth_of, live_depths
from chipsynthd.formats.lynx.sound_check import duration_ticks
from chipsynthd.model.handymusic import SoundOp

AUDIBLE_DB = 24.0  # below a note's peak. Whatever is softer counts as that soft
_ROUNDS = 2  # of a loop that are compared
SILENCE = 1e-3


class Errors(NamedTuple):
    cents: float = 0.0
    level_db: float = 0.0
    key_up_db: float = 0.0

    @staticmethod
    def worst(found: Sequence["Errors"]) -> "Errors":
        return Errors(*np.max(found, axis=0).tolist())


class _Heard(NamedTuple):
    levels: Curve
    offsets: Curve
    waveforms: Curve


class _Comparison(NamedTuple):
    """All that does not depend on the key."""

    level_db: float
    pitches: Floats
    offsets: Ints
    cents: Floats  # by which another waveform is lower, at the same divider


def _heard(course: Course) -> _Heard:
    levels = levels_of(course.volumes, course.waveforms)
    curves = (levels, course.offsets, course.waveforms)
    return _Heard(*(Curve(values, course.loop) for values in curves))


def _compared(target: Target, heard: _Heard, ticks: int, floor: float) -> _Comparison:
    count = len(target.levels)
    longest = count if target.loop is not None else min(max(count, heard.levels.loop + 1), ticks)
    ours, theirs = np.maximum(heard.levels.take(longest), floor), np.full(longest, floor)
    theirs[:count] = np.maximum(target.levels, floor)
    ratios = ours / theirs
    worst = max(ratios.max(initial=1), 1 / ratios.min(initial=1))
    audible = np.minimum(ours, theirs)[:count] > floor
    offsets = heard.offsets.take(count)[audible]
    played, wanted = heard.waveforms.take(count)[audible], target.waveforms[audible]
    cents = np.zeros(len(offsets))
    if (differ := played != wanted).any():
        cents[differ] = period_cents(played[differ]) - period_cents(wanted[differ])
    pitched = ~np.isnan(cents)
    return _Comparison(
        20 * float(np.log10(worst)),
        target.pitches[audible][pitched],
        offsets[pitched],
        cents[pitched],
    )


class Meter:
    def __init__(self, sound: Sound, live: Live, shape: Shape) -> None:
        self._sound, self._live, self._shape = sound, live, shape
        self._course = held_course(sound)
        self._held = _heard(self._course)
        self._own_key_up = None  # the tick at which the script runs into its release
        before = sound.script[: sound.note_off]
        if before and not any(op.code is SoundOp.FREE for op in before) and self._course.ends:
            self._own_key_up = duration_ticks(replace(sound, script=before), 0)
        self._releases: dict[Registers, _Heard] = {}
        self._comparisons: dict[tuple[bool, Use], _Comparison] = {}

    def needs_key_up(self, use: Use) -> bool:
        return self._is_sounding(use) and use.held_ticks != self._own_key_up

    def _is_sounding(self, use: Use) -> bool:
        """At its key-up."""
        if use.held_ticks is None:
            return False
        return not self._course.ends or use.held_ticks <= self._course.loop

    def errors(self, use: Use, base: int) -> Errors:
        """`use` has a key-up only if the preset heeds it."""
        floor = max(self._live.peak * ratio_of(use.gain_db - AUDIBLE_DB), SILENCE)
        held = use.heard_ticks if use.held_ticks is None else use.held_ticks
        key_down = use._replace(pitch=0, held_ticks=None, heard_ticks=held)
        parts, key_up_db = [self._comparison(key_down, self._shape, self._held, 0, floor)], 0.0
        if use.held_ticks is not None:
            heard, shape = self._release(use), self._live.release(held) or _SILENT
            span = min(use.heard_ticks - held, max(shape.end or 0, heard.levels.loop) + 1)
            key_up = use._replace(pitch=0, heard_ticks=held + span)
            parts.append(self._comparison(key_up, shape, heard, held, floor))
            before = self._held.levels.values[self._course.place(max(held, 1) - 1)]
            after = heard.levels.values[:span].max()
            if after > before:
                key_up_db = 20 * float(np.log10(max(after, SILENCE) / max(before, SILENCE)))
        pitch, cents = np.array([use.pitch]), 0.0
        for part in parts:
            wanted = live_depths(pitch, part.pitches, self._live.tuning)
            cents = np.abs(depth_of(base + part.offsets) + part.cents - wanted).max(initial=cents)
        return Errors(float(cents), max(part.level_db for part in parts), key_up_db)

    def _release(self, use: Use) -> _Heard:
        if not self._is_sounding(use):
            return _Heard(_SILENT.levels, _SILENT.waveforms, _SILENT.waveforms)
        registers = self._course.registers_after(use.held_ticks or 0)
        assert registers is not None
        registers = registers.without(self._sound.script[self._sound.note_off :])
        if registers not in self._releases:
            self._releases[registers] = _heard(release_course(self._sound, registers))
        return self._releases[registers]

    def _comparison(
        self, use: Use, shape: Shape, heard: _Heard, first: int, floor: float
    ) -> _Comparison:
        key = (heard is self._held, use)
        if key not in self._comparisons:
            span = range(first, use.heard_ticks)
            wobbles = wobbles_of(shape, use, self._live.tick_hz)
            target = target_of(shape, wobbles, use, span, _ROUNDS)
            self._comparisons[key] = _compared(target, heard, len(span), floor)
        return self._comparisons[key]


_SILENT = Shape(Curve(np.zeros(1), 0), Curve(np.zeros(1, int), 0), Curve(np.zeros((1, 2)), 0))
