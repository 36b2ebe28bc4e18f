"""What a sound does, tick by tick. It follows `voices/lynx/script.py`, a whole wait at a time."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.lynx.bytecode import ONE, Op, Sound, is_endless, signed_byte
from chipsynthd.formats.lynx.waveform import Waveform
from chipsynthd.model.handymusic import SoundOp

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MOST_TICKS = 60_000  # one that has neither ended nor come round by then is taken to stay as it is
_LONGEST_DRIFT_TICKS = 2048  # a loop whose steps never come round then repeats its last pass
_MOST_COMMANDS = 60_000
_VOLUME_BITS, _PITCH_BITS = 16, 24


class Curve(NamedTuple):
    """A value for each tick, which goes round from `loop` for ever."""

    values: NDArray[Any]
    loop: int

    @property
    def cycle(self) -> int:
        return len(self.values) - self.loop

    def place(self, tick: int) -> int:
        return tick if tick < self.loop else self.loop + (tick - self.loop) % self.cycle

    def take(self, count: int) -> NDArray[Any]:
        if count <= len(self.values):
            return self.values[:count]
        ticks = np.arange(count)
        ticks[self.loop :] = self.loop + (ticks[self.loop :] - self.loop) % self.cycle
        taken: NDArray[Any] = self.values[ticks]
        return taken


class Registers(NamedTuple):
    """The driver's view of a channel. Values and steps are in 1/256ths."""

    volume: int = 0
    volume_step: int = 0
    offset: int = 0
    offset_step: int = 0
    cents: int = 0
    cents_step: int = 0
    waveform: int = 0  # see `waveform_number`
    tuning: int = 0  # 0 is the sound's own
    fade_ticks: int = 0
    fade_volume: int = 0

    def without(self, release: tuple[Op, ...]) -> "Registers":
        """Less what a release sets at once, so that many key-ups come to the same."""
        left = self
        for op in takewhile(lambda op: op.code not in (SoundOp.WAIT, SoundOp.LOOP), release):
            if op.code is SoundOp.FREE:
                return Registers(waveform=self.waveform)
            if op.code is SoundOp.FADE:
                left = left._replace(volume_step=0, fade_ticks=0, fade_volume=0)
            elif op.code is not SoundOp.END_LOOP:
                left = _set(left, op)
        return left

    def after(self, ticks: int) -> "Registers":
        """`ticks` must not go past the end of a fade."""
        volume, step = self.volume + self.volume_step * ticks, self.volume_step
        if ticks == self.fade_ticks:
            volume, step = self.fade_volume, 0
        return Registers(
            _wrapped(volume, _VOLUME_BITS),
            step,
            _wrapped(self.offset + self.offset_step * ticks, _PITCH_BITS),
            self.offset_step,
            _wrapped(self.cents + self.cents_step * ticks, _PITCH_BITS),
            self.cents_step,
            self.waveform,
            self.tuning,
            max(self.fade_ticks - ticks, 0),
            self.fade_volume,
        )


@dataclass(frozen=True)
class Course:
    """Its arrays go round from `loop`. One that ends has a last, silent tick to go round on."""

    volumes: Ints
    offsets: Ints
    cents: Floats
    waveforms: Ints
    tunings: Ints
    loop: int
    ends: bool
    starts: Ints  # the first tick of each wait
    registers: list[Registers]  # just before it

    def place(self, tick: int) -> int:
        return Curve(self.volumes, self.loop).place(tick)

    def registers_after(self, ticks: int) -> Registers | None:
        """What a key-up finds, or None if the sound is over."""
        if self.ends and ticks > self.loop:
            return None
        last = self.place(max(ticks, 1) - 1)
        wait = int(self.starts.searchsorted(last, "right")) - 1
        return self.registers[wait].after(last + 1 - int(self.starts[wait]))


def waveform_number(waveform: Waveform) -> int:
    return waveform.shift << 16 | waveform.feedback


def waveform_of(number: int) -> Waveform:
    return Waveform(*divmod(int(number), 1 << 16))


def _wrapped(value: Any, bits: int) -> Any:
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half


def _set(now: Registers, op: Op) -> Registers:
    if op.code is SoundOp.VOLUME:
        volume = signed_byte(op.args[0]) * ONE
        return now._replace(volume=volume, volume_step=op.args[1], fade_ticks=0)
    if op.code is SoundOp.FREQUENCY:
        return now._replace(offset=op.args[0] * ONE, offset_step=op.args[1])
    if op.code is SoundOp.CENTS:
        return now._replace(cents=op.args[0] * ONE, cents_step=op.args[1])
    if op.code is SoundOp.WAVEFORM:
        return now._replace(waveform=waveform_number(Waveform(*op.args)))
    if op.code is SoundOp.TUNING:
        return now._replace(tuning=op.args[0])
    target, ticks = signed_byte(op.args[0]) * ONE + ONE // 2, max(op.args[1], 1)
    step = int((target - now.volume) / ticks)
    return now._replace(volume_step=step, fade_ticks=ticks, fade_volume=target)


class _Run:
    def __init__(self, registers: Registers) -> None:
        self.now = registers
        self.ticks = 0
        self.starts: list[int] = []
        self.registers: list[Registers] = []
        self._rounds: dict[tuple[int, Registers], int] = {}

    def _round(self, index: int) -> int | None:
        """At the end of a pass of an endless loop: the tick from which all repeats, if known."""
        if (index, self.now) in self._rounds:
            return self._rounds[index, self.now]
        ticks = self._rounds.values()
        if ticks and self.ticks - next(iter(ticks)) > _LONGEST_DRIFT_TICKS:
            return next(reversed(ticks))
        self._rounds[index, self.now] = self.ticks
        return None

    def wait(self, ticks: int) -> None:
        while ticks:
            part = min(ticks, self.now.fade_ticks or ticks)
            self.starts.append(self.ticks)
            self.registers.append(self.now)
            self.now = self.now.after(part)
            self.ticks += part
            ticks -= part

    def follow(self, script: tuple[Op, ...], index: int) -> Course:
        loops: list[tuple[int, int]] = []  # passes left, and where each begins
        for _ in range(_MOST_COMMANDS):
            if index == len(script) or (op := script[index]).code is SoundOp.FREE:
                return self._stay(self.now._replace(volume=0, fade_ticks=0), ends=True)
            index += 1
            if op.code is SoundOp.WAIT:
                self.wait(op.args[0] and op.args[0] + 1)
            elif op.code is SoundOp.LOOP:
                loops.append((op.args[0], index))
            elif op.code is not SoundOp.END_LOOP:
                self.now = _set(self.now, op)
            elif loops and is_endless(loops[-1][0]):
                index = loops[-1][1]
                if (first := self._round(index)) is not None:
                    return self._course(first, ends=False)
            elif loops and (loop := loops.pop())[0] > 1:
                loops.append((loop[0] - 1, index := loop[1]))
            if self.ticks > MOST_TICKS:
                break
        return self._stay(self.now, ends=False)

    def _stay(self, last: Registers, ends: bool) -> Course:
        self.now = last._replace(volume_step=0, offset_step=0, cents_step=0)
        self.wait(1)
        return self._course(self.ticks - 1, ends)

    def _course(self, loop: int, ends: bool) -> Course:
        starts = np.array([*self.starts, self.ticks])
        lengths = starts[1:] - starts[:-1]
        each = Registers(*np.array(self.registers).repeat(lengths, axis=0).T)
        steps = np.arange(1, self.ticks + 1) - starts[:-1].repeat(lengths)
        volumes = _wrapped(each.volume + each.volume_step * steps, _VOLUME_BITS)
        return Course(
            np.where(steps == each.fade_ticks, each.fade_volume, volumes) // ONE,
            _wrapped(each.offset + each.offset_step * steps, _PITCH_BITS) // ONE,
            _wrapped(each.cents + each.cents_step * steps, _PITCH_BITS) / ONE,
            np.asarray(each.waveform),
            np.asarray(each.tuning),
            loop,
            ends,
            starts[:-1],
            self.registers,
        )


def held_course(sound: Sound) -> Course:
    registers = Registers()
    for op in sound.header:
        registers = _set(registers, op)
    return _Run(registers).follow(sound.script, 0)


def release_course(sound: Sound, registers: Registers) -> Course:
    """The release must not end a loop that began before it."""
    return _Run(registers).follow(sound.script, sound.note_off)
