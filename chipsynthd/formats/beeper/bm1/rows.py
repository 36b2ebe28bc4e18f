"""The rows and table entries of a BM-1 song. `model/bm1.py` gives their layout and flags."""

from dataclasses import dataclass

from chipsynthd.formats.beeper.bm1 import patches
from chipsynthd.formats.beeper.bm1.function_check import Function, read_function
from chipsynthd.formats.beeper.image import Image, Reader, count_of
from chipsynthd.model import bm1

# Each part of a patch, with the flag that leaves it out.
_PATCH_PARTS = (
    (bm1.KEEP_EARLY_SLOTS, patches.EARLY_SLOTS),
    (bm1.KEEP_LATE_SLOTS, patches.LATE_SLOTS),
)


@dataclass(frozen=True)
class Drum:
    kind: str
    parameter: int


@dataclass(frozen=True)
class Update:
    """What a row gives one channel."""

    address: int
    slots: tuple[tuple[int, int], ...]  # slot index and opcode
    patch_address: int | None  # None unless bytes are read from there
    divider: int
    parameter: int | None


@dataclass(frozen=True)
class Row:
    address: int
    ticks: int
    drum: Drum | None
    channels: tuple[Update | None, ...]
    table: int | None


@dataclass(frozen=True, eq=False)  # one for each place in a table
class Entry:
    """What a table does after one tick, with any jumps before it taken."""

    following: int  # the table's position afterwards
    stopped: bool = False  # or only running its function can tell where it goes on
    function: Function | None = None
    dividers: tuple[int | None, ...] = (None, None)
    parameters: tuple[int | None, ...] = (None, None)
    jumps: int = 0


def read_row(reader: Reader) -> Row:
    address = reader.address
    flags, parameter = reader.take(2)
    drum = None
    if flags & bm1.ROW_KICK:
        drum = Drum("kick", parameter)
    elif flags & bm1.ROW_NOISE:
        drum = Drum("snare" if parameter & bm1.SNARE_PARAMETER else "hihat", parameter)
    channels = tuple(
        None if flags & bm1.ROW_SKIPS_CHANNELS else _read_update(reader)
        for _ in range(bm1.CHANNELS)
    )
    table_flags, tempo = reader.take(2)
    table = None if table_flags & bm1.KEEP_TABLE else reader.pointer("table")
    return Row(address, count_of(tempo), drum, channels, table)


def _read_update(reader: Reader) -> Update | None:
    address = reader.address
    flags, middle = reader.take(2)
    if flags & bm1.SKIP_CHANNEL:
        return None
    slots: list[tuple[int, int]] = []
    patch_address = None
    if not flags & bm1.KEEP_PATCH:
        slots.append((bm1.MIDDLE_SLOT, middle))
        pointer = reader.word()
        parts = [part for keep, part in _PATCH_PARTS if not flags & keep]
        loaded = [slot for part in parts for slot in range(part.start, part.stop)]
        if loaded:
            patch_address = reader.checked(pointer, "patch")
            slots += zip(loaded, _read_patch(reader.image, pointer, len(loaded)), strict=True)
    word = reader.word()
    parameter = reader.word() if word & bm1.HAS_PARAMETER else None
    return Update(address, tuple(slots), patch_address, word & ~bm1.HAS_PARAMETER, parameter)


def _read_patch(image: Image, address: int, size: int) -> bytes:
    code = image.peek(address, size)
    if len(code) < size:
        message = f"the song ends {len(code)} bytes into a patch of {size}; the rest plays as nop"
        image.warn(address, message)
    return code.ljust(size, b"\0")


def read_entry(image: Image, address: int) -> Entry:
    reader = Reader(image, address, "a table", "end it with db $40 or a jump")
    jumped_from: set[int] = set()
    while True:
        address = reader.address
        flags = reader.byte()
        if flags & bm1.TABLE_STOP:
            return Entry(address, stopped=True, jumps=len(jumped_from))
        if flags & bm1.TABLE_WAIT:
            return Entry(reader.address, jumps=len(jumped_from))
        argument = reader.byte()
        if not flags & bm1.TABLE_JUMP:
            break
        if address in jumped_from:
            message = "this table jumps round in a cycle, so the player would hang"
            raise image.error(address, message, "put an update or a wait (db 1) in the loop")
        jumped_from.add(address)
        reader.address = reader.pointer("table jump")
    function = None
    if flags & bm1.TABLE_FUNCTION:
        function = read_function(image, reader.pointer("function"), argument)
        if bm1.TABLE_DONE in function.exits:
            return Entry(
                reader.address,
                stopped=len(function.exits) > 1,
                function=function,
                jumps=len(jumped_from),
            )
    skips = reader.word()
    words = tuple(None if skips & bit else reader.word() for bit in bm1.UPDATE_SKIPS)
    return Entry(
        reader.address,
        function=function,
        dividers=words[0::2],
        parameters=words[1::2],
        jumps=len(jumped_from),
    )
