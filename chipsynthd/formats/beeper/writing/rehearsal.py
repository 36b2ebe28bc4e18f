"""Plays a preset silently on the engine's own live voice, to see what it does on each tick."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count, islice, takewhile
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.beeper.losses import course_of
from chipsynthd.formats.beeper.writing.scribe import Scribe, Wave
from chipsynthd.model import beeper
from chipsynthd.model.rack import UNTOUCHED, Rack
from chipsynthd.model.records import address
from chipsynthd.model.setup import Preset, Sound
from chipsynthd.native.loader import load

_LONGEST_RELEASE_SECONDS = 10.0
# Below this share of its peak, a sound has died away.
_FAINT, _FAINT_WITH_VOLUME = 0.2, 0.07
_OPENING_TICKS = 16


class Frame(NamedTuple):
    pitch: float  # in semitones from the note's
    level: float  # as a share of the peak
    bits: int  # of the accumulator, that make one period
    wave: Wave

    @property
    def is_faint(self) -> bool:
        return self.level < (_FAINT if self.wave.volume is None else _FAINT_WITH_VOLUME)


class _Voice:
    def __init__(self, scribe: type[Scribe], preset: Preset, sound: Sound) -> None:
        self._scribe, self._ticks_per_frame = scribe, sound.tick_hz / scribe.timing.tick_hz
        self._code = np.frombuffer(sound.code, np.uint8)
        self._peak = max(course_of(sound, beeper.LEVEL).values) or 1.0
        self._rack, self._state = Rack(), scribe.engine.state()
        self._arguments = address(self._rack), address(self._state), 0
        self._voice, self._lane = self._rack.voices[0], self._state.lanes[0]
        self._pitch, self._level = (self._lane.cursors[n] for n in (beeper.PITCH, beeper.LEVEL))
        self._voice.code_address, self._voice.code_size = self._code.ctypes.data, len(self._code)
        self._voice.knobs.numpy[:] = UNTOUCHED
        for place, name in enumerate(scribe.engine.knobs):
            if name in preset.knobs:
                self._voice.knobs[place] = sum(preset.knobs[name]) // 2
        unit = load(scribe.engine.unit)
        self._start, self._tick, self._release = (
            unit.function(name, len(self._arguments)) for name in ("start", "tick", "release")
        )

    def frames(self, held_frames: int | None = None) -> Iterator[Frame]:
        """One for each of a song's ticks: while the key is down, or after it was for so long."""
        self._voice.sounding = 1
        self._start(*self._arguments)
        if held_frames:
            for _ in range(int((held_frames - 0.5) * self._ticks_per_frame)):
                self._tick(*self._arguments)
            self._release(*self._arguments)
        ticks = self._lane.age
        for frame in count(held_frames or 0):
            # From the middle of the tick, so that a brief click at the start does not fill it.
            while ticks < int((frame + 0.5) * self._ticks_per_frame):
                self._tick(*self._arguments)
                ticks += 1
            if frame and not self._voice.sounding:
                return
            level = self._level.value / self._peak
            yield Frame(
                self._pitch.value, level, self._lane.bits, self._scribe.wave_of(self._state)
            )


class Rehearsal:
    """Frames are None while the sound is silent."""

    def __init__(self, scribe: type[Scribe], preset: Preset, sound: Sound) -> None:
        self._scribe, self._preset, self.sound = scribe, preset, sound
        header = beeper.LiveSound.over(sound.code)
        self.fixed_divider = header.divider
        self._has_release = any(each.end > each.release for each in header.sequences)
        self._coming = _Voice(scribe, preset, sound).frames()
        self.first = next(self._coming)
        self._held = [self.first]
        self._has_risen = not self.first.is_faint
        self._heard = [self._audible(self.first)]
        self._last_change = 0
        self._is_over = False
        self._releases: dict[int, list[Frame | None]] = {}

    def held(self, ticks: int) -> list[Frame | None]:
        """With the key down for so long. If there are fewer, the last one stays."""
        while len(self._held) < ticks and not self._is_over:
            frame = next(self._coming, None)
            self._is_over = frame is None
            self._held.append(frame or self._held[-1])
            self._has_risen |= not self._held[-1].is_faint
            self._heard.append(frame and self._audible(frame))
            if self._heard[-1] != self._heard[-2]:
                self._last_change = len(self._heard) - 1
        return self._heard[: min(ticks, self._last_change + 1)]

    def released(self, ticks: int) -> list[Frame | None]:
        """What follows. With no volume to fade with, a sound stops where its fade would start."""
        if not self._has_release or (self._is_over and ticks >= len(self._held)):
            return []
        if ticks not in self._releases:
            self.held(ticks)
            level = self._held[min(ticks, len(self._held)) - 1].level
            seconds = self._preset.max_release_seconds or _LONGEST_RELEASE_SECONDS
            most = round(seconds * self._scribe.timing.tick_hz)
            frames = takewhile(
                lambda frame: frame.wave.volume is not None or frame.level >= level,
                islice(self._second_voice.frames(ticks), most),
            )
            self._releases[ticks] = [None if f.is_faint else self._audible(f) for f in frames]
        return self._releases[ticks]

    @cached_property
    def outline(self) -> Frame:
        """One frame that can stand for all."""
        frames = [frame for frame in self.held(_OPENING_TICKS) if frame] or [self.first]
        loudest = max(reversed(frames), key=lambda frame: frame.level * (frame.wave.volume or 1))
        return loudest._replace(pitch=12.0 * round(frames[-1].pitch / 12))

    @cached_property
    def _second_voice(self) -> _Voice:
        return _Voice(self._scribe, self._preset, self.sound)

    def _audible(self, frame: Frame) -> Frame | None:
        """A slow attack sounds from its start, or the note would be late."""
        if not frame.level or frame.wave.volume == 0 or (frame.is_faint and self._has_risen):
            return None
        return frame if frame.wave.volume else frame._replace(level=1.0)
