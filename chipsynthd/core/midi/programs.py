"""Which preset a channel plays."""

from chipsynthd.core.views import (
    ALL_PARTS,
    channel_of,
    find_preset,
    group_of,
    master_of,
    part_of,
    preset_of,
    route_of,
    setup_at,
)
from chipsynthd.model import midi
from chipsynthd.model.channels import Drums, Part
from chipsynthd.model.core import Core
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import CONTROLLERS, NONE, PROGRAMS
from chipsynthd.native.jit import kernel


@kernel
def _set_preset(core: Core, part: Part, index: int) -> None:
    part.preset, part.preset_id = index, 0 if index == NONE else preset_of(core, index).id


@kernel
def find_program(core: Core, number: int) -> None:
    """Look the channel's preset up in the present setup. A lost one gives way to the route's."""
    part, route = core.parts[number], setup_at(core.setup_address).routes[channel_of(number)]
    chosen = find_preset(core, part.controls.preset_id) if part.controls.preset_id else NONE
    _set_preset(core, part, route.preset if chosen == NONE else chosen)


@kernel
def _put_knobs_back(core: Core, number: int) -> None:
    """Those of its MPE zone too."""
    first = part_of(group_of(number), 0)
    for other in range(first, first + CHANNELS):
        controls = core.parts[other].controls
        if other == number or controls.manager == number:
            for controller in range(CONTROLLERS):
                controls.turned[controller] = 0
    core.stale_parts = ALL_PARTS


@kernel
def choose_preset(core: Core, number: int, preset_id: int) -> None:
    """0 is the route's own."""
    core.parts[number].controls.preset_id = preset_id
    find_program(core, number)
    _put_knobs_back(core, number)


@kernel
def _is_drum_part(core: Core, number: int) -> bool:
    drums = core.parts[number].controls.drums
    return (route_of(core, number).drums if drums == NONE else drums) != Drums.NO.value


@kernel
def _choose_program(core: Core, number: int, program: int) -> None:
    part, route = core.parts[number], route_of(core, number)
    setup, bank = setup_at(core.setup_address), part.controls.bank
    if route.locked:
        return
    if bank == NONE:  # with no bank select, a channel stays in the bank of its own preset
        own = route.preset != NONE and not route.drums
        if own and preset_of(core, route.preset).kit != NONE:
            return  # and a kit stays, as DAWs send program 0 unasked
        bank = preset_of(core, route.preset).bank if own else 0
    chosen = setup.programs[bank * PROGRAMS + program] if bank else NONE
    if chosen == NONE and _is_drum_part(core, number):
        chosen = setup.drum_programs[program]
        if chosen == NONE:
            chosen = route.preset if route.drums else setup.drum_programs[0]
    elif chosen == NONE:
        chosen = setup.programs[program]
    if chosen != NONE:
        _set_preset(core, part, chosen)
        part.controls.preset_id = part.preset_id
        _put_knobs_back(core, number)


@kernel
def change_program(core: Core, number: int, program: int) -> None:
    controls, is_xg = core.parts[number].controls, master_of(core, number).xg != 0
    bank = NONE if route_of(core, number).locked else controls.bank
    if bank == midi.GM2_DRUM_BANK or (is_xg and bank >= midi.XG_FIRST_DRUM_BANK):
        controls.drums = max(controls.drums, Drums.YES.value)
    elif bank == midi.GM2_MELODY_BANK or (
        is_xg and bank != NONE and controls.drums != Drums.FOR_GOOD.value
    ):
        controls.drums = Drums.NO.value
    _choose_program(core, number, program)


@kernel
def set_part_mode(core: Core, number: int, drums: bool) -> None:
    """GS's and XG's switch. A channel that is already so keeps its program."""
    changes = _is_drum_part(core, number) != drums
    core.parts[number].controls.drums = Drums.FOR_GOOD.value if drums else Drums.NO.value
    if changes:
        _choose_program(core, number, 0)
