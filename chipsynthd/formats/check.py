"""What `chipsynthd check` finds: every error, and what is legal but probably not meant."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats.config.fields import CONFIG
from chipsynthd.formats.config.routes import starting_presets
from chipsynthd.formats.document import read_document
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import Loaded, load
from chipsynthd.formats.locations import factory_banks, shipped_configs
from chipsynthd.formats.lynx.project import PROJECT
from chipsynthd.formats.schema import Place, did_you_mean
from chipsynthd.formats.schema.nodes import MapNode
from chipsynthd.formats.schema.validate import MAX_PROBLEMS, in_order
from chipsynthd.formats.songs import load_song
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import KitKey, Preset, SongOptions


class Findings(NamedTuple):
    errors: list[Problem]
    warnings: list[Problem]


def check_files(paths: Sequence[Path], user_files: bool = True) -> Findings:
    """Check the banks together, with each config in turn, as they would be loaded."""
    kinds = {path: _kind_of(path) for path in paths}
    banks, configs, projects = ([p for p in kinds if kinds[p] is kind] for kind in _Kind)
    errors: list[Problem] = []
    warnings: list[Problem] = []
    for project in projects:
        try:
            warnings += load_song(project, SongOptions()).warnings
        except ChipsynthError as error:
            errors += error.problems
    for config in configs or [shipped_configs()["default"]]:
        try:
            loaded = load(config, banks, user_files=user_files)
        except ChipsynthError as error:
            errors += error.problems
        else:
            warnings += [*loaded.setup.warnings, *_shared_priorities(loaded), *_shared_pins(loaded)]
    return Findings(in_order(errors), in_order(warnings))


class _Kind(Enum):
    BANK = auto()
    CONFIG = auto()
    PROJECT = auto()  # a HandyMusic project, the only other YAML that users write


def _kind_of(path: Path) -> _Kind:
    """A bank has presets, however misspelt or misplaced. A file too broken to tell counts too."""
    try:
        node = read_document(path)
    except ChipsynthError:
        return _Kind.BANK
    pairs = node.pairs + node.merged if isinstance(node, MapNode) else []
    keys = {key.text.lower() for key, _ in pairs[:MAX_PROBLEMS]}
    if "presets" in keys or any("/" in key or did_you_mean(key, ["presets"], 0.8) for key in keys):
        return _Kind.BANK
    is_project = len(keys & PROJECT.fields.keys()) > len(keys & CONFIG.fields.keys())
    return _Kind.PROJECT if is_project else _Kind.CONFIG


class _Effect(NamedTuple):
    preset: Preset
    priority: int
    place: Place | None  # None for a factory preset's, which is not the user's to change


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
