"""Following a BM-1 song tick by tick, to find its faults before it plays.

Slots and the table's position outlive a row, so whether a patch is legal, and how far a table is
read, depend on the order of play. Bytes that a function stores in the song are taken at their first
value; the player checks again while it runs.
"""

from typing import NamedTuple

from chipsynthd.formats.beeper.bm1 import patches
from chipsynthd.formats.beeper.bm1.rows import Entry, Row, read_entry, read_row
from chipsynthd.formats.beeper.image import Image, played_rows
from chipsynthd.model import bm1
from chipsynthd.model.errors import ChipsynthError

MAX_TABLE_STEPS = 3_000_000
_STEPS_PER_READ = 10  # what decoding a jump or an instruction costs beside a known entry

Slots = tuple[int | None, ...]  # None where a function has stored a computed value


class PlayedRow(NamedTuple):
    row: Row
    slots: tuple[Slots, ...]  # each channel's, at the first tick
    entries: tuple[Entry, ...]  # one a tick, until the table stops


def read_song(image: Image) -> list[PlayedRow]:
    return _Walk(image).run()


def names_a_patch_or_table(rows: list[PlayedRow]) -> bool:
    return any(
        played.row.table or any(update and update.patch_address for update in played.row.channels)
        for played in rows
    )


class _Walk:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._slots: list[list[int | None]] = [[0] * bm1.SLOTS for _ in range(bm1.CHANNELS)]
        # For each channel changed since its last check, the address to blame and that of its patch.
        self._changed: dict[int, tuple[int, int | None]] = {}
        self._legal: set[Slots] = set()
        self._entries: dict[int, Entry] = {}
        self._table: int | None = None  # None once it has stopped or cannot be followed
        self._tableless_row: Row | None = None
        self._steps = 0

    def run(self) -> list[PlayedRow]:
        # The second time round the loop starts from slots that the first time has left.
        rows = played_rows(self._image, bm1.ROW_END, read_row, loops=2)
        return [self._play(row, after_pointer) for row, after_pointer in rows]

    def _play(self, row: Row, after_pointer: int | None) -> PlayedRow:
        if row.table is not None:
            self._table, self._tableless_row = row.table, None
        elif after_pointer is not None:  # fetching a pattern pointer moves the table's position
            self._table, self._tableless_row = after_pointer, row
            self._image.warn(row.address, _NO_TABLE, _NAME_A_TABLE)
        for channel, update in enumerate(row.channels):
            if update and update.slots:
                for slot, opcode in update.slots:
                    self._slots[channel][slot] = opcode
                self._changed[channel] = update.address, update.patch_address
        slots = tuple(map(tuple, self._slots))
        entries = []
        for _ in range(row.ticks):
            self._check_slots()
            if self._table is None:
                break
            entries.append(self._run_entry(self._table))
        return PlayedRow(row, slots, tuple(entries))

    def _run_entry(self, address: int) -> Entry:
        entry = self._entries.get(address) or self._read_entry(address)
        stores = entry.function.stores if entry.function else ()
        self._steps += 1 + len(stores)
        if self._steps > MAX_TABLE_STEPS:
            message = f"the song's tables take more than the limit of {MAX_TABLE_STEPS:,} steps"
            raise self._image.error(address, message, "shorten the song")
        for store in stores:
            self._slots[store.channel][store.slot] = store.opcode
            self._changed[store.channel] = store.address, None
        self._table = None if entry.stopped else entry.following
        return entry

    def _read_entry(self, address: int) -> Entry:
        try:
            entry = self._entries[address] = read_entry(self._image, address)
        except ChipsynthError as error:
            if self._tableless_row is None:
                raise
            message = f"{_NO_TABLE}, and then {error.problems[0].message}"
            raise self._image.error(self._tableless_row.address, message, _NAME_A_TABLE) from None
        instructions = entry.function.instructions if entry.function else 0
        self._steps += _STEPS_PER_READ * (entry.jumps + instructions)
        return entry

    def _check_slots(self) -> None:
        while self._changed:
            channel, (address, patch_address) = self._changed.popitem()
            slots = tuple(self._slots[channel])
            if slots in self._legal or None in slots:
                continue
            self._steps += _STEPS_PER_READ * bm1.SLOTS
            code = bytes(opcode or 0 for opcode in slots)
            if reason := patches.check_slots(code):
                place = patch_address and self._image.assembly.place_of(patch_address)
                patch = f"the patch at {place}" if place else "the patch that this line makes"
                raise self._image.error(
                    address, f"{patch} is illegal on channel {channel + 1}: {reason}"
                )
            patches.warn_of_interrupts(self._image, address, patches.disassemble_patch(code))
            self._legal.add(slots)


_NO_TABLE = "this pattern's first row names no table, so the player reads the sequence as one"
_NAME_A_TABLE = "point the row at a table, if only at a db $40"
