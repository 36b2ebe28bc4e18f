"""The factory banks, compiled once and kept on disk, since every start and reload needs them.

The file begins with a hash of its own content, of the banks and of the code that compiled them,
so one that is stale or damaged is simply a miss.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from chipsynthd.formats.bank.library import Compiled, Library
from chipsynthd.formats.bank.numbering import Wish
from chipsynthd.formats.files import write_bytes
from chipsynthd.formats.schema import Place
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import KitKey, Preset, Sound

_PACKAGE = Path(__file__).resolve().parents[2]
_DIGEST_BYTES = hashlib.sha256().digest_size


def compiled_factory(paths: Sequence[Path]) -> list[Compiled] | None:
    """None if the banks must be read in the usual way, as when they have errors to report."""
    try:
        sources = _code_digest() + _digest(paths)
    except OSError:
        return None
    with contextlib.suppress(OSError, RuntimeError):  # the latter: there is no home folder
        data = _cache_file().read_bytes()
        if data[:_DIGEST_BYTES] == hashlib.sha256(sources + data[_DIGEST_BYTES:]).digest():
            return list(map(_decoded, json.loads(data[_DIGEST_BYTES:])))
    library = Library([])
    for path in paths:
        library.add(path, factory=True)
    library.build()
    if library.problems or library.sample_files:
        return None
    body = json.dumps(list(map(_encoded, library.compiled))).encode()
    with contextlib.suppress(OSError, RuntimeError, ChipsynthError):
        _cache_file().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_bytes(_cache_file(), hashlib.sha256(sources + body).digest() + body)
    return library.compiled


def _cache_file() -> Path:
    """One for each installation, beside the compiled engine."""
    own = os.environ.get("CHIPSYNTHD_CACHE") or os.environ.get("CACHE_DIRECTORY")
    installation = hashlib.sha256(bytes(_PACKAGE)).hexdigest()[:16]
    return Path(own or user_cache_path("chipsynthd")) / f"factory-{installation}.presets"


@cache  # as it was when this process began to use it, whatever an upgrade does later
def _code_digest() -> bytes:
    return _digest(
        sorted(p for part in ("formats", "model") for p in _PACKAGE.glob(f"{part}/**/*.py"))
    )


def _digest(paths: Sequence[Path]) -> bytes:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(bytes(path) + path.read_bytes())
    return digest.digest()


def _encoded(compiled: Compiled) -> dict[str, Any]:
    preset, wish = compiled
    return vars(preset) | {
        "sound": preset.sound and vars(preset.sound) | {"code": preset.sound.code.hex()},
        "keys": [(number, vars(key)) for number, key in preset.keys.items()],
        "file": str(preset.file),
        "wish": (wish.bank, wish.program, wish.drum_program),
    }


def _decoded(data: dict[str, Any]) -> Compiled:
    numbers, sound = data.pop("wish"), data["sound"]
    data["sound"] = sound and Sound(**sound | {"code": bytes.fromhex(sound["code"])})
    data["keys"] = {number: KitKey(**key) for number, key in data["keys"]}
    data["key_range"] = tuple(data["key_range"])
    data["file"] = _path(data["file"])
    preset = Preset(**data)
    return Compiled(preset, Wish(preset.name, Place(preset.file, preset.line), *numbers))


_path = cache(Path)
