"""System Exclusive: resets, master volume and tuning, scale tuning, and GS and XG drum parts.

`data` is what lies between $F0 and $F7. Any device number is taken for ours.
"""

import numpy as np

from chipsynthd.core.midi.programs import ALL_PARTS, change_program, reset_all
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.records import Array
from chipsynthd.model.setup import CHANNELS
from chipsynthd.native.jit import kernel

_NON_REAL_TIME, _REAL_TIME, _ROLAND, _YAMAHA = 0x7E, 0x7F, 0x41, 0x43

# Universal messages, by their two sub-IDs.
_GM_ON, _GM2_ON = 0x0901, 0x0903
_MASTER_VOLUME, _MASTER_FINE, _MASTER_COARSE = 0x0401, 0x0403, 0x0404
_SCALE_ONE_BYTE, _SCALE_TWO_BYTES = 0x0808, 0x0809

# GS and XG parameters, by their three address bytes.
_GS_SET = 0x4212
_GS_RESET, _GS_MODE, _GS_VOLUME, _GS_TRANSPOSE = 0x40007F, 0x00007F, 0x400004, 0x400005
_GS_RHYTHM_PART, _GS_PART_MASK = 0x401015, 0xFFF0FF
_GS_BLOCK_CHANNELS = np.array([9, *range(9), *range(10, CHANNELS)])  # the drums come first
_XG_MODEL = 0x4C
_XG_ON, _XG_RESET, _XG_VOLUME, _XG_TRANSPOSE = 0x7E, 0x7F, 0x04, 0x06
_XG_PART_MODE, _XG_PART_MASK = 0x080007, 0xFFF0FF


@kernel
def _number(data: Array[int], start: int, count: int) -> int:
    value = 0
    for index in range(start, start + count):
        value = value << 8 | (int(data[index]) & 0x7F)
    return value


@kernel
def _tune_scale(core: Core, data: Array[int], width: int) -> None:
    mask = _number(data, 4, 1) << 14 | _number(data, 5, 1) << 7 | _number(data, 6, 1)
    for number in range(CHANNELS):
        if mask >> number & 1:
            for degree in range(12):
                at = 7 + degree * width
                semitones = (_number(data, at, 1) - midi.CENTRE) / 100.0
                if width == 2:
                    value = _number(data, at, 1) << 7 | _number(data, at + 1, 1)
                    semitones = (value - midi.CENTRE_14_BITS) / midi.CENTRE_14_BITS
                core.parts[number].controls.scale_semitones[degree] = semitones


@kernel
def _universal(core: Core, data: Array[int], size: int) -> None:
    message, settings = _number(data, 2, 2), core.master
    value = _number(data, 5, 1) << 7 | _number(data, 4, 1)
    if data[0] == _NON_REAL_TIME and _GM_ON <= message <= _GM2_ON:
        reset_all(core)
    elif message == _SCALE_ONE_BYTE and size >= 7 + 12:
        _tune_scale(core, data, 1)
    elif message == _SCALE_TWO_BYTES and size >= 7 + 24:
        _tune_scale(core, data, 2)
    elif data[0] == _REAL_TIME and size >= 6:
        if message == _MASTER_VOLUME:
            settings.volume = min(value / (127 << 7), 1.0)
        elif message == _MASTER_FINE:
            settings.fine_semitones = (value - midi.CENTRE_14_BITS) / midi.CENTRE_14_BITS
        elif message == _MASTER_COARSE:
            settings.coarse_semitones = (value >> 7) - midi.CENTRE


@kernel
def _set_drums(core: Core, number: int, drums: bool) -> None:
    core.parts[number].controls.drums = drums
    change_program(core, number, 0)


@kernel
def _roland(core: Core, address: int, value: int) -> None:
    if address == _GS_RESET or address == _GS_MODE:  # noqa: SIM109
        reset_all(core)
    elif address == _GS_VOLUME:
        core.master.volume = value / 127.0
    elif address == _GS_TRANSPOSE:
        core.master.coarse_semitones = value - midi.CENTRE
    elif address & _GS_PART_MASK == _GS_RHYTHM_PART:
        _set_drums(core, _GS_BLOCK_CHANNELS[address >> 8 & 0xF], value != 0)


@kernel
def _yamaha(core: Core, address: int, value: int) -> None:
    if address == _XG_ON or address == _XG_RESET:  # noqa: SIM109
        reset_all(core)
        core.master.xg = 1
    elif address == _XG_VOLUME:
        core.master.volume = value / 127.0
    elif address == _XG_TRANSPOSE:
        core.master.coarse_semitones = value - midi.CENTRE
    elif address & _XG_PART_MASK == _XG_PART_MODE:
        _set_drums(core, address >> 8 & 0xF, value != 0)


@kernel
def system_exclusive(core: Core, data: Array[int], size: int) -> None:
    core.stale_parts = ALL_PARTS
    if size >= 4 and data[0] >= _NON_REAL_TIME:
        _universal(core, data, size)
    elif size >= 8 and data[0] == _ROLAND and _number(data, 2, 2) == _GS_SET:
        _roland(core, _number(data, 4, 3), _number(data, 7, 1))
    elif size >= 7 and data[0] == _YAMAHA and data[1] >> 4 == 1 and data[2] == _XG_MODEL:
        _yamaha(core, _number(data, 3, 3), _number(data, 6, 1))
