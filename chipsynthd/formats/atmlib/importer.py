"""Turning the sounds of songs into presets.

ATMlib has no instruments. A sound here is the volume and the effects that a channel has when a
note is struck, with the changes that follow before the next one. Noise has no notes, so there
each `VOL` above 0 is a hit.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from chipsynthd.formats.atmlib.effects import EFFECT_NAMES, decode
from chipsynthd.formats.atmlib.fields import MAX_WAIT_TICKS, RIVALS
from chipsynthd.formats.atmlib.song import CheckedSong, read_song
from chipsynthd.formats.atmlib.song_check import Command
from chipsynthd.formats.engines import Plain
from chipsynthd.formats.yaml import note_name
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import SongOptions

MAX_SCRIPT_STEPS = 16
MAX_PRESETS = 128  # from one channel of one song

_RIVAL = {name: other for pair in RIVALS for name, other in (pair, pair[::-1])}
_PITCH_EFFECTS = ("pitch_slide", "vibrato", "glissando", "arpeggio")


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, Plain]:
    presets: dict[str, Plain] = {}
    for path in paths:
        song = read_song(path, options.name)
        warnings += song.warnings
        for wave, commands in enumerate(song.commands):
            oscillator = atm.OSCILLATORS[wave]
            for preset in _distinct(_Channel(wave, _first_tempo(song)).sounds(commands)):
                names = (f"atmlib/{song.name[:50]}-{oscillator}-{number}" for number in count(1))
                name = next(name for name in names if name not in presets)
                presets[name] = {"description": _describe(preset, song.name[:50]), **preset}
    return presets


def _first_tempo(song: CheckedSong) -> int:
    commands = (command for channel in song.commands for command in channel)
    tempos = (operands[0] for opcode, operands in commands if opcode == atm.SET_TEMPO)
    return next(tempos, atm.DEFAULT_TEMPO) or 1


def _describe(preset: Plain, song: str) -> str:
    effects = [name.replace("_", " ") for name in preset if isinstance(preset[name], dict)]
    features = f" with {' and '.join(effects)}" if effects else ""
    return f"A {preset['oscillator']}{features}, from {song}"


def _distinct(sounds: Iterator[Plain]) -> list[Plain]:
    """Sounds that differ only in the note they were first heard on are one."""
    found: dict[str, Plain] = {}
    for sound in sounds:
        identity = [item for item in sound.items() if item[0] != "script_note"]
        found.setdefault(repr(identity), sound)
    return list(found.values())[:MAX_PRESETS]


def _ticks(commands: list[Command]) -> Iterator[tuple[list[Command], int]]:
    """The commands of each tick, and the delay that follows them."""
    group: list[Command] = []
    for command in commands:
        group.append(command)
        if command.opcode == atm.LONG_DELAY:
            yield group, command.operands[0] + atm.LONG_DELAY_BASE
        elif atm.STOP_CHAN <= command.opcode < atm.LONG_DELAY:
            yield group, command.opcode - atm.DELAY_BASE
        else:
            continue
        group = []


def _put(settings: Plain, name: str, value: Plain | str) -> None:
    settings.pop(_RIVAL.get(name, name), None)
    settings[name] = value


class _Channel:
    def __init__(self, wave: int, tempo: int) -> None:
        self.wave, self.tempo = wave, tempo
        self.is_noise = wave == atm.NOISE
        self.settings: Plain = {"volume": 0}

    def sounds(self, commands: list[Command]) -> Iterator[Plain]:
        head: Plain | None = None
        steps: list[Plain] = []
        for group, wait in _ticks(commands):
            changes, note = self.apply(group)
            silenced = changes.get("volume") == 0 or note == 0 or not wait
            struck = bool(changes.get("volume") if self.is_noise else note) and wait > 0
            if head and (struck or silenced):
                yield self.finish(head, steps, cut=not struck)
                head = None
            if struck and (head := self.head(note)):
                steps = [{"wait": wait}]
            elif head and changes:
                steps.append({**changes, "wait": wait})
            elif head:
                steps[-1]["wait"] = min(steps[-1]["wait"] + wait, MAX_WAIT_TICKS)
        if head:
            yield self.finish(head, steps, cut=False)

    def apply(self, group: list[Command]) -> tuple[Plain, int | None]:
        """Return what one tick changes, and its last note."""
        changes: Plain = {}
        note = None
        for opcode, operands in group:
            if opcode <= atm.LAST_NOTE and not self.is_noise:
                note = opcode
            elif opcode == atm.VOL:
                changes["volume"] = operands[0]
            elif opcode == atm.SET_TEMPO:
                self.tempo = operands[0] or 1
            elif effect := decode(opcode, operands):
                _put(changes, *effect)
        for name, value in changes.items():
            _put(self.settings, name, value)
        return changes, note

    def head(self, note: int | None) -> Plain | None:
        """The settings as a note is struck, or None if it makes no sound."""
        idle = (*_PITCH_EFFECTS, "note_cut") if self.is_noise else ("retrigger",)
        names = (name for name in ("volume", *EFFECT_NAMES) if name not in idle)
        head = {
            name: self.settings[name] for name in names if self.settings.get(name, "off") != "off"
        }
        if not head["volume"] and head.get("volume_slide", {"step": 0})["step"] <= 0:
            return None
        if note and any(name in head for name in _PITCH_EFFECTS):
            head["script_note"] = note_name(note + atm.KEY_OF_NOTE_0)
        return {"oscillator": atm.OSCILLATORS[self.wave], "tick_hz": self.tempo, **head}

    def finish(self, head: Plain, steps: list[Plain], cut: bool) -> Plain:
        """A tone's last wait is only the length of the note, which the key will give."""
        script: list[Any] = steps[:MAX_SCRIPT_STEPS]
        slides = [step["volume_slide"] for step in (head, *script) if "volume_slide" in step]
        slope = slides[-1]["step"] if slides and slides[-1] != "off" else 0
        if slope < 0 and len(script) == 1:
            cut &= -slope * (script[0]["wait"] // slides[-1]["ticks"]) < head["volume"]
        if self.is_noise and (cut or slope >= 0):
            script.append("end")
        elif slope > 0:  # it must not go on rising for as long as the key is down
            script.append({"volume_slide": "off"})
        else:
            del script[-1]["wait"]
        script = [step for step in script if step]
        return {**head, "script": script} if script else head
