"""What our recordings hold besides plain MIDI, in sequencer-specific meta events.

Each is SIGNATURE, a byte for the version, and then one of these:

- nothing, which marks the file as a performance;
- a real-time or system common message, which has no plain form in a MIDI file;
- EVENT, and the kind, argument and value of one of the core's events.

In a score, such an event is a message whose status is EVENT. MIDI leaves that status undefined, and
the reader makes it from nothing else.
"""

import struct
from collections.abc import Hashable

import numpy as np

from chipsynthd.formats.midifile.score import Messages
from chipsynthd.model import midi
from chipsynthd.model.events import REPLAYABLE, EventKind

SIGNATURE = b"\x7dchip"  # 7D is the manufacturer's number that is free for all to use
VERSION = 1
EVENT = 0xF4
EVENT_DTYPE = np.dtype([("status", "u1"), ("kind", "u1"), ("argument", "<i4"), ("value", "<i8")])

_EVENT = struct.Struct("<BBiq")


def event_message(kind: int, argument: int = 0, value: int = 0) -> bytes:
    return _EVENT.pack(EVENT, kind, argument, value)


def is_replayable(message: bytes) -> bool:
    """Any other event could make the core take a number from a file for an address."""
    return len(message) == _EVENT.size and message[0] == EVENT and message[1] in REPLAYABLE


def subject(message: bytes) -> Hashable | None:
    """What an event sets, if that lasts."""
    _, kind, argument, _ = _EVENT.unpack(message)
    if kind in (EventKind.PRESET, EventKind.SET):
        return kind, argument
    return kind if kind in (EventKind.MUTE, EventKind.TEMPO) else None


def last_panic(score: Messages, end: int) -> int:
    """The index of the last one before `end`, or 0."""
    status, kind = score.columns.status[:end], score.columns.first[:end]
    panics = ((status == EVENT) & (kind == EventKind.PANIC)) | (status == midi.SYSTEM_RESET)
    return int(np.flatnonzero(panics).max(initial=0))
