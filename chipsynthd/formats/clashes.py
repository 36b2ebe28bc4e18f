"""Priorities and pins that are legal, but make sounds cut each other off."""

from collections.abc import Iterator
from typing import NamedTuple

from chipsynthd.formats.config.routes import starting_presets
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import Loaded
from chipsynthd.formats.locations import factory_banks
from chipsynthd.model.errors import Place, Problem
from chipsynthd.model.setup import KitKey, Preset


class _Effect(NamedTuple):
    preset: Preset
    priority: int
    place: Place | None  # None for a factory preset's, which is not the user's to change


def clashes(loaded: Loaded) -> list[Problem]:
    return [*_shared_priorities(loaded), *_shared_pins(loaded)]


def _shared_priorities(loaded: Loaded) -> Iterator[Problem]:
    """In the driver a tie goes to the newcomer, and the track's note-off lands on the effect."""
    setup = loaded.setup
    tracks: dict[tuple[str, int], int] = {}
    for channel, route in enumerate(setup.routes):
        if route.role == "music" and not route.drums:
            for preset in starting_presets(route, setup.presets):
                if preset.sound:
                    tracks.setdefault((preset.engine, route.priority), channel)
    told = set()
    for effect in _effects(loaded):
        track = tracks.get((effect.preset.engine, effect.priority))
        if track is None:
            continue
        place = effect.place or loaded.channels[track].places.get("priority")
        if place and place not in told:
            told.add(place)
            yield place.problem(
                f"the effect {effect.preset.name} shares priority {effect.priority} with the music"
                f" on channel {track + 1}, so each can cut the other off",
                "give them different priorities",
            )


def _effects(loaded: Loaded) -> Iterator[_Effect]:
    """The effects that the channels start with, then all others that the user has written."""
    presets = loaded.setup.presets
    factory = set(map(identity, factory_banks()))
    own = {name for name, p in presets.items() if p.file and identity(p.file) not in factory}

    def written(name: str, key: int | None = None) -> Place | None:
        values = loaded.library.definitions[name].values
        if name not in own or values is None:
            return None
        return (values if key is None else values["keys"][key]).place("priority")

    def hit(key: KitKey, place: Place | None, channel: int | None) -> Iterator[_Effect]:
        preset = presets[key.preset]
        if key.priority:
            yield _Effect(preset, key.priority, place)
        elif preset.priority:
            yield _Effect(preset, preset.priority, written(preset.name))
        elif channel is not None:
            at = loaded.channels[channel].places.get("priority", place)
            yield _Effect(preset, loaded.setup.routes[channel].priority, at)

    def hits(preset: Preset, channel: int | None) -> Iterator[_Effect]:
        for number, key in preset.keys.items():
            yield from hit(key, written(preset.name, number), channel)
        if preset.sound and (channel is None or loaded.setup.routes[channel].role == "sfx"):
            yield from hit(KitKey(preset.name), None, channel)

    for channel, route in enumerate(loaded.setup.routes):
        for number, key in route.keys.items():
            yield from hit(key, loaded.channels[channel]["keys"][number].place("priority"), channel)
        for preset in starting_presets(route, presets):
            yield from hits(preset, channel)
    for name in sorted(own):
        yield from hits(presets[name], None)


def _shared_pins(loaded: Loaded) -> Iterator[Problem]:
    first: dict[tuple[str, int], int] = {}
    for channel, route in enumerate(loaded.setup.routes):
        if route.pin is None:
            continue
        for preset in starting_presets(route, loaded.setup.presets):
            if (other := first.setdefault((preset.engine, route.pin), channel)) != channel:
                yield loaded.channels[channel].problem(
                    "pin",
                    f"channels {other + 1} and {channel + 1} are both pinned to {preset.engine}"
                    f" channel {route.pin}, so only one can sound at a time",
                    "give each its own pin",
                )
