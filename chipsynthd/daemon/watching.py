"""Notices when an input is saved or arrives, by polling, which works on every system and disk."""

import os
import stat
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import locations
from chipsynthd.formats.ledger import collecting_inputs


class Stamp(NamedTuple):
    modified_ns: int = 0
    changed_ns: int = 0
    size: int = 0
    inode: int = 0


_NO_ORDINARY_FILE = Stamp()
_UNSURE = Stamp(size=-1)


def _stamp(path: Path) -> Stamp | None:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return _NO_ORDINARY_FILE if os.path.islink(path) else None
    if not stat.S_ISREG(found.st_mode):  # a pipe, as from `--bank <(...)`, changes by being read
        return _NO_ORDINARY_FILE
    return Stamp(found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino)


def _stamps(paths: Iterable[Path]) -> dict[Path, Stamp | None]:
    finder = locations.CaseFinder()
    return {path: _stamp(path) or _stamp(finder.find(path)) for path in paths}


class FileWatch:
    def __init__(self, before_looking: Callable[[], None]) -> None:
        self._before_looking = before_looking
        self._in_use: set[Path] = set()  # what the last good read asked for
        self._files: set[Path] = set()
        self._read: dict[Path, Stamp | None] = {}

    def look(self) -> dict[Path, Stamp | None]:
        self._before_looking()
        own = locations.user_config(), *locations.user_banks(), *locations.dangling_links()
        return _stamps((*self._files, *own))

    def has_changed(self) -> bool:
        return self.look() != self._read

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Watch every file that is asked for meanwhile, whether or not it is there."""
        began_ns, self._read = time.time_ns(), self.look()
        with collecting_inputs() as asked:
            try:
                yield
            except Exception:
                # What it missed may have been moved in since, so a new name gets a second try.
                self._follow({*self._in_use, *asked}, lambda _: True)
                raise
        self._in_use = set(asked)
        self._follow(self._in_use, lambda stamp: _is_saved_since(stamp, began_ns))

    def _follow(self, files: set[Path], is_unsure: Callable[[Stamp | None], bool]) -> None:
        dropped, self._files = self._files, files
        now = self.look()
        for path in dropped - now.keys():
            del self._read[path]
        for path in files - self._read.keys():
            self._read[path] = _UNSURE if is_unsure(now[path]) else now[path]


def _is_saved_since(stamp: Stamp | None, began_ns: int) -> bool:
    times_ns = (stamp.modified_ns, stamp.changed_ns) if stamp else ()
    return any(began_ns <= each <= time.time_ns() for each in times_ns)
