"""What each engine adds to the writing of a song, and the terms in which it is asked."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple

from chipsynthd.model.beeper import Drum, Timing
from chipsynthd.model.engine import Engine
from chipsynthd.model.setup import Preset

PREFIX = "song_"  # of every name, so that none is one of a player's
MOST_TICKS = 256  # in a row


class Wave(NamedTuple):
    """All of a tone but its pitch. Octode needs none of it."""

    form: bytes = b""  # Z80 code: BM-1's slots, or Pytha's waveform
    colour: int = 0  # a byte that shapes it by degrees
    detail: int = 0  # a setting whose every change counts
    drift: int = 0  # what the machine adds to `colour` on each tick
    volume: int | None = None  # None where the form has none


class Tone(NamedTuple):
    divider: int
    wave: Wave
    key: int | None  # the nearest to it, if it has a pitch
    preset: str


Tones = tuple[Tone | None, ...]  # for each channel


class Click(NamedTuple):
    """As a preset has it. Each engine plays the nearest that it can."""

    kind: Drum
    volume: int
    steps: int
    divider: int = 0
    slide: int = 0


class Grain(NamedTuple):
    """The least change within a note that is worth its bytes, or a restart of the wave."""

    ticks: int  # since the last
    cents: float
    colour: int = 1
    volume: int = 1


class Cue(NamedTuple):
    """What happens now, and how long it is until a row is needed again."""

    tones: Tones
    struck: tuple[bool, ...]  # for each channel, whether a note starts
    click: Click | None
    length_t: float
    opens_pattern: bool
    is_fresh: bool  # play can come here from elsewhere, so everything must be set
    next_click: Click | None
    is_click_next: bool  # `next_click` is what ends `length_t`
    # The tones so many T-states on, if a table could move them. Times must come in order.
    tones_at: Callable[[float], Tones] | None


Row = tuple[int | str, ...]  # its words: numbers and names


class Span(NamedTuple):
    """The rows for a cue. If they fall short, another cue follows."""

    rows: tuple[Row, ...]
    length_t: int


class Data(NamedTuple):
    """What rows point to."""

    size: int
    lines: Callable[[], Iterable[str]]


class Scribe(ABC):
    """Writes the rows of one song in order, and knows what the player holds after each."""

    engine: ClassVar[Engine[Any]]
    timing: ClassVar[Timing]
    end_flag: ClassVar[int]
    legend: ClassVar[tuple[str, ...]]  # how to read a row
    grains: ClassVar[tuple[Grain, ...]]  # for each `Thrift.plainness`
    has_tables: ClassVar[bool] = False  # they change a tone with no row, and keep its phase
    most_divider: ClassVar[int] = 0xFFFF
    highest_pitch: ClassVar[int]  # that it can play
    highest_clear_pitch: ClassVar[int]  # above it, aliases are about as loud as the note

    def __init__(self, plainness: int) -> None:
        self.plainness = plainness
        # A row this near to a moment stands for it.
        self.reach_t = self.timing.pass_t * self.timing.tick_passes / 2

    @staticmethod
    def wave_of(state: Any) -> Wave:
        """That of the first live voice in the engine's state."""
        return Wave()

    @classmethod
    def channels_for(cls, preset: Preset) -> tuple[int, ...]:
        return tuple(range(cls.timing.channels))

    @abstractmethod
    def click_t(self, click: Click) -> int:
        """For how long it would hold up the tones of the next row."""

    @abstractmethod
    def write(self, cue: Cue) -> Span:
        """At least one row, and no more than is needed to come within reach of the cue's end."""

    @abstractmethod
    def data(self) -> Data:
        """Asked for after the last row."""


def count_byte(count: int) -> int:
    """As the high byte of a word. The players take 0 for 256."""
    return count % 256 << 8


def words_line(words: Iterable[int | str]) -> str:
    return "\tdw " + ",".join(word if isinstance(word, str) else f"#{word:04x}" for word in words)
