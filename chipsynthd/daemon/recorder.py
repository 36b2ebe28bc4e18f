"""Copies the output to a WAV file. It has a thread, so that a slow disk holds up nothing."""

import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.audio.shared_memory import READABLE_FRAMES, Shared
from chipsynthd.daemon.log import Log
from chipsynthd.formats import kinds
from chipsynthd.formats.wav import WavWriter
from chipsynthd.formats.writing import CannotWrite, LiveFile, Output
from chipsynthd.host.handle import CORE, to_pcm
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.records import address
from chipsynthd.native import loader

WRITE_SECONDS = 0.1
_OPENING_SECONDS = 0.5
_PIECE_FRAMES = 32_768


@dataclass
class _Take:
    """The output of one audio process, from `frame` on."""

    shared: Shared
    frame: int


class Recorder:
    """The header is kept up to date, so the file plays however the daemon ends."""

    def __init__(self, path: Path, bits: int, log: Log, seconds: float | None = None) -> None:
        """Checks the file, but leaves it alone until there is sound to record."""
        self.path, self._bits, self._log, self._limit_seconds = path, bits, log, seconds
        self.rate = self._frames = 0
        self.failure: Problem | None = None
        try:  # a performance cannot be made again, so an earlier take is kept
            self._file = LiveFile(Output(path, kinds.WAV, keeps_old=True), log.info)
        except CannotWrite as error:
            message = f"cannot record to it: {error.cause}"
            raise ChipsynthError(message, path, remedy=error.remedy) from None
        self._takes: deque[_Take] = deque()
        self._ending = threading.Event()
        self._opened = threading.Event()
        self._thread = threading.Thread(target=self._record, daemon=True)
        self._has_skipped = False

    @property
    def is_active(self) -> bool:
        return self._thread.is_alive() or not (self.rate or self._ending.is_set())

    @property
    def seconds(self) -> float:
        return self._frames / self.rate if self.rate else 0.0

    def follow(self, shared: Shared, first_frame: int, rate: int) -> None:
        """Start, or go on with the next audio process."""
        if not self.rate:
            self.rate = rate
            self._takes.append(_Take(shared, first_frame))
            self._thread.start()
            self._opened.wait(_OPENING_SECONDS)  # so that whoever asked for the file finds it
        elif self.is_active and rate != self.rate:
            self._fail(f"the rate has changed to {rate} Hz")
            self._ending.set()
        elif self.is_active:
            self._takes.append(_Take(shared, first_frame))

    def finish(self, patience_seconds: float) -> None:
        if self.rate:
            self._ending.set()
            self._thread.join(patience_seconds)
        elif not self._ending.is_set():
            self._ending.set()
            self._file.abandon()

    def _fail(self, cause: str) -> None:
        message = f"the recording has stopped after {self.seconds:.1f} s: {cause}"
        self.failure = Problem(message, self.path, remedy="the sound goes on")
        self._log.error(self.failure)

    def _record(self) -> None:
        try:
            with self._file.open() as file:
                self._opened.set()
                self._write_until_ended(WavWriter(file, self.rate, self._bits))
        except OSError as error:
            self._fail(str(error.strerror))
        except ChipsynthError as error:
            self._fail(error.problems[0].message)
        else:
            self._report_end()
        finally:
            self._opened.set()
            self._takes.clear()

    def _report_end(self) -> None:
        if self._file.has_moved:
            message = f"{self.seconds:.1f} s were recorded, but the file was moved or deleted"
            self.failure = Problem(message, self.path, remedy="look for it under another name")
            self._log.error(self.failure)
        else:
            self._log.info(f"recorded {self.seconds:.1f} s to {self.path}")

    def _write_until_ended(self, writer: WavWriter) -> None:
        self._acquire = loader.load(CORE).function("acquire", 1)
        try:
            ending = False
            while not ending:
                ending = self._ending.wait(WRITE_SECONDS)
                while len(self._takes) > 1:
                    self._copy(self._takes.popleft(), writer)
                self._copy(self._takes[0], writer)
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
