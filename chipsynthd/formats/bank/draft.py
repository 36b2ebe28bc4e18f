"""A preset that is being tried before it is saved, laid over a setup without changing it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from chipsynthd.formats.bank.library import Library, Unsaved
from chipsynthd.formats.bank.names import find_preset
from chipsynthd.formats.document import as_document
from chipsynthd.formats.yaml import compose
from chipsynthd.formats.yaml.validate import in_order
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Preset, Route, Setup, Zone

_NO_FILE = Path("draft")


@dataclass(frozen=True)
class Draft:
    name: str
    presets: Mapping[str, Preset]  # it, and those that its keys play
    channels: Collection[int]

    def over(self, setup: Setup) -> Setup:
        """A zone plays it, so each channel keeps its own program for afterwards."""
        zones = (Zone(_set_apart(self.name)),)
        routes = [
            Route(route.preset, locked=route.locked, drums=route.drums, zones=zones)
            if channel in self.channels
            else route
            for channel, route in enumerate(setup.routes)
        ]
        # They come first, so that program 0 of bank 0 stays with the preset that has it.
        drafts = {preset.name: preset for preset in map(_unnumbered, self.presets.values())}
        return replace(setup, presets=drafts | dict(setup.presets), routes=tuple(routes))


def _set_apart(name: str) -> str:
    return f"draft/{name}"  # no engine has this name


def _unnumbered(preset: Preset) -> Preset:
    keys = {key: replace(hit, preset=_set_apart(hit.preset)) for key, hit in preset.keys.items()}
    name = _set_apart(preset.name)
    return replace(preset, name=name, keys=keys, bank=0, program=0, drum_program=None)


def read_draft(text: str, name: str, channels: Collection[int]) -> Draft:
    """`text` is a bank that needs no other."""
    problems: list[Problem] = []
    library = Library(problems, Unsaved(_NO_FILE, as_document(compose(text, _NO_FILE), "a bank")))
    library.add(_NO_FILE)
    library.build()
    if problems:
        raise ChipsynthError.of(in_order(problems))
    return Draft(find_preset(library.presets, name), library.presets, channels)
