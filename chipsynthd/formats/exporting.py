"""The sounds that a bank itself defines, as each engine's exporter is given them."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import load
from chipsynthd.formats.yaml import Values
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import KitKey, Preset


@dataclass
class OwnSound:
    preset: Preset
    values: Values
    keys: list[KitKey] = field(default_factory=list)  # of the bank's kits that play it
    kits: set[str] = field(default_factory=set)

    @property
    def gain_db(self) -> float:
        return self.preset.gain_db + (self.keys[0].gain_db if len(self.keys) == 1 else 0)

    def pitches(self, note: int) -> list[float]:
        """That of each of its keys, or else its own."""
        own = note + self.preset.transpose if self.preset.note is None else self.preset.note
        notes = [key.note for key in self.keys] or [None]
        found = (own if each is None else each + self.preset.transpose for each in notes)
        return list(dict.fromkeys(found))


def own_sounds(path: Path, engines: Collection[str], warnings: list[Problem]) -> list[OwnSound]:
    """Those of these engines, in the bank's order."""
    loaded = load("default", [path], cached=True)
    presets, sounds = loaded.setup.presets, dict[str, OwnSound]()
    own = [d for d in loaded.library.definitions.values() if identity(d.path) == identity(path)]
    own.sort(key=lambda definition: definition.place.line or 0)
    for definition in own:
        preset = presets[definition.name]
        if preset.sound and preset.engine in engines and definition.values:
            sounds[preset.name] = OwnSound(preset, definition.values)
        elif preset.sound:
            message = f"{preset.name} is left out: not the Lynx's or the Arduboy's"
            warnings.append(definition.place.problem(message))
    for kit in (presets[definition.name] for definition in own):
        for number, key in kit.keys.items():
            if sound := sounds.get(key.preset):
                is_fixed = key.note is not None or sound.preset.note is not None
                sound.keys.append(key if is_fixed else replace(key, note=number))
                sound.kits.add(kit.name)
    return list(sounds.values())
