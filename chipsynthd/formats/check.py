"""What `chipsynthd check` finds: every error, and what is legal but probably not meant."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import kinds
from chipsynthd.formats.clashes import clashes
from chipsynthd.formats.config.fields import CONFIG
from chipsynthd.formats.content import content_of
from chipsynthd.formats.document import read_document
from chipsynthd.formats.load import load
from chipsynthd.formats.locations import shipped_configs
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.project import PROJECT
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import check_lone_track, compile_song, script_kind
from chipsynthd.formats.scala import read_mapping, read_tuning
from chipsynthd.formats.songs import is_midi, is_music, read_music, song_engine
from chipsynthd.formats.state.reader import read_state
from chipsynthd.formats.state.state import resolved
from chipsynthd.formats.yaml.nodes import MapNode
from chipsynthd.formats.yaml.scalars import nearest_word
from chipsynthd.formats.yaml.validate import MAX_PROBLEMS, in_order
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import TRACKS
from chipsynthd.model.setup import SongOptions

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


class _Check(Enum):
    """How a file is checked."""

    BANK = auto()
    CONFIG = auto()
    SCENE = auto()
    MUSIC = auto()  # whatever can be played
    INSTRUMENTS = auto()  # this and the next are SASS scripts, which only play together
    TRACK = auto()
    SAMPLE = auto()
    SCALE = auto()
    KEY_MAP = auto()


_CHECKS_BY_SUFFIX = {
    ".wav": _Check.SAMPLE,
    ".raw": _Check.SAMPLE,
    ".scl": _Check.SCALE,
    ".kbm": _Check.KEY_MAP,
}


def check_files(
    paths: Sequence[Path], user_files: bool = True, options: SongOptions | None = None
) -> Findings:
    """Check the banks together with each config in turn, and any other file as it is read."""
    options = options or SongOptions()
    found = Findings([], [])
    files: dict[_Check, list[Path]] = {check: [] for check in _Check}
    for path in dict.fromkeys(paths):
        with found.noting_errors():
            check = _check_for(path, options, after_instruments=bool(files[_Check.INSTRUMENTS]))
            files[check].append(path)
            found.warnings.extend(_check_alone(path, check, options))
    _check_scripts(files[_Check.INSTRUMENTS], files[_Check.TRACK], options, found)
    banks, configs = files[_Check.BANK], files[_Check.CONFIG]
    if banks or configs or files[_Check.SCENE] or not paths:
        configs = configs or [shipped_configs()["default"]]
        _check_setups(configs, banks, files[_Check.SCENE], user_files, found)
    return Findings(in_order(found.errors), in_order(found.warnings))


def _check_alone(path: Path, check: _Check, options: SongOptions) -> Sequence[Problem]:
    """Read a file that needs no other, and return its warnings."""
    if check is _Check.MUSIC:
        return read_music(path, options).warnings
    warnings: list[Problem] = []
    if check is _Check.SAMPLE:
        read_sample(path, warnings)
    elif check is _Check.SCALE:
        read_tuning(path, None, _CONCERT_A_HZ)
    elif check is _Check.KEY_MAP:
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
    configs: list[Path], banks: list[Path], scenes: list[Path], user_files: bool, found: Findings
) -> None:
    states = []
    for path in scenes:
        with found.noting_errors():
            states.append(read_state(path))
    for config in configs:
        with found.noting_errors():
            loaded = load(config, banks, user_files=user_files)
            found.warnings.extend([*loaded.setup.warnings, *clashes(loaded)])
            for state in states:
                resolved(state, loaded.setup, found.warnings)


def _check_for(path: Path, options: SongOptions, after_instruments: bool) -> _Check:
    """Banks and configs may have any ending, so what is nothing else is one of them."""
    suffix = path.suffix.lower()
    if suffix in _CHECKS_BY_SUFFIX:
        return _CHECKS_BY_SUFFIX[suffix]
    if suffix in kinds.YAML_ENDINGS or not os.path.isfile(path):
        return _check_for_yaml(_top_keys(path))
    content = content_of(path)
    if content is kinds.WAV:
        return _Check.SAMPLE
    if is_midi(path):
        return _Check.MUSIC
    keys = _top_keys(path)
    is_setup = keys and not keys.isdisjoint(("presets", *kinds.SCENE.keys, *CONFIG.fields))
    if content is kinds.TRACKER_PROJECT or (not is_setup and (options.engine or is_music(path))):
        return _check_for_song(path, options, after_instruments)
    return _check_for_yaml(keys)


def _check_for_song(path: Path, options: SongOptions, after_instruments: bool) -> _Check:
    if song_engine(path, options) != "lynx" or blocks.is_block(path):
        return _Check.MUSIC
    by_script = {"effects": _Check.MUSIC, "instruments": _Check.INSTRUMENTS, "track": _Check.TRACK}
    return by_script[script_kind(path, after_instruments)]


def _top_keys(path: Path) -> set[str] | None:
    """None if it is no mapping in YAML."""
    try:
        node = read_document(path)
    except ChipsynthError:
        return None
    pairs = node.pairs + node.merged if isinstance(node, MapNode) else []
    return {key.text.lower() for key, _ in pairs[:MAX_PROBLEMS]}


def _check_for_yaml(keys: set[str] | None) -> _Check:
    """A bank has presets, however misspelt or misplaced. A file too broken to tell counts too."""
    if keys is None or "presets" in keys:
        return _Check.BANK
    if not keys.isdisjoint(kinds.SCENE.keys):
        return _Check.SCENE
    if any("/" in key or nearest_word(key, ["presets"], 0.8) for key in keys):
        return _Check.BANK
    is_project = len(keys & PROJECT.fields.keys()) > len(keys & CONFIG.fields.keys())
    return _Check.MUSIC if is_project else _Check.CONFIG
