"""Copies the core's history to a MIDI file."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from chipsynthd.audio.shared_memory import Shared
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.recording import Recording
from chipsynthd.formats import kinds
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.host.opening import opening_messages
from chipsynthd.host.state import CoreState
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Setup
from chipsynthd.model.stream import SPAN_FRAMES

if TYPE_CHECKING:
    from chipsynthd.formats.midifile.take import TakeWriter


@dataclass(frozen=True)
class _Source:
    state: CoreState  # with its own place in the history
    rate: int
    first_frame: int = 0
    opening: list[bytes] = field(default_factory=list)


class MidiRecorder(Recording[_Source]):
    _is_buffered = False

    def __init__(self, path: Path, log: Log, seconds: float | None = None) -> None:
        if is_device(path):
            message = "cannot record to it: a MIDI file's length is written at its start"
            raise ChipsynthError(message, path, remedy="name an ordinary file")
        super().__init__(path, kinds.MIDI, log)
        self._limit_seconds = math.inf if seconds is None else seconds
        self._seconds = 0.0
        self._warned: set[str] = set()

    @property
    def seconds(self) -> float:
        return self._seconds

    def follow(self, shared: Shared, rate: int) -> None:
        """Start, or go on, with a new audio process."""
        self._add(_Source(CoreState(shared.buffer), rate))

    def join(self, shared: Shared, rate: int, setup: Setup) -> None:
        """Start with one that is already playing. The file keeps to its grid of spans."""
        state = CoreState(shared.buffer)
        first_frame = state.frame // SPAN_FRAMES * SPAN_FRAMES
        state.history()
        self._add(_Source(state, rate, first_frame, opening_messages(state, setup, first_frame)))

    def _write_until_ended(self, file: BinaryIO) -> None:
        from chipsynthd.formats.midifile.take import TakeWriter  # mido is slow to import

        present, earlier_seconds = self._sources[0], 0.0
        writer = TakeWriter(file, present.rate, present.opening)
        for source in self._rounds():
            if source is not present:
                present, earlier_seconds = source, self._seconds
                writer.start_afresh(self._seconds)
            self._copy(source, earlier_seconds, writer)
            if writer.has_news:
                writer.sync(self._seconds)
            if writer.is_too_large_to_read:
                message = "it is larger than a MIDI file that chipsynthd can play"
                self._warn(message, "it goes on, so split it in a sequencer")
        writer.sync(self._seconds)

    def _copy(self, source: _Source, earlier_seconds: float, writer: "TakeWriter") -> None:
        frames = source.state.frame - source.first_frame  # first, so that no event is missed
        events, has_lost = source.state.history()
        if has_lost:
            self._warn("some events are missing, as writing fell behind", "use a faster disk")
            writer.let_go(self._seconds)
        seconds = earlier_seconds + (events["frame"] - source.first_frame) / source.rate
        is_wanted = seconds < self._limit_seconds
        writer.add(events[is_wanted], seconds[is_wanted])
        self._seconds = min(earlier_seconds + frames / source.rate, self._limit_seconds)

    def _warn(self, message: str, remedy: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            problem = Problem(f"at {self._seconds:.1f} s, {message}", self.path, remedy=remedy)
            self._log.warn([problem])
