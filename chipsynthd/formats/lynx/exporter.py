"""A bank's Lynx presets as files for the real driver: SASS, an effects block and raw samples."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipsynthd.formats.bank.fields import BANK, knobs_of
from chipsynthd.formats.document import named_file
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import load
from chipsynthd.formats.lynx.bytecode import Op, Sound
from chipsynthd.formats.lynx.importer import unique_names
from chipsynthd.formats.lynx.preset import Built, build
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import effects_block
from chipsynthd.formats.lynx.sass.sounds import write_sounds
from chipsynthd.formats.lynx.waveform import frequency_of_note
from chipsynthd.formats.yaml import Values, note_name, read_yaml
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MAX_SOUNDS, SoundOp
from chipsynthd.model.lynx import ENGINE
from chipsynthd.model.setup import KitKey

DEFAULT_PRIORITY = 100


@dataclass
class _Script:
    sounds: list[Sound] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)

    def add(self, sound: Sound, values: Values) -> None:
        if len(self.sounds) == MAX_SOUNDS:
            raise values.error(None, f"the driver takes {MAX_SOUNDS} sounds", "split the bank")
        self.sounds.append(sound)
        self.comments.append(values["description"])

    def encode(self) -> bytes:
        return write_sounds(self.sounds, self.comments).encode()


def export_bank(
    path: Path, note: int, base: int | None, warnings: list[Problem]
) -> dict[str, bytes]:
    """The files, by what follows their common name.

    A preset is an effect if it has a priority or is in one of the bank's kits. If none is, all
    are written both ways. `note` is the pitch of those that have none of their own.
    """
    presets, keys = _read_bank(path, warnings)
    effects, instruments, samples = _Script(), _Script(), {}
    effect_names = {name for name, values in presets.items() if name in keys or values["priority"]}
    for symbol, (name, values) in zip(_symbols(path, presets), presets.items(), strict=True):
        if values["sample"] is not None:
            samples[f"-{symbol}.raw"] = read_sample(named_file(values, "sample"))
            continue
        key = keys.get(name, KitKey(name))
        pitch = (note if key.note is None else key.note) + values["transpose"]
        if key.note is None and values["note"] is not None:
            pitch = values["note"]
        built = build(values, pitch)
        warnings += [values.problem(None, f"{name}: {d}") for d in _doubts(built, values, pitch)]
        if name not in effect_names:
            tuning = built.sound.tuning and built.sound.tuning * 2 ** (values["transpose"] / 12)
            instruments.add(replace(built.sound, name=symbol, tuning=tuning), values)
        if name in effect_names or not effect_names:
            priority = key.priority or values["priority"] or DEFAULT_PRIORITY
            effects.add(replace(_as_effect(built, pitch), name=symbol, priority=priority), values)

    files = {}
    if effects.sounds:
        block = effects_block(path, effects.sounds, base, warnings)
        files = block.files() | {"-effects.sass": effects.encode()}
    if instruments.sounds:
        script = {"-instruments.sass": instruments.encode()}
        files = files | script if effect_names else script | files  # `-o x.sass` takes the first
    return files | samples


def _read_bank(path: Path, warnings: list[Problem]) -> tuple[dict[str, Values], dict[str, KitKey]]:
    """The bank's own Lynx sounds in its order, and the first key of its kits that plays each."""
    loaded = load("default", [path], cached=True)
    presets: dict[str, Values] = {}
    keys: dict[str, KitKey] = {}
    own = [d for d in loaded.library.definitions.values() if identity(d.path) == identity(path)]
    for definition in sorted(own, key=lambda definition: definition.place.line or 0):
        preset = loaded.setup.presets[definition.name]
        for number, key in preset.keys.items():
            fixed = key.note is not None or loaded.setup.presets[key.preset].note is not None
            keys.setdefault(key.preset, key if fixed else replace(key, note=number))
        if preset.sound and preset.engine == ENGINE.name and definition.values:
            presets[preset.name] = definition.values
        elif preset.sound:
            warnings.append(definition.place.problem(f"{preset.name} is left out: not the Lynx's"))
    if not presets:
        raise ChipsynthError("there are no Lynx presets in it to export", path)
    return presets, keys


def _symbols(path: Path, names: Iterable[str]) -> list[str]:
    """Names for an assembler, in this bank's own letter case even where it replaces a preset."""
    spelled = {text.casefold(): text for text in read_yaml(path, BANK)["presets"]}
    own = (spelled.get(name.casefold(), name).partition("/")[2] for name in names)
    return unique_names(re.sub(r"[^A-Za-z0-9_]+", "_", name) for name in own)


def _doubts(built: Built, values: Values, pitch: float) -> list[str]:
    doubts = []
    if built.folded:
        where = f", exact at {note_name(round(pitch))} only" if built.sound.tuning else ""
        doubts.append(f"its moves of pitch are now divider values{where}")
    if built.guessed_level:
        doubts.append("a fade now starts from a fixed level, not from wherever the volume is")
    if knobs := knobs_of(values):
        doubts.append(f"the driver has no knobs, so it loses its {', '.join(knobs)}")
    if values["tick_hz"] != 60:
        doubts.append(f"the game must call the driver {values['tick_hz']} times a second")
    return doubts


def _as_effect(built: Built, note: float) -> Sound:
    """The driver gives an effect no note, so the note goes into its frequency commands."""
    sound = built.sound
    base = frequency_of_note(note, sound.tuning) if sound.tuning else 0

    def pitched(op: Op) -> Op:
        if op.code is not SoundOp.FREQUENCY:
            return op
        return Op(op.code, (op.args[0] + base, op.args[1])).canonical()

    script, note_off = sound.script, sound.note_off
    if built.bare_release:
        script, note_off = script[:note_off], 0  # as SASS has it when there is no `noteoff`
    return Sound("", tuple(map(pitched, sound.header)), tuple(map(pitched, script)), note_off)
