"""A file that grows while the daemon plays. It has a thread, so a slow disk holds up nothing."""

import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Generic, TypeVar

from chipsynthd.daemon.log import Log
from chipsynthd.formats import kinds
from chipsynthd.formats.writing import CannotWrite, LiveFile, Output
from chipsynthd.model.errors import ChipsynthError, Problem

WRITE_SECONDS = 0.1
_OPENING_SECONDS = 0.5

Source = TypeVar("Source")


class Recording(ABC, Generic[Source]):
    """Each audio process in turn is a source. The time between two of them is left out."""

    _is_buffered = True

    def __init__(self, path: Path, kind: kinds.FileKind, log: Log) -> None:
        """Checks the file, but leaves it alone until there is sound to record."""
        self.path, self._log = path, log
        self.failure: Problem | None = None
        try:  # a performance cannot be made again, so an earlier take is kept
            self._file = LiveFile(Output(path, kind, keeps_old=True), log.info)
        except CannotWrite as error:
            message = f"cannot record to it: {error.cause}"
            remedy = error.remedy
            if kinds.named_kind(path) is kinds.MIDI and kind is not kinds.MIDI:
                remedy = "end the name in .wav, or use --record-midi"
            raise ChipsynthError(message, path, remedy=remedy) from None
        self._sources: deque[Source] = deque()
        self._ending, self._opened = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._record, daemon=True)

    @property
    @abstractmethod
    def seconds(self) -> float: ...

    @abstractmethod
    def _write_until_ended(self, file: BinaryIO) -> None: ...

    @property
    def _has_begun(self) -> bool:
        return self._thread.ident is not None

    @property
    def is_active(self) -> bool:
        return self._thread.is_alive() or not (self._has_begun or self._ending.is_set())

    def _add(self, source: Source) -> None:
        if not self.is_active:
            return
        self._sources.append(source)
        if not self._has_begun:
            self._thread.start()
            self._opened.wait(_OPENING_SECONDS)  # so that whoever asked for the file finds it

    def finish(self, patience_seconds: float) -> None:
        if self._has_begun:
            self._ending.set()
            self._thread.join(patience_seconds)
        elif not self._ending.is_set():
            self._ending.set()
            self._file.abandon()

    def _rounds(self) -> Iterator[Source]:
        """The source to copy from next. One that has ended comes a last time before the next."""
        ending = False
        while not ending:
            ending = self._ending.wait(WRITE_SECONDS)
            while len(self._sources) > 1:
                yield self._sources.popleft()
            yield self._sources[0]

    def _fail(self, cause: str) -> None:
        message = f"the recording has stopped after {self.seconds:.1f} s: {cause}"
        self.failure = Problem(message, self.path, remedy="the sound goes on")
        self._log.error(self.failure)

    def _record(self) -> None:
        try:
            with self._file.open(self._is_buffered) as file:
                self._opened.set()
                self._write_until_ended(file)
        except OSError as error:
            self._fail(str(error.strerror))
        except ChipsynthError as error:
            self._fail(error.problems[0].message)
        else:
            self._report_end()
        finally:
            self._opened.set()
            self._sources.clear()

    def _report_end(self) -> None:
        if self._file.has_moved:
            message = f"{self.seconds:.1f} s were recorded, but the file was moved or deleted"
            self.failure = Problem(message, self.path, remedy="look for it under another name")
            self._log.error(self.failure)
        else:
            self._log.info(f"recorded {self.seconds:.1f} s to {self.path}")
