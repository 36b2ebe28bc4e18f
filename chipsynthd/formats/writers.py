"""What an engine's writer of songs is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from chipsynthd.arrange.machine import Arrangement, Machine
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import Thrift
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Song


class Credits(NamedTuple):
    """As the user typed them. Each format makes them safe, and warns of what it cannot hold."""

    source: Path  # the input, which messages name
    title: str = ""
    composer: str = ""


class Order(NamedTuple):
    credits: Credits
    name: str  # the output's, without its ending
    tick_hz: int | None = None  # None leaves it to the writer
    base: int | None = None  # the address of a Lynx block
    effects: Path | None = None  # a Lynx game's, for its project file to name
    folder: Path | None = None  # where that file will stay, if it is kept


class Sounded(NamedTuple):
    """A note as the written song plays it."""

    note: Note
    lane: int
    start: float  # on the MIDI file's own time, so a change of tempo alone moves nothing
    cents: float = 0.0  # its worst distance from `note`, not counting `octaves`
    octaves: int = 0  # by which it was moved into the machine's range


class Product(NamedTuple):
    song: Song  # to play, or to wrap in a program
    files: Mapping[str, bytes]  # by what follows the common name, such as `.asm` or `-track0.sass`
    warnings: Sequence[Problem] = ()  # about the source files
    block_warnings: Sequence[Problem] = ()  # what a compiled block cannot say for itself


@dataclass(frozen=True)
class Written:
    """One try at a song. Most are only weighed, so the files are made on demand."""

    size: int  # in the machine's memory
    seconds: float  # once through
    tick_hz: float
    sounded: Sequence[Sounded]
    part_bytes: Mapping[int, int]  # what they share, such as the header, is left out
    product: Callable[[], Product]
    losses: Mapping[str, Sequence[str]] = field(default_factory=dict)  # in words, by preset
    excess: str = ""  # a further limit that it is over, in words that go on from "the song"


@dataclass(frozen=True)
class SongWriter:
    machine: Machine
    write: Callable[[Arrangement, Thrift, Order], Written]
    # The factory presets that stand for General MIDI's 128 programs, and for its drums.
    programs: Sequence[str]
    kit: str
    usual_bytes: int  # the limit on a song's size, unless the user gives one
    most_bytes: int  # what the machine's memory can hold
    # A song with more voices than the machine starts here in `LADDER`, or as much higher up as
    # keeps it within `modest_bytes`.
    usual_thrift: int = 0
    modest_bytes: int = 0
    tick_rates: range | None = None  # those that an `Order` may ask for
