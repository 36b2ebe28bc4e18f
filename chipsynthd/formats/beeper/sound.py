"""Compiling what the beeper presets share, sequences and click drums, to a live sound."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from chipsynthd.formats.beeper.fields import DEFAULT_DRUM_VOLUME, PARTS
from chipsynthd.formats.yaml import Values
from chipsynthd.model import beeper
from chipsynthd.model.beeper import Routine, Timing
from chipsynthd.model.setup import Sound

_LONGEST_STEP_T = 80


@dataclass(frozen=True)
class Track:
    """One sequence to compile. `number` turns a step that is not a ramp or a hold into a value."""

    written: Values | None
    initial: float
    number: Callable[[Any], float] = float


@dataclass(frozen=True)
class Click:
    """A drum's routine and its state at the first step."""

    routine: Routine
    original_steps: int
    accumulator: int = 0
    divider: int = 0
    slide: int = 0


class _Step(NamedTuple):
    """The fields of a `beeper.Step`."""

    value: float
    ticks: int
    holds: bool = False


def click_of(drum: Values) -> Click:
    """The drum of BM-1 and Pytha that a CLICK_DRUM describes."""
    is_kick = drum["type"] == "kick"
    for key in ("volume",) if is_kick else ("divider", "slide"):
        if key in drum.given:
            raise drum.error(key, f"a {drum['type']} has no {key}", "remove it")
    if is_kick:
        return Click(Routine.SLIDE, beeper.KICK_STEPS, 0, drum["divider"], drum["slide"])
    seed = beeper.SNARE_SEED if drum["type"] == "snare" else beeper.HIHAT_SEED
    return Click(Routine.SHIFT, beeper.NOISE_STEPS, seed)


def drum_sound(values: Values, timing: Timing, click: Click) -> Sound:
    header, drum = beeper.LiveSound(), values["drum"]
    header.drum.routine, header.drum.accumulator = click.routine, click.accumulator
    header.drum.divider, header.drum.slide = click.divider, click.slide
    header.drum.steps = drum["steps"] or click.original_steps
    header.original_drum_steps = click.original_steps
    header.is_noise_drum = drum["type"] != "kick"
    code = _code(header, values, {beeper.SETTING: Track(drum["volume"], DEFAULT_DRUM_VOLUME)})
    seconds = header.drum.steps * _LONGEST_STEP_T / beeper.CLOCK_HZ
    return Sound(code, 1 << timing.channels, values["tick_hz"], one_shot=True, seconds=seconds)


def tone_sound(
    values: Values,
    timing: Timing,
    tracks: Mapping[int, Track],
    bits: int = 16,
    channel: int = 0,
    more: bytes = b"",
) -> Sound:
    header = beeper.LiveSound()
    header.bits, header.channel = bits, channel
    header.divider, header.keep_rate = values["divider"] or 0, values["keep_rate"]
    code = _code(header, values, tracks) + more
    ticks, tick_hz = _ticks_unaided(values), values["tick_hz"]
    release_ticks = max(
        sum(_step(step, track).ticks for step in steps_of(track.written, "release"))
        for track in _with_common(values, tracks).values()
    )
    seconds = max(ticks, release_ticks) / tick_hz
    return Sound(code, (1 << timing.channels) - 1, tick_hz, sustains=not ticks, seconds=seconds)


def _ticks_unaided(values: Values) -> int:
    """How long a tone lasts with its key held, or 0 for ever."""
    level = Track(values["level"], beeper.FULL_LEVEL)
    steps = [_step(step, level) for step in steps_of(level.written, "start")]
    levels = [step.value for step in steps if not step.holds]
    fades = levels[-1:] == [0] and not steps_of(level.written, "loop")
    limits = (values["length"], sum(step.ticks for step in steps) if fades else 0)
    return min(filter(None, limits), default=0)


def _with_common(values: Values, own: Mapping[int, Track]) -> dict[int, Track]:
    return {
        beeper.PITCH: Track(values["pitch"], 0),
        beeper.LEVEL: Track(values["level"], beeper.FULL_LEVEL),
        **own,
    }


def _code(header: beeper.LiveSound, values: Values, own: Mapping[int, Track]) -> bytes:
    steps: list[_Step] = []
    for index, track in _with_common(values, own).items():
        bounds = [len(steps)]
        for part in PARTS:
            steps += [_step(step, track) for step in steps_of(track.written, part)]
            bounds.append(len(steps))
        sequence = header.sequences[index]
        sequence.initial = track.initial
        sequence.first, sequence.loop, sequence.release, sequence.end = bounds
    header.steps, header.length = len(steps), values["length"] or 0
    return bytes(header) + np.array(steps, beeper.Step.dtype).tobytes()


def steps_of(sequence: Values | None, part: str) -> Sequence[Any]:
    return sequence[part] if sequence else ()


def _step(step: object, track: Track) -> _Step:
    if isinstance(step, Values) and "hold" in step:
        return _Step(0, step["hold"], holds=True)
    if isinstance(step, Values) and "to" in step:
        return _Step(step["to"], step["ticks"])
    return _Step(track.number(step), ticks=1)
