"""VGM 1.72: the writes to Mikey's registers with the waits between them, a loop, and tags."""

import gzip
import io
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.titles import one_line
from chipsynthd.formats.writers import Credits
from chipsynthd.model import mikey
from chipsynthd.model.handymusic import SAMPLE_PERIOD_US
from chipsynthd.model.mikey import BACKUP, CONTROL, FEEDBACK, OTHER, OUTPUT, SHIFT, VOLUME

RATE = 44_100  # every time in the file counts these frames
UNWRITTEN = -1
ATTEN = mikey.CHANNEL_REGISTERS  # its place in a channel's writes, after the eight registers

_VERSION = 0x172
_MIKEY_HZ = 16_000_000
_HEADER_BYTES = 0x100
# Where the header's fields are. One that points somewhere counts from its own place.
_END_AT, _VERSION_AT, _TAGS_AT, _FRAMES_AT = 0x04, 0x08, 0x14, 0x18
_LOOP_AT, _LOOP_FRAMES_AT, _DATA_AT, _MIKEY_HZ_AT = 0x1C, 0x20, 0x34, 0xE4
_TAGS_VERSION = 0x100

_WRITE, _WAIT, _WAIT_60TH, _END, _SHORT_WAIT = 0x40, 0x61, 0x62, 0x66, 0x70
_LONGEST_SHORT_WAIT = 16
_FIRST_REGISTER = mikey.FIRST_REGISTER & 0xFF

# A tick's writes to a channel take this order. The first stops the timer for a new waveform.
_ORDER = (CONTROL, SHIFT, OTHER, FEEDBACK, VOLUME, OUTPUT, BACKUP, CONTROL, ATTEN)
_MOVED_BY_THE_CHIP = (SHIFT, OTHER, OUTPUT)  # so writing the same value again does something

Numbers = NDArray[np.int32]
Writes = NDArray[np.int16]  # by tick, channel and register: the last value written, or UNWRITTEN


class Cue(NamedTuple):
    tick: int
    sample: bytes  # it plays to its end, or until the next cue


@dataclass(frozen=True)
class Recording:
    tick_hz: int
    setup: Mapping[int, int]  # the writes before the first tick, by address
    writes: Writes
    cues: Sequence[Cue] = ()
    loop_tick: int | None = None  # where to go on after the last


class _Events(NamedTuple):
    """Writes in order of time."""

    frames: Numbers
    registers: NDArray[np.uint8]  # the low byte of the address
    values: NDArray[np.uint8]

    def between(self, begin: int, end: int) -> "_Events":
        first, last = np.searchsorted(self.frames, np.array([begin, end], self.frames.dtype))
        return _Events(self.frames[first:last], self.registers[first:last], self.values[first:last])


def encode(recording: Recording, credits: Credits) -> bytes:
    ticks, loop_tick = len(recording.writes), recording.loop_tick
    frames = (np.arange(ticks + 1) * RATE // recording.tick_hz).astype(np.int32)
    samples = _sample_events(recording.cues, frames)
    file = bytearray(_HEADER_BYTES) + _plain_writes(recording.setup)

    def add_ticks(first: int, end: int) -> None:
        events = _tick_events(recording.writes[first:end], frames[first:end])
        for commands in _commands((events, samples), int(frames[first]), int(frames[end])):
            file.extend(commands)

    fields = {}
    if loop_tick is None:
        add_ticks(0, ticks)
        channels = range(mikey.CHANNELS)
        file += _plain_writes({_address(n, r): 0 for n in channels for r in (CONTROL, VOLUME)})
    else:
        add_ticks(0, loop_tick)
        fields = {_LOOP_AT: len(file) - _LOOP_AT, _LOOP_FRAMES_AT: frames[-1] - frames[loop_tick]}
        add_ticks(loop_tick, ticks)
    tags = _tags(credits)
    file += bytes([_END]) + tags
    file[:_END_AT] = b"Vgm "
    fields |= {
        _END_AT: len(file) - _END_AT,
        _VERSION_AT: _VERSION,
        _TAGS_AT: len(file) - len(tags) - _TAGS_AT,
        _FRAMES_AT: frames[-1],
        _DATA_AT: _HEADER_BYTES - _DATA_AT,
        _MIKEY_HZ_AT: _MIKEY_HZ,
    }
    for place, value in fields.items():
        struct.pack_into("<I", file, place, value)
    return bytes(file)


def packed(vgm: bytes) -> bytes:
    """A .vgz file. It names no time or system, so the same song gives the same file."""
    file = io.BytesIO()
    with gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6, mtime=0) as packer:
        packer.write(vgm)
    return file.getvalue()


def _address(channel: int, register: int) -> int:
    if register == ATTEN:
        return _FIRST_REGISTER + mikey.ATTEN + channel
    return _FIRST_REGISTER + mikey.CHANNEL_REGISTERS * channel + register


def _plain_writes(values: Mapping[int, int]) -> bytes:
    return b"".join(bytes([_WRITE, address & 0xFF, value]) for address, value in values.items())


def _tick_events(writes: Writes, frames: Numbers) -> _Events:
    """Less those that change nothing. Each register's first stays, as a loop may lead to it."""
    table = writes[:, :, _ORDER]
    table[:, :, 0] = np.where(writes[:, :, SHIFT] == UNWRITTEN, UNWRITTEN, 0)
    for channel in range(mikey.CHANNELS):
        for register in set(_ORDER) - set(_MOVED_BY_THE_CHIP):
            columns = [column for column, each in enumerate(_ORDER) if each == register]
            values = table[:, channel, columns].ravel()
            written = np.flatnonzero(values != UNWRITTEN)
            values[written[1:][np.diff(values[written]) == 0]] = UNWRITTEN
            table[:, channel, columns] = values.reshape(-1, len(columns))
    addresses = np.array(
        [[_address(n, r) for r in _ORDER] for n in range(mikey.CHANNELS)], np.uint8
    )
    ticks, channels, places = kept = np.nonzero(table != UNWRITTEN)
    return _Events(frames[ticks], addresses[channels, places], table[kept].astype(np.uint8))


def _sample_events(cues: Sequence[Cue], tick_frames: Numbers) -> _Events:
    """A plain write for each byte, since not every player has VGM's streams for this chip."""
    starts = [*(int(tick_frames[cue.tick]) for cue in cues), int(tick_frames[-1])]
    byte_frames = SAMPLE_PERIOD_US * RATE / 1e6
    frames, values = [np.zeros(0, np.int32)], []
    for cue, start, end in zip(cues, starts[:-1], starts[1:], strict=True):
        count = min(len(cue.sample), int(np.ceil((end - start) / byte_frames)))
        frames.append((start + np.arange(count) * byte_frames).astype(np.int32))
        values.append(cue.sample[:count])
    data = np.frombuffer(b"".join(values), np.uint8)
    return _Events(np.concatenate(frames), np.full_like(data, _address(0, OUTPUT)), data)


def _commands(streams: Sequence[_Events], begin: int, end: int) -> Iterator[bytes]:
    """A second at a time, so that no wait is too long for a command's 16 bits."""
    for start in range(begin, end, RATE):
        stop = min(start + RATE, end)
        parts = [stream.between(start, stop) for stream in streams]
        frames, registers, values = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(frames, kind="stable")
        waits = np.diff(frames[order], prepend=start, append=stop)
        # Each row is a wait of up to three bytes, and then a write, which the last row lacks.
        rows = np.zeros((len(waits), 6), np.uint8)
        is_used = np.ones(rows.shape, bool)
        is_short, is_60th = waits <= _LONGEST_SHORT_WAIT, waits == RATE // 60
        rows[:, 0] = np.select([is_short, is_60th], [_SHORT_WAIT + waits - 1, _WAIT_60TH], _WAIT)
        rows[:, 1], rows[:, 2] = waits & 0xFF, waits >> 8
        rows[:-1, 3], rows[:-1, 4], rows[:-1, 5] = _WRITE, registers[order], values[order]
        is_used[waits == 0, 0] = is_used[is_short | is_60th, 1:3] = is_used[-1, 3:] = False
        yield rows[is_used].tobytes()


def _tags(credits: Credits) -> bytes:
    title, composer = one_line(credits.title), one_line(credits.composer)
    # Title, game, system and author, each with its Japanese form; then date, converter and notes.
    texts = (title, "", "", "", "Atari Lynx", "", composer, "", "", "chipsynthd", "")
    data = "".join(f"{text}\0" for text in texts).encode("utf-16-le")
    return struct.pack("<4sII", b"Gd3 ", _TAGS_VERSION, len(data)) + data
