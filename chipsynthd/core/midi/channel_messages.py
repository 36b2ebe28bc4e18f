"""Channel messages: keys, pitch bend, pressure, controllers and program changes.

They only set the channel's `Controls`. `core/expression.py` turns those into pitch and level.
"""

from chipsynthd.core.hands import channel_mode
from chipsynthd.core.keys import (
    ANY_PORT,
    is_pedal,
    key_down,
    lift_keys,
    move_pedal,
    silence_keys,
)
from chipsynthd.core.knobs import turns_knob
from chipsynthd.core.midi.parameters import can_manage, enter_data, is_data_entry
from chipsynthd.core.midi.programs import change_program
from chipsynthd.core.midi.resets import reset_controllers
from chipsynthd.core.songs import driver_call
from chipsynthd.core.views import ALL_PARTS, channel_of, group_of, is_on, part_of, route_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.jit import kernel


@kernel
def _change_mode(core: Core, number: int, controller: int) -> None:
    """Controllers 120 and up."""
    if controller == midi.ALL_SOUND_OFF:
        silence_keys(core, number)
    elif controller == midi.RESET_CONTROLLERS:
        reset_controllers(core, number)
    elif controller != midi.LOCAL_CONTROL:
        lift_keys(core, number, ANY_PORT)
    if controller >= midi.MONO_ON and channel_mode(core, number) != PlayMode.ARPEGGIO.value:
        mode = PlayMode.MONO.value if controller == midi.MONO_ON else PlayMode.POLY.value
        core.parts[number].controls.mode = mode


@kernel
def _change_control(core: Core, number: int, controller: int, value: int, port: int) -> None:
    part = core.parts[number]
    controls = part.controls
    if controller >= midi.ALL_SOUND_OFF:
        _change_mode(core, number, controller)
        return
    mapped = route_of(core, number).controller_calls[controller]
    if mapped.call != NONE and value >= midi.SWITCH_ON and not is_on(part, controller):
        driver_call(core, mapped.call, mapped.argument)
    if is_pedal(controller):
        move_pedal(core, number, controller, value, port)
    controls.controllers[controller] = value
    controls.touched[controller] = 1
    if turns_knob(core, number, controller, value):
        controls.turned[controller] = 1
    if controller == midi.BANK_SELECT:
        controls.bank = value
    elif controller == midi.MODULATION:
        controls.controllers[midi.MODULATION_FINE] = 0
    elif controller == midi.HOLD_2:
        wake_at(core, core.now)
    elif controller == midi.PORTAMENTO_CONTROL:
        part.glide_key = value
    elif midi.NRPN_FINE <= controller <= midi.NRPN:
        controls.parameter = NONE
    elif midi.RPN_FINE <= controller <= midi.RPN:
        is_low = controls.controllers[midi.RPN] == 0
        controls.parameter = int(controls.controllers[midi.RPN_FINE]) & 0x7F if is_low else NONE
    elif is_data_entry(controller):
        enter_data(core, number, controller, value)


@kernel
def _pass_to_members(core: Core, manager: int, controller: int, value: int, port: int) -> None:
    """An MPE manager's controllers are its whole zone's."""
    is_own = is_data_entry(controller) or midi.NRPN_FINE <= controller <= midi.RPN
    if is_own or controller >= midi.MONO_ON:
        return
    first = part_of(group_of(manager), 0)
    for member in range(first, first + CHANNELS):
        if core.parts[member].controls.manager == manager:
            _change_control(core, member, controller, value, port)


@kernel
def channel_message(core: Core, number: int, kind: int, first: int, second: int, port: int) -> None:
    """Any but a note-off, which `core/note_offs.py` takes."""
    part = core.parts[number]
    if kind == midi.NOTE_ON:
        key_down(core, number, first, second, port)
        return
    is_wide = can_manage(number) or part.controls.manager != NONE
    core.stale_parts |= ALL_PARTS if is_wide else 1 << channel_of(number)
    if kind == midi.KEY_PRESSURE:
        part.keys[first].pressure = second
    elif kind == midi.CHANNEL_PRESSURE:
        part.controls.pressure = first
    elif kind == midi.PITCH_BEND:
        bend = (second << 7 | first) - midi.CENTRE_14_BITS
        part.controls.bend = bend / (midi.CENTRE_14_BITS - (bend > 0))  # the top reaches the range
    elif kind == midi.PROGRAM_CHANGE:
        change_program(core, number, first)
    else:
        _change_control(core, number, first, second, port)
        if can_manage(number):
            _pass_to_members(core, number, first, second, port)
