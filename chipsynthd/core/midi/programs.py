"""Which preset a channel plays, and what a reset puts back."""

from chipsynthd.core.keys import ANY_PORT, lift_all, set_pedal
from chipsynthd.core.views import find_preset, preset_of, route_of, setup_at
from chipsynthd.model import midi
from chipsynthd.model.core import Core, Part
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.model.setup_image import CONTROLLERS, NONE, PARTS, PROGRAMS
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import kernel

DEFAULT_VOLUME = 100
DEFAULT_BEND_SEMITONES = 2
DEFAULT_VIBRATO_SEMITONES = 0.5
ALL_PARTS = (1 << PARTS) - 1


@kernel
def _set_preset(core: Core, part: Part, index: int) -> None:
    part.preset, part.preset_id = index, 0 if index == NONE else preset_of(core, index).id


@kernel
def find_program(core: Core, number: int) -> None:
    """Look the channel's preset up in the present setup. A lost one gives way to the route's."""
    part, route = core.parts[number], setup_at(core.setup_address).routes[number]
    chosen = find_preset(core, part.controls.preset_id) if part.controls.preset_id else NONE
    _set_preset(core, part, route.preset if chosen == NONE else chosen)


@kernel
def _is_drum_part(core: Core, number: int) -> bool:
    drums = core.parts[number].controls.drums
    return (route_of(core, number).drums if drums == NONE else drums) != 0


@kernel
def change_program(core: Core, number: int, program_number: int) -> None:
    part, route, setup = (
        core.parts[number],
        route_of(core, number),
        setup_at(core.setup_address),
    )
    controls = part.controls
    if route.locked:
        return
    bank = controls.bank
    if bank == NONE:  # with no bank select, a channel stays in the bank of its own preset
        own = route.preset != NONE and not route.drums
        if own and preset_of(core, route.preset).kit != NONE:
            return  # and a kit stays, as DAWs send program 0 unasked
        bank = preset_of(core, route.preset).bank if own else 0
    if bank == midi.GM2_DRUM_BANK or (core.master.xg and bank >= midi.XG_FIRST_DRUM_BANK):
        controls.drums = 1
    elif bank == midi.GM2_MELODY_BANK:
        controls.drums = 0
    elif core.master.xg and controls.bank != NONE:
        controls.drums = NONE
    chosen = setup.programs[bank * PROGRAMS + program_number] if bank else NONE
    if chosen == NONE and _is_drum_part(core, number):
        chosen = setup.drum_programs[program_number]
        if chosen == NONE:
            chosen = route.preset if route.drums else setup.drum_programs[0]
    elif chosen == NONE:
        chosen = setup.programs[program_number]
    if chosen != NONE:
        _set_preset(core, part, chosen)
        controls.preset_id = part.preset_id


@kernel
def reset_controllers(core: Core, number: int) -> None:
    """Controller 121, which keeps volume, pan, bank, program, tuning and the bend range."""
    part = core.parts[number]
    controls = part.controls
    set_pedal(core, number, midi.SUSTAIN, 0)
    set_pedal(core, number, midi.SOSTENUTO, 0)
    for controller in range(CONTROLLERS):
        if controller != midi.VOLUME and controller != midi.PAN:
            controls.controllers[controller] = controls.touched[controller] = 0
    controls.controllers[midi.EXPRESSION] = 127
    controls.controllers[midi.RPN] = controls.controllers[midi.RPN_FINE] = 127
    controls.bend, controls.pressure, controls.parameter = 0.0, 0, NONE
    part.glide_key = NONE
    for key in range(KEYS):
        part.keys[key].pressure = 0
    core.stale_parts = ALL_PARTS


@kernel
def reset_part(core: Core, number: int) -> None:
    part = core.parts[number]
    controls = part.controls
    zero_record(controls)
    controls.bank = controls.drums = controls.mode = controls.manager = NONE
    controls.controllers[midi.VOLUME] = DEFAULT_VOLUME if number < CHANNELS else 127
    controls.controllers[midi.PAN] = midi.CENTRE
    controls.bend_semitones = DEFAULT_BEND_SEMITONES
    controls.vibrato_semitones = DEFAULT_VIBRATO_SEMITONES
    controls.parameter_values[midi.RPN_BEND_RANGE] = DEFAULT_BEND_SEMITONES << 7
    controls.parameter_values[midi.RPN_FINE_TUNING] = midi.CENTRE_14_BITS
    controls.parameter_values[midi.RPN_COARSE_TUNING] = midi.CENTRE_14_BITS
    controls.parameter_values[midi.RPN_VIBRATO_RANGE] = int(DEFAULT_VIBRATO_SEMITONES * 128)
    part.voiced_key = part.last_key = NONE
    reset_controllers(core, number)
    find_program(core, number)


@kernel
def reset_all(core: Core) -> None:
    for number in range(PARTS):
        lift_all(core, number, ANY_PORT)
        reset_part(core, number)
    zero_record(core.master)
    core.master.volume = 1.0
