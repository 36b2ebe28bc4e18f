"""The cache folder, for whatever is slow to compile: units and the factory banks.

A file's name ends in a hash of all that it was made from, so it cannot go stale. It starts with a
hash of its own contents, so a damaged one is simply a miss.
"""

import contextlib
import hashlib
import os
import tempfile
import time
from pathlib import Path

import platformdirs

UNUSED_DAYS = 30

_TEMPORARY_PREFIX = "chipsynthd-cache-"
_DIGEST_BYTES = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """Where files may be kept, best first."""
    found = []
    if own := os.environ.get("CHIPSYNTHD_CACHE") or os.environ.get("CACHE_DIRECTORY"):
        found.append(Path(own))
    elif numbas := os.environ.get("NUMBA_CACHE_DIR"):
        found.append(Path(numbas) / "chipsynthd")
    else:
        with contextlib.suppress(RuntimeError):  # there is no home folder
            found.append(platformdirs.user_cache_path("chipsynthd"))
    if hasattr(os, "getuid"):
        with contextlib.suppress(OSError):
            found.append(Path(tempfile.gettempdir()) / f"{_TEMPORARY_PREFIX}{os.getuid()}")
    return found


def _is_exposed(path: Path) -> bool:
    """These files are run, so the folder among everyone's temporary files must be ours alone."""
    if not path.name.startswith(_TEMPORARY_PREFIX):
        return False
    status = path.lstat()
    return status.st_uid != os.getuid() or bool(status.st_mode & 0o022)


def folder() -> Path | None:
    """The first folder that can be used, made if need be. None means compiling at each start."""
    for path in folders():
        with contextlib.suppress(OSError):
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            if os.access(path, os.W_OK) and not _is_exposed(path):
                return path
    return None


def sealed(content: bytes) -> bytes:
    return hashlib.sha256(content).digest() + content


def unsealed(data: bytes) -> bytes | None:
    """None if it is damaged."""
    content = data[_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == data[:_DIGEST_BYTES] else None


def read(name: str) -> bytes | None:
    for place in dict.fromkeys((*folders()[:1], folder())):
        with contextlib.suppress(OSError):
            data = (place / name).read_bytes() if place and not _is_exposed(place) else b""
            if (content := unsealed(data)) is not None:
                return content
    return None


def write(name: str, content: bytes) -> None:
    """Keep a file if there is room for it, and forget the builds that it replaced long ago."""
    if place := folder():
        partial = place / f"{name}.{os.getpid()}"
        with contextlib.suppress(OSError):
            try:
                partial.write_bytes(sealed(content))
                partial.replace(place / name)
            finally:
                partial.unlink(missing_ok=True)
            for old in place.glob(f"{name.rpartition('-')[0]}-*"):
                if old.stat().st_atime < time.time() - UNUSED_DAYS * 86400:
                    old.unlink()
