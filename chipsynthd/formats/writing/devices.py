"""Outputs that are written to and never replaced: devices, pipes and open descriptors."""

import io
import os
import stat
import sys
from pathlib import Path
from typing import BinaryIO

_MAX_LINKS = 40


def is_device(path: Path) -> bool:
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return not stat.S_ISDIR(mode) and (not stat.S_ISREG(mode) or _descriptor(path) is not None)


def _descriptor(path: Path) -> int | None:
    """1 for /dev/stdout, and so on."""
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MAX_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


class _AppendedTo(io.FileIO):
    """Every write lands at the end, so nobody must come back to mend a header."""

    def seekable(self) -> bool:
        return False


def open_device(path: Path, waits: bool = True) -> BinaryIO:
    """Without `waits`, a pipe that nobody reads is an error."""
    if sys.platform == "win32":
        return path.open("wb")
    import fcntl

    if (given := _descriptor(path)) is not None:
        descriptor = os.dup(given)  # opening it afresh would start a redirected file again
    else:
        descriptor = os.open(path, os.O_WRONLY | (0 if waits else os.O_NONBLOCK))
        os.set_blocking(descriptor, True)
    appends = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND
    return io.BufferedWriter((_AppendedTo if appends else io.FileIO)(descriptor, "wb"))
