"""Notices when the config or a bank is saved, by polling, which works on every system and disk."""

import os
import time
from collections.abc import Iterable
from pathlib import Path

from chipsynthd.formats import locations

Stamp = tuple[int, ...] | None
_UNSURE: Stamp = ()


def _stamp(path: Path) -> Stamp:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


class FileWatch:
    def __init__(self) -> None:
        self._files: set[Path] = set()
        self._read: dict[Path, Stamp] = {}
        self._began_ns = 0

    def look(self) -> dict[Path, Stamp]:
        paths = (*self._files, locations.user_config(), *locations.user_banks())
        return {path: _stamp(path) for path in paths}

    def has_changed(self) -> bool:
        return self.look() != self._read

    def before_reading(self) -> None:
        self._began_ns, self._read = time.time_ns(), self.look()

    def after_reading(self, files: Iterable[Path], only: bool) -> None:
        """Watch these files, `only` or as well. One that was saved meanwhile counts as changed."""
        dropped = self._files
        self._files = {*files, *(() if only else self._files)}
        now = self.look()
        for path in dropped - now.keys():
            del self._read[path]
        for path in self._files - self._read.keys():
            stamp = now[path]
            is_fresh = stamp and self._began_ns <= stamp[0] <= time.time_ns()
            self._read[path] = _UNSURE if is_fresh else stamp
