"""Names the instrument and the note of a HandyMusic track, which the driver has only as numbers."""

import math
from typing import NamedTuple

from chipsynthd.formats.lynx.waveform import step_us
from chipsynthd.model import lynx
from chipsynthd.model.setup import KEYS, Setup

_INSTRUMENTS = f"{lynx.ENGINE.name}/song/"
_FREQUENCY_MASK = 0x3FF


class SongNote(NamedTuple):
    instrument: str
    key: int | None


class SongNotes:
    def __init__(self, setup: Setup) -> None:
        """The loaded song's instruments are among the presets, in the order of their numbers."""
        self._instruments = [
            (name, lynx.LiveSound.over(preset.sound.code).tuning)
            for name, preset in setup.presets.items()
            if name.startswith(_INSTRUMENTS) and preset.sound
        ]

    def find(self, engine: str, state: lynx.State, lane: int) -> SongNote | None:
        """None for the other engines, whose players report their own keys."""
        if engine != lynx.ENGINE.name:
            return None
        player = state.player
        number = player.tracks[lane].instrument
        if player.music or number >= len(self._instruments):  # only the first song's are known
            return SongNote(f"instrument {number}", None)
        name, steps_per_cycle = self._instruments[number]
        if not steps_per_cycle > 0:
            return SongNote(name, None)
        frequency = player.scripts[lane].base >> 8 & _FREQUENCY_MASK
        hz = 1e6 / (step_us(frequency) * steps_per_cycle)
        key = round(69 + 12 * math.log2(hz / 440))
        return SongNote(name, key if 0 <= key < KEYS else None)
