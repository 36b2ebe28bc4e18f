"""Reads an engine's state, from any thread or process that has its memory. Needs no machine code.

The audio thread does not wait for readers, so what they see may be a block old or half new.
"""

from dataclasses import dataclass

import numpy as np

from chipsynthd.model.engine import ENGINE
from chipsynthd.model.events import NEVER
from chipsynthd.model.layout import Array, Record
from chipsynthd.model.rack import JOURNAL_SIZE, Notice
from chipsynthd.model.sources import NAMES, SOURCES
from chipsynthd.model.tables import NONE

STATE = np.dtype(
    [("engine", ENGINE), *((name, source.state) for name, source in SOURCES.items())], align=True
)
STATE_BYTES = STATE.itemsize
# The entry that is being filled in, and some whose stores an ARM core may show before their count.
_UNCOUNTED_ENTRIES = 16


@dataclass(frozen=True)
class Happening:
    """One journal entry. `entry` has the fields of `model.rack.ENTRY`."""

    engine: str | None  # None for MIDI
    kind: Notice
    entry: Record


class EngineState:
    def __init__(self, memory: Array) -> None:
        """`memory` is any writable buffer of at least STATE_BYTES."""
        self.whole = np.frombuffer(memory, STATE, count=1)
        self.engine: Record = self.whole["engine"][0]
        self._journals = {None: self.engine["journal"]} | {
            name: self.rack(name)["journal"] for name in NAMES
        }
        self._read = dict.fromkeys(self._journals, 0)

    def rack(self, name: str) -> Record:
        return self.engine["racks"][NAMES.index(name)]

    def source(self, name: str) -> Record:
        """A source's private state."""
        return self.whole[name][0]

    @property
    def frame(self) -> int:
        return int(self.engine["frame"][0])

    @property
    def song_engine(self) -> str | None:
        source = int(self.engine["song_source"])
        return None if source == NONE else NAMES[source]

    @property
    def finished_at(self) -> int | None:
        """The frame by which the score, the song and all notes were over, once they are."""
        engine = self.engine
        if engine["score"]["playing"] or engine["waiting_count"] or engine["quiet_since"] == NEVER:
            return None
        return max(int(engine["quiet_since"]), int(engine["score"]["end"]))

    @property
    def voices(self) -> int:
        """How many live notes hold a lane."""
        return int(self.engine["notes"]["playing"].sum())

    @property
    def steals(self) -> int:
        return int(self.engine["racks"]["journal"]["steals"].sum())

    @property
    def drops(self) -> int:
        return int(self.engine["racks"]["journal"]["drops"].sum())

    def happenings(self, *kinds: Notice) -> list[Happening]:
        """What is new in the journals since the last call: all of it, or only some kinds."""
        wanted = np.zeros(256, bool)
        wanted[list(kinds or Notice)] = True
        found = []
        for name, journal in self._journals.items():
            if int(journal["written"][0]) > self._read[name]:
                entries, self._read[name] = _entries_since(journal, self._read[name])
                chosen = entries[wanted[entries["kind"]]]
                found += [Happening(name, Notice(entry["kind"]), entry) for entry in chosen]
        return found


def _entries_since(journal: Record, first: int) -> tuple[Array, int]:
    """Copies of the whole entries from number `first` on, and the number of the next one.

    The audio thread may come round the ring during the copy. So the count is read again
    afterwards, and every entry that it can have reached by then is left out.
    """
    end = int(journal["written"][0])
    first = max(first, end - JOURNAL_SIZE)
    copies = journal["entries"].take(np.arange(first, end), mode="wrap")
    oldest_whole = int(journal["written"][0]) + _UNCOUNTED_ENTRIES - JOURNAL_SIZE
    return copies[max(oldest_whole - first, 0) :], end


def describe_fault(happening: Happening) -> str:
    entry, source = happening.entry, SOURCES[str(happening.engine)]
    place = "the song" if entry["in_song"] else "a preset"
    if entry["lane"] >= 0:
        place += f", channel {source.lanes[entry['lane'] % len(source.lanes)]}"
    return f"{source.title}, {place}: {source.faults[entry['key']]} (at ${entry['detail']:04X})"
