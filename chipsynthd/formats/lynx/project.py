"""A game's sound as one whole: a project file, or a lone block or effects script.

A reference case is a project file with `ticks` and `events` in it.
"""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.document import PATH, VERSION, named_file, refuse_other_kind
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.blocks import EffectsBlock, SongBlock
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import compile_effects, compile_song, script_kind
from chipsynthd.formats.yaml import Values, compose_file, did_you_mean, validate
from chipsynthd.formats.yaml.validate import in_order
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.fields import Choice, Field, FieldSet, Int, ListOf, OneOf, Text
from chipsynthd.model.handymusic import MAX_SOUNDS, TRACKS
from chipsynthd.model.lynx import MAX_ENTRIES
from chipsynthd.model.rack import Call

TICK_RATES = range(20, 241)
MAX_TICKS = 10_000_000
MAX_ALL_SAMPLE_BYTES = 16 << 20
MAX_ALL_SONG_BYTES = 1 << 20  # compiled: a whole cartridge
MAX_ALL_COMMANDS = 2_000_000  # in the songs' sounds, and in their tracks once round
MAX_ALL_SOURCE_BYTES = 16 << 20  # a file counts each time that it is named

# The driver's own names for its calls.
CALLS = {
    "Init": Call.INIT,
    "PlayMusic": Call.PLAY_MUSIC,
    "StopMusic": Call.STOP_MUSIC,
    "StopAll": Call.STOP_ALL,
    "Pause": Call.PAUSE,
    "UnPause": Call.UNPAUSE,
    "PlaySFX": Call.PLAY_EFFECT,
    "StopSoundEffect": Call.STOP_EFFECT,
    "LoadMusic": Call.LOAD_MUSIC,
    "PlaySample": Call.PLAY_SAMPLE,
    "SampleStart": Call.SAMPLE_START,
    "SampleEnd": Call.SAMPLE_END,
}

_BINARY = Field("binary", PATH, "A compiled block, raw or `.hex`. The scripts come first.")
_BASE = Field("base", Int(0, 0xFFFF), "Its address. Else the usual one, or a block's own.")
_EFFECTS = FieldSet(
    Field("source", PATH, "The SASS file of effects."),
    _BINARY,
    _BASE,
    Field("count", Int(1, MAX_SOUNDS), "The effects in a block. Else it is worked out."),
    name="Project effects",
)
_MUSIC = FieldSet(
    Field("name", Text(64, r"[A-Za-z][\w-]*", "a name that starts with a letter"), "For `--song`."),
    Field("instruments", PATH, "The SASS file of instruments."),
    Field("tracks", ListOf(PATH, 1, TRACKS, single=True), "A SASS file for each track, from 0."),
    _BINARY,
    _BASE,
    name="Project song",
)
_EVENT = ListOf(OneOf(Int(0, MAX_TICKS), Choice(*CALLS)), 2, 3)
PROJECT = FieldSet(
    VERSION,
    Field("about", Text(), "What it is."),
    Field("sfx", _EFFECTS, "The game's effects."),
    Field("music", _MUSIC, "Song 0."),
    Field("songs", ListOf(_MUSIC, 0, MAX_ENTRIES - 1), "Further songs.", default=[]),
    Field("samples", ListOf(PATH, 0, MAX_ENTRIES, single=True), "From 0.", default=[]),
    Field(
        "tick_hz",
        Int(TICK_RATES[0], TICK_RATES[-1]),
        "How often the game calls the driver.",
        default=60,
    ),
    Field("ticks", Int(0, MAX_TICKS), "How long `chipsynthd trace` runs."),
    Field("events", ListOf(_EVENT), "[tick, call] or [tick, call, number].", default=[]),
    name="HandyMusic project",
)


@dataclass
class Project:
    path: Path
    effects: EffectsBlock | None = None
    songs: list[SongBlock] = field(default_factory=list)
    song_names: list[str] = field(default_factory=list)
    samples: list[tuple[Path, bytes]] = field(default_factory=list)
    tick_hz: int = 60
    values: Values | None = None  # of a project file
    files: list[Path] = field(default_factory=list)  # a project file's, for the limit on their size
    warnings: list[Problem] = field(default_factory=list)

    def add_song(self, song: SongBlock, name: str | None = None) -> None:
        self.song_names.append(name or str(len(self.songs)))
        self.songs.append(song)

    def require_tracks(self) -> None:
        if not all(song.has_music for song in self.songs):
            remedy = "name them together in a project file, or on compile's command line"
            raise ChipsynthError("these instruments have no tracks", self.path, remedy=remedy)

    def compiled_files(self) -> dict[str, bytes]:
        """What goes on the cartridge, by what follows the files' common name."""
        self.require_tracks()
        files = {
            f"-{name}.mus" if number else ".mus": song.memory.data
            for number, (name, song) in enumerate(zip(self.song_names, self.songs, strict=True))
        }
        files |= self.effects.files() if self.effects else {}
        return files | {f"-sample{n}.raw": data for n, (_, data) in enumerate(self.samples)}


def chosen_number(name: str, names: list[str], kind: str, path: Path) -> int:
    if name in names:
        return names.index(name)
    if name in map(str, range(len(names))):
        return int(name)
    remedy = did_you_mean(name, names) or (f"use one of {', '.join(names)}" if names else None)
    raise ChipsynthError(f"there is no {kind} '{name}'", path, remedy=remedy)


def with_song_first(project: Project, name: str | None) -> Project:
    """Song 0 is the one that plays, so the named one changes places with it."""
    if name is None:
        return project
    number = chosen_number(name, project.song_names, "song", project.path)
    songs = list(project.songs)
    songs[0], songs[number] = songs[number], songs[0]
    return replace(project, songs=songs)


def read_projects(paths: list[Path], base: int | None) -> list[Project]:
    """One for each file, except that an instruments script takes the track scripts with it."""
    projects: list[Project] = []
    instruments: list[Path] = []
    tracks: list[Path] = []
    for path in paths:
        if path.suffix.lower() in kinds.PROJECT.endings:
            projects.append(read_project(path, base))
        elif blocks.is_block(path):
            projects.append(_read_block(path, base))
        elif (kind := script_kind(path, after_instruments=bool(instruments))) == "effects":
            project = Project(path)
            project.effects = compile_effects(path, base, project.warnings)
            projects.append(project)
        else:
            (tracks if kind == "track" else instruments).append(path)
    if tracks and len(instruments) != 1:
        raise ChipsynthError(
            "tracks need one file of instruments with them",
            tracks[0],
            remedy="name them all in a project file",
        )
    for path in instruments:
        project = Project(path)
        project.add_song(compile_song(path, tracks, base, project.warnings))
        projects.append(project)
    return projects


def _read_block(path: Path, base: int | None) -> Project:
    project = Project(path)
    if blocks.is_song(path):
        project.add_song(blocks.read_song(path, base, project.warnings))
    else:
        project.effects = blocks.read_effects(path, base)
    return project


def read_project(path: Path, base: int | None = None) -> Project:
    if base is not None:
        raise ChipsynthError(
            "--base is for a lone block or script", path, remedy="write `base:` in the project"
        )
    values = _read_values(path)
    project = Project(path, tick_hz=values["tick_hz"], values=values, files=[path])
    if values["sfx"]:
        project.effects = _effects(values["sfx"], project)
    for song in filter(None, [values["music"], *values["songs"]]):
        if song["name"] in project.song_names:
            raise song.error("name", f"two songs are named '{song['name']}'", "rename one")
        project.add_song(_song(song, project), song["name"])
        _check_size(project, song)
    for index in range(len(values["samples"])):
        sample = named_file(values["samples"], index)
        project.files.append(sample)
        project.samples.append((sample, read_sample(sample, project.warnings)))
        if sum(len(data) for _, data in project.samples) > MAX_ALL_SAMPLE_BYTES:
            message = f"the samples come to more than {MAX_ALL_SAMPLE_BYTES:,} bytes"
            raise values["samples"].error(index, message)
    if not project.effects and not project.songs:
        raise values.error(None, "the project names no sound", "add `music:` or `sfx:`")
    for song in project.songs:
        check_together(song, project)
    return project


def _check_size(project: Project, latest: Values) -> None:
    compiled_bytes = sum(len(song.memory.data) for song in project.songs)
    source_bytes = sum(os.path.getsize(path) for path in project.files if os.path.isfile(path))
    commands = sum(song.rehearsal.commands for song in project.songs)
    commands += sum(len(sound.script) for song in project.songs for sound in song.sounds)
    for what, count, limit, unit in (
        ("compiled songs", compiled_bytes, MAX_ALL_SONG_BYTES, "bytes"),
        ("songs' files", source_bytes, MAX_ALL_SOURCE_BYTES, "bytes"),
        ("songs", commands, MAX_ALL_COMMANDS, "commands"),
    ):
        if count > limit:
            message = f"the {what} come to more than the limit of {limit:,} {unit}"
            raise latest.error(None, message, "split the project")


def _read_values(path: Path) -> Values:
    node = compose_file(path)
    refuse_other_kind(node, kinds.PROJECT)
    problems: list[Problem] = []
    values: Values = validate(node, PROJECT, problems)
    if problems:
        raise ChipsynthError.of(in_order(problems))
    return values


def _from_scripts(values: Values, key: str, folder: Path) -> bool:
    """Scripts come before a block, so that an edit is heard, unless only the block is there."""
    if values[key] is None and values["binary"] is None:
        raise values.error(None, "no file is named here", f"add `{key}:` or `binary:`")
    if values[key] is None or values["binary"] is None:
        return values["binary"] is None
    return (folder / values[key]).exists() or not (folder / values["binary"]).exists()


def _effects(values: Values, project: Project) -> EffectsBlock:
    if _from_scripts(values, "source", project.path.parent):
        path = named_file(values, "source")
        project.files.append(path)
        return compile_effects(path, values["base"], project.warnings)
    path = named_file(values, "binary")
    project.files.append(path)
    return blocks.read_effects(path, values["base"], values["count"])


def _song(values: Values, project: Project) -> SongBlock:
    ticks = project.values["ticks"] if project.values else None
    if not _from_scripts(values, "instruments", project.path.parent):
        path = named_file(values, "binary")
        project.files.append(path)
        return blocks.read_song(path, values["base"], project.warnings, ticks)
    if values["tracks"] is None:
        raise values.error("instruments", "the song has no tracks", "add `tracks:`")
    instruments = named_file(values, "instruments")
    tracks = [named_file(values["tracks"], index) for index in range(len(values["tracks"]))]
    project.files += [instruments, *tracks]
    return compile_song(instruments, tracks, values["base"], project.warnings, ticks)


def check_together(song: SongBlock, project: Project) -> None:
    """Adds a warning wherever the song does not suit the project's samples and effects."""

    def warn(message: str, remedy: str) -> None:
        if (problem := Problem(message, project.path, None, remedy)) not in project.warnings:
            project.warnings.append(problem)

    for number in song.rehearsal.samples:
        if number >= len(project.samples):
            warn(f"the song cues sample {number}, which is missing", "list it under `samples:`")
    if not project.effects:
        return
    effects, music = project.effects.memory, song.memory
    if effects.base < music.end and music.base < effects.end:
        warn(
            f"on a Lynx the effects (${effects.base:04X} to ${effects.end - 1:04X}) and the song "
            f"(${music.base:04X} to ${music.end - 1:04X}) would overwrite each other",
            "give one of them another base",
        )
    for sound in project.effects.sounds:
        if sound.priority in song.rehearsal.priorities:
            warn(
                f"the effect '{sound.name}' and a track share priority {sound.priority}, so the "
                "track's note-offs can land on the effect",
                "change one of them",
            )
