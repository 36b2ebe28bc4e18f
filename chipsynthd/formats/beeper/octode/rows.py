"""The rows of an Octode 2k16 song. `model/octode.py` gives their layout and flags."""

from dataclasses import dataclass

from chipsynthd.formats.beeper.image import Image, Reader, count_of, played_rows
from chipsynthd.model.octode import CHANNELS, ROW_END, ROW_HIHAT, ROW_KICK, ROW_SNARE

DRUM_BITS = {"hihat": ROW_HIHAT, "kick": ROW_KICK, "snare": ROW_SNARE}  # the first that is set wins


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
    return [played.row for played in played_rows(image, ROW_END, _read_row)]


def _read_row(reader: Reader) -> Row:
    flags, speed = reader.take(2)
    drum = None
    if kind := next((kind for kind, bit in DRUM_BITS.items() if flags & bit), None):
        volume, steps = reader.take(2)
        drum = Drum(kind, volume, count_of(steps))
    buffer = Reader(reader.image, reader.pointer("row buffer"), "a row buffer", "give it 8 words")
    return Row(count_of(speed), drum, tuple(buffer.word() for _ in range(CHANNELS)))
