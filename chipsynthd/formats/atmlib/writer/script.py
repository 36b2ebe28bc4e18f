"""What a compiled preset does over time, in its own ticks and at its own level."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.atmlib.preset import LONG_DELAY_BYTES
from chipsynthd.formats.atmlib.song_check import Command, Layout, is_delay
from chipsynthd.model import atmlib as atm
from chipsynthd.model.setup import Sound

MAX_COMMANDS = 20_000  # of a script or a release. A sound that runs more is ended there

_OUTLINE_SECONDS = 0.5  # over which a sustained sound's level is averaged


class Arpeggio(NamedTuple):
    intervals: int  # as the command has them
    ticks: int
    flags: int

    @property
    def top(self) -> int:
        if self.intervals == atm.ARP_IS_CUT:
            return 0
        second = 0 if self.flags & atm.ARP_TWO_NOTES else self.intervals & 0x0F
        return (self.intervals >> 4) + second


class Wobble(NamedTuple):
    """A vibrato or a tremolo."""

    on_pitch: bool
    swing: float  # from crest to trough: as a share of the pitch, or in units of volume
    ticks: float  # of half a cycle


class Stage(NamedTuple):
    """The state of a sound at one tick, and how it goes on until the next stage."""

    tick: float = 0.0
    volume: float = 0.0
    slope: float = 0.0  # of the volume, in a tick
    stair_ticks: float = 1.0  # between the steps of that slope
    semitones: float = 0.0  # from the key
    run: float = 0.0  # of a glissando, in semitones a tick
    drift: float = 0.0  # that pitch slides have added, as a share of the key's pitch
    glide: float = 0.0  # of the drift, in a tick
    arpeggio: Arpeggio | None = None
    wobble: Wobble | None = None
    retrigger: int = 0
    sets_volume: bool = False
    is_struck: bool = False
    is_over: bool = False
    kept_volume: int = 0
    reloads: bool = True  # a strike goes back to the kept volume
    transposition: int = 0

    def at(self, tick: float) -> "Stage":
        passed = tick - self.tick
        return self._replace(
            tick=tick,
            volume=max(self.volume + self.slope * passed, 0.0),
            semitones=self.semitones + self.run * passed,
            drift=self.drift + self.glide * passed,
            sets_volume=False,
            is_struck=False,
        )

    def over(self, tick: float, is_cut: bool) -> "Stage":
        return self.at(tick)._replace(volume=0.0, slope=0.0, sets_volume=is_cut, is_over=True)

    @property
    def pitch(self) -> float:
        """In semitones from the key."""
        if not self.drift:
            return self.semitones
        return 12 * math.log2(max(2 ** (self.semitones / 12) + self.drift, 1e-3))


class Script:
    def __init__(self, sound: Sound) -> None:
        size = atm.LiveSound.dtype.itemsize
        (header,) = np.frombuffer(sound.code[:size], atm.LiveSound.dtype)
        self.wave, self._note = int(header["wave"]), int(header["note"])
        self.tick_hz, self.sustains = sound.tick_hz, sound.sustains
        self._code = sound.code[size:]
        layout = Layout.of(self._code)
        assert layout
        self._starts = layout.starts
        self._ceiling = 127 if self.wave == atm.TRIANGLE else 255
        self.held = list(self._stages(atm.START_TRACK, Stage()))

    def played(self, held_ticks: float, as_outline: bool = False) -> Iterator[Stage]:
        """A note whose key is down for so long. `as_outline` leaves its volume two slopes."""
        held = self.held[: max(bisect_left(self.held, held_ticks, key=lambda s: s.tick), 1)]
        if as_outline:
            held = [self._outlined(stage) for stage in held]
        yield from held
        if held[-1].is_over or held_ticks == math.inf:
            return
        key_up = held[-1].at(held_ticks)
        release = self._stages(atm.RELEASE_TRACK, key_up)
        first = next(release)
        if as_outline and not first.is_over:
            slope = min(first.slope, -key_up.volume / self.tick_hz) or -1.0
            yield key_up._replace(slope=slope, stair_ticks=1.0, glide=0.0)
            yield key_up.over(held_ticks - key_up.volume / slope, is_cut=False)
        else:
            yield first
            yield from release

    @cached_property
    def reach(self) -> tuple[int, int]:
        """The lowest and the highest note that it strikes, in semitones from the key."""
        stages = [*self.held, *self.played(1.0)]
        tops = (s.transposition + (s.arpeggio.top if s.arpeggio else 0) for s in stages)
        return min(stage.transposition for stage in stages), max(tops)

    def _outlined(self, stage: Stage) -> Stage:
        if stage.is_over:
            return stage
        level = self._outline.at(stage.tick)
        return stage._replace(
            volume=level.volume, slope=level.slope, stair_ticks=1.0, sets_volume=False
        )

    @cached_property
    def _outline(self) -> Stage:
        """One level, or one fade from the peak, with the same area as the whole envelope."""
        if not self.sustains and (area := _area(self.held)):
            peak = max(stage.volume for stage in self.held)
            return Stage(volume=peak, slope=-(peak**2) / (2 * area))
        ticks = _OUTLINE_SECONDS * self.tick_hz
        early = [stage for stage in self.held if stage.tick < ticks]
        return Stage(volume=_area([*early, early[-1].at(ticks)]) / ticks)

    def _stages(self, track: int, stage: Stage) -> Iterator[Stage]:
        """Each new state, up to the one that is over or that holds for good."""
        for command in islice(self._commands(track), MAX_COMMANDS):
            if command.opcode == atm.STOP_CHAN:
                break
            if not is_delay(command.opcode):
                stage = self._after(command, stage)
                continue
            ticks = _ticks(command)
            is_last = ticks == atm.FOR_EVER
            is_idle = track == atm.RELEASE_TRACK or not (stage.volume or stage.slope)
            if is_last and is_idle and stage.slope >= 0:
                break
            yield stage
            if is_last and stage.slope < 0:
                yield stage.over(stage.tick - stage.volume / stage.slope, is_cut=False)
            end = stage.tick + ticks
            if stage.slope > 0 and stage.volume + stage.slope * ticks > self._ceiling:
                full = stage.tick + (self._ceiling - stage.volume) / stage.slope
                yield (stage := stage.at(full)._replace(slope=0.0))
            if is_last:
                return
            stage = stage.at(end)
            low, high = 1 - self._note, atm.LAST_NOTE - self._note
            stage = stage._replace(semitones=min(max(stage.semitones, low), high))
        yield stage.over(stage.tick, is_cut=True)

    def _commands(self, track: int) -> Iterator[Command]:
        """In the order played. It reads only what `compile_preset` writes."""
        at = self._starts[track]
        while (opcode := self._code[at]) != atm.RETURN:
            size = LONG_DELAY_BYTES if opcode == atm.LONG_DELAY else atm.OPERAND_BYTES[opcode]
            operands, at = self._code[at + 1 : at + 1 + size], at + 1 + size
            if opcode == atm.GOTO:
                at = self._starts[operands[0]]
            elif opcode == atm.REPEAT:
                for _ in range(operands[0] + 1):
                    yield from self._commands(operands[1])
            else:
                yield Command(opcode, operands)

    def _after(self, command: Command, stage: Stage) -> Stage:
        opcode, operands = command
        signed = int.from_bytes(operands[:1], signed=True)
        if opcode <= atm.LAST_NOTE:
            if stage.reloads:
                stage = stage._replace(volume=stage.kept_volume, sets_volume=True)
            return stage._replace(semitones=stage.transposition, drift=0.0, is_struck=True)
        if opcode == atm.VOL:
            volume = min(operands[0], self._ceiling)
            return stage._replace(volume=volume, kept_volume=volume, sets_volume=True)
        if opcode in (atm.SET_TRA, atm.ADD_TRA):
            added_to = stage.transposition if opcode == atm.ADD_TRA else 0
            return stage._replace(transposition=added_to + signed)
        return self._with_effect(opcode, operands, stage)

    def _with_effect(self, opcode: int, operands: bytes, stage: Stage) -> Stage:
        first, second = (*operands, 0, 0)[:2]
        unit = 1 / atm.NOTE_TABLE[self._note]
        if opcode <= atm.SL_FRQ_OFF:
            ticks = second + 1
            rate = int.from_bytes(operands[:1], signed=True) / ticks
            if opcode == atm.SL_VOL_ADV:
                return stage._replace(slope=rate, stair_ticks=ticks, glide=0.0, reloads=ticks == 1)
            reloads = stage.reloads and opcode != atm.SL_FRQ_ADV
            return stage._replace(slope=0.0, glide=rate * unit, reloads=reloads)
        if opcode in (atm.ARP, atm.CUT):
            intervals, mode = (first, second) if opcode == atm.ARP else (atm.ARP_IS_CUT, first)
            arpeggio = Arpeggio(intervals, (mode & atm.ARP_TICKS) + 1, mode & ~atm.ARP_TICKS)
            return stage._replace(arpeggio=arpeggio if intervals else None)
        if opcode in (atm.ARP_OFF, atm.CUT_OFF):
            return stage._replace(arpeggio=None)
        if atm.TREM <= opcode <= atm.VIB_OFF:
            on_pitch, ticks = opcode == atm.VIB, second + 1
            wobble = Wobble(on_pitch, first * ticks * (unit if on_pitch else 1), ticks)
            return stage._replace(wobble=wobble if first else None)
        if opcode in (atm.GLIS, atm.GLIS_OFF):
            run = (-1 if first & atm.GLIS_DOWN else 1) / ((first & atm.GLIS_TICKS) + 1)
            return stage._replace(run=run if first else 0.0)
        return stage._replace(retrigger=first)


def _ticks(delay: Command) -> int:
    if delay.opcode != atm.LONG_DELAY:
        return delay.opcode - atm.DELAY_BASE
    length = reduce(lambda high, byte: high << 7 | byte & ~atm.MORE_LENGTH, delay.operands, 0)
    return length + atm.LONG_DELAY_BASE


def _area(stages: Iterable[Stage]) -> float:
    return sum(
        (stage.volume + stage.at(after.tick).volume) / 2 * (after.tick - stage.tick)
        for stage, after in pairwise(stages)
    )
