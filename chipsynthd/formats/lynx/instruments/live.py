"""A preset as it sounds when played live, at a song's ticks."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chipsynthd.arrange.machine import CHORD_STEP_SECONDS
from chipsynthd.arrange.performance import Vibrato
from chipsynthd.formats.lynx.bytecode import HEADER_OPS, Memory, Op, Sound
from chipsynthd.formats.lynx.fields import SHORTEST_WAIT_TICKS
from chipsynthd.formats.lynx.instruments.course import (
    Course,
    Curve,
    Floats,
    Registers,
    held_course,
    release_course,
)
from chipsynthd.formats.lynx.instruments.knobs import Knobs, knobs_of
from chipsynthd.formats.lynx.instruments.retime import SHORTEST_CYCLE_TICKS, Shape, retimed
from chipsynthd.formats.lynx.instruments.terms import Moves
from chipsynthd.formats.lynx.sound_check import driver_losses
from chipsynthd.model.handymusic import SOUND_HEADER_BYTES, SoundOp
from chipsynthd.model.lynx import LiveSound
from chipsynthd.model.release import release_seconds
from chipsynthd.model.setup import Preset

_FADE_SECONDS = 0.05  # of a note that has outlived its key-up for too long


class _Source(NamedTuple):
    code: bytes
    tick_hz: int
    release_seconds: float
    knobs: Knobs


def _decoded(code: bytes) -> Sound:
    memory = Memory(code[LiveSound.dtype.itemsize :], 0)
    header, address = [], 2
    for kind in HEADER_OPS:
        header.append(Op(kind, memory.operands(kind, address)))
        address += header[-1].size - 1
    script: list[Op] = []
    while address < memory.end:
        kind = SoundOp(memory.data[address])
        script.append(Op(kind, memory.operands(kind, address + 1), address))
        address += script[-1].size
    note_off = sum(op.where < max(memory.word(0), SOUND_HEADER_BYTES) for op in script)
    tuning = float(np.frombuffer(code, LiveSound.dtype, 1)["tuning"][0])
    return Sound("", tuple(header), tuple(script), note_off, tuning=tuning or None)


def faded(shape: Shape, tick: int, tick_hz: int) -> Shape:
    """Silenced from this tick on, as the core silences a note that goes on for too long."""
    if shape.end is not None and shape.end <= tick:
        return shape
    fade = np.linspace(1, 0, math.ceil(_FADE_SECONDS * tick_hz) + 1, endpoint=False)[1:]
    levels = shape.levels.take(tick + len(fade)) * np.append(np.ones(tick), fade)
    return shape._replace(levels=Curve(np.append(levels, 0), len(levels)))


class Live:
    def __init__(self, source: _Source, tick_hz: int) -> None:
        self.sound = _decoded(source.code)
        self.knobs = source.knobs
        self.tick_hz = tick_hz
        losses = driver_losses(self.sound, source.tick_hz, tick_hz)
        self.is_native = not losses and source.knobs.change_nothing
        self.tuning = self.sound.tuning and (source.knobs.tuning or self.sound.tuning)
        self.release_ticks = round(source.release_seconds * tick_hz)
        self._ratio = tick_hz / source.tick_hz
        self._course = held_course(self.sound)
        self._attack_ticks = source.knobs.attack_seconds * tick_hz
        self.held = self._attacked(self._shape(self._course, source.knobs.held_stretch))
        self.peak = float(self.held.levels.values.max())
        self._releases: dict[int, Shape | None] = {}
        self._shapes: dict[Registers, Shape] = {}

    def release(self, held_ticks: int) -> Shape | None:
        """What follows a key-up, or None if the sound is over by then."""
        if held_ticks not in self._releases:
            ticks = round(held_ticks / (self._ratio * self.knobs.held_stretch))
            registers = self._course.registers_after(ticks)
            self._releases[held_ticks] = registers and self._release(registers, held_ticks)
        return self._releases[held_ticks]

    def _release(self, registers: Registers, held_ticks: int) -> Shape:
        registers = registers.without(self.sound.script[self.sound.note_off :])
        if registers not in self._shapes:
            shape = self._shape(release_course(self.sound, registers), self.knobs.release_stretch)
            self._shapes[registers] = faded(shape, self.release_ticks, self.tick_hz)
        shape = self._shapes[registers]
        if held_ticks >= self._attack_ticks:
            return shape
        levels = shape.levels.values * held_ticks / self._attack_ticks
        return shape._replace(levels=Curve(levels, shape.levels.loop))

    def _shape(self, course: Course, stretch: float) -> Shape:
        cents = course.cents
        if self.sound.tuning and not self.knobs.tuning and course.tunings.any():
            tunings = np.where(course.tunings, course.tunings, self.sound.tuning)
            cents = cents + 1200 * np.log2(tunings / self.sound.tuning)
        course = replace(course, waveforms=self.knobs.waveforms(course.waveforms))
        return retimed(course, cents, self._ratio * stretch)

    def _attacked(self, shape: Shape) -> Shape:
        if not self._attack_ticks:
            return shape
        loop = max(shape.levels.loop, math.ceil(self._attack_ticks))
        levels = shape.levels.take(loop + shape.levels.cycle)
        rise = np.minimum((np.arange(len(levels)) + 0.5) / self._attack_ticks, 1)
        return shape._replace(levels=Curve(levels * rise, loop))


_live = lru_cache(maxsize=256)(Live)


def live_of(preset: Preset, tick_hz: int) -> Live:
    sound = preset.sound
    assert sound is not None
    seconds = release_seconds(preset, sound)
    return _live(_Source(sound.code, sound.tick_hz, seconds, knobs_of(preset)), tick_hz)


def chord_cents(chord: tuple[int, ...], tick_hz: int) -> Curve:
    ticks = max(round(CHORD_STEP_SECONDS * tick_hz), SHORTEST_WAIT_TICKS)
    return Curve(100.0 * np.repeat([0, *chord], ticks), 0)


@lru_cache(maxsize=256)
def vibrato_cents(vibrato: Vibrato, tick_hz: int) -> Curve:
    """It comes in over the second half of its delay, and loops from just after a peak."""
    if vibrato.hz <= 0 or tick_hz < SHORTEST_WAIT_TICKS * vibrato.hz:
        return Curve(np.zeros(1), 0)
    cycle = max(round(tick_hz / vibrato.hz), SHORTEST_CYCLE_TICKS)
    delay, peak = vibrato.delay_seconds * tick_hz, cycle // 4
    loop = math.ceil(delay / cycle) * cycle + peak + 1
    ticks = np.arange(loop + cycle)
    share = np.clip(2 * ticks / delay - 1, 0, 1) if delay else 1
    return Curve(vibrato.cents * share * np.cos(2 * np.pi * (ticks - peak) / cycle), loop)


def moved(moves: Moves, first: int, count: int) -> tuple[Floats, Floats]:
    """Cents and gain for each tick from `first` on."""
    ticks, cents, db = np.array([(-1, 0, 0), *moves], float).T
    latest = ticks.searchsorted(np.arange(first, first + count), "right") - 1
    return cents[latest], 10 ** (db[latest] / 20)
