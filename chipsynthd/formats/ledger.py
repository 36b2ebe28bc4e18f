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
_collected: ContextVar[tuple[list[Path], ...]] = ContextVar("collected", default=())


def identity(path: Path) -> str:
    """The same for every way to name one file."""
    return os.path.normcase(os.path.realpath(path))


def note_input(path: Path) -> None:
    """Call this before opening a file, and for one that is needed but missing."""
    if "\0" in str(path):
        return
    _read.add(identity(path))
    for paths in _collected.get():
        paths.append(path)


def is_input(path: Path) -> bool:
    return identity(path) in _read


@contextmanager
def collecting_inputs() -> Iterator[list[Path]]:
    """A list that gains each input that this thread notes meanwhile."""
    paths: list[Path] = []
    token = _collected.set((*_collected.get(), paths))
    try:
        yield paths
    finally:
        _collected.reset(token)
