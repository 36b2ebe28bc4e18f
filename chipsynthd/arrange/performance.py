"""What a MIDI file plays, once pedals, zones, modes and tuning have had their say."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from chipsynthd.model.setup import Preset

# How long a drum keeps other notes off its channel. Its `end` is no later.
HIT_SECONDS = 0.1


class Move(NamedTuple):
    """From this time on, which may be 0, the note is this far from its `pitch` and `gain_db`."""

    seconds: float  # after its start
    cents: float
    db: float
    is_new_key: bool = False  # legato, or the step of an arpeggio


class Vibrato(NamedTuple):
    """That of the modulation wheel, which comes on top of any that the preset has."""

    cents: float
    hz: float
    delay_seconds: float


class Note(NamedTuple):
    number: int  # its place in `Performance.notes`, which a changed copy keeps
    part: int
    preset: str  # one of the machine's own sounds, and never a kit
    key: int
    start: float  # seconds
    end: float  # when the key came up, or the note lost its channel
    pitch: float  # as a MIDI note, with transposition, tuning and bend
    gain_db: float = 0.0  # at its loudest: of velocity, volume, expression and every `gain_db`
    pan: float = 0.0  # -1 to 1
    priority: int = 100
    is_hit: bool = False  # a kit's key or an effect
    one_shot: bool = False  # it ignores its key-up
    is_stand_in: bool = False  # nobody chose its preset, which stands for a General MIDI program
    lane: int | None = None  # the one that the config gives it
    moves: tuple[Move, ...] = ()
    vibrato: Vibrato | None = None
    # The further notes of a chord that it plays as an arpeggio: semitones up, and their numbers.
    chord: tuple[int, ...] = ()
    chord_numbers: tuple[int, ...] = ()
    lost_cents: float = 0.0  # the most by which thrift has changed its bends


class Part(NamedTuple):
    """One zone of a MIDI channel, or the channel's drums and effects."""

    name: str
    channel: int  # from 1
    is_hits: bool = False
    priority: int = 100
    refused: tuple[Note, ...] = ()  # those that the config's own rules gave no channel


class Bar(NamedTuple):
    start: float
    beats: tuple[float, ...]  # when each of its quarter notes starts, and then when the last ends


@dataclass(frozen=True)
class Performance:
    notes: tuple[Note, ...]  # in order of their starts, which all come before `seconds`
    parts: tuple[Part, ...]
    presets: Mapping[str, Preset]  # all that its notes name
    bars: tuple[Bar, ...]
    seconds: float
    loop_start: float | None = None  # at `seconds` it goes back here. None: it plays once
    is_as_played: bool = False  # the config has one chip, so every note comes with its lane

    @cached_property
    def bar_starts(self) -> list[float]:
        return [bar.start for bar in self.bars]

    def until(self, seconds: float) -> "Performance":
        notes = (n._replace(end=min(n.end, seconds)) for n in self.notes if n.start < seconds)
        loops = self.loop_start is not None and self.loop_start < seconds
        return replace(
            self,
            notes=tuple(notes),
            bars=tuple(bar for bar in self.bars if bar.start < seconds),
            seconds=seconds,
            loop_start=self.loop_start if loops else None,
        )
