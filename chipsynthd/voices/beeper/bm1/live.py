"""What is particular to a live voice of BM-1. `Variant` describes each function."""

from chipsynthd.emu.bm1 import TICKS_INPUT, count_down, decode, run_channel
from chipsynthd.model.beeper import (
    LiveLane,
    LiveSound,
)
from chipsynthd.model.bm1 import (
    ALL_SLOTS,
    CHANGES,
    PARAMETER_HIGH,
    PARAMETER_LOW,
    SLOTS,
    Bm1Cpu,
    Change,
)
from chipsynthd.model.z80 import IXL, IYL
from chipsynthd.native.intrinsics import bytes_of, record_at
from chipsynthd.native.jit import inlined, kernel
from chipsynthd.voices.beeper.sequence import REPLACED, RESHAPED, UNCHANGED, after_steps, setting

_change_at = record_at(Change)
_CHANGE_BYTES = Change.dtype.itemsize
# See `Variant.resolution`. A patch without state costs little, so it gets more.
_RESOLUTION, _STATELESS_RESOLUTION = (64, 4), (256, 16)


@inlined
def play(cpu: Bm1Cpu, channel: int, multiple: int) -> int:
    pattern = run_channel(cpu, channel)
    cpu.repeats += not cpu.patches[channel].stateless  # which never reads B, and may coast
    if cpu.repeats >= multiple:  # so B counts at the original's speed
        cpu.repeats = 0
        count_down(cpu, 0)
    return pattern


@kernel
def _change_slots(cpu: Bm1Cpu, channel: int, sound: LiveSound, number: int) -> int:
    change = _change_at(after_steps(sound) + number * _CHANGE_BYTES)
    for slot in range(SLOTS):
        if change.changed >> slot & 1:
            cpu.patches[channel].slots[slot] = change.slots[slot]
    decode(cpu, channel)  # every state that the slots can reach was checked with the preset
    return REPLACED if change.changed == ALL_SLOTS else RESHAPED


@kernel
def apply(cpu: Bm1Cpu, lane: LiveLane, sound: LiveSound, ticks: int) -> int:
    registers, cursors = bytes_of(cpu), lane.cursors
    change = UNCHANGED
    if ticks:
        count_down(cpu, 1)
        if cpu.patches[lane.channel].reads >> TICKS_INPUT:
            change = RESHAPED
    for byte in range(2):
        cursor = cursors[PARAMETER_HIGH if byte else PARAMETER_LOW]
        if cursor.fresh:
            # A patch written for either channel finds it. The low byte's knob spans the volumes.
            value = int(setting(cursor, 2.0 if byte else 1.0) + 0.5) & 255
            if registers[IXL + byte] != value or registers[IYL + byte] != value:
                registers[IXL + byte] = registers[IYL + byte] = value
                change = RESHAPED
    if cursors[CHANGES].fresh:
        if not lane.age + ticks:
            change = _change_slots(cpu, lane.channel, sound, 0)
        change = max(change, _change_slots(cpu, lane.channel, sound, int(cursors[CHANGES].value)))
    return change


@kernel
def resolution(cpu: Bm1Cpu, channel: int) -> tuple[int, int]:
    return _STATELESS_RESOLUTION if cpu.patches[channel].stateless else _RESOLUTION
