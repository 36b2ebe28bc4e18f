"""The config and all its banks, read into one checked `Setup`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import locations, reuse
from chipsynthd.formats.bank.factory import compiled_factory
from chipsynthd.formats.bank.library import Library, Unsaved
from chipsynthd.formats.config.reader import Config, find_config
from chipsynthd.formats.config.routes import (
    channel_values,
    forced,
    route_of,
    starting_presets,
    tone_lanes,
    with_effects,
)
from chipsynthd.formats.config.scenes import with_scenes
from chipsynthd.formats.ledger import identity, note_input
from chipsynthd.formats.yaml import Values
from chipsynthd.formats.yaml.validate import in_order
from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.setup import AudioSettings, EngineSettings, Route, Setup, Song


class Loaded(NamedTuple):
    """A setup, with what it was made from."""

    setup: Setup
    library: Library
    channels: list[Values]


def load_setup(
    config: Path | str | None = None,
    banks: Sequence[Path] = (),
    preset: str | None = None,
    song: Song | None = None,
    user_files: bool = True,
) -> Setup:
    """Raises `ChipsynthError` with every error in every file.

    `config` is a path or a shipped name; without one it is the user's own, else the default.
    Banks load in this order: the factory's, the user's folder, the config's, `banks`, the song's.
    `preset` is played on every channel. Without `user_files` the user's folder is not read.
    """
    return load(config, banks, preset, song, user_files, cached=True).setup


@reuse.loading()
def load(
    config: Path | str | None = None,
    banks: Sequence[Path] = (),
    preset: str | None = None,
    song: Song | None = None,
    user_files: bool = True,
    *,
    cached: bool = False,
    unsaved: Unsaved | None = None,
) -> Loaded:
    """As `load_setup`. With `cached`, the library may lack the factory presets' written values."""
    problems: list[Problem] = []
    settings = Config(find_config(config, user_files), problems)
    factory = locations.factory_banks()
    own = locations.user_banks() if user_files else []
    named = [*own, *settings.banks, *map(Path, banks)]
    library = Library(problems, unsaved)
    library.warnings += map(_dangling, locations.dangling_links() if user_files else ())
    library.names.complete = settings.banks_complete
    asked = set(map(identity, named))
    unasked = [path for path in factory if identity(path) not in asked]
    _read_banks(library, factory, named, own, cached=cached and unasked == factory)
    library.build(song.presets if song else ())

    engines = settings.engines()
    channels = channel_values(settings.values["channels"])
    routes = [route_of(number, values, library) for number, values in enumerate(channels)]
    for route, values in zip(routes, channels, strict=True):
        _check_pin(route, values, library, engines)
    if preset is not None:
        if name := library.names.find(preset, Place()):
            pairs = zip(routes, channels, strict=True)
            routes = [forced(r, v, library.presets[name], engines) for r, v in pairs]
    elif song:
        effects = [library.names.find(effect, Place()) for effect in song.effects]
        routes = with_effects(routes, list(filter(None, effects)))
    key_hz = settings.key_hz()
    if problems:
        raise ChipsynthError.of(in_order(problems))

    inputs = settings.values["midi"]["inputs"]
    setup = Setup(
        library.presets,
        tuple(routes),
        engines,
        key_hz,
        settings.values["gain_db"],
        AudioSettings(**settings.values["audio"], midi_backend=settings.values["midi"]["backend"]),
        None if inputs is None else tuple(inputs),
        settings.values["tempo"],
        settings.echo(),
        warnings=tuple(w for w in in_order(library.warnings) if w.file not in unasked),
    )
    return Loaded(with_scenes(setup, channels) if preset is None else setup, library, channels)


def _dangling(link: Path) -> Problem:
    note_input(link)
    message = f"this link is skipped, as there is nothing at {os.path.realpath(link)}"
    return Problem(message, link, remedy="restore that, or delete the link")


def _read_banks(
    library: Library, factory: list[Path], named: list[Path], own: list[Path], cached: bool
) -> None:
    """Read each file once: a factory bank in its own place, any other where it is named last."""
    shipped = set(map(identity, factory))
    in_folder = set(map(identity, own))  # one of these loads as soon as an editor has created it
    last_first = {identity(path): path for path in reversed(named)}
    others = [path for key, path in reversed(last_first.items()) if key not in shipped]
    restored = compiled_factory(factory) if cached else None
    library.restore(restored or ())
    for path in others if restored else factory + others:
        library.add(path, factory=path in factory, may_be_empty=identity(path) in in_folder)


def _check_pin(
    route: Route, values: Values, library: Library, engines: Mapping[str, EngineSettings]
) -> None:
    for preset in starting_presets(route, library.presets):
        lanes = tone_lanes(preset.engine, engines)
        if route.pin is not None and route.pin >= lanes:
            message = f"pin: {route.pin} is beyond the {lanes} channels of {preset.engine}"
            remedy = f"use 0 to {lanes - 1}, or raise the engine's `chips`"
            library.problems.append(values.problem("pin", message, remedy))
