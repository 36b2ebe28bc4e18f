"""The daemon's log: one line for each thing, on standard error. The journal adds the times.

It relies on `stderr.never_blocking`.
"""

import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from chipsynthd.model.errors import Problem, printable

KEPT_LINES = 20
_ERROR, _WARNING, _INFO = 3, 4, 6  # syslog's priorities


class Log:
    def __init__(self) -> None:
        self.recent: deque[str] = deque(maxlen=KEPT_LINES)
        self._to_journal = False
        with suppress(OSError):
            stream = os.fstat(2)
            self._to_journal = os.getenv("JOURNAL_STREAM") == f"{stream.st_dev}:{stream.st_ino}"

    def info(self, text: str) -> None:
        self._write(_INFO, text)

    def warn(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self._write(_WARNING, f"warning: {problem}")

    def error(self, problem: Problem | str) -> None:
        self._write(_ERROR, str(problem))

    @contextmanager
    def surviving(self, work: str) -> Iterator[None]:
        """For work that the sound does not depend on. A fault of ours in it is only logged."""
        try:
            yield
        except Exception as error:
            if (text := printable(f"{work} failed: {error!r}")) not in self.recent:
                self.error(text)

    def _write(self, priority: int, text: str) -> None:
        text = printable(text)
        self.recent.append(text)
        prefix = f"<{priority}>" if self._to_journal else "chipsynthd: "
        sys.stderr.write(f"{prefix}{text}\n")
