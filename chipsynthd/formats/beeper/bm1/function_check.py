"""Checking the Z80 code that a BM-1 table calls, without running it.

The original runs any code. Here it is limited to what has a meaning outside a Spectrum, which
`model/z80.py` lists. Both sides of every branch are followed. What depends on values, such as the
target of `ld (hl),a`, is left to the player.
"""

from dataclasses import dataclass
from typing import NamedTuple

from chipsynthd.formats.beeper.bm1 import patches
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.beeper.pasmo.z80 import Instruction
from chipsynthd.model import bm1
from chipsynthd.model import z80 as subset

_SLOT_AT = {address: divmod(i, bm1.SLOTS) for i, address in enumerate(bm1.SLOT_ADDRESSES)}
_JUMPS = frozenset({"jp", "jr", "djnz"})
_LEAVE_A_ALONE = frozenset({"nop", "exx", "cp", "bit", "scf", "ccf", "di", "ei", *_JUMPS})
_END_IT = "end it with jp noTableExec or jp tblStdUpdate"


@dataclass(frozen=True)
class SlotStore:
    address: int  # of the instruction
    channel: int
    slot: int
    opcode: int | None  # None where only running the code can tell


@dataclass(frozen=True)
class Function:
    address: int
    stores: tuple[SlotStore, ...]
    exits: frozenset[int]
    instructions: int
    computes: bool  # it does more than store constants in slots


class _Path(NamedTuple):
    address: int
    previous: int  # the instruction that led here
    exchanged: bool
    known_a: int | None


def read_function(image: Image, start: int, argument: int) -> Function:
    """Follow the code at `start`, which is entered with `argument` in A, to its exits."""
    stores: list[SlotStore] = []
    exits: dict[tuple[int, bool], int] = {}  # with the state of exx, to the jump that leaves
    seen: set[tuple[int, bool]] = set()
    branched = computes = False
    paths = [_Path(start, start, exchanged=False, known_a=argument)]
    while paths:
        address, previous, exchanged, known_a = paths.pop()
        if address in (bm1.TABLE_UPDATE, bm1.TABLE_DONE):
            exits[address, exchanged] = previous
        elif (address, exchanged) not in seen:
            seen.add((address, exchanged))
            instruction = _read_instruction(image, address, previous)
            stored = _slot_stores(instruction, address, None if branched else known_a)
            stores += stored
            following = _following(instruction, address)
            branched |= len(following) > 1
            exchanged ^= instruction.mnemonic == "exx"
            known_a = _a_after(instruction, known_a)
            sets_a = instruction.operands[:1] == ("a",) and known_a is not None
            computes |= branched or not (stored or sets_a or instruction.mnemonic in _JUMPS)
            paths += [_Path(target, address, exchanged, known_a) for target in following]
    if not exits:
        raise image.error(start, "the function never ends, so the player would hang", _END_IT)
    if all(exchanged for _, exchanged in exits):
        message = "the function leaves the player on channel 2's registers"
        raise image.error(min(exits.values()), message, "give it an even number of exx")
    targets = frozenset(address for address, _ in exits)
    return Function(start, tuple(stores), targets, len(seen), computes)


def _read_instruction(image: Image, address: int, previous: int) -> Instruction:
    if address not in image.assembly:
        message = f"the function goes on at ${address:04X}, outside the song: not supported"
        raise image.error(previous, message, _END_IT)
    code = image.peek(address, z80.MAX_INSTRUCTION_BYTES)
    instruction = patches.decode(code, address)
    page = subset.PAGE_AFTER[code[0]]
    if instruction is None or not subset.INSTRUCTIONS[page, code[1 if page else 0]]["op"]:
        raise image.error(
            address,
            f"'{instruction or f'db ${code[0]:02x}'}' is not supported in a function",
            "do without the stack, ports, interrupts, block moves, (ix+d), and adc or sbc on hl",
        )
    patches.warn_of_interrupts(image, address, [instruction.mnemonic])
    for target in _addressed(instruction):
        if target not in image.assembly and target not in _SLOT_AT:
            raise image.error(
                address,
                f"'{instruction}' is not supported: ${target:04X} is neither the song nor a slot",
                "keep variables in the song, and name slots patch1_1 to patch2_11",
            )
    return instruction


def _addressed(instruction: Instruction) -> range:
    """The memory that an instruction names outright."""
    if z80.ADDRESS not in instruction.operands:
        return range(0)
    return range(instruction.value, instruction.value + (1 if "a" in instruction.operands else 2))


def _slot_stores(instruction: Instruction, address: int, known_a: int | None) -> list[SlotStore]:
    if instruction.operands[:1] != (z80.ADDRESS,):
        return []
    opcode = known_a if "a" in instruction.operands else None
    targets = [target for target in _addressed(instruction) if target in _SLOT_AT]
    return [SlotStore(address, *_SLOT_AT[target], opcode) for target in targets]


def _following(instruction: Instruction, address: int) -> list[int]:
    if instruction.mnemonic not in _JUMPS:
        return [address + instruction.size]
    if instruction.mnemonic != "djnz" and instruction.operands == (z80.VALUE,):
        return [instruction.value]
    return [instruction.value, address + instruction.size]


def _a_after(instruction: Instruction, known_a: int | None) -> int | None:
    if (instruction.mnemonic, instruction.operands) == ("ld", ("a", z80.VALUE)):
        return instruction.value
    if str(instruction) in ("xor a", "sub a"):
        return 0
    changed = patches.changed_register(instruction)
    return known_a if instruction.mnemonic in _LEAVE_A_ALONE or changed not in (None, "a") else None
