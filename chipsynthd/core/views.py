"""Ways into the core's state and the setup image, for the other kernels."""

from chipsynthd.model import midi
from chipsynthd.model.channels import MasterControls, Part
from chipsynthd.model.core import Core, Note
from chipsynthd.model.events import GENERATION_BITS
from chipsynthd.model.rack import GROUP_PARTS, RACK_VOICES, Voice
from chipsynthd.model.setup_image import NONE, PackedKit, PackedPreset, PackedRoute, SetupImage
from chipsynthd.native.intrinsics import address_of, array_at, call, record_at
from chipsynthd.native.jit import kernel

core_at = record_at(Core)
setup_at = record_at(SetupImage)
preset_at = record_at(PackedPreset)
_presets_at = array_at(PackedPreset)
_kits_at = array_at(PackedKit)

ALL_PARTS = (1 << GROUP_PARTS) - 1

_SETUP_BYTES, _PRESET_BYTES = SetupImage.dtype.itemsize, PackedPreset.dtype.itemsize


@kernel
def generation_bit(core: Core) -> int:
    """The present setup's."""
    return 1 << core.generation % GENERATION_BITS


@kernel
def wake_at(core: Core, frame: int) -> None:
    core.wake = min(core.wake, frame)


@kernel
def channel_of(part: int) -> int:
    return part % GROUP_PARTS


@kernel
def group_of(part: int) -> int:
    return part // GROUP_PARTS


@kernel
def part_of(group: int, channel: int) -> int:
    return group * GROUP_PARTS + channel


@kernel
def master_of(core: Core, part: int) -> MasterControls:
    return core.masters[group_of(part)]


@kernel
def is_on(part: Part, controller: int) -> bool:
    return part.controls.controllers[controller] >= midi.SWITCH_ON


@kernel
def leader_of(core: Core, part: int) -> int:
    """The part whose route and preset apply: an MPE member's manager, or else itself."""
    manager = core.parts[part].controls.manager
    return part if manager == NONE else manager


@kernel
def route_of(core: Core, part: int) -> PackedRoute:
    return setup_at(core.setup_address).routes[channel_of(leader_of(core, part))]


@kernel
def portamento_seconds(core: Core, part: int, zone: int) -> float:
    """As the config has it."""
    route = route_of(core, part)
    seconds = route.zones[zone].portamento_seconds
    return route.portamento_seconds if seconds == NONE else seconds


@kernel
def preset_of(core: Core, index: int) -> PackedPreset:
    count = setup_at(core.setup_address).preset_count
    return _presets_at(core.setup_address + _SETUP_BYTES, count)[index]


@kernel
def kit_of(core: Core, index: int) -> PackedKit:
    setup = setup_at(core.setup_address)
    address = core.setup_address + _SETUP_BYTES + setup.preset_count * _PRESET_BYTES
    return _kits_at(address, setup.kit_count)[index]


@kernel
def find_preset(core: Core, preset_id: int) -> int:
    for index in range(setup_at(core.setup_address).preset_count):
        if preset_of(core, index).id == preset_id:
            return index
    return NONE


@kernel
def lane_of_pin(core: Core, engine: int, pin: int) -> int:
    """A pin counts tone channels over all of an engine's chips, and wraps round."""
    pool, tones = core.racks[engine].pool, core.links[engine].tone_lanes
    pin %= pool.chips * tones
    return pin // tones * pool.lanes_per_chip + pin % tones


@kernel
def note_on_lane(core: Core, engine: int, lane: int) -> Note:
    return core.notes[engine * RACK_VOICES + lane]


@kernel
def active_note(core: Core, index: int) -> Note:
    return core.notes[core.active[index]]


@kernel
def voice_of(core: Core, note: Note) -> Voice:
    return core.racks[note.engine].voices[note.lane]


@kernel
def operate(core: Core, engine: int, operation: int, arguments: tuple[int, ...]) -> None:
    """Call one of an engine's operations, by its address."""
    rack = core.racks[engine]
    rack.now = core.now
    call(operation, (address_of(rack), core.links[engine].state_address) + arguments)  # noqa: RUF005
