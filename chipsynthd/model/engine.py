"""How an engine describes itself to the rest of the program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from chipsynthd.model.records import Record

State = TypeVar("State", bound=Record)

DC_BLOCKER_HZ = 8.0


@dataclass(frozen=True)
class Output:
    """One choice for the analogue side. Both filters are of the first order."""

    doc: str  # goes on from "`NAME` gives"
    highpass_hz: float = DC_BLOCKER_HZ
    lowpass_hz: float = 0.0
    raw: bool = False  # reaches the engine as `settings.raw_output`


@dataclass(frozen=True)
class Option:
    """A setting that only one engine has. The first choice is the default."""

    doc: str
    choices: tuple[str, ...]
    mono_choice: str | None = None  # the choice that takes panning away


@dataclass(frozen=True)
class Engine(Generic[State]):
    name: str
    title: str
    folder: str  # its own, in both `voices` and `formats`, as a dotted path
    state: type[State]  # its private state, for MAX_CHIPS chips and one song
    lanes: tuple[str, ...]  # one chip's channels: the tones, then any drum or sample lane
    tone_lanes: int
    bank: int  # the bank select number of its factory presets
    outputs: Mapping[str, Output]  # the first is the default
    # `(state, lane, in_song)` to column name and text, for the audition screen.
    registers: Callable[[State, int, bool], dict[str, str]]
    # In `voice.knobs` order, each name with words that go on from "This controller".
    knobs: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Option] = field(default_factory=dict)  # in `settings.options` order
    faults: tuple[str, ...] = ()  # the text of each FAULT notice
    faults_end_song: bool = False  # and not just one of its channels

    @property
    def machine(self) -> str:
        return self.folder.partition(".")[0]

    @property
    def unit(self) -> str:
        return f"chipsynthd.voices.{self.folder}.unit"
