"""Preset, key and controller names as a MIDI Name Document (the MIDI Association's MIDNAM 1.0)."""

from itertools import groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import printable
from chipsynthd.model.knobs import PRIORITY, SOUND_KNOBS, controllers_of
from chipsynthd.model.setup import (
    CHANNELS,
    Preset,
    Setup,
)

_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE MIDINameDocument PUBLIC "-//MIDI Manufacturers Association//DTD MIDINameDocument'
    ' 1.0//EN" "http://www.midi.org/dtds/MIDINameDocument10.dtd">\n'
)
_DEVICE = "chipsynthd"
_CONTROLS = "Controls"
_MELODIC, _DRUMS = "Presets", "Drums"
_STANDARD_CONTROLS = {
    1: "Modulation",
    2: "Breath",
    5: "Portamento time",
    7: "Volume",
    10: "Pan",
    11: "Expression",
    64: "Sustain",
    65: "Portamento",
    66: "Sostenuto",
    67: "Soft pedal",
    68: "Legato pedal",
    69: "Arpeggio latch",
    84: "Portamento control",
    91: "Echo send",
}


def midnam(setup: Setup) -> str:
    """The document, in ASCII, so that no terminal's encoding can spoil it."""
    root = Element("MIDINameDocument")
    SubElement(root, "Author").text = _DEVICE
    device = SubElement(root, "MasterDeviceNames")
    for tag in ("Manufacturer", "Model"):
        SubElement(device, tag).text = _DEVICE
    sets = [_DRUMS if route.drums else _MELODIC for route in setup.routes]
    mode = SubElement(device, "CustomDeviceMode", Name="Default")
    assignments = SubElement(mode, "ChannelNameSetAssignments")
    for channel, name in enumerate(sets, 1):
        SubElement(assignments, "ChannelNameSetAssign", Channel=str(channel), NameSet=name)
    for name in dict.fromkeys(sets):
        _name_set(device, name, sets, setup)
    for kit in setup.presets.values():
        if kit.keys:
            notes = SubElement(device, "NoteNameList", Name=printable(kit.name))
            for key, hit in kit.keys.items():
                SubElement(notes, "Note", Number=str(key), Name=printable(hit.preset))
    controls = SubElement(device, "ControlNameList", Name=_CONTROLS)
    for number, name in sorted(_control_names(setup).items()):
        SubElement(controls, "Control", Type="7bit", Number=str(number), Name=name)
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "us-ascii")
    return _HEAD + text.decode() + "\n"


def _name_set(device: Element, name: str, sets: list[str], setup: Setup) -> None:
    name_set = SubElement(device, "ChannelNameSet", Name=name)
    available = SubElement(name_set, "AvailableForChannels")
    for channel in range(CHANNELS):
        here = str(sets[channel] == name).lower()
        SubElement(available, "AvailableChannel", Channel=str(channel + 1), Available=here)
    SubElement(name_set, "UsesControlNameList", Name=_CONTROLS)
    patches = [(p.bank, p.program, p) for p in setup.presets.values()]
    if name == _DRUMS:  # there, bank 0's programs pick kits
        kits = [p for p in setup.presets.values() if p.drum_program is not None]
        patches = [(bank, program, preset) for bank, program, preset in patches if bank != 0]
        patches += [(0, kit.drum_program or 0, kit) for kit in kits]
    patches.sort(key=lambda patch: patch[:2])
    for bank, members in groupby(patches, lambda patch: patch[0]):
        _patch_bank(name_set, bank, {program: preset for _, program, preset in members})


def _patch_bank(name_set: Element, number: int, presets: dict[int, Preset]) -> None:
    titles = dict.fromkeys(ENGINES[preset.engine].title for preset in presets.values())
    title = ", ".join(titles) if number else "General MIDI"
    bank = SubElement(name_set, "PatchBank", Name=f"{number}: {title}")
    commands = SubElement(bank, "MIDICommands")
    SubElement(commands, "ControlChange", Control="0", Value=str(number))
    SubElement(commands, "ControlChange", Control="32", Value="0")
    patches = SubElement(bank, "PatchNameList")
    for program, preset in presets.items():
        name = printable(preset.name)
        patch = SubElement(
            patches, "Patch", Number=f"{program:03}", Name=name, ProgramChange=str(program)
        )
        if preset.keys:
            SubElement(patch, "UsesNoteNameList", Name=name)


def _control_names(setup: Setup) -> dict[int, str]:
    uses = {number: [name] for number, name in _STANDARD_CONTROLS.items()}
    for preset in setup.presets.values():
        for knob, number in controllers_of(setup, preset).items():
            uses.setdefault(number, []).append(_knob_name(preset.engine, knob))
    return {number: ", ".join(dict.fromkeys(names)) for number, names in uses.items()}


def _knob_name(engine: str, knob: str) -> str:
    is_shared = knob in SOUND_KNOBS or knob == PRIORITY
    return knob.replace("_", " ").capitalize() if is_shared else f"{engine} {knob}"
