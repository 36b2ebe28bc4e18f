"""The factory banks, compiled once and kept on disk, since every start and reload needs them."""

import hashlib
import json
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from chipsynthd.formats.bank.library import Compiled, Library
from chipsynthd.formats.bank.numbering import Wish
from chipsynthd.formats.ledger import collecting_inputs, note_input
from chipsynthd.model.errors import Place
from chipsynthd.model.setup import KitKey, Preset, Sound
from chipsynthd.native import store

_PACKAGE = Path(__file__).resolve().parents[2]
_path = cache(Path)  # hundreds of presets share a few files


def compiled_factory(paths: Sequence[Path]) -> list[Compiled] | None:
    """None if the banks must be read in the usual way, as when they have errors to report."""
    for path in paths:
        note_input(path)
    try:
        name = f"factory-{hashlib.sha256(_code_digest() + _digest(paths)).hexdigest()[:24]}.presets"
    except OSError:
        return None
    if kept := store.read(name):
        return list(map(_decoded, json.loads(kept)))
    library = Library([])
    for path in paths:
        library.add(path, factory=True)
    with collecting_inputs() as samples:  # which the name does not cover
        library.build()
    if library.problems or samples:
        return None
    store.write(name, json.dumps(list(map(_encoded, library.compiled))).encode())
    return library.compiled


@cache  # as it was when this process began to use it, whatever an upgrade does later
def _code_digest() -> bytes:
    folders = (each for part in ("formats", "model") for each in os.walk(_PACKAGE / part))
    files = (os.path.join(folder, name) for folder, _, names in folders for name in names)
    return _digest(sorted(file for file in files if file.endswith(".py")))


def _digest(paths: Sequence[Path | str]) -> bytes:
    digest = hashlib.sha256()
    for path in paths:
        with open(path, "rb", buffering=0) as file:
            digest.update(os.fsencode(path) + file.read())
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
    if sound:
        sound |= {"code": bytes.fromhex(sound["code"]), "losses": tuple(sound["losses"])}
        data["sound"] = Sound(**sound)
    data["keys"] = {number: KitKey(**key) for number, key in data["keys"]}
    data["key_range"] = tuple(data["key_range"])
    data["knobs"] = {knob: tuple(values) for knob, values in data["knobs"].items()}
    data["file"] = _path(data["file"])
    preset = Preset(**data)
    return Compiled(preset, Wish(preset.name, Place(preset.file, preset.line), *numbers))
