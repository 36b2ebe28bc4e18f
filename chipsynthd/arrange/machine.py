"""All that the arranger is told of a machine, and what it makes for one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum

from chipsynthd.arrange.performance import Note, Performance
from chipsynthd.model.setup import Preset

CHORD_STEP_SECONDS = 0.05  # how long each note of a `Note.chord` sounds


class Role(Enum):
    BASS = "bass"
    MELODY = "melody"
    DRUMS = "drums"
    HARMONY = "harmony"


@dataclass(frozen=True)
class Machine:
    lanes: tuple[str, ...]  # the names of its channels
    # The lanes that can play a note, the best first.
    lanes_for: Callable[[Note, Preset, Role], Sequence[int]]
    chord_notes: int = 3  # the most in an arpeggio


@dataclass(frozen=True)
class Arrangement:
    performance: Performance
    # For each lane, its notes in order. Each ends by the start of the next, and by the song's end.
    lanes: tuple[tuple[Note, ...], ...]
    roles: tuple[Role, ...]  # of each part
    is_whole: bool  # the music was written for so few channels, and nothing had to be chosen
