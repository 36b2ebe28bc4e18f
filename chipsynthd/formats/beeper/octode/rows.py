"""The rows of an Octode 2k16 song.

A row is `speed << 8 | flags`, a drum word if it has a drum, and a pointer to eight dividers. The
layout is from the engine's manual, and the order of the flags was measured on the original player.
"""

from dataclasses import dataclass

from chipsynthd.formats.beeper.image import Image, Reader, count_of, played_rows
from chipsynthd.model.octode import CHANNELS

END_BIT = 0x40
DRUM_BITS = {"hihat": 0x01, "kick": 0x04, "snare": 0x80}  # the first that is set wins


@dataclass(frozen=True)
class Drum:
    kind: str
    volume: int
    steps: int


@dataclass(frozen=True)
class Row:
    ticks: int
    drum: Drum | None
    dividers: tuple[int, ...]


def read_song(image: Image) -> list[Row]:
    return [played.row for played in played_rows(image, END_BIT, _read_row)]


def _read_row(reader: Reader) -> Row:
    flags, speed = reader.take(2)
    drum = None
    if kind := next((kind for kind, bit in DRUM_BITS.items() if flags & bit), None):
        volume, steps = reader.take(2)
        drum = Drum(kind, volume, count_of(steps))
    buffer = Reader(reader.image, reader.pointer("row buffer"), "a row buffer", "give it 8 words")
    return Row(count_of(speed), drum, tuple(buffer.word() for _ in range(CHANNELS)))
