"""BM-1's tables, of which one entry runs after every tick, and the Z80 functions that they call.

An entry's first byte picks, in this order: bit 6 stop, 0 wait, 7 jump, 2 function, else update.
The T-states were measured on utz's player.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from chipsynthd.emu.bm1 import SPEAKER_PORT, decode, in_set
from chipsynthd.emu.z80 import UNCHANGED_BY_ROTATES, execute, pair, set_pair
from chipsynthd.model.beeper import MEMORY_SIZE, Fault
from chipsynthd.model.bm1 import CHANNELS, SLOT_ADDRESSES, SLOTS, TABLE_DONE, TABLE_UPDATE
from chipsynthd.model.layout import Record
from chipsynthd.model.z80 import (
    BRANCH_T,
    HALF,
    IMMEDIATE,
    INSTRUCTIONS,
    IXL,
    IYL,
    MAIN,
    OPERAND,
    OTHER_SET,
    PAGE_AFTER,
    PREFIX_T,
    C,
    E,
    F,
    Op,
)
from chipsynthd.native.intrinsics import address_of, bytes_at, bytes_of, widen
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import ADDRESS_MASK, byte_at, fail, word_at

_WAIT, _FUNCTION, _STOP, _JUMP = 0x01, 0x04, 0x40, 0x80
_STOP_T, _WAIT_T, _JUMP_T, _UPDATE_T = 50, 51, 83, 109
_CALL_T, _DONE_T, _UPDATE_AFTER_CALL_T = 40, 21, 75
# The words that may follow in an update: the flag that leaves each out, its pair, its T-states.
_UPDATES = np.array([(0x40, E, 5), (0x01, IXL, 9), (0x80, E + OTHER_SET, 18), (0x04, IYL, 14)])
_SLOT_ADDRESSES = np.array(SLOT_ADDRESSES)

_byte: Callable[[int], Any] = np.uint8  # as in a patch, so that `execute` is compiled once

MAX_JUMPS = 1024
MAX_INSTRUCTIONS = 16_384


@kernel
def _table_word(player: Record) -> int:
    player.table += 2
    return word_at(player, player.table - 2)


@kernel
def _update(player: Record, core: Record) -> int:
    flags, t_states = _table_word(player), 0
    for number in range(len(_UPDATES)):
        if not flags & _UPDATES[number, 0]:
            set_pair(core, _UPDATES[number, 1], _table_word(player))
            t_states += _UPDATES[number, 2]
    return t_states


@kernel
def _access(player: Record, core: Record, address: int, register: int, stores: bool) -> None:
    """Move a byte between a register and a slot, or memory from the song's start upwards."""
    memory, index = bytes_at(address_of(player.memory), MEMORY_SIZE), address & ADDRESS_MASK
    if index < player.origin:
        slot = 0
        while slot < len(_SLOT_ADDRESSES) and _SLOT_ADDRESSES[slot] != index:
            slot += 1
        if slot == len(_SLOT_ADDRESSES):
            fail(player, Fault.MEMORY.value, index)
            return
        memory = bytes_at(address_of(core.patches[slot // SLOTS].slots), SLOTS)
        index = slot % SLOTS
    if stores:
        memory[index] = bytes_of(core)[register]
    else:
        bytes_of(core)[register] = memory[index]


@kernel
def _execute_word(core: Record, op: int, target: int, source: int) -> None:
    value, operand = pair(core, target), pair(core, source)
    if op == Op.ADD16.value:
        registers, total = bytes_of(core), value + operand
        half = (value ^ operand ^ total) >> 8 & HALF
        registers[F] = registers[F] & UNCHANGED_BY_ROTATES | half | total >> 16
        operand = total
    elif op != Op.LD16.value:
        operand = value + 1 if op == Op.INC16.value else value - 1
    set_pair(core, target, operand)


@kernel
def _execute_data(player: Record, core: Record, instruction: Record, in_use: int) -> None:
    """Run any instruction that is not a jump, with its operands in memory."""
    target, source = in_set(instruction.target, in_use), in_set(instruction.source, in_use)
    address = pair(core, in_set(instruction.pointer, in_use))
    for offset in range(widen(instruction.loads)):
        _access(player, core, address + offset, OPERAND + offset, False)
    if instruction.op >= Op.LD16.value:
        _execute_word(core, instruction.op, target, source)
    elif instruction.op != Op.NOP.value:
        execute(core, instruction.op, _byte(target), _byte(source), instruction.mask)
    for offset in range(widen(instruction.stores)):
        _access(player, core, address + offset, OPERAND + offset, True)


@kernel
def _jumps(core: Record, instruction: Record, in_use: int) -> bool:
    registers = bytes_of(core)
    if instruction.op == Op.DJNZ.value:
        counter = in_set(instruction.target, in_use)
        registers[counter] = widen(registers[counter]) - 1 & 255
        return registers[counter] != 0
    return registers[F] & instruction.mask == instruction.wanted


@kernel
def _call(player: Record, core: Record, start: int) -> tuple[int, int]:
    """Run a function. Returns its T-states, and the address that it left for."""
    registers = bytes_of(core)
    address, t_states, in_use = start, 0, 0
    for _ in range(MAX_INSTRUCTIONS):
        if (address == TABLE_DONE) | (address == TABLE_UPDATE) or player.fault:
            if in_use or registers[C] != SPEAKER_PORT or registers[C + OTHER_SET] != SPEAKER_PORT:
                fail(player, Fault.REGISTERS.value, start)
            return t_states, address
        page = PAGE_AFTER[byte_at(player, address)]
        after = address + 1 + (page != MAIN)
        instruction = INSTRUCTIONS[page, byte_at(player, after - 1)]
        t_states += instruction.t_states + PREFIX_T * (page != MAIN)
        for offset in range(widen(instruction.immediates)):
            registers[IMMEDIATE + offset] = byte_at(player, after)
            after += 1
        if instruction.op == Op.UNSUPPORTED.value:
            fail(player, Fault.INSTRUCTION.value, address)
        elif instruction.op == Op.EXX.value:
            in_use ^= 1
        elif instruction.op < Op.JP.value:
            _execute_data(player, core, instruction, in_use)
        elif _jumps(core, instruction, in_use):
            relative = instruction.op != Op.JP.value
            distance = (widen(registers[IMMEDIATE]) ^ 0x80) - 0x80
            t_states += BRANCH_T * relative
            after = after + distance if relative else pair(core, IMMEDIATE)
        address = after
    fail(player, Fault.NO_RETURN.value, start)
    return t_states, address


@kernel
def _run_function(player: Record, core: Record, entry: int) -> int:
    set_pair(core, F, entry)  # the original pops the entry into AF
    start = _table_word(player)
    t_states, left_for = _call(player, core, start)
    for channel in range(CHANNELS):
        if not decode(core, channel):
            fail(player, Fault.PATCH.value, start)
    if left_for == TABLE_UPDATE:
        return _CALL_T + t_states + _UPDATE_AFTER_CALL_T + _update(player, core)
    return _CALL_T + t_states + _DONE_T


@kernel
def run_table(player: Record, core: Record) -> int:
    """Run the entry that is due. Returns the T-states between this tick and the next."""
    for jumps in range(MAX_JUMPS):
        t_states = jumps * _JUMP_T
        flags = byte_at(player, player.table)
        if flags & _STOP or player.fault:
            return t_states + _STOP_T
        if flags & _WAIT:
            player.table += 1
            return t_states + _WAIT_T
        entry = _table_word(player)
        if flags & _JUMP:
            player.table = _table_word(player)
        elif flags & _FUNCTION:
            return t_states + _run_function(player, core, entry)
        else:
            return t_states + _UPDATE_T + _update(player, core)
    fail(player, Fault.TABLE_CYCLE.value, player.table)
    return _STOP_T
