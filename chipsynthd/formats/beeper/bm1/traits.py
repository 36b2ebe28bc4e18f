"""What a patch's code means for a song, in which two patches share one processor."""

from functools import lru_cache
from typing import NamedTuple

from chipsynthd.formats.beeper.bm1 import patches
from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.beeper.pasmo.z80 import Instruction
from chipsynthd.model.bm1 import SLOTS

VOLUME_SHIFT, FULL_VOLUME = 4, 7  # in the parameter's low byte
SQUARE = patches.STOCK_SLOTS["reset_all"]

_PREFIXES = tuple(z80.INDEX_PREFIXES.values())  # each channel's
_HALVES = frozenset({"ixh", "ixl", "iyh", "iyl"})
_GROUPS = (patches.EARLY_SLOTS, patches.MIDDLE_SLOT, patches.LATE_SLOTS)
# While these registers are 0, as they are in a rest, these instructions leave them so.
_ZEROS = frozenset({"a", "d", "e", "h", "l"})
_KEEP_ZERO = frozenset({"ld", "rlca", "rrca", "rla", "rra", "rlc", "rrc", *z80.ARITHMETIC})
_TWINS = tuple(patches.STOCK_SLOTS[f"supersquare_ch{number}"] for number in (1, 2))


class Traits(NamedTuple):
    forms: tuple[bytes, ...]  # the slots for each channel, which read that channel's parameter
    has_volume: bool
    reads_parameter: bool
    writes_parameter: bool
    rests_at_zero: bool  # a divider of 0 silences it
    counts: bool  # it reads B, which holds something else on each channel
    needs_its_channel: bool
    shares_registers: bool
    breaks_songs: bool  # it changes a counter or the other channel


@lru_cache(maxsize=1024)
def traits_of(slots: bytes) -> Traits:
    groups = [_instructions(slots, group) for group in _GROUPS]
    code = [instruction for group in groups for instruction in group.values()]
    operands = {operand for instruction in code for operand in instruction.operands}
    written = {patches.changed_register(instruction) for instruction in code}
    exchanges = any(instruction.mnemonic == "exx" for instruction in code)
    writes_parameter = bool(written & _HALVES)
    forms = tuple(_form(slots, groups, prefix) for prefix in _PREFIXES)
    return Traits(
        forms=_TWINS if slots in _TWINS else forms,
        has_volume=_has_volume(groups),
        reads_parameter=bool(operands & _HALVES),
        writes_parameter=writes_parameter,
        rests_at_zero=operands <= _ZEROS and {each.mnemonic for each in code} <= _KEEP_ZERO,
        counts="b" in operands,
        needs_its_channel=(exchanges or "b" in operands) and slots not in _TWINS,
        shares_registers="af" in operands
        or (exchanges and bool(operands & _ZEROS - {"a"}) and slots not in _TWINS)
        or (writes_parameter and len({half[:2] for half in operands & _HALVES}) > 1),
        breaks_songs="b" in written or _changes_other_channel(code),
    )


def _instructions(slots: bytes, group: slice) -> dict[int, Instruction]:
    """By slot, and without `nop`."""
    found, slot = {}, group.start
    while slot < group.stop and not (slot == SLOTS - 1 and slots[slot] in _PREFIXES):
        instruction = patches.decode(slots[slot:].ljust(z80.MAX_INSTRUCTION_BYTES, b"\0"))
        if instruction and instruction.mnemonic != "nop":
            found[slot] = instruction
        slot += instruction.size if instruction else 1
    return found


def _form(slots: bytes, groups: list[dict[int, Instruction]], prefix: int) -> bytes:
    form = bytearray(slots)
    for slot, instruction in (item for group in groups for item in group.items()):
        if instruction.mnemonic == "ei":  # it does nothing here, and crashes a real player
            form[slot : slot + instruction.size] = bytes(instruction.size)
        elif slots[slot] in _PREFIXES:
            form[slot] = prefix
    return bytes(form)


def _has_volume(groups: list[dict[int, Instruction]]) -> bool:
    """Whether it ends as `duty_vol` and `noise_vol` do, and so plays three bits of IXL."""
    early, middle, late = (
        [str(instruction).replace("iy", "ix") for instruction in group.values()] for group in groups
    )
    return (
        early[-2:] == ["sbc a,a", "and ixl"]
        and not any("ixl" in line for line in early[:-1])
        and middle == ["rrca"]
        and [line for line in late if line != "rlc h"] == ["rrca"]
    )


def _changes_other_channel(code: list[Instruction]) -> bool:
    is_exchanged = False
    for instruction in code:
        is_exchanged ^= instruction.mnemonic == "exx"
        changes = patches.changed_register(instruction) in _ZEROS - {"a"}
        if is_exchanged and (changes or "de" in instruction.operands):
            return True
    return False
