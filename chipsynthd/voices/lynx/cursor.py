"""Reading bytecode, and the stack that loops and calls share.

The original checks nothing. Here a script that goes wrong sets its cursor's `fault`, after which
its owner stops it.
"""

from chipsynthd.model.handymusic import FOR_EVER, STACK_DEPTH
from chipsynthd.model.lynx import Cursor, Fault
from chipsynthd.native.intrinsics import bytes_at, zero_record
from chipsynthd.native.jit import kernel


@kernel
def open_block(cursor: Cursor, address: int, size: int, base: int) -> None:
    zero_record(cursor)
    cursor.address = address
    cursor.size = size
    cursor.base = base
    cursor.pointer = base


@kernel
def peek(cursor: Cursor, pointer: int) -> int:
    index = (pointer & 0xFFFF) - cursor.base
    if 0 <= index < cursor.size:
        return int(bytes_at(cursor.address, cursor.size)[index]) & 0xFF
    cursor.fault = Fault.OUTSIDE.value
    return 0


@kernel
def read_byte(cursor: Cursor) -> int:
    cursor.pointer += 1
    return peek(cursor, cursor.pointer - 1)


@kernel
def read_word(cursor: Cursor) -> int:
    low = read_byte(cursor)
    return low | read_byte(cursor) << 8


@kernel
def read_step(cursor: Cursor) -> int:
    """A 16.8 number, stored with its fraction last."""
    whole = read_word(cursor)
    return whole << 8 | read_byte(cursor)


@kernel
def push(cursor: Cursor, count: int) -> None:
    if cursor.depth == STACK_DEPTH:
        cursor.fault = Fault.TOO_DEEP.value
        return
    cursor.counts[cursor.depth] = count
    cursor.targets[cursor.depth] = cursor.pointer
    cursor.depth += 1


@kernel
def pop(cursor: Cursor) -> None:
    if cursor.depth == 0:
        cursor.fault = Fault.EMPTY_STACK.value
    else:
        cursor.depth -= 1


@kernel
def end_loop(cursor: Cursor) -> None:
    if cursor.depth == 0:
        cursor.fault = Fault.EMPTY_STACK.value
        return
    top = cursor.depth - 1
    if cursor.counts[top] < FOR_EVER:
        cursor.counts[top] = (cursor.counts[top] - 1) & 0xFF  # so a count of 0 becomes endless
    if cursor.counts[top] == 0:
        cursor.depth = top
    else:
        cursor.pointer = cursor.targets[top]
