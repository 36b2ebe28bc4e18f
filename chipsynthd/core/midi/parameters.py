"""Registered parameters, and the MPE zones that one of them sets up."""

from chipsynthd.core.keys import ANY_PORT, lift_all
from chipsynthd.core.midi.resets import IS_GESTURE, reset_controllers
from chipsynthd.core.tuning import ANY_KEY, retune_notes
from chipsynthd.core.views import channel_of, group_of, part_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import CONTROLLERS, NONE
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

MPE_MEMBER_BEND_SEMITONES = 48
MPE_MANAGER_BEND_SEMITONES = 2


@kernel
def can_manage(number: int) -> bool:
    return channel_of(number) == 0 or channel_of(number) == CHANNELS - 1


@kernel
def set_manager(core: Core, number: int, manager: int) -> None:
    """A channel that enters or leaves a zone lets go of its keys, and is reset."""
    controls = core.parts[number].controls
    if controls.manager != manager:
        lift_all(core, number, ANY_PORT)
        reset_controllers(core, number)
        controls.manager = manager
        for controller in range(CONTROLLERS):
            controls.turned[controller] = 0


@kernel
def _join_zone(core: Core, number: int, manager: int) -> None:
    lift_all(core, number, ANY_PORT)
    set_manager(core, number, manager)
    ours, theirs = core.parts[number].controls, core.parts[manager].controls
    ours.parameters[midi.RPN_BEND_RANGE] = MPE_MEMBER_BEND_SEMITONES << 7
    for controller in range(CONTROLLERS):
        if not IS_GESTURE[controller]:
            ours.controllers[controller] = theirs.controllers[controller]
            ours.touched[controller] = theirs.touched[controller]
            ours.turned[controller] = theirs.turned[controller]


@kernel
def _set_mpe_zone(core: Core, manager: int, members: int) -> None:
    """Members count up from channel 1, or down from channel 16, and play the manager's preset."""
    set_manager(core, manager, NONE)
    first, leader, had_members = part_of(group_of(manager), 0), core.parts[manager].controls, False
    for number in range(first, first + CHANNELS):
        had_members |= core.parts[number].controls.manager == manager
        if 0 < abs(number - manager) <= members:
            _join_zone(core, number, manager)
        elif core.parts[number].controls.manager == manager:
            set_manager(core, number, NONE)
            core.parts[number].controls.parameters[midi.RPN_BEND_RANGE] = NONE
    if had_members != (members > 0):
        leader.bend, leader.pressure = 0.0, 0
    leader.parameters[midi.RPN_BEND_RANGE] = MPE_MANAGER_BEND_SEMITONES << 7 if members else NONE


@kernel
def set_parameter(core: Core, number: int, parameter: int, value: int) -> None:
    controls, first = core.parts[number].controls, part_of(group_of(number), 0)
    controls.parameters[parameter] = value
    if parameter == midi.RPN_BEND_RANGE and controls.manager != NONE:
        for other in range(first, first + CHANNELS):  # a zone's members share one range
            if core.parts[other].controls.manager == controls.manager:
                core.parts[other].controls.parameters[parameter] = value
    elif midi.RPN_TUNING_PROGRAM <= parameter <= midi.RPN_TUNING_BANK:
        retune_notes(core, number, ANY_KEY)


@kernel
def _present_value(core: Core, number: int, parameter: int) -> int:
    value = widen(core.parts[number].controls.parameters[parameter])
    if value != NONE:
        return value
    cents = int(route_of(core, number).bend_semitones * 100 + 0.5)
    return cents // 100 << 7 | cents % 100


@kernel
def is_data_entry(controller: int) -> bool:
    is_step = midi.DATA_INCREMENT <= controller <= midi.DATA_DECREMENT
    return is_step or controller == midi.DATA_ENTRY or controller == midi.DATA_ENTRY_FINE


@kernel
def enter_data(core: Core, number: int, controller: int, data: int) -> None:
    parameter = core.parts[number].controls.parameter
    if parameter == midi.RPN_MPE_ZONE and controller == midi.DATA_ENTRY and can_manage(number):
        _set_mpe_zone(core, number, data)
    if not 0 <= parameter < midi.RPN_MPE_ZONE:
        return
    value = _present_value(core, number, parameter)
    if controller == midi.DATA_ENTRY:
        value = data << 7
    elif controller == midi.DATA_ENTRY_FINE:
        value = (value & ~0x7F) | data
    else:
        step = 1 << 7 if midi.RPN_COARSE_TUNING <= parameter <= midi.RPN_TUNING_BANK else 1
        value += step if controller == midi.DATA_INCREMENT else -step
    set_parameter(core, number, parameter, max(0, min(value, midi.TOP_14_BITS)))
