"""Reading the order list and patterns of a FastTracker 2 module (XM, version 1.04).

Instruments are only stepped over, to notice a file that is cut short.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import files, kinds
from chipsynthd.formats.content import content_of
from chipsynthd.model.errors import ChipsynthError

MAX_MODULE_BYTES = 64 << 20
MAX_ORDERS = 256
MAX_PATTERNS = 256
MAX_PATTERN_ROWS = 1024  # OpenMPT's limit; FastTracker's is 256
MAX_ROWS = 16_384  # in the patterns that are played; more could never fit in 64 KB

_VERSION_AT = 58
_VERSION_LOW_BYTE = 4
_HEADER_AT = 60
# Header size, song length, restart position, channels, patterns, instruments, flags, speed, BPM.
_HEADER = struct.Struct("<I8H")
_PATTERN_HEADER = struct.Struct("<IxHH")  # header size, rows, data size
_INSTRUMENT_HEADER = struct.Struct("<I23xH")  # header size, samples
_SAMPLE_HEADER = struct.Struct("<I36x")  # data size
_PACKED_BIT = 0x80
_SAVE_AGAIN = "save it again from the tracker"


class Cell(NamedTuple):
    """A field is None where a packed cell leaves it out. An unpacked cell has all five."""

    note: int | None = None
    instrument: int | None = None
    volume: int | None = None
    effect: int | None = None
    parameter: int | None = None


Pattern = list[list[Cell]]


@dataclass(frozen=True)
class Module:
    order: bytes
    restart: int
    speed: int
    bpm: int
    patterns: dict[int, Pattern]  # those in the order that the file holds
    instruments_complete: bool


def is_module(path: Path) -> bool:
    return path.suffix.lower() in kinds.XM.endings or content_of(path) is kinds.XM


def read_module(path: Path, channels: int) -> Module:
    """Read a module that must have this many channels."""
    return _Reader(path, channels).module()


class _Reader:
    def __init__(self, path: Path, channels: int) -> None:
        self._path = path
        self._channels = channels
        self._data = files.read_bytes(path, MAX_MODULE_BYTES)

    def _error(self, message: str, remedy: str = _SAVE_AGAIN) -> ChipsynthError:
        return ChipsynthError(message, self._path, remedy=remedy)

    def _take(self, offset: int, size: int, what: str) -> bytes:
        if offset + size > len(self._data):
            raise self._error(f"the module is cut short at offset {len(self._data)}, in {what}")
        return self._data[offset : offset + size]

    def module(self) -> Module:
        if not self._data.startswith(kinds.XM_SIGNATURE):
            raise self._error("this is not an XM module", "export the song as XM")
        header = _HEADER.unpack(self._take(_HEADER_AT, _HEADER.size, "its header"))
        size, length, restart, channels, pattern_count, instruments, _, speed, bpm = header
        if self._data[_VERSION_AT] != _VERSION_LOW_BYTE:
            raise self._error("the module is not in version 1.04 of the XM format")
        if channels != self._channels:
            raise self._error(
                f"the module has {channels} channels, but Octode needs exactly {self._channels}",
                "set that number in the tracker: 8 for tones, then 2 for drums",
            )
        if not 1 <= length <= MAX_ORDERS:
            raise self._error(f"the song's length is {length}, outside 1 to {MAX_ORDERS}")
        if pattern_count > MAX_PATTERNS or size < _HEADER.size + length:
            raise self._error(f"the module's header is damaged at offset {_HEADER_AT}")
        order = self._take(_HEADER_AT + _HEADER.size, length, "its order list")
        offset = _HEADER_AT + size
        self._take(offset, 0, "its header")
        patterns: dict[int, Pattern] = {}
        for number in range(pattern_count):
            rows, packed, offset = self._pattern(number, offset)
            if number in order:
                if rows + sum(map(len, patterns.values())) > MAX_ROWS:
                    message = f"its patterns have more than {MAX_ROWS:,} rows, and outgrow 64 KB"
                    raise self._error(message, "use fewer patterns")
                patterns[number] = self._unpack(number, rows, packed, offset)
        complete = self._instruments_fit(offset, instruments)
        return Module(order, restart, speed, bpm, patterns, complete)

    def _pattern(self, number: int, offset: int) -> tuple[int, bytes, int]:
        """A pattern's row count and data, and the offset after it."""
        what = f"pattern {number}"
        header = self._take(offset, _PATTERN_HEADER.size, what)
        header_size, rows, size = _PATTERN_HEADER.unpack(header)
        if header_size < _PATTERN_HEADER.size or not 1 <= rows <= MAX_PATTERN_ROWS:
            raise self._error(f"the header of {what} is damaged at offset {offset}")
        return rows, self._take(offset + header_size, size, what), offset + header_size + size

    def _unpack(self, number: int, rows: int, packed: bytes, end: int) -> Pattern:
        if not packed:  # how trackers store an empty pattern
            return empty_pattern(rows, self._channels)
        stream = iter(packed)
        try:
            return [[_cell(stream) for _ in range(self._channels)] for _ in range(rows)]
        except StopIteration:
            message = f"pattern {number} is cut short at offset {end}: it should have {rows} rows"
            raise self._error(message) from None

    def _instruments_fit(self, offset: int, count: int) -> bool:
        try:
            for _ in range(count):
                size, samples = _INSTRUMENT_HEADER.unpack_from(self._data, offset)
                offset += size
                headers = self._data[offset : offset + samples * _SAMPLE_HEADER.size]
                offset += samples * _SAMPLE_HEADER.size
                offset += sum(length for (length,) in _SAMPLE_HEADER.iter_unpack(headers))
        except struct.error:
            return False
        return offset <= len(self._data)


def empty_pattern(rows: int, channels: int) -> Pattern:
    return [[Cell()] * channels for _ in range(rows)]


def _cell(stream: Iterator[int]) -> Cell:
    first = next(stream)
    if not first & _PACKED_BIT:
        return Cell(first, *[next(stream) for _ in Cell._fields[1:]])
    return Cell(*[next(stream) if first >> bit & 1 else None for bit in range(len(Cell._fields))])
