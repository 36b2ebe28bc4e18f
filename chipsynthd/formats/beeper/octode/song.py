"""Octode's songs, as source or XM, and the sounds in them: one square wave and its drums."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from chipsynthd.formats.beeper import song
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.importing import Found, Plain, drum, import_songs
from chipsynthd.formats.beeper.octode import rows
from chipsynthd.model.errors import Problem
from chipsynthd.model.octode import DRUM_STEPS, ENGINE
from chipsynthd.model.setup import Song, SongOptions


def recognises(path: Path) -> bool:
    return song.is_song_for(path, ENGINE.name)


def load_song(path: Path, options: SongOptions) -> Song:
    return song.load_song(path, ENGINE.name)


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, Plain]:
    return import_songs(ENGINE.name, _sounds, paths, warnings)


def _sounds(image: Image) -> Iterator[Found]:
    for row in rows.read_song(image):
        if any(row.dividers):
            yield Found("square", {})
        if row.drum and row.drum.volume:
            steps = {} if row.drum.steps == DRUM_STEPS else {"steps": row.drum.steps}
            yield drum(row.drum.kind, volume=row.drum.volume, **steps)
