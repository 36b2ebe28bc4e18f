"""System Exclusive: resets, master volume and tuning, and the parts of GS and XG.

`data` is what lies between $F0 and $F7. Any device number is taken for ours.
"""

import numpy as np

from chipsynthd.core.midi.parameters import set_parameter
from chipsynthd.core.midi.programs import set_part_mode
from chipsynthd.core.midi.resets import reset_group
from chipsynthd.core.midi.sysex_data import (
    NON_REAL_TIME,
    REAL_TIME,
    byte_at,
    fine_semitones,
    number_at,
)
from chipsynthd.core.midi.tuning_messages import tuning_message
from chipsynthd.core.views import ALL_PARTS, part_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.records import Array
from chipsynthd.model.setup import CHANNELS
from chipsynthd.native.jit import kernel

_ROLAND, _YAMAHA = 0x41, 0x43

# Universal messages, by their two sub-IDs.
_TUNING = 0x08
_GM_ON, _GM2_ON = 0x0901, 0x0903
_MASTER_VOLUME, _MASTER_FINE, _MASTER_COARSE = 0x0401, 0x0403, 0x0404

# GS and XG parameters, by their three address bytes. A part's number is in the middle one.
_PART_MASK = 0xFFF0FF
_GS_SET, _GS_ADDRESS = 0x4212, 4
_GS_RESET, _GS_MODE = 0x40007F, 0x00007F
_GS_TUNE, _GS_VOLUME, _GS_TRANSPOSE = 0x400000, 0x400004, 0x400005
_GS_PART = (0x401015, 0x401016, 0x402010, 0x401040)  # mode, key shift, bend range, scale tuning
_GS_BLOCK_CHANNELS = np.array([9, *range(9), *range(10, CHANNELS)])  # the drums come first
_XG_MODEL, _XG_ADDRESS = 0x4C, 3
_XG_ON, _XG_RESET, _XG_TUNE, _XG_VOLUME, _XG_TRANSPOSE = 0x7E, 0x7F, 0x00, 0x04, 0x06
_XG_PART = (0x080007, 0x080008, 0x080023, 0x080041)
_ADDRESS_BYTES = 3

_TUNE_NIBBLES, _TUNE_CENTRE, _TUNE_STEPS = 4, 0x400, 1000  # so many steps make a semitone


@kernel
def _universal(core: Core, group: int, data: Array[int]) -> None:
    message, master = number_at(data, 2, 2, 8), core.masters[group]
    if data[2] == _TUNING:
        tuning_message(core, group, data)
    elif data[0] == NON_REAL_TIME and _GM_ON <= message <= _GM2_ON:
        reset_group(core, group)
    elif data[0] == REAL_TIME and len(data) >= 6:
        value = byte_at(data, 5) << 7 | byte_at(data, 4)
        if message == _MASTER_VOLUME:
            master.volume = min(value / (127 << 7), 1.0)
        elif message == _MASTER_FINE:
            master.fine_semitones = fine_semitones(value)
        elif message == _MASTER_COARSE:
            master.coarse_semitones = (value >> 7) - midi.CENTRE


@kernel
def _set_part(
    core: Core, number: int, addresses: tuple[int, int, int, int], address: int, value: int
) -> None:
    mode, key_shift, bend_range, scale = addresses
    controls, offset = core.parts[number].controls, value - midi.CENTRE
    if address == mode:
        set_part_mode(core, number, value != 0)
    elif address == key_shift:
        controls.key_shift = offset
    elif address == bend_range:
        set_parameter(core, number, midi.RPN_BEND_RANGE, max(offset, 0) << 7)
    elif 0 <= address - scale < 12:
        controls.scale_semitones[address - scale] = offset / 100.0


@kernel
def _tune_master(core: Core, group: int, values: Array[int]) -> None:
    if len(values) >= _TUNE_NIBBLES:
        steps = min(number_at(values, 0, _TUNE_NIBBLES, 4), 2 * _TUNE_CENTRE) - _TUNE_CENTRE
        core.masters[group].fine_semitones = steps / _TUNE_STEPS


@kernel
def _roland(core: Core, group: int, address: int, values: Array[int]) -> None:
    value = byte_at(values, 0)
    if address == _GS_RESET or address == _GS_MODE:  # noqa: SIM109
        reset_group(core, group)
    elif address == _GS_TUNE:
        _tune_master(core, group, values)
    elif address == _GS_VOLUME:
        core.masters[group].volume = value / 127.0
    elif address == _GS_TRANSPOSE:
        core.masters[group].coarse_semitones = value - midi.CENTRE
    else:
        number = part_of(group, _GS_BLOCK_CHANNELS[address >> 8 & 0xF])
        _set_part(core, number, _GS_PART, address & _PART_MASK, value)


@kernel
def _yamaha(core: Core, group: int, address: int, values: Array[int]) -> None:
    value = byte_at(values, 0)
    if address == _XG_ON or address == _XG_RESET:  # noqa: SIM109
        reset_group(core, group)
        core.masters[group].xg = 1
    elif address == _XG_TUNE:
        _tune_master(core, group, values)
    elif address == _XG_VOLUME:
        core.masters[group].volume = value / 127.0
    elif address == _XG_TRANSPOSE:
        core.masters[group].coarse_semitones = value - midi.CENTRE
    else:
        _set_part(core, part_of(group, address >> 8 & 0xF), _XG_PART, address & _PART_MASK, value)


@kernel
def _write_parameters(core: Core, group: int, maker: int, data: Array[int]) -> None:
    """`data` is an address, and the values for it and for those that follow it."""
    address, values = number_at(data, 0, _ADDRESS_BYTES, 8), data[_ADDRESS_BYTES:]
    for index in range(min(len(values), 0x80 - (address & 0x7F))):
        if maker == _ROLAND:
            _roland(core, group, address + index, values[index:])
        else:
            _yamaha(core, group, address + index, values[index:])


@kernel
def system_exclusive(core: Core, group: int, data: Array[int]) -> None:
    core.stale_parts, size = ALL_PARTS, len(data)
    if size >= 4 and data[0] >= NON_REAL_TIME:
        _universal(core, group, data)
    elif size >= 8 and data[0] == _ROLAND and number_at(data, 2, 2, 8) == _GS_SET:
        _write_parameters(core, group, _ROLAND, data[_GS_ADDRESS : max(size - 1, 8)])  # no checksum
    elif size >= 7 and data[0] == _YAMAHA and data[1] >> 4 == 1 and data[2] == _XG_MODEL:
        _write_parameters(core, group, _YAMAHA, data[_XG_ADDRESS:])
