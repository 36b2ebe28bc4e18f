"""Names a compiled unit after the processor and every source file that it imports, however
indirectly.
"""

import contextlib
import hashlib
import os
import re
from functools import cache
from pathlib import Path

from chipsynthd.native import target

SOURCE_ROOT = Path(__file__).resolve().parents[2]

# Each opens with plain text, which is found many times as fast as the start of a line.
_FROM = re.compile(rb"from (chipsynthd[\w.]*) import (\([^)]*\)|.*)")
_IMPORT = re.compile(rb"import (chipsynthd[\w.]*)")


def file_name(module: str, checked: bool) -> str:
    """Of a unit that is compiled on this computer."""
    return name_for(module, "checked" if checked else "fast", target.identity())


def name_for(module: str, kind: str, identity: str = "") -> str:
    """The same on every system and in every folder, for the same sources and `identity`."""
    sources = _digest(module) + _digest("chipsynthd.native.compiler")
    digest = hashlib.sha256(identity.encode() + sources).hexdigest()
    return f"{module.removeprefix('chipsynthd.')}-{kind}-{digest[:24]}.unit"


@cache
def _digest(module: str) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(sources_of(module)):
        digest.update(name.encode() + (_read_module(name) or b""))
    return digest.digest()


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
    source = _read_module(module) or b""
    names = [name.decode() for name in _IMPORT.findall(source)]
    for origin, members in _FROM.findall(source):
        names.append(name := origin.decode())
        if _listing(name):
            names += [f"{name}.{member.decode()}" for member in re.findall(rb"\w+", members)]
    return names


def _path(module: str) -> str:
    return os.path.join(SOURCE_ROOT, *module.split("."))


@cache
def _listing(package: str) -> list[str]:
    """Empty for anything but a folder."""
    try:
        return os.listdir(_path(package))
    except OSError:
        return []


@cache
def _read_module(module: str) -> bytes | None:
    """As Python reads it: any line ending will do, but only the name's own letter case."""
    package, _, name = module.rpartition(".")
    if name in _listing(package) and f"{name}.py" not in _listing(package):
        return _read_module(f"{module}.__init__")
    if f"{name}.py" in _listing(package):
        with contextlib.suppress(OSError), open(f"{_path(module)}.py", "rb") as file:
            return file.read().replace(b"\r\n", b"\n")
    return None
