"""The rows and table entries of a BM-1 song.

The layout is from the engine's manual, and the order in which flags are tested was measured on the
original player. A set flag usually means that something is left out.
"""

from dataclasses import dataclass

from chipsynthd.formats.beeper.bm1 import patches
from chipsynthd.formats.beeper.bm1.function_check import Function, read_function
from chipsynthd.formats.beeper.image import Image, Reader, count_of
from chipsynthd.model import bm1

END_BIT = 0x40
_KICK_BIT = 0x04
_NOISE_BIT = 0x80
_SNARE_BIT = 0x80  # in the drum's parameter
_NO_CHANNELS_BIT = 0x01
_NO_TABLE_BIT = 0x40

_SKIP_CHANNEL_BIT = 0x01
_NO_PATCH_BIT = 0x40
_PATCH_PARTS = ((0x04, patches.EARLY_SLOTS), (0x80, patches.LATE_SLOTS))  # with their skip bits
_PARAMETER_BIT = 0x8000  # in the divider word

_STOP_BIT = 0x40
_WAIT_BIT = 0x01
_JUMP_BIT = 0x80
_FUNCTION_BIT = 0x04
_UPDATE_SKIP_BITS = (0x40, 0x01, 0x80, 0x04)  # divider 1, parameter 1, divider 2, parameter 2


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
    if flags & _KICK_BIT:
        drum = Drum("kick", parameter)
    elif flags & _NOISE_BIT:
        drum = Drum("snare" if parameter & _SNARE_BIT else "hihat", parameter)
    channels = tuple(
        None if flags & _NO_CHANNELS_BIT else _read_update(reader) for _ in range(bm1.CHANNELS)
    )
    table_flags, tempo = reader.take(2)
    table = None if table_flags & _NO_TABLE_BIT else reader.pointer("table")
    return Row(address, count_of(tempo), drum, channels, table)


def _read_update(reader: Reader) -> Update | None:
    address = reader.address
    flags, middle = reader.take(2)
    if flags & _SKIP_CHANNEL_BIT:
        return None
    slots: list[tuple[int, int]] = []
    patch_address = None
    if not flags & _NO_PATCH_BIT:
        slots.append((patches.MIDDLE_SLOT.start, middle))
        pointer = reader.word()
        loaded = [i for bit, p in _PATCH_PARTS if not flags & bit for i in range(p.start, p.stop)]
        if loaded:
            patch_address = reader.checked(pointer, "patch")
            slots += zip(loaded, _read_patch(reader.image, pointer, len(loaded)), strict=True)
    word = reader.word()
    parameter = reader.word() if word & _PARAMETER_BIT else None
    return Update(address, tuple(slots), patch_address, word & ~_PARAMETER_BIT, parameter)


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
        if flags & _STOP_BIT:
            return Entry(address, stopped=True, jumps=len(jumped_from))
        if flags & _WAIT_BIT:
            return Entry(reader.address, jumps=len(jumped_from))
        argument = reader.byte()
        if not flags & _JUMP_BIT:
            break
        if address in jumped_from:
            message = "this table jumps round in a cycle, so the player would hang"
            raise image.error(address, message, "put an update or a wait (db 1) in the loop")
        jumped_from.add(address)
        reader.address = reader.pointer("table jump")
    function = None
    if flags & _FUNCTION_BIT:
        function = read_function(image, reader.pointer("function"), argument)
        if bm1.TABLE_DONE in function.exits:
            return Entry(reader.address, len(function.exits) > 1, function, jumps=len(jumped_from))
    skips = reader.word()
    words = tuple(None if skips & bit else reader.word() for bit in _UPDATE_SKIP_BITS)
    return Entry(reader.address, False, function, words[0::2], words[1::2], len(jumped_from))
