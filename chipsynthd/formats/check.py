"""What `chipsynthd check` finds: every error, and what is legal but probably not meant."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats.config.fields import CONFIG
from chipsynthd.formats.config.routes import starting_presets
from chipsynthd.formats.content import Content, content_of
from chipsynthd.formats.document import read_document
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import Loaded, load
from chipsynthd.formats.locations import factory_banks, shipped_configs
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.project import PROJECT, PROJECT_SUFFIXES
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import check_lone_track, compile_song, script_kind
from chipsynthd.formats.scala import read_mapping, read_tuning
from chipsynthd.formats.songs import is_midi, is_music, read_music, song_engine
from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.formats.yaml.nodes import MapNode
from chipsynthd.formats.yaml.validate import MAX_PROBLEMS, in_order
from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.handymusic import TRACKS
from chipsynthd.model.setup import KitKey, Preset, SongOptions

_CONCERT_A_HZ = 440.0


class Findings(NamedTuple):
    errors: list[Problem]
    warnings: list[Problem]

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        try:
            yield
        except ChipsynthError as error:
            self.errors.extend(error.problems)


class _Kind(Enum):
    BANK = auto()
    CONFIG = auto()
    MUSIC = auto()  # whatever can be played
    INSTRUMENTS = auto()  # this and the next are SASS scripts, which only play together
    TRACK = auto()
    SAMPLE = auto()
    SCALE = auto()
    KEY_MAP = auto()


_KINDS_BY_SUFFIX = {
    ".wav": _Kind.SAMPLE,
    ".raw": _Kind.SAMPLE,
    ".scl": _Kind.SCALE,
    ".kbm": _Kind.KEY_MAP,
}


def check_files(
    paths: Sequence[Path], user_files: bool = True, options: SongOptions | None = None
) -> Findings:
    """Check the banks together with each config in turn, and any other file as it is read."""
    options = options or SongOptions()
    found = Findings([], [])
    files: dict[_Kind, list[Path]] = {kind: [] for kind in _Kind}
    for path in dict.fromkeys(paths):
        with found.noting_errors():
            kind = _kind_of(path, options, after_instruments=bool(files[_Kind.INSTRUMENTS]))
            files[kind].append(path)
            found.warnings.extend(_check_alone(path, kind, options))
    _check_scripts(files[_Kind.INSTRUMENTS], files[_Kind.TRACK], options, found)
    banks, configs = files[_Kind.BANK], files[_Kind.CONFIG]
    if banks or configs or not paths:
        _check_setups(configs or [shipped_configs()["default"]], banks, user_files, found)
    return Findings(in_order(found.errors), in_order(found.warnings))


def _check_alone(path: Path, kind: _Kind, options: SongOptions) -> Sequence[Problem]:
    """Read a file that needs no other, and return its warnings."""
    if kind is _Kind.MUSIC:
        return read_music(path, options).warnings
    warnings: list[Problem] = []
    if kind is _Kind.SAMPLE:
        read_sample(path, warnings)
    elif kind is _Kind.SCALE:
        read_tuning(path, None, _CONCERT_A_HZ)
    elif kind is _Kind.KEY_MAP:
        read_mapping(path)
    return warnings


def _check_scripts(
    instruments: list[Path], tracks: list[Path], options: SongOptions, found: Findings
) -> None:
    """Those that make one song are compiled together, and any others each as far as it goes."""
    is_one_song = len(instruments) == 1 and len(tracks) <= TRACKS
    for path in instruments:
        with found.noting_errors():
            compile_song(path, tracks if is_one_song else [], options.base, found.warnings)
    for path in [] if is_one_song else tracks:
        with found.noting_errors():
            check_lone_track(path, found.warnings)


def _check_setups(
    configs: list[Path], banks: list[Path], user_files: bool, found: Findings
) -> None:
    for config in configs:
        with found.noting_errors():
            loaded = load(config, banks, user_files=user_files)
            found.warnings.extend(
                [*loaded.setup.warnings, *_shared_priorities(loaded), *_shared_pins(loaded)]
            )


def _kind_of(path: Path, options: SongOptions, after_instruments: bool) -> _Kind:
    """Banks and configs may have any ending, so what is nothing else is one of them."""
    suffix = path.suffix.lower()
    if suffix in _KINDS_BY_SUFFIX:
        return _KINDS_BY_SUFFIX[suffix]
    if suffix in PROJECT_SUFFIXES or not os.path.isfile(path):
        return _yaml_kind(_top_keys(path))
    content = content_of(path)
    if content is Content.WAV:
        return _Kind.SAMPLE
    if is_midi(path):
        return _Kind.MUSIC
    keys = _top_keys(path)
    is_setup = keys and not keys.isdisjoint(("presets", *CONFIG.fields))
    if content is Content.TRACKER_PROJECT or (not is_setup and (options.engine or is_music(path))):
        return _song_kind(path, options, after_instruments)
    return _yaml_kind(keys)


def _song_kind(path: Path, options: SongOptions, after_instruments: bool) -> _Kind:
    if song_engine(path, options) != "lynx" or blocks.is_block(path):
        return _Kind.MUSIC
    kinds = {"effects": _Kind.MUSIC, "instruments": _Kind.INSTRUMENTS, "track": _Kind.TRACK}
    return kinds[script_kind(path, after_instruments)]


def _top_keys(path: Path) -> set[str] | None:
    """None if it is no mapping in YAML."""
    try:
        node = read_document(path)
    except ChipsynthError:
        return None
    pairs = node.pairs + node.merged if isinstance(node, MapNode) else []
    return {key.text.lower() for key, _ in pairs[:MAX_PROBLEMS]}


def _yaml_kind(keys: set[str] | None) -> _Kind:
    """A bank has presets, however misspelt or misplaced. A file too broken to tell counts too."""
    if keys is None or "presets" in keys:
        return _Kind.BANK
    if any("/" in key or did_you_mean(key, ["presets"], 0.8) for key in keys):
        return _Kind.BANK
    is_project = len(keys & PROJECT.fields.keys()) > len(keys & CONFIG.fields.keys())
    return _Kind.MUSIC if is_project else _Kind.CONFIG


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
