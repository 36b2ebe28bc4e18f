"""The rows of a Pytha song. `model/pytha.py` gives their layout and flags."""

from dataclasses import dataclass

from chipsynthd.formats.beeper.image import Image, Reader, count_of, played_rows
from chipsynthd.model import pytha


@dataclass(frozen=True)
class Sound:
    waveform: str
    offset: int
    lfo: bool
    noise: bool


@dataclass(frozen=True)
class Update:
    sound: Sound | None
    divider: int
    lfo_bit: bool  # on channel 1 it also picks the next noise drum, even without a new sound


@dataclass(frozen=True)
class Row:
    ticks: int
    drum: int | None  # the drum word
    channels: tuple[Update | None, ...]


def read_song(image: Image) -> list[Row]:
    return [played.row for played in played_rows(image, pytha.ROW_END, _read_row)]


def sets_a_sound(rows: list[Row]) -> bool:
    return any(update and update.sound for row in rows for update in row.channels)


def _read_row(reader: Reader) -> Row:
    flags, speed = reader.take(2)
    drum = reader.word() if flags & pytha.ROW_DRUM else None
    channels = tuple(None if flags & skip else _read_update(reader) for skip in pytha.ROW_SKIPS)
    return Row(count_of(speed), drum, channels)


def _read_update(reader: Reader) -> Update:
    flags, offset = reader.take(2)
    lfo = bool(flags & pytha.LFO_ON)
    sound = None
    if not flags & pytha.DIVIDER_ONLY:
        sound = Sound(_read_waveform(reader), offset, lfo, bool(flags & pytha.NOISE_ON))
    return Update(sound, reader.word(), lfo)


def _read_waveform(reader: Reader) -> str:
    word = reader.word()
    for name, code in pytha.WAVEFORMS.items():
        if word == code:
            return name
    legal = ", ".join(f"${code:04X} for {name}" for name, code in pytha.WAVEFORMS.items())
    raise reader.image.error(reader.address - 2, f"${word:04X} is no waveform", f"use {legal}")
