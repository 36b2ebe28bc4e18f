"""Presets that the real driver plays as they are."""

from dataclasses import replace

import numpy as np

from chipsynthd.formats.lynx.bytecode import Sound
from chipsynthd.formats.lynx.instruments.grouping import Notes
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.terms import Style
from chipsynthd.formats.lynx.instruments.tuning import (
    KEYLESS_TUNING,
    bases_of,
    depth_of,
    live_depths,
    telling_rows,
    tunings_near,
)
from chipsynthd.formats.lynx.sound_check import (
    deepest_loops,
    duration_ticks,
    find_wraps,
    never_ends,
)
from chipsynthd.model.handymusic import STACK_DEPTH


def native_sound(live: Live, notes: Notes, style: Style) -> Sound | None:
    """The preset's own commands, in the best tuning, if these notes ask nothing more of it."""
    sound = live.sound
    if not live.is_native:
        return None
    if any(use.moves or use.vibrato or use.chord for use in notes):
        return None
    if any(abs(use.gain_db) > style.gain_db for use in notes):
        return None
    if any(use.held_ticks is not None for use in notes) and not _releases_well(live):
        return None
    if find_wraps(sound):
        return None
    if not sound.tuning:
        return replace(sound, tuning=KEYLESS_TUNING)
    pitches = sorted({use.pitch for use in notes})
    rows = telling_rows(live.held.pitches.values)
    depths, offsets = live_depths(np.array(pitches), rows, sound.tuning), rows[:, 1].astype(int)

    def worst_cents(tuning: float) -> float:
        return float(np.abs(depth_of(bases_of(pitches, tuning)[:, None] + offsets) - depths).max())

    return replace(sound, tuning=min(tunings_near(sound.tuning, pitches[0]), key=worst_cents))


def _releases_well(live: Live) -> bool:
    sound = live.sound
    held, release = sound.script[: sound.note_off], sound.script[sound.note_off :]
    return (
        not never_ends(sound, sound.note_off)
        and duration_ticks(sound, sound.note_off) <= live.release_ticks
        and deepest_loops(held or release) + deepest_loops(release) <= STACK_DEPTH
    )
