"""Which engine a song file is for."""

from pathlib import Path

from chipsynthd.formats.bank.fields import engine_formats
from chipsynthd.formats.schema import did_you_mean
from chipsynthd.formats.schema.scalars import either, shown
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import Song, SongOptions
from chipsynthd.model.sources import SOURCES


def song_engine(path: Path, options: SongOptions) -> str:
    """The one that the options name; else by the file's ending, and then by its content."""
    if options.engine is not None:
        if options.engine.lower() in SOURCES:
            return options.engine.lower()
        remedy = did_you_mean(options.engine, SOURCES) or f"use {either(SOURCES)}"
        raise ChipsynthError(f"there is no engine {shown(options.engine)}", remedy=remedy)
    suffixes = {name: engine_formats(name).SONG_SUFFIXES for name in SOURCES}
    possible = [name for name in SOURCES if path.suffix.lower() in suffixes[name]]
    if not possible:
        known = either(suffix for endings in suffixes.values() for suffix in endings)
        raise ChipsynthError(
            "its name does not say what kind of song it is",
            path,
            remedy=f"give --engine, or end it in {known}",
        )
    if len(possible) == 1:
        return possible[0]
    if not path.is_file():
        raise ChipsynthError("there is no such file", path, remedy="check the path")
    found = [name for name in possible if engine_formats(name).recognises(path)]
    if len(found) != 1:
        remedy = f"give --engine {either(found or possible)}"
        raise ChipsynthError("cannot tell which engine it is for", path, remedy=remedy)
    return found[0]


def load_song(path: Path, options: SongOptions) -> Song:
    return engine_formats(song_engine(path, options)).load_song(path, options)
