"""Channel messages: keys, pitch bend, pressure, controllers and program changes.

They only set the channel's `Controls`. `core/expression.py` turns those into pitch and level.
"""

from chipsynthd.core.keys import (
    ANY_PORT,
    is_on,
    key_down,
    key_up,
    lift_all,
    lift_keys,
    mode_of,
    move_pedal,
    silence_keys,
)
from chipsynthd.core.midi.programs import ALL_PARTS, change_program, reset_controllers
from chipsynthd.core.songs import driver_call
from chipsynthd.core.views import route_of
from chipsynthd.model import midi
from chipsynthd.model.core import Controls, Core
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.jit import kernel

MPE_MEMBER_BEND_SEMITONES = 48
MPE_MANAGER_BEND_SEMITONES = 2
_LAST_CHANNEL = CHANNELS - 1


@kernel
def _set_bend_range(controls: Controls, value: int) -> None:
    controls.parameter_values[midi.RPN_BEND_RANGE] = value
    controls.bend_semitones = (value >> 7) + (value & 0x7F) / 100.0


@kernel
def _set_mpe_zone(core: Core, manager: int, members: int) -> None:
    """Members count up from channel 1, or down from channel 16, and play the manager's preset."""
    if manager != 0 and manager != _LAST_CHANNEL:
        return
    leader = core.parts[manager]
    if leader.controls.manager != NONE:
        lift_all(core, manager, ANY_PORT)
        leader.controls.manager = NONE
    _set_bend_range(leader.controls, MPE_MANAGER_BEND_SEMITONES << 7)
    for number in range(CHANNELS):
        part = core.parts[number]
        joins = 0 < abs(number - manager) <= members
        if joins or part.controls.manager == manager:
            lift_all(core, number, ANY_PORT)
            part.controls.manager = manager if joins else NONE
            semitones = MPE_MEMBER_BEND_SEMITONES if joins else MPE_MANAGER_BEND_SEMITONES
            _set_bend_range(part.controls, semitones << 7)
            for controller in range(midi.VOLUME, midi.EXPRESSION + 1):
                part.controls.controllers[controller] = leader.controls.controllers[controller]


@kernel
def _enter_data(core: Core, number: int, controller: int, data: int) -> None:
    controls = core.parts[number].controls
    parameter = controls.parameter
    if not 0 <= parameter <= midi.RPN_MPE_ZONE:
        return
    value = int(controls.parameter_values[parameter])
    if controller == midi.DATA_ENTRY:
        value = data << 7
    elif controller == midi.DATA_ENTRY_FINE:
        value = (value & ~0x7F) | data
    else:
        step = 1 << 7 if parameter == midi.RPN_COARSE_TUNING else 1
        value = max(0, min(value + (step if controller == midi.DATA_INCREMENT else -step), 0x3FFF))
    controls.parameter_values[parameter] = value
    if parameter == midi.RPN_BEND_RANGE:
        for other in range(CHANNELS):  # an MPE zone's members share one range
            peer = core.parts[other].controls
            if other == number or peer.manager == controls.manager != NONE:
                _set_bend_range(peer, value)
    elif parameter == midi.RPN_FINE_TUNING:
        controls.fine_semitones = (value - midi.CENTRE_14_BITS) / midi.CENTRE_14_BITS
    elif parameter == midi.RPN_COARSE_TUNING:
        controls.coarse_semitones = (value >> 7) - midi.CENTRE
    elif parameter == midi.RPN_VIBRATO_RANGE:
        controls.vibrato_semitones = value / 128.0
    elif parameter == midi.RPN_MPE_ZONE and controller == midi.DATA_ENTRY:
        _set_mpe_zone(core, number, data)


@kernel
def _change_mode(core: Core, number: int, controller: int) -> None:
    """Controllers 120 and up."""
    if controller == midi.ALL_SOUND_OFF:
        silence_keys(core, number)
    elif controller == midi.RESET_CONTROLLERS:
        reset_controllers(core, number)
    elif controller != midi.LOCAL_CONTROL:
        lift_keys(core, number, ANY_PORT)
    if controller >= midi.MONO_ON and mode_of(core, number) != PlayMode.ARPEGGIO.value:
        part = core.parts[number]
        part.controls.mode = (
            PlayMode.MONO.value if controller == midi.MONO_ON else PlayMode.POLY.value
        )
        part.voiced_key = NONE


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
    if controller == midi.SUSTAIN or controller == midi.SOSTENUTO:
        move_pedal(core, number, controller, value, port)
    controls.controllers[controller], controls.touched[controller] = value, 1
    if controller == midi.BANK_SELECT:
        controls.bank = value
    elif controller == midi.MODULATION:
        controls.controllers[midi.MODULATION_FINE] = 0
    elif controller == midi.PORTAMENTO_CONTROL:
        part.glide_key = value
    elif midi.NRPN_FINE <= controller <= midi.NRPN:
        controls.parameter = NONE
    elif midi.RPN_FINE <= controller <= midi.RPN:
        is_low = controls.controllers[midi.RPN] == 0
        controls.parameter = int(controls.controllers[midi.RPN_FINE]) & 0x7F if is_low else NONE
    elif _is_data_entry(controller):
        _enter_data(core, number, controller, value)


@kernel
def _is_data_entry(controller: int) -> bool:
    is_step = midi.DATA_INCREMENT <= controller <= midi.DATA_DECREMENT
    return is_step or controller == midi.DATA_ENTRY or controller == midi.DATA_ENTRY_FINE


@kernel
def channel_message(core: Core, status: int, first: int, second: int, port: int) -> None:
    kind, number = status & 0xF0, status & 0x0F
    part = core.parts[number]
    if kind == midi.NOTE_ON and second:
        key_down(core, number, first, second, port)
        return
    if kind <= midi.NOTE_ON:
        key_up(core, number, first)
        return
    core.stale_parts |= 1 << number if 0 < number < _LAST_CHANNEL else ALL_PARTS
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
        if _is_data_entry(first) or midi.NRPN_FINE <= first <= midi.RPN or first >= midi.MONO_ON:
            return
        for member in range(CHANNELS):  # an MPE manager's controllers are its whole zone's
            if core.parts[member].controls.manager == number:
                _change_control(core, member, first, second, port)
