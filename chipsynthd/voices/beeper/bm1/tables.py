"""BM-1's tables, of which one entry runs after every tick, and the Z80 functions that they call.

The T-states were measured on utz's player.
"""

from collections.abc import Callable
from typing import cast

import numpy as np

from chipsynthd.emu.bits import signed_byte
from chipsynthd.emu.bm1 import SPEAKER_PORT, decode, in_set
from chipsynthd.emu.z80 import UNCHANGED_BY_ROTATES, execute, pair, set_pair
from chipsynthd.model.beeper import MEMORY_SIZE, Fault, Player
from chipsynthd.model.beeper_costs import (
    BM1_JUMP_T,
    BM1_STOP_T,
    BM1_UPDATE_T,
    BM1_UPDATE_WORDS_T,
    BM1_WAIT_T,
)
from chipsynthd.model.bm1 import (
    CHANNELS,
    SLOT_ADDRESSES,
    SLOTS,
    TABLE_DONE,
    TABLE_FUNCTION,
    TABLE_JUMP,
    TABLE_STOP,
    TABLE_UPDATE,
    TABLE_WAIT,
    UPDATE_SKIPS,
    Bm1Cpu,
)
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
    Instruction,
    Op,
)
from chipsynthd.native.intrinsics import address_of, bytes_at, bytes_of, widen
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import ADDRESS_MASK, byte_at, fail, word_at

_CALL_T, _DONE_T, _UPDATE_AFTER_CALL_T = 40, 21, 75
# The words that may follow in an update: the flag that leaves each out, its pair, its T-states.
_UPDATE_SKIPS = np.array(UPDATE_SKIPS)
_UPDATE_PAIRS = np.array([E, IXL, E + OTHER_SET, IYL])
_UPDATE_WORDS_T = np.array(BM1_UPDATE_WORDS_T)
_SLOT_ADDRESSES = np.array(SLOT_ADDRESSES)

_byte = cast(Callable[[int], int], np.uint8)  # as in a patch, so that `execute` is compiled once

MAX_JUMPS = 1024
MAX_INSTRUCTIONS = 16_384


@kernel
def _table_word(player: Player) -> int:
    player.table += 2
    return word_at(player, player.table - 2)


@kernel
def _update(player: Player, cpu: Bm1Cpu) -> int:
    flags, t_states = _table_word(player), 0
    for number in range(len(_UPDATE_SKIPS)):
        if not flags & _UPDATE_SKIPS[number]:
            set_pair(cpu, _UPDATE_PAIRS[number], _table_word(player))
            t_states += _UPDATE_WORDS_T[number]
    return t_states


@kernel
def _access(player: Player, cpu: Bm1Cpu, address: int, register: int, stores: bool) -> None:
    """Move a byte between a register and a slot, or memory from the song's start upwards."""
    memory, index = bytes_at(address_of(player.memory), MEMORY_SIZE), address & ADDRESS_MASK
    if index < player.origin:
        slot = 0
        while slot < len(_SLOT_ADDRESSES) and _SLOT_ADDRESSES[slot] != index:
            slot += 1
        if slot == len(_SLOT_ADDRESSES):
            fail(player, Fault.MEMORY.value, index)
            return
        memory = bytes_at(address_of(cpu.patches[slot // SLOTS].slots), SLOTS)
        index = slot % SLOTS
    if stores:
        memory[index] = bytes_of(cpu)[register]
    else:
        bytes_of(cpu)[register] = memory[index]


@kernel
def _execute_word(cpu: Bm1Cpu, op: int, target: int, source: int) -> None:
    value, operand = pair(cpu, target), pair(cpu, source)
    if op == Op.ADD16.value:
        registers, total = bytes_of(cpu), value + operand
        half = (value ^ operand ^ total) >> 8 & HALF
        registers[F] = registers[F] & UNCHANGED_BY_ROTATES | half | total >> 16
        operand = total
    elif op != Op.LD16.value:
        operand = value + 1 if op == Op.INC16.value else value - 1
    set_pair(cpu, target, operand)


@kernel
def _execute_data(player: Player, cpu: Bm1Cpu, instruction: Instruction, in_use: int) -> None:
    """Run any instruction that is not a jump, with its operands in memory."""
    target, source = in_set(instruction.target, in_use), in_set(instruction.source, in_use)
    address = pair(cpu, in_set(instruction.pointer, in_use))
    for offset in range(widen(instruction.loads)):
        _access(player, cpu, address + offset, OPERAND + offset, stores=False)
    if instruction.op >= Op.LD16.value:
        _execute_word(cpu, instruction.op, target, source)
    elif instruction.op != Op.NOP.value:
        execute(cpu, instruction.op, _byte(target), _byte(source), instruction.mask)
    for offset in range(widen(instruction.stores)):
        _access(player, cpu, address + offset, OPERAND + offset, stores=True)


@kernel
def _jumps(cpu: Bm1Cpu, instruction: Instruction, in_use: int) -> bool:
    registers = bytes_of(cpu)
    if instruction.op == Op.DJNZ.value:
        counter = in_set(instruction.target, in_use)
        registers[counter] = widen(registers[counter]) - 1 & 255
        return registers[counter] != 0
    return registers[F] & instruction.mask == instruction.wanted


@kernel
def _call(player: Player, cpu: Bm1Cpu, start: int) -> tuple[int, int]:
    """Run a function. Returns its T-states, and the address that it left for."""
    registers = bytes_of(cpu)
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
            _execute_data(player, cpu, instruction, in_use)
        elif _jumps(cpu, instruction, in_use):
            relative = instruction.op != Op.JP.value
            distance = signed_byte(widen(registers[IMMEDIATE]))
            t_states += BRANCH_T * relative
            after = after + distance if relative else pair(cpu, IMMEDIATE)
        address = after
    fail(player, Fault.NO_RETURN.value, start)
    return t_states, address


@kernel
def _run_function(player: Player, cpu: Bm1Cpu, entry: int) -> int:
    set_pair(cpu, F, entry)  # the original pops the entry into AF
    start = _table_word(player)
    t_states, left_for = _call(player, cpu, start)
    for channel in range(CHANNELS):
        if not decode(cpu, channel):
            fail(player, Fault.PATCH.value, start)
    if left_for == TABLE_UPDATE:
        return _CALL_T + t_states + _UPDATE_AFTER_CALL_T + _update(player, cpu)
    return _CALL_T + t_states + _DONE_T


@kernel
def run_table(player: Player, cpu: Bm1Cpu) -> int:
    """Run the entry that is due. Returns the T-states between this tick and the next."""
    for jumps in range(MAX_JUMPS):
        t_states = jumps * BM1_JUMP_T
        flags = byte_at(player, player.table)
        if flags & TABLE_STOP or player.fault:
            return t_states + BM1_STOP_T
        if flags & TABLE_WAIT:
            player.table += 1
            return t_states + BM1_WAIT_T
        entry = _table_word(player)
        if flags & TABLE_JUMP:
            player.table = _table_word(player)
        elif flags & TABLE_FUNCTION:
            return t_states + _run_function(player, cpu, entry)
        else:
            return t_states + BM1_UPDATE_T + _update(player, cpu)
    fail(player, Fault.TABLE_CYCLE.value, player.table)
    return BM1_STOP_T
