"""Writing files whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from chipsynthd.model.errors import ChipsynthError


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path` and rename on success, so a failure leaves what was there before."""
    try:
        if path.exists() and not stat.S_ISREG(path.stat().st_mode):
            with path.open("wb") as file:  # a device or a pipe must not be replaced
                yield file
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name[:64]}.{os.getpid()}.part")
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise ChipsynthError(
            f"cannot write it: {error.strerror}", path, remedy="choose another place"
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)
