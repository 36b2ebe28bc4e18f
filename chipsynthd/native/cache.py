"""Keeps compiled units on disk.

A unit's file is named after a hash of every source file that it imports, directly or not, and of
the processor, so it cannot go stale. It starts with a hash of its own contents, so a damaged one
is simply a miss.
"""

import contextlib
import hashlib
import os
import re
import tempfile
import time
from functools import cache
from pathlib import Path

import platformdirs

from chipsynthd.native import target

SOURCE_ROOT = Path(__file__).resolve().parents[2]
UNUSED_DAYS = 30

_IMPORT = re.compile(
    rb"^\s*(?:from (chipsynthd[\w.]*) import (\([^)]*\)|.*)|import (chipsynthd[\w.]*))", re.M
)
_DIGEST_BYTES = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """Where units may be kept, best first."""
    found = []
    if own := os.environ.get("CHIPSYNTHD_CACHE") or os.environ.get("CACHE_DIRECTORY"):
        found.append(Path(own))
    elif numbas := os.environ.get("NUMBA_CACHE_DIR"):
        found.append(Path(numbas) / "chipsynthd")
    else:
        found.append(platformdirs.user_cache_path("chipsynthd"))
    if hasattr(os, "getuid"):
        with contextlib.suppress(OSError):
            found.append(Path(tempfile.gettempdir()) / f"chipsynthd-cache-{os.getuid()}")
    return found


def folder() -> Path | None:
    """The first folder that can be used, made if need be. None means compiling at each start."""
    for rank, path in enumerate(folders()):
        with contextlib.suppress(OSError):
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            # These files are run, so the one in the shared temporary folder must be ours alone.
            if rank and (path.lstat().st_uid != os.getuid() or path.lstat().st_mode & 0o022):
                continue
            if os.access(path, os.W_OK):
                return path
    return None


def file_name(module: str, checked: bool) -> str:
    digest = hashlib.sha256(target.identity().encode())
    for name in sorted(sources_of(module) | sources_of("chipsynthd.native.compiler")):
        digest.update(name.encode() + (_read_module(name) or b""))
    kind = "checked" if checked else "fast"
    return f"{module.removeprefix('chipsynthd.')}-{kind}-{digest.hexdigest()[:24]}.unit"


def sources_of(module: str) -> set[str]:
    """The module and all of ours that it imports, found without importing any."""
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found and _read_module(name) is not None:
            found.add(name)
            waiting += _imports_of(name)
    return found


@cache
def _imports_of(module: str) -> list[str]:
    names = []
    for origin, members, plain in _IMPORT.findall(_read_module(module) or b""):
        name = (origin or plain).decode()
        names.append(name)
        if _module_path(name).is_dir():
            names += [f"{name}.{member.decode()}" for member in re.findall(rb"\w+", members)]
    return names


def _module_path(module: str) -> Path:
    return SOURCE_ROOT.joinpath(*module.split("."))


@cache
def _read_module(module: str) -> bytes | None:
    path = _module_path(module)
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        with contextlib.suppress(OSError):
            return file.read_bytes()
    return None


def read(name: str) -> bytes | None:
    for place in dict.fromkeys((folders()[0], folder())):
        with contextlib.suppress(OSError):
            data = (place / name).read_bytes() if place else b""
            code = data[_DIGEST_BYTES:]
            if hashlib.sha256(code).digest() == data[:_DIGEST_BYTES]:
                return code
    return None


def write(name: str, code: bytes) -> None:
    """Keep a unit if there is room for it, and forget the builds that it replaced long ago."""
    if place := folder():
        partial = place / f"{name}.{os.getpid()}"
        with contextlib.suppress(OSError):
            try:
                partial.write_bytes(hashlib.sha256(code).digest() + code)
                partial.replace(place / name)
            finally:
                partial.unlink(missing_ok=True)
            for old in place.glob(f"{name.rpartition('-')[0]}-*.unit"):
                if old.stat().st_atime < time.time() - UNUSED_DAYS * 86400:
                    old.unlink()
