"""Reads the core's state, from any thread or process that has its memory. Needs no machine code.

The audio thread does not wait for readers, so what they see may be a block old or half new.
"""

from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from mmap import mmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.core import Core
from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.model.events import NEVER, History
from chipsynthd.model.rack import GROUP_PARTS, Entry, Journal, Notice, Rack
from chipsynthd.model.records import Array, padded
from chipsynthd.model.setup_image import NONE

# The memory is a `Core` and then each engine's own state.
_SIZES = [Core.dtype.itemsize, *(padded(each.state.dtype.itemsize) for each in ENGINES.values())]
_OFFSETS = dict(zip(NAMES, accumulate(_SIZES), strict=False))
STATE_BYTES = sum(_SIZES)
# The entry that is being filled in, and some whose stores may show before their count on ARM.
_UNCOUNTED_ENTRIES = 16


@dataclass(frozen=True)
class Happening:
    """One journal entry."""

    engine: str | None  # None for MIDI
    kind: Notice
    entry: Entry


class CoreState:
    """Each instance has its own place in the journals."""

    def __init__(self, memory: mmap | NDArray[np.uint8]) -> None:
        """`memory` is writable, and at least STATE_BYTES long."""
        self.memory = memory
        self.core = Core.over(memory)
        self._journals = {None: self.core.journal} | {n: self.rack(n).journal for n in NAMES}
        self._read = dict.fromkeys(self._journals, 0)
        self._history_read = 0

    def rack(self, engine: str) -> Rack:
        return self.core.racks[NAMES.index(engine)]

    def engine_state(self, engine: str) -> Any:
        """An instance of that engine's `Engine.state`."""
        return ENGINES[engine].state.over(self.memory, _OFFSETS[engine])

    @property
    def frame(self) -> int:
        return self.core.frame[0]

    @property
    def song_engine(self) -> str | None:
        number = self.core.song_engine
        return None if number == NONE else NAMES[number]

    @property
    def finished_at(self) -> int | None:
        """The frame by which the score, the song and all notes were over, once they are."""
        core = self.core
        if core.score.playing or core.waiting_count or core.quiet_since == NEVER:
            return None
        return max(core.quiet_since, core.score.end)

    def sounding_parts(self) -> list[int]:
        """The part of each live note that holds a lane, without its group."""
        notes = self.core.notes.numpy
        return list(
            map(int, notes["request"]["claim"]["part"][notes["playing"] != 0] % GROUP_PARTS)
        )

    @property
    def voices(self) -> int:
        return len(self.sounding_parts())

    @property
    def steals(self) -> int:
        return sum(journal.steals for journal in self._journals.values())

    @property
    def drops(self) -> int:
        return sum(journal.drops for journal in self._journals.values())

    def happenings(self, *kinds: Notice) -> list[Happening]:
        """What is new in the journals since the last call: all of it, or only some kinds."""
        wanted, found = _flags(kinds), []
        for name, journal in self._journals.items():
            if journal.written[0] > self._read[name]:
                entries, self._read[name] = _since(journal.entries.numpy, journal, self._read[name])
                chosen = Array[Entry](entries[wanted[entries["kind"]]], Entry)
                found += [Happening(name, Notice(entry.kind), entry) for entry in chosen]
        return found

    def history(self) -> tuple[NDArray[np.void], bool]:
        """The events that have been played since the last call, and whether some were missed."""
        first, history = self._history_read, self.core.history
        events, self._history_read = _since(history.events.numpy, history, first)
        return events, len(events) < self._history_read - first


@cache
def _flags(kinds: tuple[Notice, ...]) -> NDArray[np.bool_]:
    return np.isin(np.arange(256), kinds or list(Notice))


def _since(
    ring: NDArray[np.void], journal: Journal | History, first: int
) -> tuple[NDArray[np.void], int]:
    """Copies of the whole entries from number `first` on, and the number of the next one.

    The audio thread may come round the ring during the copy. So the count is read again
    afterwards, and every entry that it can have reached by then is left out.
    """
    end = journal.written[0]
    first = max(first, end - len(ring))
    copies = ring.take(np.arange(first, end), mode="wrap")
    oldest_whole = journal.written[0] + _UNCOUNTED_ENTRIES - len(ring)
    return copies[max(oldest_whole - first, 0) :], end


def describe_fault(happening: Happening) -> str:
    entry, engine = happening.entry, ENGINES[str(happening.engine)]
    place = "the song" if entry.in_song else "a preset"
    if entry.lane >= 0:
        place += f", channel {engine.lanes[entry.lane % len(engine.lanes)]}"
    return f"{engine.title}, {place}: {engine.faults[entry.key]} (at ${entry.detail:04X})"
