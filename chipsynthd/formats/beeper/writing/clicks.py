"""The notes of the drum lane as clicks, and how long the drums of BM-1 and Pytha take."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from chipsynthd.arrange.performance import Note
from chipsynthd.formats.beeper.fields import DEFAULT_DRUM_VOLUME
from chipsynthd.formats.beeper.losses import course_of
from chipsynthd.formats.beeper.writing.scribe import Click
from chipsynthd.model import beeper
from chipsynthd.model.beeper import Drum, Routine
from chipsynthd.model.beeper_costs import OVERFLOW_T, REFILL_T, SHIFT_T, SLIDING_T
from chipsynthd.model.octode import DRUM_DIVIDERS
from chipsynthd.model.setup import Preset, Sound

_LONGEST_DRUM_SECONDS = 0.25  # a kit's tone that lasts longer is an effect
_SOFTEST = 0.25  # of a drum's volume
# What a kit's tone becomes: noise a snare, a low tone a kick, and any other a tick.
_NOISE = Click(Drum.SNARE, DEFAULT_DRUM_VOLUME, beeper.NOISE_STEPS)
_THUMP = Click(Drum.KICK, DEFAULT_DRUM_VOLUME, beeper.KICK_STEPS, 0x0C00, beeper.KICK_SLIDE)
_TICK = Click(Drum.HIHAT, DEFAULT_DRUM_VOLUME // 2, beeper.NOISE_STEPS)
_HIGHEST_THUMP = 67


class Hit(NamedTuple):
    note: Note
    click: Click


def is_click(sound: Sound) -> bool:
    return beeper.LiveSound.over(sound.code).drum.routine != Routine.NONE


def is_drum_like(sound: Sound) -> bool:
    return not sound.sustains and sound.seconds <= _LONGEST_DRUM_SECONDS


def hits_of(notes: Sequence[Note], presets: Mapping[str, Preset]) -> list[Hit]:
    """A preset's hardest hit has the preset's own volume."""
    loudest_db: dict[str, float] = {}
    for note in notes:
        loudest_db[note.preset] = max(loudest_db.get(note.preset, -math.inf), note.gain_db)
    hits = []
    for note in notes:
        if sound := presets[note.preset].sound:
            click = _click(sound, note.pitch <= _HIGHEST_THUMP)
            share = max(10 ** ((note.gain_db - loudest_db[note.preset]) / 20), _SOFTEST)
            hits.append(Hit(note, click._replace(volume=_softer(click.volume, share))))
    return hits


def _softer(volume: int, share: float) -> int:
    """A drum is loudest in the middle of its volume's range, and fades towards either end."""
    if volume <= DEFAULT_DRUM_VOLUME:
        return math.ceil(volume * share)
    return 256 - math.ceil((256 - volume) * share)


@lru_cache(maxsize=256)
def _click(sound: Sound, is_low: bool) -> Click:
    header = beeper.LiveSound.over(sound.code)
    drum = header.drum
    if drum.routine == Routine.NONE:
        return _NOISE if header.divider else _THUMP if is_low else _TICK
    is_hihat = drum.accumulator == beeper.HIHAT_SEED or drum.divider == DRUM_DIVIDERS[Drum.HIHAT]
    kind = Drum.KICK if not header.is_noise_drum else Drum.HIHAT if is_hihat else Drum.SNARE
    volumes = course_of(sound, beeper.SETTING).values
    volume = min(volumes, key=lambda volume: abs(volume - DEFAULT_DRUM_VOLUME))
    return Click(kind, round(volume), drum.steps, drum.divider, drum.slide)


def _refills_t(steps: int) -> int:
    return REFILL_T * ((steps - 1) // 256)


NOISE_T = beeper.NOISE_STEPS * SHIFT_T + _refills_t(beeper.NOISE_STEPS)


@lru_cache(maxsize=1024)
def kick_t(divider: int, slide: int, steps: int) -> int:
    accumulator, t_states = 0, _refills_t(steps)
    for _ in range(steps):
        overflows, accumulator = divmod(accumulator + divider, 0x10000)
        t_states += OVERFLOW_T if overflows else SLIDING_T
        divider = divider if overflows else divider - slide & 0xFFFF
    return t_states


def passes_after(kind: Drum) -> int:
    """In the first tick of its row."""
    return beeper.PASSES_AFTER_KICK if kind == Drum.KICK else beeper.PASSES_AFTER_NOISE
