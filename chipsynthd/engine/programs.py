"""Which preset a channel plays, and what a reset puts back."""

from chipsynthd.engine.keys import ANY_PORT, lift_all, set_pedal
from chipsynthd.engine.views import bank_at, find_preset, preset_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.layout import Record
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.model.tables import CONTROLLERS, NONE, PARTS, PROGRAMS
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import kernel

DEFAULT_VOLUME = 100
DEFAULT_BEND_SEMITONES = 2
DEFAULT_VIBRATO_SEMITONES = 0.5
ALL_PARTS = (1 << PARTS) - 1


@kernel
def _set_preset(engine: Record, part: Record, index: int) -> None:
    part.preset, part.preset_id = index, 0 if index == NONE else preset_of(engine, index).id


@kernel
def find_program(engine: Record, number: int) -> None:
    """Look the channel's preset up in the present bank. A lost one gives way to the route's."""
    part, route = engine.parts[number], bank_at(engine.bank_address).routes[number]
    chosen = find_preset(engine, part.program.preset_id) if part.program.preset_id else NONE
    _set_preset(engine, part, route.preset if chosen == NONE else chosen)


@kernel
def _is_drum_part(engine: Record, number: int) -> bool:
    drums = engine.parts[number].program.drums
    return (route_of(engine, number).drums if drums == NONE else drums) != 0


@kernel
def change_program(engine: Record, number: int, program_number: int) -> None:
    part, route, tables = (
        engine.parts[number],
        route_of(engine, number),
        bank_at(engine.bank_address),
    )
    program = part.program
    if route.locked:
        return
    bank = program.bank
    if bank == NONE:  # with no bank select, a channel stays in the bank of its own preset
        own = route.preset != NONE and not route.drums
        if own and preset_of(engine, route.preset).kit != NONE:
            return  # and a kit stays, as DAWs send program 0 unasked
        bank = preset_of(engine, route.preset).bank if own else 0
    if bank == midi.GM2_DRUM_BANK or (engine.globals.xg and bank >= midi.XG_FIRST_DRUM_BANK):
        program.drums = 1
    elif bank == midi.GM2_MELODY_BANK:
        program.drums = 0
    elif engine.globals.xg and program.bank != NONE:
        program.drums = NONE
    chosen = tables.programs[bank * PROGRAMS + program_number] if bank else NONE
    if chosen == NONE and _is_drum_part(engine, number):
        chosen = tables.drum_programs[program_number]
        if chosen == NONE:
            chosen = route.preset if route.drums else tables.drum_programs[0]
    elif chosen == NONE:
        chosen = tables.programs[program_number]
    if chosen != NONE:
        _set_preset(engine, part, chosen)
        program.preset_id = part.preset_id


@kernel
def reset_controllers(engine: Record, number: int) -> None:
    """Controller 121, which keeps volume, pan, bank, program, tuning and the bend range."""
    part = engine.parts[number]
    program = part.program
    set_pedal(engine, number, midi.SUSTAIN, 0)
    set_pedal(engine, number, midi.SOSTENUTO, 0)
    for controller in range(CONTROLLERS):
        if controller != midi.VOLUME and controller != midi.PAN:
            program.controllers[controller] = program.touched[controller] = 0
    program.controllers[midi.EXPRESSION] = 127
    program.controllers[midi.RPN] = program.controllers[midi.RPN_FINE] = 127
    program.bend, program.pressure, program.parameter = 0.0, 0, NONE
    part.glide_key = NONE
    for key in range(KEYS):
        part.keys[key].pressure = 0
    engine.stale_parts = ALL_PARTS


@kernel
def reset_part(engine: Record, number: int) -> None:
    part = engine.parts[number]
    program = part.program
    zero_record(program)
    program.bank = program.drums = program.mode = program.manager = NONE
    program.controllers[midi.VOLUME] = DEFAULT_VOLUME if number < CHANNELS else 127
    program.controllers[midi.PAN] = midi.CENTRE
    program.bend_semitones = DEFAULT_BEND_SEMITONES
    program.vibrato_semitones = DEFAULT_VIBRATO_SEMITONES
    program.parameter_values[midi.RPN_BEND_RANGE] = DEFAULT_BEND_SEMITONES << 7
    program.parameter_values[midi.RPN_FINE_TUNING] = midi.CENTRE_14_BITS
    program.parameter_values[midi.RPN_COARSE_TUNING] = midi.CENTRE_14_BITS
    program.parameter_values[midi.RPN_VIBRATO_RANGE] = int(DEFAULT_VIBRATO_SEMITONES * 128)
    part.voiced_key = part.last_key = NONE
    reset_controllers(engine, number)
    find_program(engine, number)


@kernel
def reset_all(engine: Record) -> None:
    for number in range(PARTS):
        lift_all(engine, number, ANY_PORT)
        reset_part(engine, number)
    zero_record(engine.globals)
    engine.globals.volume = 1.0
