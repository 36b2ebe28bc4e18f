"""A standard error that never makes the daemon wait, as a pipe that nobody reads would."""

import io
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

MAX_WAITING_BYTES = 1 << 20
LAST_WORDS_SECONDS = 0.3

_DESCRIPTOR = 2


class _QueuedText(io.TextIOBase):
    """A thread does the writing. Text that finds the queue full is counted and dropped."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._waiting = bytearray()
        self._lost_lines = 0
        self._changed = threading.Condition()
        threading.Thread(target=self._pass_on, daemon=True).start()

    def write(self, text: str) -> int:
        data = text.encode(self._encoding, "backslashreplace")
        with self._changed:
            if self._lost_lines or len(self._waiting) > MAX_WAITING_BYTES:
                self._lost_lines += data.count(b"\n")
            else:
                self._waiting += data
                self._changed.notify_all()
        return len(text)

    def drain(self, seconds: float) -> bool:
        """Whether all was written in that time."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._waiting, seconds)

    def _pass_on(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                data = bytes(self._waiting)
            done = len(data)
            with suppress(OSError):  # the music goes on without its terminal
                done = os.write(_DESCRIPTOR, data)
            with self._changed:
                del self._waiting[:done]
                if self._lost_lines and not self._waiting:
                    notice = f"chipsynthd: {self._lost_lines:,} lines of this log were not read"
                    self._waiting += f"{notice} in time, and are lost\n".encode()
                    self._lost_lines = 0
                self._changed.notify_all()


@contextmanager
def never_blocking() -> Iterator[None]:
    """If the reader is still stuck at the end, the stand-in stays for whatever is said next."""
    original = sys.stderr
    sys.stderr = queued = _QueuedText(getattr(original, "encoding", None) or "utf-8")
    try:
        yield
    finally:
        if queued.drain(LAST_WORDS_SECONDS):
            sys.stderr = original
