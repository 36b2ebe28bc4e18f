"""What kind of music a file holds, and which engine a song is for."""

import os
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.content import content_of
from chipsynthd.formats.engines import engine_formats
from chipsynthd.formats.midifile import MidiScore, read_midi
from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.formats.yaml.scalars import either, shown
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Song, SongOptions

# People also give these endings to other things, so the content comes first.
_VAGUE_SUFFIXES = (".bin", ".atm", ".mus", ".sfx")
_ENGINES_OF_RAW_BYTES = ("atmlib", "lynx")


def read_music(path: Path, options: SongOptions) -> MidiScore | Song:
    """Read any file that can be played."""
    return read_midi(path) if is_midi(path) else load_song(path, options)


def is_midi(path: Path) -> bool:
    """By its name or its first bytes. The MIDI reader also explains a file that cannot be read."""
    try:
        if projects_in(path):
            return False
        return path.suffix.lower() in kinds.MIDI.endings or content_of(path) in (kinds.MIDI, None)
    except ChipsynthError:
        return True


def is_music(path: Path) -> bool:
    """Whether its name or its content says that it is for `read_music`."""
    if is_midi(path) or _engines_of(path.suffix.lower()):
        return True
    return content_of(path) is not kinds.TEXT


def projects_in(folder: Path) -> list[Path]:
    paths = sorted(folder.glob("*")) if os.path.isdir(folder) else []
    files = (each for each in paths if each.suffix.lower() in kinds.YAML_ENDINGS)
    return [each for each in files if content_of(each) is kinds.PROJECT]


def song_file(path: Path) -> Path:
    """A folder, such as `convert` writes, stands for its project file."""
    if not os.path.isdir(path):
        return path
    if len(found := projects_in(path)) != 1:
        raise ChipsynthError(f"this folder holds {len(found)} projects", path, remedy="name a file")
    return found[0]


def load_song(path: Path, options: SongOptions) -> Song:
    path = song_file(path)
    engine = song_engine(path, options)
    try:
        return engine_formats(engine).songs().load_song(path, options)
    except ChipsynthError as error:
        if options.engine is None or not (own := _other_engine(path, engine)):
            raise
        hint = Problem(f"it reads as a song for {own}", path, remedy=f"give --engine {own}")
        raise ChipsynthError.of([*error.problems, hint]) from None


def _other_engine(path: Path, tried: str) -> str | None:
    """The one that would be chosen with no flag, if that is another and its song loads."""
    try:
        is_other = os.path.isfile(path) and song_engine(path, SongOptions()) != tried
        return load_song(path, SongOptions()).engine if is_other else None
    except ChipsynthError:
        return None


def named_engine(name: str) -> str:
    if name.lower() in ENGINES:
        return name.lower()
    remedy = did_you_mean(name, ENGINES) or f"use {either(ENGINES)}"
    raise ChipsynthError(f"there is no engine {shown(name)}", remedy=remedy)


def song_engine(path: Path, options: SongOptions) -> str:
    """The one that the options name; else by the file's ending, and then by its content."""
    if options.engine is not None:
        return named_engine(options.engine)
    path = song_file(path)
    possible = _engines_of(path.suffix.lower())
    if len(possible) > 1 and not os.path.exists(path):
        raise ChipsynthError("there is no such file", path, remedy="check the path")
    if not possible or path.suffix.lower() in _VAGUE_SUFFIXES:
        possible = _engines_by_content(path) or possible
    if not possible:
        raise _no_song(path)
    if len(possible) == 1:
        return possible[0]
    can_be_read_twice = os.path.isfile(path)
    found = [n for n in possible if can_be_read_twice and _recognises(n, path)]
    if len(found) != 1:
        remedy = f"give --engine {either(found or possible)}"
        raise ChipsynthError("cannot tell which engine it is for", path, remedy=remedy)
    return found[0]


def _recognises(engine: str, path: Path) -> bool:
    return engine_formats(engine).songs().recognises(path)


def _engines_of(suffix: str) -> list[str]:
    return [name for name in ENGINES if suffix in engine_formats(name).song_suffixes]


def _engines_by_content(path: Path) -> list[str]:
    content = content_of(path)
    if content is kinds.BYTES and path.suffix.lower() not in (".mus", ".sfx"):
        return [name for name in _ENGINES_OF_RAW_BYTES if _recognises(name, path)][:1]
    if content is None or content is kinds.SCENE or not content.endings:
        return []
    return _engines_of(content.endings[0])


def _no_song(path: Path) -> ChipsynthError:
    content = content_of(path)
    if content is kinds.MIDI:
        remedy = "give it to `render` or `--play`"
        return ChipsynthError("this is a MIDI file, not an engine's song", path, remedy=remedy)
    if content is kinds.WAV:
        remedy = "to play it as a sample, name it in a Lynx preset or project"
        return ChipsynthError("this is a WAV file, not a MIDI file or a song", path, remedy=remedy)
    if content is kinds.SCENE:
        remedy = "load it with --state or `ctl load`"
        return ChipsynthError("this is a scene, not a MIDI file or a song", path, remedy=remedy)
    if (kind := kinds.named_kind(path)) and kind in kinds.CONVERTED:
        remedy = "give the song that it was made from"
        return ChipsynthError(f"chipsynthd cannot read {kind.name}", path, remedy=remedy)
    known = either(suffix for name in ENGINES for suffix in engine_formats(name).song_suffixes)
    return ChipsynthError(
        "its name does not say what kind of song it is"
        + (", nor does its content" if content else ""),
        path,
        remedy=f"give --engine, or end it in {known}",
    )
