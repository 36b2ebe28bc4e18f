"""A project or a block as the image that the driver plays, with its sounds as presets."""

from dataclasses import replace
from pathlib import Path

from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.blocks import EffectsBlock, SongBlock
from chipsynthd.formats.lynx.bytecode import Op
from chipsynthd.formats.lynx.emitter import END
from chipsynthd.formats.lynx.importer import playable_sounds, unique_names
from chipsynthd.formats.lynx.preset import live_sample, live_sound
from chipsynthd.formats.lynx.project import Project, chosen_number, read_projects, with_song_first
from chipsynthd.formats.lynx.song_check import rehearse
from chipsynthd.formats.lynx.sound_check import duration_ticks
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.handymusic import MAX_SOUNDS, TRACKS, MusicOp
from chipsynthd.model.lynx import ENGINE, Block, SongImage
from chipsynthd.model.setup import Preset, Song, SongOptions

_PARADE_PRIORITY = 1  # so that any effect fired meanwhile wins
_PARADE_LONGEST_SECONDS = 10
_PARADE_GAP_TICKS = 15


def recognises(path: Path) -> bool:
    try:
        return bool(read_projects([path], None))
    except ChipsynthError:
        return False


def read_one(path: Path, options: SongOptions) -> Project:
    [project] = read_projects([path], options.base)
    project.require_tracks()
    project.tick_hz = options.tick_hz or project.tick_hz
    return project


def load_song(path: Path, options: SongOptions) -> Song:
    return song_of(read_one(path, options), options.name)


def song_of(project: Project, name: str | None = None) -> Song:
    if project.songs or not project.effects:
        playing = project = with_song_first(project, name)
    else:
        playing = replace(project, songs=[_parade(project.effects, project, name)])
    presets = _presets(project)
    return Song(
        ENGINE.name,
        pack_image(playing),
        tuple(presets),
        tuple(preset.name for preset in presets if preset.priority is not None),
        tuple(project.warnings),
        seconds=playing.songs[0].rehearsal.ticks / project.tick_hz,
        loop_seconds=playing.songs[0].rehearsal.loop_ticks / project.tick_hz,
    )


def _parade(effects: EffectsBlock, project: Project, name: str | None) -> SongBlock:
    """A song for effects that have none: it plays them in turn, or just the named one."""
    sounds = list(effects.sounds[: MAX_SOUNDS - 1])
    if name is not None:
        names = [sound.name for sound in effects.sounds]
        sounds = [effects.sounds[chosen_number(name, names, "effect", project.path)]]
    music = [Op(MusicOp.PAN, (0xFF,))]
    for number, sound in enumerate(sounds):
        ticks = min(duration_ticks(sound, 0), _PARADE_LONGEST_SECONDS * project.tick_hz)
        music += [Op(MusicOp.NOTE_ON, (number, 0, 1)), Op(MusicOp.WAIT, (ticks,))]
        music += [Op(MusicOp.NOTE_ON, (len(sounds), 0, _PARADE_GAP_TICKS))]
    music.append(Op(MusicOp.PRIORITY, (0,)))
    sounds.append(replace(sounds[0], script=(END,), note_off=0))  # it stops an endless one
    starts = [(0, 0)] * (TRACKS - 1) + [(_PARADE_PRIORITY, blocks.music_address(sounds, 0))]
    memory = blocks.pack_song(sounds, starts, b"".join(op.encode() for op in music), 0)
    blocks.check_room(memory, project.path)
    return SongBlock(project.path, memory, sounds, rehearse(memory, starts, len(sounds)))


def pack_image(project: Project) -> bytes:
    header = SongImage()
    body = bytearray()

    def place(block: Block, data: bytes, base: int = 0) -> None:
        block.offset = SongImage.dtype.itemsize + len(body)
        block.size, block.base = len(data), base
        body.extend(data)

    header.tick_hz = project.tick_hz
    if project.effects:
        place(header.effects, project.effects.memory.data, project.effects.memory.base)
        header.effect_count = len(project.effects.sounds)
    for number, song in enumerate(project.songs):
        place(header.music[number], song.memory.data, song.memory.base)
        header.instrument_counts[number] = len(song.sounds)
        length = header.lengths[number]
        length.ticks, length.loop_ticks = song.rehearsal.ticks, song.rehearsal.loop_ticks
    for number, (_, data) in enumerate(project.samples):
        place(header.samples[number], data)
    return bytes(header) + bytes(body)


def _presets(project: Project) -> list[Preset]:
    """Named apart from any bank's, which they would otherwise replace."""
    found = []
    for sound in playable_sounds(replace(project, songs=project.songs[:1])):
        group = "song" if sound.priority is None else "sfx"
        priority = None if sound.priority is None else max(sound.priority, 1)
        live = live_sound(sound, project.tick_hz, one_shot=sound.tuning is None)
        found.append((f"{group}/{sound.name}", live, priority))
    found += [(f"sample/{path.stem}", live_sample(data), None) for path, data in project.samples]
    return [
        Preset(
            f"{ENGINE.name}/{name}",
            ENGINE.name,
            0,
            0,
            live,
            description=f"From {project.path.name}",
            priority=priority,
            file=project.path,
        )
        for name, (_, live, priority) in zip(unique_names(n for n, *_ in found), found, strict=True)
    ]
