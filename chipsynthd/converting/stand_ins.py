"""Makes a setup play on one engine alone, with that engine's presets for General MIDI's."""

from dataclasses import replace
from typing import NamedTuple

from chipsynthd.formats.writers import SongWriter
from chipsynthd.model.setup import Preset, Setup

_GENERAL_MIDI_BANK = 0
_SQUARE_LEAD = 80  # the program that stands for a preset with no General MIDI number


class StandIn(NamedTuple):
    name: str
    is_expected: bool  # it stands for a General MIDI program or kit, and for nobody's own choice


def with_stand_ins(
    setup: Setup, engine: str, writer: SongWriter
) -> tuple[Setup, dict[str, StandIn]]:
    """Each preset of another engine keeps its name and numbers, and takes a stand-in's sound."""
    presets, stand_ins = dict(setup.presets), {}
    for name, preset in setup.presets.items():
        sounds = [setup.presets[key.preset] for key in preset.keys.values()] or [preset]
        if all(sound.engine != engine for sound in sounds):
            stand_ins[name] = _stand_in(preset, writer)
            presets[name] = replace(
                setup.presets[stand_ins[name].name],
                name=name,
                bank=preset.bank,
                program=preset.program,
                drum_program=preset.drum_program,
            )
    return replace(setup, presets=presets), stand_ins


def _stand_in(preset: Preset, writer: SongWriter) -> StandIn:
    if preset.sound is None:
        return StandIn(writer.kit, preset.drum_program is not None)
    is_general = preset.bank == _GENERAL_MIDI_BANK
    return StandIn(writer.programs[preset.program if is_general else _SQUARE_LEAD], is_general)
