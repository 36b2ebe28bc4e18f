"""ATMlib presets and songs. The song reader is imported only when it is needed."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chipsynthd.formats.atmlib.fields import PRESET_FIELDS
from chipsynthd.formats.atmlib.preset import compile_preset
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Song, SongOptions

SOURCE_SUFFIXES = (".h", ".hpp", ".c", ".cpp", ".ino")
SONG_SUFFIXES = (*SOURCE_SUFFIXES, ".bin", ".atm")

__all__ = [
    "PRESET_FIELDS",
    "SONG_SUFFIXES",
    "compile_preset",
    "import_presets",
    "load_song",
    "recognises",
]


def recognises(path: Path) -> bool:
    from chipsynthd.formats.atmlib.song import is_raw_song
    from chipsynthd.formats.files import read_bytes
    from chipsynthd.model.atmlib import MAX_SONG_BYTES

    try:
        is_source = path.suffix.lower() in SOURCE_SUFFIXES
        return is_source or is_raw_song(read_bytes(path, MAX_SONG_BYTES))
    except ChipsynthError:
        return False


def load_song(path: Path, options: SongOptions) -> Song:
    from chipsynthd.formats.atmlib.song import read_song

    song = read_song(path, options.name)
    if not (song.takes_time or song.faults):
        message = f"{song.name} ends before it makes a sound, as no channel reaches a delay"
        raise ChipsynthError.of([Problem(message, path), *song.warnings])
    return Song("atmlib", song.data, warnings=tuple(song.warnings), foreseen=song.faults)


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, dict[str, Any]]:
    from chipsynthd.formats.atmlib.importer import presets_of
    from chipsynthd.formats.atmlib.song import read_song

    songs = [read_song(path, options.name) for path in paths]
    warnings.extend(warning for song in songs for warning in song.warnings)
    return presets_of(songs)
