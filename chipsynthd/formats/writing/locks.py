"""Keeps a second process from a file that is written again and again.

Each write replaces the file, so the lock is on a hidden one beside it. The system lets go of it
however the process ends.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from chipsynthd.formats.ledger import inode
from chipsynthd.formats.writing.rules import blaming


class InUse(Exception):
    pass


class FileLock:
    def __init__(self, path: Path) -> None:
        self._guarded, target = path, Path(os.path.realpath(path))
        name = hashlib.sha256(os.fsencode(os.path.normcase(target.name))).hexdigest()[:16]
        self._path = target.with_name(f".chipsynthd-{name}.lock")
        self._descriptor: int | None = None

    def hold(self) -> None:
        """Raises `InUse` or `CannotWrite`. Call it before each write, as its folder may be new."""
        with blaming(self._guarded):
            while not self._is_held():
                self._close()
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
                if not _lock(self._descriptor):
                    self._close()
                    raise InUse

    def release(self) -> None:
        if self._is_held():
            if sys.platform == "win32":  # it deletes no open file
                self._close()
            with suppress(OSError):
                self._path.unlink()
        self._close()

    def _is_held(self) -> bool:
        if self._descriptor is None:
            return False
        status = os.fstat(self._descriptor)
        return not status.st_ino or inode(self._path) == (status.st_dev, status.st_ino)

    def _close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None


def _lock(descriptor: int) -> bool:
    """False if another process has it. A disk that knows no locks grants them all."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
