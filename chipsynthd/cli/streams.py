"""Standard output and error that may be full, closed or broken.

Printing never raises, so a command finishes its work. `main` then reports a lost output.
"""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast

# What stands in for a closed descriptor. Output is opened for reading, so that writes still fail.
_STAND_INS = {0: os.O_RDONLY, 1: os.O_RDONLY, 2: os.O_WRONLY}


class Guarded:
    """A text stream that keeps its first error and raises none."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self.error = self.error or error
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self.error = self.error or error

    def finish(self) -> None:
        """What cannot be written is dropped, or Python's own last flush would complain."""
        self.flush()
        if self.error:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarding_streams() -> Iterator[Guarded]:
    """Yields standard output."""
    _fill_closed_descriptors()
    out, err = Guarded(sys.stdout or _opened(1)), Guarded(sys.stderr or _opened(2))
    if isinstance(sys.stdout, io.TextIOWrapper):  # names may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
            yield out
    finally:
        out.finish()
        err.finish()


def print_lines(lines: Iterable[str]) -> None:
    """For output that may be very long: it stops once nobody is reading."""
    for line in lines:
        sys.stdout.write(line + "\n")
        if getattr(sys.stdout, "error", None):
            return


def _fill_closed_descriptors() -> None:
    """Else the next file to be opened would get the number, and with it what libraries print."""
    for descriptor, flags in _STAND_INS.items():
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, flags), True)  # it takes the lowest free number


def _opened(descriptor: int) -> TextIO:
    return open(descriptor, "w", errors="backslashreplace", closefd=False)
