"""Copies the output to a WAV file."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from chipsynthd.audio.shared_memory import READABLE_FRAMES, Shared
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.recording import Recording
from chipsynthd.formats import kinds
from chipsynthd.formats.wav import WavWriter
from chipsynthd.host.handle import CORE, to_pcm
from chipsynthd.model.errors import Problem
from chipsynthd.model.records import address
from chipsynthd.native import loader

_PIECE_FRAMES = 32_768


@dataclass
class _Take:
    """The output of one audio process, from `frame` on."""

    shared: Shared
    frame: int


class Recorder(Recording[_Take]):
    """The header is kept up to date, so the file plays however the daemon ends."""

    def __init__(self, path: Path, bits: int, log: Log, seconds: float | None = None) -> None:
        super().__init__(path, kinds.WAV, log)
        self._bits, self._limit_seconds = bits, seconds
        self.rate = self._frames = 0
        self._has_skipped = False

    @property
    def seconds(self) -> float:
        return self._frames / self.rate if self.rate else 0.0

    def follow(self, shared: Shared, first_frame: int, rate: int) -> None:
        """Start, or go on with the next audio process."""
        self.rate = self.rate or rate
        if rate == self.rate:
            self._add(_Take(shared, first_frame))
        elif self.is_active:
            self._fail(f"the rate has changed to {rate} Hz")
            self._ending.set()

    def _write_until_ended(self, file: BinaryIO) -> None:
        writer = WavWriter(file, self.rate, self._bits)
        self._acquire = loader.load(CORE).function("acquire", 1)
        try:
            for take in self._rounds():
                self._copy(take, writer)
                writer.sync()
        finally:
            with suppress(OSError):
                writer.close()

    def _rendered(self, take: _Take) -> int:
        return self._acquire(address(take.shared.state.core.frame))

    def _copy(self, take: _Take, writer: WavWriter) -> None:
        end = self._rendered(take)
        if self._limit_seconds is not None:
            end = min(end, take.frame + round(self._limit_seconds * self.rate) - self._frames)
        while take.frame < end:
            samples = take.shared.output(take.frame, min(end, take.frame + _PIECE_FRAMES))
            if (rendered := self._rendered(take)) - take.frame > READABLE_FRAMES:
                self._skip(take, rendered)  # they were being overwritten
                return
            writer.write(to_pcm(samples, self._bits, self._frames))
            take.frame += len(samples)
            self._frames += len(samples)

    def _skip(self, take: _Take, frame: int) -> None:
        if not self._has_skipped:
            message = f"writing fell behind, so there is a gap at {self.seconds:.1f} s"
            self._log.warn([Problem(message, self.path, remedy="record to a faster disk")])
        take.frame, self._has_skipped = frame, True
