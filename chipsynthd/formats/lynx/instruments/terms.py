"""What a song asks of its instruments, what it gets, and how much each plainness gives up."""

import math
from typing import NamedTuple

from chipsynthd.arrange.performance import Vibrato
from chipsynthd.formats.lynx.bytecode import Sound

MOST_KEY_UP_DB = 3.0
SASS_NOTES = range(12, 132)  # as MIDI notes, from c.0 to b.9

Moves = tuple[tuple[int, float, float], ...]


class Use(NamedTuple):
    """One way in which a song plays a preset."""

    preset: str  # never a sample or a kit
    pitch: float  # as a MIDI note, with transposition and tuning
    gain_db: float  # with the preset's own
    held_ticks: int | None  # None if there is no key-up before `heard_ticks`
    heard_ticks: int  # until the channel's next note
    moves: Moves = ()  # from this tick on: cents and dB away from its start
    vibrato: Vibrato | None = None  # the wheel's, on top of the preset's
    chord: tuple[int, ...] = ()  # further semitones, played as an arpeggio


class Played(NamedTuple):
    instrument: int  # its place in `Instruments.sounds`
    note: int | None  # 0 is c.0. None: play it with `sfx` and `frequency`
    frequency: int  # the base that this compiles to
    needs_key_up: bool
    cents: float  # the worst error while it is audible, against the live preset
    level_db: float  # likewise
    key_up_db: float  # how much louder it gets at key-up


class Instruments(NamedTuple):
    sounds: list[Sound]
    played: dict[Use, Played]
    losses: dict[str, list[str]]  # in words, by preset


class Style(NamedTuple):
    """The errors that cost nothing. Beyond them, a copy must be worth its bytes."""

    copy_worth: float  # notes times the share by which they are over a limit
    cents: float
    wobbling_cents: float  # inside an arpeggio or a vibrato
    passing_cents: float  # on the way to its note, as in a scoop or a drum
    glide_share: float  # of a tick's move, by which a fast glide may be further out
    vibrato_cents: float  # one that is no deeper is left out
    envelope_db: float
    quiet_db: float  # below the peak, where the envelope may do as it likes
    gain_db: float
    release_db: float  # by which a release may start too low
    rise_db: float  # and too high
    move_cents: float  # moves that round alike share a sound
    move_seconds: float
    kept_cents: float  # a move so wide is another note, and is never left out


_BY_PLAINNESS = {
    "copy_worth": (0.0, 10.0, 40.0, 150.0),
    "cents": (15.0, 18.0, 25.0, 35.0),
    "wobbling_cents": (25.0, 28.0, 45.0, 60.0),
    "passing_cents": (15.0, 40.0, 120.0, 200.0),
    "glide_share": (0.0, 0.3, 1.0, 2.0),
    "vibrato_cents": (4.0, 8.5, 30.0, 60.0),
    "envelope_db": (1.0, 2.0, 3.5, 5.0),
    "quiet_db": (34.0, 26.0, 20.0, 15.0),
    "gain_db": (0.75, 1.5, 3.0, 6.0),
    "release_db": (2.0, 5.0, 9.0, math.inf),
    "rise_db": (1.0, 2.0, 2.5, 2.5),
    "move_cents": (4.0, 40.0, 100.0, 100.0),
    "move_seconds": (0.0, 0.05, 0.1, 0.2),
    "kept_cents": (75.0, 75.0, 75.0, math.inf),
}
STYLES = tuple(map(Style, *(_BY_PLAINNESS[name] for name in Style._fields)))
