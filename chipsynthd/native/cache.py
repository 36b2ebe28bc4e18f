"""Names a compiled unit after the processor and every source file that it imports, however
indirectly.
"""

import contextlib
import hashlib
import re
from functools import cache
from pathlib import Path

from chipsynthd.native import target

SOURCE_ROOT = Path(__file__).resolve().parents[2]

_IMPORT = re.compile(
    rb"^\s*(?:from (chipsynthd[\w.]*) import (\([^)]*\)|.*)|import (chipsynthd[\w.]*))", re.M
)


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
