"""BM-1 patches: Z80 code in the eleven one-byte slots of a channel's sound loop.

The speaker is written after slots 6, 7 and 11, and the loop keeps its pitch only if every slot
takes 4 T-states. That rule is from BM-1's manual. The stock patches are this project's own code for
the sounds that songs expect under those names.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.beeper.pasmo.assembler import Environment, assemble
from chipsynthd.formats.beeper.pasmo.source import numbered_lines
from chipsynthd.formats.beeper.pasmo.z80 import Instruction
from chipsynthd.model import bm1

EARLY_SLOTS = slice(0, bm1.MIDDLE_SLOT)
MIDDLE_SLOT = slice(bm1.MIDDLE_SLOT, bm1.LATE_SLOT)  # set by the row; no part of a patch's bytes
LATE_SLOTS = slice(bm1.LATE_SLOT, bm1.SLOTS)

_BYTE_REGISTERS = frozenset({"a", "b", "c", "d", "e", "h", "l", "ixh", "ixl", "iyh", "iyl"})
_NO_OPERANDS = frozenset(
    {"nop", "rlca", "rrca", "rla", "rra", "daa", "cpl", "scf", "ccf", "exx", "di", "ei", "neg"}
)
_ON_REGISTERS = frozenset({"ld", "inc", "dec", *z80.ARITHMETIC, *z80.SHIFTS, *z80.BIT_OPERATIONS})
_INDEX_PREFIXES = frozenset(z80.INDEX_PREFIXES.values())
_PREFIXES = _INDEX_PREFIXES | {z80.BIT_PREFIX, z80.EXTENDED_PREFIX}

# Name: slots 1-6, the slot 7 that the sound is meant for, and slots 8-11. Short groups are filled
# with nop. {P} and {Q} are the high and low byte of the channel's generic parameter.
_STOCK = {
    "reset_all": ("", "", ""),
    "saw_wave": ("", "rrca", "ds 3; rrca"),
    "harmonics": ("rrca; rrca; rrca", "rlca", "ds 3; rlca"),
    "duty_vol_ch{n}": ("cp {P}; sbc a,a; and {Q}", "rrca", "ds 3; rrca"),
    "noise_vol_ch{n}": ("cp {P}; sbc a,a; and {Q}", "rrca", "rrca; rlc h"),
    # The original is a byte short and borrows slot 11 from whatever follows it.
    "sid_sound_ch{n}": ("sbc a,a; add a,{P}; ld {P},a; cp h", "sbc a,a", ""),
    "pfm": ("sbc a,a; or ixh; add a,a; ld ixh,a", "", ""),
    "fake_chord_ch{n}": ("xor {Q}; ld h,a; cp {P}; sbc a,a", "", ""),
    "organ_ch{n}": ("add a,{P}; or h; rrca; rrca; rrca", "rlca", "ds 3; rlca"),
    "supersquare_ch1": ("exx; add a,b", "", "sub b; exx"),  # the row's ticks are channel 2's B
    "supersquare_ch2": ("add a,b", "", "sub b"),
    "phaserlike": ("daa; rlca; cpl; xor h; rrca; rrca", "", ""),
    "oboe": ("daa; rlca; rlca; cpl; xor h", "rrca", "ds 3; rrca"),
    "hardnheavy": ("daa; cpl; xor h; rrca", "", ""),
    "phat1": ("daa; rrca; rrca; cpl; or h", "", ""),
    "phat2": ("daa; rrca; rrca; cpl; and h", "", ""),
    "phat3": ("daa; rrca; rrca; cpl; xor h", "", ""),
    "phat4": ("cpl; daa; sbc a,a; and h", "", ""),
    "slightly_phat": ("rlca; rlca; sbc a,a; and h; rlca", "", ""),
    # Four bytes each, for slots 8-11 alone.
    "noise": (None, "", "rlc h"),
    "noise2": (None, "", "rlc h; and h"),
    "noise3": (None, "", "rlc h; sbc a,a; or h"),
    "noise4": (None, "", "rlc h; or h; xor l"),
}


def assemble_patch(lines: Iterable[str]) -> bytes:
    """Assemble mnemonics, one a line. An error has no file; its line counts `lines` from 1."""
    return assemble(numbered_lines(lines), Environment()).data


def _assemble_stock() -> tuple[dict[str, bytes], dict[str, bytes]]:
    all_slots, macro_bytes = {}, {}
    for pattern, groups in _STOCK.items():
        for channel, index in enumerate(z80.INDEX_PREFIXES if "{n}" in pattern else ["ix"], 1):
            slots = b""
            for text, group in zip(groups, (EARLY_SLOTS, MIDDLE_SLOT, LATE_SLOTS), strict=True):
                code = assemble_patch((text or "").format(P=index + "h", Q=index + "l").split(";"))
                slots += code.ljust(group.stop - group.start, b"\0")
            name = pattern.format(n=channel)
            early = b"" if groups[0] is None else slots[EARLY_SLOTS]
            all_slots[name], macro_bytes[name] = slots, early + slots[LATE_SLOTS]
    return all_slots, macro_bytes


# STOCK_SLOTS has all eleven slots, with the intended slot 7. STOCK_PATCHES has the bytes that the
# macro of the same name puts in a song: slots 1-6 and 8-11, or 8-11 alone.
STOCK_SLOTS, STOCK_PATCHES = _assemble_stock()


def disassemble_patch(code: bytes) -> list[str]:
    """Mnemonics that assemble to `code` again. A byte without one is spelt with `db`."""
    lines = []
    while code:
        instruction = z80.decode(code)
        if instruction and instruction.mnemonic not in ("jr", "djnz"):
            lines.append(str(instruction))
            code = code[instruction.size :]
        else:
            lines.append(f"db ${code[0]:02x}")
            code = code[1:]
    return lines


@lru_cache(maxsize=4096)
def decode(code: bytes, address: int = 0) -> Instruction | None:
    """As `z80.decode`, but an index prefix that changes nothing is part of its instruction."""
    instruction = z80.decode(code, address)
    if instruction or len(code) < 2 or code[0] not in _INDEX_PREFIXES or code[1] in _PREFIXES:
        return instruction
    plain = z80.decode(code[1:], address + 1)
    return plain and Instruction(plain.mnemonic, plain.operands, plain.size + 1, plain.value)


def keeps_time(instruction: Instruction) -> bool:
    """Whether it takes 4 T-states a byte and carries on with the next instruction."""
    mnemonic, operands = instruction.mnemonic, instruction.operands
    if mnemonic == "ex":
        return "(sp)" not in operands
    registers = operands[1:] if mnemonic in z80.BIT_OPERATIONS else operands
    return mnemonic in _NO_OPERANDS or (
        mnemonic in _ON_REGISTERS and _BYTE_REGISTERS.issuperset(registers)
    )


def changed_register(instruction: Instruction) -> str | None:
    """The register or pair that an instruction changes, where it is spelt as an operand."""
    mnemonic, operands = instruction.mnemonic, instruction.operands
    if mnemonic == "ld":
        return operands[0] if operands[0] != operands[1] else None
    return operands[-1] if mnemonic in ("inc", "dec", "res", "set", *z80.SHIFTS) else None


def warn_of_interrupts(image: Image, address: int, mnemonics: Iterable[str]) -> None:
    """The player keeps SP in the song, which is where an interrupt would push."""
    if "ei" in mnemonics:
        message = "'ei' does nothing here, but on a Spectrum it lets interrupts overwrite the song"
        image.warn(address, message, "use nop")


def check_slots(slots: Sequence[int]) -> str | None:
    """Why these eleven bytes cannot be a channel's slots, or None if they can."""
    if len(slots) != bm1.SLOTS:
        return f"a channel has {bm1.SLOTS} one-byte slots, but this code has {len(slots)} bytes"
    code = bytes(slots)
    padded = code + bytes(z80.MAX_INSTRUCTION_BYTES)
    exchanges = 0
    for group in (EARLY_SLOTS, MIDDLE_SLOT, LATE_SLOTS):
        slot = group.start
        while slot < group.stop:
            if slot == bm1.SLOTS - 1 and code[slot] in _INDEX_PREFIXES:
                break  # it falls on the player's OUT, which ignores it
            instruction = decode(padded[slot : slot + z80.MAX_INSTRUCTION_BYTES])
            reason = _refusal(code[slot : group.stop], instruction)
            if reason or not instruction:
                return f"slot {slot + 1}: {reason}"
            exchanges += instruction.mnemonic == "exx"
            slot += instruction.size
    if exchanges % 2:
        return "an odd number of 'exx' leaves the player on the other channel's registers"
    return None


def _refusal(rest_of_group: bytes, instruction: Instruction | None) -> str | None:
    if len(rest_of_group) == 1 and rest_of_group[0] in _PREFIXES:
        return (
            "a two-byte instruction cannot start here, "
            "because the speaker is written after slots 6, 7 and 11"
        )
    if instruction is None:
        return (
            f"the bytes ${rest_of_group[:2].hex(' ').replace(' ', ' $')} are no legal instruction"
        )
    if instruction.mnemonic in ("halt", "im") or (
        instruction.mnemonic == "jp" and z80.VALUE not in instruction.operands
    ):
        return f"'{instruction}' would break the player"
    if not keeps_time(instruction):
        return (
            f"'{instruction}' does not take 4 T-states a byte "
            "(a patch can use 8-bit registers, but no numbers, memory or jumps)"
        )
    if changed_register(instruction) == "c":
        return f"'{instruction}' changes C, which holds the speaker's port"
    return None
