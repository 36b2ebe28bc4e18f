"""Writes down what is played, for `--record-midi`.

It is the effect that is written, whichever port caused it: a learned controller as the one that it
stands for, a scene as its settings, and a port that goes away as the note-offs that it owed.
"""

from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.events import HISTORY_SIZE, MIDI_BYTES, EventKind
from chipsynthd.model.records import Array
from chipsynthd.native.intrinsics import store_release, widen
from chipsynthd.native.jit import kernel


@kernel
def remember(core: Core, group: int, kind: int, argument: int, value: int) -> None:
    history = core.history
    event = history.events[history.written[0] & (HISTORY_SIZE - 1)]
    event.frame, event.group, event.kind = core.now, group, kind
    event.argument, event.value = argument, value
    store_release(history.written, history.written[0] + 1)


@kernel
def data_bytes(status: int) -> int:
    """Of a channel message, a Song Position or a real-time message."""
    if status >= midi.CLOCK:
        return 0
    return 1 if midi.PROGRAM_CHANGE <= status < midi.PITCH_BEND else 2


@kernel
def remember_message(core: Core, group: int, status: int, first: int, second: int) -> None:
    value = status | first << 8 | second << 16
    remember(core, group, EventKind.MIDI.value, 1 + data_bytes(status), value)


@kernel
def remember_sysex(core: Core, group: int, data: Array[int], size: int) -> None:
    count, value = 1, midi.SYSEX
    for index in range(size + 1):
        if count == MIDI_BYTES:
            remember(core, group, EventKind.MIDI.value, count, value)
            count = value = 0
        value |= (widen(data[index]) if index < size else midi.END_OF_SYSEX) << 8 * count
        count += 1
    remember(core, group, EventKind.MIDI.value, count, value)
