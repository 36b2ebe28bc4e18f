"""The SASS compiler: script files to the blocks that HMCC makes of them, byte for byte."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from chipsynthd.formats import kinds
from chipsynthd.formats.content import content_of
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.blocks import EffectsBlock, SongBlock
from chipsynthd.formats.lynx.bytecode import Memory, RanOut, Sound
from chipsynthd.formats.lynx.sass.sounds import read_sounds
from chipsynthd.formats.lynx.sass.text import Definition, parse_note, read_definitions
from chipsynthd.formats.lynx.sass.tracks import Score, read_score
from chipsynthd.formats.lynx.song_check import Rehearsal, rehearse
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem
from chipsynthd.model.handymusic import MUSIC_BASE, SFX_BASE, TRACKS

_TRACK_ONLY_WORDS = {"using", "u", "sfx", "s", "wait", "pan", "p", "call", "c", "return", "rt"}
_TRACK_ONLY_WORDS |= {"priority", "pr", "sample", "smp", "pitch", "pt", "break", "b"}
_NO_COMPILING = "a beeper or ATMlib song needs no compiling: give it to `render` or `--play`"
_REMEDIES = {
    kinds.PROJECT: "end its name in .yaml",
    kinds.ASSEMBLY: _NO_COMPILING,
    kinds.C_SOURCE: _NO_COMPILING,
}
_SOUND_WORDS = {"waveform", "volume", "v", "frequency", "f", "noteoff", "n"}


def script_kind(path: Path, after_instruments: bool) -> Literal["effects", "instruments", "track"]:
    """What a script file holds. Nothing in its name or its first line says so."""
    definitions = _definitions(path)
    words = {line.tokens[0].lower() for definition in definitions for line in definition.body}
    if not any(definition.header for definition in definitions):
        notes = any(parse_note(word) is not None for word in words)
        if notes or words & _TRACK_ONLY_WORDS or (after_instruments and not words & _SOUND_WORDS):
            return "track"
    ranked = sum(len(definition.title.tokens) > 1 for definition in definitions)
    return "effects" if 2 * ranked >= len(definitions) else "instruments"


def _definitions(path: Path) -> list[Definition]:
    try:
        return list(read_definitions(path, []))
    except ChipsynthError:
        content = content_of(path)
        if content is None or content in (kinds.SASS, kinds.TEXT, kinds.BYTES):
            raise
    remedy = _REMEDIES.get(content)
    raise ChipsynthError(f"this is {content.name}, not a SASS script", path, remedy=remedy)


def check_lone_track(path: Path, warnings: list[Problem]) -> None:
    """Compile it as if the instruments that it uses, and the blocks that it calls, were there."""
    lines = (line.tokens for definition in _definitions(path) for line in definition.body)
    names = {line[1] for line in lines if len(line) > 1 and line[0].lower() in ("using", "u")}
    read_score([path], [Sound(name, (), ()) for name in names], warnings)


def compile_effects(path: Path, base: int | None, warnings: list[Problem]) -> EffectsBlock:
    return effects_block(path, read_sounds(path, warnings, effects=True), base, warnings)


def effects_block(
    path: Path, sounds: Sequence[Sound], base: int | None, warnings: list[Problem]
) -> EffectsBlock:
    block = blocks.pack_effects(path, sounds, SFX_BASE if base is None else base)
    if block.memory.base == SFX_BASE and block.memory.end > MUSIC_BASE:
        message = f"the effects end at ${block.memory.end - 1:04X}, over a song's usual place"
        warnings.append(Problem(message, path, remedy="compile one of them for another base"))
    return block


def compile_song(
    instruments: Path,
    tracks: Sequence[Path],
    base: int | None,
    warnings: list[Problem],
    played_ticks: int | None = None,
) -> SongBlock:
    """With no tracks it reads just the instruments."""
    if len(tracks) > TRACKS:
        raise ChipsynthError(
            f"a song has 1 to {TRACKS} track files, not {len(tracks)}", instruments
        )
    base = MUSIC_BASE if base is None else base
    sounds = read_sounds(instruments, warnings, effects=False)
    if not tracks:
        return SongBlock(instruments, Memory(b"", base), sounds, Rehearsal(), has_music=False)
    score = read_score(tracks, sounds, warnings)
    if not score.commands:
        raise ChipsynthError("there is no music in the track files", tracks[0])
    if not any(priority for priority, _ in score.starts):
        remedy = "put one after the name of each track's first block"
        warnings.append(Problem("no block has a priority, so none plays", tracks[0], None, remedy))
    return link_song(instruments, sounds, score, base, played_ticks)


def link_song(
    path: Path, sounds: Sequence[Sound], score: Score, base: int, played_ticks: int | None = None
) -> SongBlock:
    first = blocks.music_address(sounds, base)
    unused = [(0, 0)] * (TRACKS - len(score.starts))
    starts = [(priority, first + offset) for priority, offset in score.starts + unused]
    memory = blocks.pack_song(sounds, starts, score.encode(first), base)
    blocks.check_room(memory, path)

    try:
        rehearsal = rehearse(memory, starts, len(sounds), played_ticks)
    except CodeError as fault:
        raise score.line_at(fault.where - first).error(str(fault)) from None
    for late in rehearsal.late_faults:  # HMCC accepts these, and the console runs wild
        line = score.line_at(late.where - first)
        if isinstance(late, RanOut):
            line.warn("a track runs past the end of the song", "finish it with 'end' or 'return'")
        else:
            line.warn(str(late), "it stops there, but would run wild on a Lynx")
    for track, address in sorted(rehearsal.unpanned.items()):
        score.line_at(address - first).warn(blocks.unpanned(track), "start it with 'pan $FF'")
    return SongBlock(path, memory, sounds, rehearsal)
