"""How a sound source describes itself to the rest of the program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chipsynthd.model.layout import Record

DC_BLOCKER_HZ = 8.0


@dataclass(frozen=True)
class Output:
    """One choice for the analogue side. Both filters are of the first order."""

    doc: str
    highpass_hz: float = DC_BLOCKER_HZ
    lowpass_hz: float = 0.0
    raw: bool = False  # reaches the source as `settings.raw_output`


@dataclass(frozen=True)
class Option:
    """A setting that only one source has. The first choice is the default."""

    doc: str
    choices: tuple[str, ...]
    mono_choice: str | None = None  # the choice that takes panning away


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    state: np.dtype[Any]  # its private state, for MAX_CHIPS chips and one song
    lanes: tuple[str, ...]  # one chip's channels: the tones, then any drum or sample lane
    tone_lanes: int
    default_chips: int
    bank: int  # the bank select number of its factory presets
    outputs: Mapping[str, Output]  # the first is the default
    # `(state, lane, in_song)` to column name and text, for the audition screen.
    registers: Callable[[Record, int, bool], dict[str, str]]
    knobs: Mapping[str, str] = field(default_factory=dict)  # name to doc, in `voice.knobs` order
    options: Mapping[str, Option] = field(default_factory=dict)  # in `settings.options` order
    faults: tuple[str, ...] = ()  # the text of each FAULT notice
    faults_end_song: bool = False  # and not just one of its channels

    @property
    def unit(self) -> str:
        return f"chipsynthd.voices.{self.name}"
