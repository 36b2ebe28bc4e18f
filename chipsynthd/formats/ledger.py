"""Which files this process has asked to read, however indirectly.

Writing consults it, so that no output replaces an input. The daemon learns from it which files to
watch, among them those that are not there yet.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_read: set[str] = set()
_read_inodes: dict[tuple[int, int], str] = {}
_collected: ContextVar[tuple[list[Path], ...]] = ContextVar("collected", default=())


def identity(path: Path) -> str:
    """The same for every way to name one file."""
    try:
        return os.path.normcase(os.path.realpath(path))
    except FileNotFoundError:  # the working folder has been deleted
        return os.path.normcase(path)


def inode(path: Path) -> tuple[int, int] | None:
    """The same for hard links too, and for names in another case on a disk that ignores case."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else None


def note_input(path: Path) -> None:
    """Call this before opening a file, and for one that is needed but missing."""
    try:
        name = identity(path)
    except ValueError:  # a NUL, or half a character: no file has such a name
        return
    _read.add(name)
    if found := inode(path):
        _read_inodes[found] = name
    for paths in _collected.get():
        paths.append(path)


def is_input(path: Path) -> bool:
    found = inode(path)
    # The number of a file that has been deleted since may have gone to another.
    if found in _read_inodes and inode(Path(_read_inodes[found])) == found:
        return True
    return identity(path) in _read


def forget_inputs() -> None:
    """For the start of a command, in a process that runs several."""
    _read.clear()
    _read_inodes.clear()


@contextmanager
def collecting_inputs() -> Iterator[list[Path]]:
    """A list that gains each input that this thread notes meanwhile."""
    paths: list[Path] = []
    token = _collected.set((*_collected.get(), paths))
    try:
        yield paths
    finally:
        _collected.reset(token)
