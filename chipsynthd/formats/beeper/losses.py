"""What a song for the real machine cannot keep of a preset, read from its compiled sound."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chipsynthd.model import beeper
from chipsynthd.model.beeper import Timing
from chipsynthd.model.setup import Sound

# In semitones. A song makes such a move at once, even where that restarts the wave.
LEAP = 0.8


class Course(NamedTuple):
    """Where one sequence goes. A stride is what a step adds on each of its ticks, if anything."""

    values: tuple[float, ...]
    held_strides: tuple[float, ...]
    release_strides: tuple[float, ...]

    @property
    def strides(self) -> tuple[float, ...]:
        return self.held_strides + self.release_strides


def course_of(sound: Sound, index: int) -> Course:
    header = beeper.LiveSound.over(sound.code)
    steps = np.frombuffer(sound.code, beeper.Step.dtype, header.steps, header.dtype.itemsize)
    sequence = header.sequences[index]
    loop = steps[sequence.loop : sequence.release].tolist()
    held = steps[sequence.first : sequence.release].tolist() + loop
    values = [sequence.initial]
    if held:
        value, ticks, holds = held[0]
        if ticks == 1 and not holds:  # so the initial value is never heard
            values = [value]
    held_strides = tuple(_strides(values[0], held))
    values += [value for value, _, holds in held if not holds]
    release = steps[sequence.release : sequence.end].tolist()
    # The key may come up at any of them.
    starts = {min(values), max(values)}
    release_strides = tuple(stride for start in starts for stride in _strides(start, release))
    values += [value for value, _, holds in release if not holds]
    return Course(tuple(values), held_strides, release_strides)


def _strides(start: float, steps: list[tuple[float, int, int]]) -> Iterator[float]:
    for value, ticks, holds in steps:
        if not holds and value != start:
            yield (value - start) / ticks
            start = value


def with_tone_losses(sound: Sound, timing: Timing, *own: str, has_volume: bool = False) -> Sound:
    return replace(sound, losses=(*_level(sound, has_volume), *own, *_timing(sound, timing)))


def with_drum_losses(sound: Sound, *own: str, is_any_length: bool = False) -> Sound:
    """With `is_any_length`, the machine can also play it shorter than the original's."""
    header, losses = beeper.LiveSound.over(sound.code), list(own)
    spare_steps = header.original_drum_steps - header.drum.steps
    if spare_steps < 0:
        losses.append("its tail, since a drum is only a click")
    elif spare_steps and not is_any_length:
        losses.append("its own length")
    if any(course_of(sound, index).strides for index in (beeper.LEVEL, beeper.SETTING)):
        losses.append("its changes of loudness")
    return replace(sound, losses=tuple(losses))


def fine_pitch_losses(sound: Sound) -> Iterator[str]:
    """For an engine on which every change of pitch restarts the wave."""
    if any(abs(stride) < LEAP for stride in course_of(sound, beeper.PITCH).strides):
        yield "its smooth moves of pitch: slides go in steps, and a slight vibrato is left out"


def _level(sound: Sound, has_volume: bool) -> Iterator[str]:
    """A level that is only ever on or off is exact."""
    level = course_of(sound, beeper.LEVEL)
    held, release = (
        any(abs(stride) != max(level.values) for stride in strides)
        for strides in (level.held_strides, level.release_strides)
    )
    if has_volume and (held or release):
        yield "its smooth changes of loudness, which go in seven steps"
    if held and not has_volume:
        yield "its changes of loudness: it plays at full level, and stops when it has died away"
    if release and not has_volume:
        yield "its fade-out: the note stops as soon as the key is up"


def _timing(sound: Sound, timing: Timing) -> Iterator[str]:
    if timing.tick_hz % sound.tick_hz and (
        beeper.LiveSound.over(sound.code).length
        or any(course_of(sound, index).strides for index in range(beeper.SEQUENCES))
    ):
        yield f"the fine timing of its changes, which come every {1000 / timing.tick_hz:.0f} ms"
