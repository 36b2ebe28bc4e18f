"""The Lynx's `SongWriter`: a project of SASS files, and the block that they compile to."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from chipsynthd.arrange.machine import Arrangement, Machine, Role
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import LADDER, Thrift
from chipsynthd.arrange.ticks import make_clock
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.bytecode import WORD
from chipsynthd.formats.lynx.project import TICK_RATES, Project, check_together, read_projects
from chipsynthd.formats.lynx.sass.compiler import link_song, script_kind
from chipsynthd.formats.lynx.sass.sounds import write_sounds
from chipsynthd.formats.lynx.sass.text import definitions_in
from chipsynthd.formats.lynx.sass.tracks import score_of
from chipsynthd.formats.lynx.song import song_of
from chipsynthd.formats.lynx.sound_check import USUAL_TICK_HZ
from chipsynthd.formats.lynx.writer.timing import is_sample, span_of, timed_tracks
from chipsynthd.formats.lynx.writer.tracks import pack, track_files
from chipsynthd.formats.lynx.writer.voicing import Voicing
from chipsynthd.formats.titles import ascii_text
from chipsynthd.formats.writers import Order, Product, SongWriter, Sounded, Written
from chipsynthd.formats.yaml.writer import dump_yaml
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MAX_SOUNDS, MUSIC_BASE, MUSIC_END, TRACKS
from chipsynthd.model.lynx import ENGINE, MAX_ENTRIES, LiveSound
from chipsynthd.model.setup import KEYS, Preset

_MODEST_BYTES = 2560
_PAGE_BYTES = 0x100
_LOWEST_BASE = 0x1000  # which leaves a game, or our own player, some room below
_LONGEST_COMMENT = 200
_SAMPLE_LOSS = "a sample has one level and one pitch, and channel 0 plays nothing else meanwhile"
# A game's effects take channel 3 first, so it has what would be missed least.
_LANES = {
    Role.MELODY: (0, 1, 2, 3),
    Role.BASS: (1, 0, 2, 3),
    Role.DRUMS: (2, 3, 1, 0),
    Role.HARMONY: (3, 2, 1, 0),
}


def _lanes_for(note: Note, preset: Preset, role: Role) -> Sequence[int]:
    return (TRACKS,) if is_sample(preset) else _LANES[role]


class _Draft:
    def __init__(self, arrangement: Arrangement, thrift: Thrift, order: Order) -> None:
        self.order, self.performance = order, arrangement.performance
        self.tick_hz = order.tick_hz or USUAL_TICK_HZ
        self.clock = make_clock(self.performance, self.tick_hz, thrift.even_bars)
        self.span = span_of(arrangement, self.clock)
        self.timed = timed_tracks(arrangement, self.clock, self.span)
        while len(self.timed) > 1 and not self.timed[-1]:
            self.timed.pop()
        notes = [each for track in self.timed for each in track]
        self.voicing = Voicing(arrangement, notes, self.tick_hz, thrift.plainness)
        self.sounds = self.voicing.instruments.sounds
        tracks = [self.voicing.track(track, self.span) for track in self.timed]
        self.files = track_files(tracks, pack(tracks))
        self.texts = ["\n".join(each.text for each in file) for file in self.files]
        files = (definitions_in(text, Path(str(n)), []) for n, text in enumerate(self.texts))
        self.score = score_of(files, self.sounds, is_bounded=False)
        self.size = blocks.music_address(self.sounds, 0) + self.score.size

    def written(self) -> Written:
        losses = {name: [_SAMPLE_LOSS] for name in self.voicing.samples}
        return Written(
            self.size,
            self.span.end / self.tick_hz,
            self.tick_hz,
            list(self._sounded()),
            self._part_bytes(),
            self._product,
            self.voicing.instruments.losses | losses,
            excess=self._excess(),
        )

    def _excess(self) -> str:
        for what, count, most in (
            ("instruments", len(self.sounds), MAX_SOUNDS),
            ("samples", len(self.voicing.samples), MAX_ENTRIES),
        ):
            if count > most:
                return f"has {count} {what}, and the driver takes {most}"
        return ""

    def _sounded(self) -> Iterator[Sounded]:
        for lane, track in enumerate(self.timed):
            for timed in track:
                played = self.voicing.played.get(timed)
                cents = played.cents if played else 0.0
                yield Sounded(timed.note, lane, self.clock.seconds(timed.start), cents)

    def _part_bytes(self) -> Counter[int]:
        """What two parts share counts for the first."""
        sizes = Counter[int]()
        for op, line in self.score.commands:
            step = self.files[int(line.path.name)][line.number - 1].step
            if step in self.voicing.parts:
                sizes[self.voicing.parts[step]] += op.size
        owners: dict[int, int] = {}
        for timed, played in self.voicing.played.items():
            owners.setdefault(played.instrument, timed.note.part)
        for number, part in owners.items():
            sizes[part] += WORD.size + self.sounds[number].size
        return sizes

    def _product(self) -> Product:
        source, warnings = self.order.credits.source, list[Problem]()
        project = Project(source, tick_hz=self.tick_hz)
        project.add_song(link_song(source, self.sounds, self.score, self._base()))
        for name in self.voicing.samples:
            sound = self.performance.presets[name].sound
            data = sound.code[LiveSound.dtype.itemsize :] if sound else b""
            project.samples.append((Path(name), data))
        heading = self._heading(warnings)
        texts = {"-instruments.sass": write_sounds(self.sounds, [""] * len(self.sounds))}
        texts |= {f"-track{number}.sass": text for number, text in enumerate(self.texts)}
        files = project.compiled_files()
        files[".yaml"] = dump_yaml(self._project_values(list(texts), list(files)[1:])).encode()
        files |= {ending: (heading + text).encode() for ending, text in texts.items()}
        placing = list(self._placing_warnings(project))
        return Product(
            song_of(project), files, [*warnings, *placing], [*self._block_warnings(), *placing]
        )

    def _placing_warnings(self, project: Project) -> Iterator[Problem]:
        if self.order.base is None and self._base() != MUSIC_BASE:
            message = f"the song is too large for ${MUSIC_BASE:04X}, so it is compiled for"
            remedy = "load it there, and keep the game's effects below it"
            yield Problem(f"{message} ${self._base():04X}", project.path, remedy=remedy)
        if self.order.effects:
            game = replace(project, effects=_read_effects(self.order.effects), warnings=[])
            check_together(game.songs[0], game)
            yield from game.warnings

    def _block_warnings(self) -> Iterator[Problem]:
        source = self.order.credits.source
        if self.voicing.samples:
            message = "a song block holds no samples, so they are written beside it"
            yield Problem(message, source, remedy="put them on the cartridge, in their order")
        if self.tick_hz != USUAL_TICK_HZ:
            message = f"the game must call the driver {self.tick_hz} times a second"
            yield Problem(message, source, remedy="to `render` it at that rate, write a folder")

    def _base(self) -> int:
        """A song that is too large for the usual place starts lower, and ends where it would."""
        if self.order.base is not None:
            return self.order.base
        return min(MUSIC_BASE, (MUSIC_END - self.size) // _PAGE_BYTES * _PAGE_BYTES)

    def _heading(self, warnings: list[Problem]) -> str:
        source, title, composer = self.order.credits
        lines = (
            ascii_text(text, what, _LONGEST_COMMENT, source, warnings)
            for text, what in ((title, "title"), (composer, "composer"))
        )
        return "".join(f"; {line}\n" for line in lines if line) + "\n"

    def _project_values(self, scripts: list[str], samples: list[str]) -> dict[str, Any]:
        name, effects = self.order.name, self.order.effects
        instruments, *tracks = (name + ending for ending in scripts)
        music: dict[str, Any] = {"instruments": instruments, "tracks": tracks}
        values: dict[str, Any] = {"version": 1, "music": music}
        if self._base() != MUSIC_BASE:
            music["base"] = self._base()
        if self.tick_hz != USUAL_TICK_HZ:
            values["tick_hz"] = self.tick_hz
        if samples:
            values["samples"] = [name + ending for ending in samples]
        if effects:
            values["sfx"] = _effects_entry(effects, self.order.folder)
        return values


def _read_effects(path: Path) -> blocks.EffectsBlock | None:
    if blocks.is_song(path) if blocks.is_block(path) else script_kind(path, False) != "effects":
        remedy = "give a script of effects, or an .sfx block"
        raise ChipsynthError("it holds no effects", path, remedy=remedy)
    return read_projects([path], None)[0].effects


def _effects_entry(path: Path, folder: Path | None) -> dict[str, str]:
    place = path.resolve()
    if folder and folder.resolve().anchor == place.anchor:
        place = Path(os.path.relpath(place, folder.resolve()))
    return {"binary" if blocks.is_block(path) else "source": place.as_posix()}


def _write(arrangement: Arrangement, thrift: Thrift, order: Order) -> Written:
    return _Draft(arrangement, thrift, order).written()


WRITER = SongWriter(
    Machine(ENGINE.lanes, _lanes_for, chord_notes=4),
    _write,
    programs=["lynx/square"] * KEYS,
    kit="lynx/drums",
    usual_bytes=MUSIC_END - MUSIC_BASE,
    most_bytes=MUSIC_END - _LOWEST_BASE,
    usual_thrift=next(step for step, thrift in enumerate(LADDER) if thrift.plainness),
    modest_bytes=_MODEST_BYTES,
    tick_rates=TICK_RATES,
)
