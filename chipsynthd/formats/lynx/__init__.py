"""HandyMusic presets, scripts and blocks. The readers of songs load only when they are needed."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chipsynthd.formats.lynx.fields import PRESET_FIELDS
from chipsynthd.formats.lynx.preset import compile_preset
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Song, SongOptions

__all__ = [
    "PRESET_FIELDS",
    "SONG_SUFFIXES",
    "compile_preset",
    "import_presets",
    "load_song",
    "recognises",
]

SONG_SUFFIXES = (".mus", ".sfx", ".hex", ".sass", ".yaml", ".yml")


def recognises(path: Path) -> bool:
    from chipsynthd.formats.lynx.project import read_projects

    try:
        return bool(read_projects([path], None))
    except ChipsynthError:
        return False


def load_song(path: Path, options: SongOptions) -> Song:
    from chipsynthd.formats.lynx import song

    return song.load_song(path, options)


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, dict[str, Any]]:
    from chipsynthd.formats.lynx import importer

    return importer.import_presets(paths, options, warnings)
