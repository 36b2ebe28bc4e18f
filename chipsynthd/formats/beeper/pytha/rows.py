"""The rows of a Pytha song.

A row is `speed << 8 | flags`, a drum word if it has a drum, and an update for each channel that is
not skipped: `offset << 8 | flags`, a waveform unless only the divider changes, and the divider. The
layout is from the engine's manual.
"""

from dataclasses import dataclass

from chipsynthd.formats.beeper.image import Image, Reader, count_of, played_rows
from chipsynthd.model.pytha import WAVEFORMS

_END_BIT = 0x80
_DRUM_BIT = 0x04
_SKIP_BITS = (0x40, 0x01)
_DIVIDER_ONLY_BIT = 0x01
_NOISE_BIT = 0x04
_LFO_BIT = 0x40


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
    return [played.row for played in played_rows(image, _END_BIT, _read_row)]


def sets_a_sound(rows: list[Row]) -> bool:
    return any(update and update.sound for row in rows for update in row.channels)


def _read_row(reader: Reader) -> Row:
    flags, speed = reader.take(2)
    drum = reader.word() if flags & _DRUM_BIT else None
    channels = tuple(None if flags & skip else _read_update(reader) for skip in _SKIP_BITS)
    return Row(count_of(speed), drum, channels)


def _read_update(reader: Reader) -> Update:
    flags, offset = reader.take(2)
    lfo = bool(flags & _LFO_BIT)
    sound = None
    if not flags & _DIVIDER_ONLY_BIT:
        sound = Sound(_read_waveform(reader), offset, lfo, bool(flags & _NOISE_BIT))
    return Update(sound, reader.word(), lfo)


def _read_waveform(reader: Reader) -> str:
    word = reader.word()
    for name, code in WAVEFORMS.items():
        if word == code:
            return name
    legal = ", ".join(f"${code:04X} for {name}" for name, code in WAVEFORMS.items())
    raise reader.image.error(reader.address - 2, f"${word:04X} is no waveform", f"use {legal}")
