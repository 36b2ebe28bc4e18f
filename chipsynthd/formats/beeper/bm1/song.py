"""BM-1's songs."""

from collections.abc import Sequence
from pathlib import Path

from chipsynthd.formats.beeper import song
from chipsynthd.formats.beeper.bm1.importer import sounds_of
from chipsynthd.formats.beeper.importing import Plain, import_songs
from chipsynthd.model.bm1 import ENGINE
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Song, SongOptions


def recognises(path: Path) -> bool:
    return song.is_song_for(path, ENGINE.name)


def load_song(path: Path, options: SongOptions) -> Song:
    return song.load_song(path, ENGINE.name)


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, Plain]:
    return import_songs(ENGINE.name, sounds_of, paths, warnings)
