"""What a MIDI file holds once it is read: all its tracks' messages, in order of time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile.tempo import TempoMap
from chipsynthd.model import midi
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import CHANNELS

Indexes = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]

HOLDING_PEDALS = (midi.SUSTAIN, midi.SOSTENUTO)

_RESET = re.compile(
    rb"""\xff                                   # System Reset
    | \xf0 \x7e . \x09 [\x01-\x03]              # General MIDI on or off
    | \xf0 \x41 . \x42 \x12 [\x00\x40] \x00 \x7f  # GS
    | \xf0 \x43 [\x10-\x1f] \x4c \x00 \x00 [\x7e\x7f]  # XG
    """,
    re.X | re.S,
)


class Message(NamedTuple):
    group: int
    data: bytes


@dataclass(frozen=True)
class Messages:
    """Message i is `data[offsets[i]:offsets[i + 1]]`, for the 16 channels of `groups[i]`."""

    times: NDArray[np.float64]
    offsets: Indexes
    data: Bytes
    groups: Bytes

    @staticmethod
    def at(seconds: float, messages: Sequence[Message]) -> "Messages":
        return Messages(
            np.full(len(messages), seconds),
            np.cumsum([0, *(len(each.data) for each in messages)]),
            np.frombuffer(b"".join(each.data for each in messages), np.uint8),
            np.array([each.group for each in messages], np.uint8),
        )

    def __len__(self) -> int:
        return len(self.times)

    def message(self, index: int) -> bytes:
        return self.data[self.offsets[index] : self.offsets[index + 1]].tobytes()

    def pick(self, indexes: Indexes) -> list[Message]:
        return [Message(int(self.groups[each]), self.message(each)) for each in indexes.tolist()]

    def index_at(self, seconds: float) -> int:
        """Of the first message that is no earlier."""
        return int(np.searchsorted(self.times, seconds))

    @cached_property
    def columns(self) -> "Columns":
        starts, padded = self.offsets[:-1], np.append(self.data, np.zeros(2, np.uint8))
        return Columns(*(padded[at:][starts] for at in range(3)))

    @cached_property
    def resets(self) -> Mask:
        status, found = self.columns.status, np.zeros(len(self), bool)
        for index in np.flatnonzero(
            (status == midi.SYSEX) | (status == midi.SYSTEM_RESET)
        ).tolist():
            found[index] = bool(_RESET.match(self.message(index)))
        return found

    def channels(self, end: int | None = None, also: Mask | None = None) -> Iterator["Channel"]:
        """Each channel that has messages before index `end`.

        Among them are the resets that reach it, and those of its group that `also` picks.
        """
        status, groups = self.columns.status[:end], self.groups[:end]
        shared = (self.resets if also is None else self.resets | also)[:end]
        is_voiced, slots = status < midi.SYSEX, groups * CHANNELS + status % CHANNELS
        for slot in np.flatnonzero(np.bincount(slots[is_voiced])).tolist():
            group, number = divmod(slot, CHANNELS)
            reaching = shared & ((groups == group) | (status == midi.SYSTEM_RESET))
            own = np.flatnonzero((is_voiced & (slots == slot)) | reaching)
            yield Channel(group, number, own, Columns(*(each[own] for each in self.columns)))


class Columns(NamedTuple):
    """The first three bytes of each message."""

    status: Bytes
    first: Bytes
    second: Bytes

    def are(self, kind: int) -> Mask:
        found: Mask = self.status & 0xF0 == kind
        return found

    def control(self, *controllers: int) -> Mask:
        is_wanted = np.zeros(256, bool)
        is_wanted[list(controllers)] = True
        return self.are(midi.CONTROL_CHANGE) & is_wanted[self.first]

    @property
    def strikes(self) -> Mask:
        return self.are(midi.NOTE_ON) & (self.second > 0)

    @property
    def key_ups(self) -> Mask:
        return (self.status < midi.KEY_PRESSURE) & ~self.strikes

    @property
    def lift_keys(self) -> Mask:
        """All Notes Off and its kin."""
        return self.control(midi.ALL_SOUND_OFF, *range(midi.ALL_NOTES_OFF, 128))


@dataclass(frozen=True)
class Channel:
    group: int
    number: int
    indexes: Indexes  # in the score
    columns: Columns

    @property
    def resets(self) -> Mask:
        return self.columns.status >= midi.SYSEX

    def message(self, kind: int, *data: int) -> Message:
        return Message(self.group, bytes([kind | self.number, *data]))


class Loop(NamedTuple):
    """What repeats: the time from `start` to `end`, and the messages from `first` up to `after`."""

    start: float
    end: float
    first: int
    after: int

    @property
    def seconds(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class MidiScore(Messages):
    seconds: float
    tempos: TempoMap
    marked_loop: Loop | None = None
    meters: Sequence[tuple[float, float]] = ()  # from this time, so many quarter notes a bar
    as_played: bool = False  # it is a performance that we recorded
    warnings: list[Problem] = field(default_factory=list)

    @property
    def loop(self) -> Loop:
        return self.marked_loop or Loop(0.0, self.seconds, 0, len(self))
