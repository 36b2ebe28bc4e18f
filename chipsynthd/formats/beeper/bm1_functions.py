"""Checking the Z80 code that a BM-1 table calls, without running it.

The original runs any code. Supported here is what has a meaning outside a Spectrum: the
instructions of a patch, constants, 16-bit counting, and loads and stores of A in the song or in the
slots.
"""

from dataclasses import dataclass

from chipsynthd.formats.beeper import patches
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.pasmo import z80
from chipsynthd.formats.pasmo.z80 import Instruction

# Where these are in the original player.
SLOT_ADDRESSES = (
    (*range(0x80B9, 0x80BF), 0x80C1, *range(0x80C4, 0x80C8)),
    (*range(0x80CE, 0x80D4), 0x80D9, *range(0x80DC, 0x80E0)),
)
UPDATE_EXIT = 0x80EE
DONE_EXIT = 0x8101

MAX_INSTRUCTIONS = 1000

_SLOT_AT = {
    address: (channel, slot)
    for channel, addresses in enumerate(SLOT_ADDRESSES)
    for slot, address in enumerate(addresses)
}
_LOAD_A = ("ld", ("a", z80.ADDRESS))
_STORE_A = ("ld", (z80.ADDRESS, "a"))
_SET_A = ("ld", ("a", z80.VALUE))
_JUMP = ("jp", (z80.VALUE,))
_PAIRS = frozenset({*z80.PAIRS, *z80.INDEX_PREFIXES})
_LEAVE_A_ALONE = frozenset({"nop", "exx", "cp", "bit", "scf", "ccf", "di", "ei", "jp"})
_SUPPORTED = (
    "a function can use a patch's instructions, ld r,n, ld rr,nn, inc rr, dec rr, "
    "arithmetic with a number, ld a,(nn), ld (nn),a and jp nn"
)


@dataclass(frozen=True)
class SlotStore:
    address: int  # of the instruction
    channel: int
    slot: int
    opcode: int | None  # None where only running the code can tell


@dataclass(frozen=True)
class Function:
    stores: tuple[SlotStore, ...]
    reads_update: bool  # it leaves through tblStdUpdate
    instructions: int


def read_function(image: Image, address: int, argument: int) -> Function:
    """Follow the code at `address`, which is entered with `argument` in A, to its exit."""
    start, previous = address, address
    stores: list[SlotStore] = []
    known_a: int | None = argument
    exchanges = 0
    for count in range(MAX_INSTRUCTIONS):
        if address in (UPDATE_EXIT, DONE_EXIT):
            if exchanges % 2:
                message = "the function leaves the player on channel 2's registers"
                raise image.error(previous, message, "give it an even number of exx")
            return Function(tuple(stores), address == UPDATE_EXIT, count)
        instruction = _read_instruction(image, address, previous)
        form = instruction.mnemonic, instruction.operands
        if form == _STORE_A and instruction.value in _SLOT_AT:
            stores.append(SlotStore(address, *_SLOT_AT[instruction.value], known_a))
        known_a = _a_after(instruction, known_a)
        exchanges += instruction.mnemonic == "exx"
        previous = address
        address = instruction.value if form == _JUMP else address + instruction.size
    raise image.error(
        start,
        f"the function does not end within the limit of {MAX_INSTRUCTIONS:,} instructions",
        "end it with jp noTableExec or jp tblStdUpdate",
    )


def _read_instruction(image: Image, address: int, previous: int) -> Instruction:
    if address not in image.assembly:
        raise image.error(
            previous,
            f"the function goes on at ${address:04X}, outside the song, which is not supported",
            "end it with jp noTableExec or jp tblStdUpdate",
        )
    code = image.peek(address, z80.MAX_INSTRUCTION_BYTES)
    instruction = patches.decode(code)
    if instruction is None or not _is_supported(instruction):
        spelt = instruction or f"db ${code[0]:02x}"
        raise image.error(address, f"'{spelt}' is not supported in a function", _SUPPORTED)
    if harm := patches.harm_to_player(instruction):
        raise image.error(address, f"{harm}, and that is not supported in a function")
    target = instruction.value
    if z80.ADDRESS in instruction.operands and not (target in image.assembly or target in _SLOT_AT):
        raise image.error(
            address,
            f"'{instruction}' is not supported: ${target:04X} is neither in the song nor a slot",
            "keep variables in the song, and name slots patch1_1 to patch2_11",
        )
    return instruction


def _is_supported(instruction: Instruction) -> bool:
    mnemonic, operands = form = instruction.mnemonic, instruction.operands
    if patches.keeps_time(instruction) or form in (_LOAD_A, _STORE_A, _JUMP):
        return True
    if mnemonic in ("inc", "dec"):
        return operands[0] in _PAIRS
    takes_number = operands[-1:] == (z80.VALUE,) and not operands[0].startswith("(")
    return takes_number and mnemonic in ("ld", *z80.ARITHMETIC)


def _a_after(instruction: Instruction, known_a: int | None) -> int | None:
    if (instruction.mnemonic, instruction.operands) == _SET_A:
        return instruction.value
    if str(instruction) in ("xor a", "sub a"):
        return 0
    changed = patches.changed_register(instruction)
    return known_a if instruction.mnemonic in _LEAVE_A_ALONE or changed not in (None, "a") else None
