"""Presets to sounds that the real driver can play, with names that an assembler takes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from chipsynthd.formats.lynx.bytecode import Op, Sound
from chipsynthd.formats.lynx.importer import unique_names
from chipsynthd.formats.lynx.preset import Built, build
from chipsynthd.formats.lynx.samples import named_file, read_sample
from chipsynthd.formats.lynx.waveform import frequency_of_note
from chipsynthd.formats.schema import Values, note_name
from chipsynthd.model.errors import Problem
from chipsynthd.model.handymusic import SoundOp
from chipsynthd.model.setup import KitKey

DEFAULT_PRIORITY = 100


@dataclass
class Exported:
    """Each sound comes with its description."""

    instruments: list[tuple[Sound, str]] = field(default_factory=list)
    effects: list[tuple[Sound, str]] = field(default_factory=list)
    samples: dict[str, bytes] = field(default_factory=dict)


def export_presets(
    presets: Mapping[str, Values], keys: Mapping[str, KitKey], note: int, warnings: list[Problem]
) -> Exported:
    """A preset is an effect if it has a priority or is among `keys`; with none such, all are.

    `note` is the pitch of an effect that has none, and the one at which cents are exact.
    """
    exported = Exported()
    symbols = unique_names(_symbol(name) for name in presets)
    no_effects = not any(name in keys or values["priority"] for name, values in presets.items())
    for symbol, (name, values) in zip(symbols, presets.items(), strict=True):
        if values["sample"] is not None:
            exported.samples[symbol] = read_sample(named_file(values, "sample"))
            continue
        key = keys.get(name, KitKey(name))
        pitch = next(n for n in (key.note, values["note"], note) if n is not None)
        built = build(values, pitch + values["transpose"])
        sound = replace(built.sound, name=symbol)
        doubts = []
        if built.folded:
            where = f", exact at {note_name(round(pitch))} only" if sound.tuning else ""
            doubts.append(f"its moves of pitch are now divider values{where}")
        if built.guessed_level:
            doubts.append("a fade now starts from a fixed level, not from wherever the volume is")
        if values["tick_hz"] != 60:
            doubts.append(f"the game must call the driver {values['tick_hz']} times a second")
        warnings += [values.problem(None, f"{name}: {doubt}") for doubt in doubts]
        is_effect = name in keys or values["priority"] is not None
        if not is_effect:
            tuning = sound.tuning and sound.tuning * 2 ** (values["transpose"] / 12)
            exported.instruments.append((replace(sound, tuning=tuning), values["description"]))
        if is_effect or no_effects:
            priority = key.priority or values["priority"] or DEFAULT_PRIORITY
            effect = _as_effect(sound, built, pitch + values["transpose"])
            exported.effects.append((replace(effect, priority=priority), values["description"]))
    return exported


def _symbol(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "_", name.partition("/")[2])


def _as_effect(sound: Sound, built: Built, note: float) -> Sound:
    """The driver gives an effect no note, so the note goes into its frequency commands."""
    base = frequency_of_note(note, sound.tuning) if sound.tuning else 0

    def pitched(op: Op) -> Op:
        if op.code is not SoundOp.FREQUENCY:
            return op
        return Op(op.code, (op.args[0] + base, op.args[1])).canonical()

    script, note_off = sound.script, sound.note_off
    if built.bare_release:
        script, note_off = script[:note_off], 0  # as SASS has it when there is no `noteoff`
    header = tuple(map(pitched, sound.header))
    return Sound(sound.name, header, tuple(map(pitched, script)), note_off)
