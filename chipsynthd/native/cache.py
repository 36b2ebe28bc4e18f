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

_IMPORT = re.compile(
    rb"^\s*(?:from (chipsynthd[\w.]*) import (\([^)]*\)|.*)|import (chipsynthd[\w.]*))", re.M
)


def file_name(module: str, checked: bool) -> str:
    """Of a unit that is compiled on this computer."""
    return name_for(module, "checked" if checked else "fast", target.identity())


def name_for(module: str, kind: str, identity: str = "") -> str:
    """The same on every system and in every folder, for the same sources and `identity`."""
    digest = hashlib.sha256(identity.encode())
    for name in sorted(sources_of(module) | sources_of("chipsynthd.native.compiler")):
        digest.update(name.encode() + (_read_module(name) or b""))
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
    """As Python reads it: any line ending will do, but only the name's own letter case."""
    path = _module_path(module)
    with contextlib.suppress(OSError):
        names = os.listdir(path.parent)
        if f"{path.name}.py" in names:
            return _read_source(path.with_suffix(".py"))
        if path.name in names:
            return _read_source(path / "__init__.py")
    return None


def _read_source(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")
