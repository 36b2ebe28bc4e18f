"""Standard MIDI Files, types 0, 1 and 2, bare or wrapped (RMID, MacBinary).

Of the meta events only tempo and end-of-track affect the sound, so the others are skipped by
their length and cannot make a file fail. Running status lasts through SysEx and meta events:
the standard says otherwise, but real files rely on it. What other players put up with is a
warning here; a track that cannot be followed to its end is an error.

Reading is a large share of a render's time. Python only finds where each message is, and
NumPy does the rest.
"""

import re
import struct
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.files import read_bytes
from chipsynthd.model.errors import ChipsynthError, Problem

MAX_FILE_BYTES = 64 << 20  # an RMID file may hold a whole sound bank as well
MAX_MIDI_BYTES = 8 << 20  # up to four million messages
MAX_BUILT_MESSAGES = 500_000  # System Exclusive and escaped ones
DEFAULT_TEMPO_US = 500_000

_CHUNK = struct.Struct(">4sI")
_RIFF_CHUNK = struct.Struct("<4sI")
_HEADER = struct.Struct(">4sIHHH")
_RIFF_HEADER_BYTES = 12
_MAC_BINARY_BYTES = 128
_SEQUENTIAL = 2  # the file type whose tracks play one after another
_SMPTE_FLAG = 0x8000
_DROP_FRAME = 29
_SYSEX, _ESCAPE, _META = 0xF0, 0xF7, 0xFF
_TEMPO, _END_OF_TRACK = 0x51, 0x2F
_SHORTEN = "split it, or thin out its controller data"
_EXPORT = "fetch or export the file again"

# Data bytes after each status byte.
_DATA_BYTES = bytes(
    [0] * 0x80 + [2] * 0x40 + [1] * 0x20 + [2] * 0x10 + [0, 1, 2, 1] + [0] * 12,
)
# One whole message among the raw bytes of an escape.
_ESCAPED_MESSAGE = re.compile(
    rb"[\x80-\xbf\xe0-\xef\xf2][\0-\x7f]{2}|[\xc0-\xdf\xf1\xf3][\0-\x7f]"
    rb"|\xf0[\0-\x7f]*\xf7|[\xf6\xf8\xfa-\xfc\xfe\xff]"
)
_STATUS_BYTES = bytes(range(0x80, 0x100))


@dataclass(frozen=True)
class MidiScore:
    """Whole messages in order of time: message i is `data[offsets[i]:offsets[i + 1]]`."""

    times: NDArray[np.float64]
    offsets: NDArray[np.int64]
    data: NDArray[np.uint8]
    seconds: float
    warnings: list[Problem]

    def __len__(self) -> int:
        return len(self.times)

    def message(self, index: int) -> bytes:
        return self.data[self.offsets[index] : self.offsets[index + 1]].tobytes()


def read_midi(path: Path) -> MidiScore:
    return parse_midi(read_bytes(path, MAX_FILE_BYTES), path)


def parse_midi(data: bytes, path: Path) -> MidiScore:
    """Read a file's bytes. `path` is only for messages."""
    return _Reader(data, path).read()


class _Reader:
    def __init__(self, data: bytes, path: Path) -> None:
        self.data = data
        self.path = path
        self.warnings: dict[str, Problem] = {}
        self.track = 0
        self.ticks = array("q")
        # For each message, (where its data bytes are) << 8 | status. With _SYSEX for a status,
        # the place is an index into `built`: messages that do not stand whole in the file.
        self.places = array("q")
        self.built: list[bytearray] = []
        self.open_sysex: int | None = None  # the message that still waits for its F7
        self.tempos = [(0, DEFAULT_TEMPO_US)]

    def fail(self, message: str, remedy: str = _EXPORT) -> ChipsynthError:
        return ChipsynthError(message, self.path, remedy=remedy)

    def damaged(self, what: str, at: int) -> ChipsynthError:
        return self.fail(f"track {self.track} is damaged at byte {at}: {what}")

    def warn(self, message: str) -> None:
        self.warnings.setdefault(message, Problem(message, self.path))

    def read(self) -> MidiScore:
        at, size = self.find_header()
        if size > MAX_MIDI_BYTES:
            message = f"the MIDI data is larger than the limit of {MAX_MIDI_BYTES:,} bytes"
            raise self.fail(message, _SHORTEN)
        self.data = self.data[: at + MAX_MIDI_BYTES]
        if at + _HEADER.size > len(self.data):
            raise self.fail("the MIDI file is truncated: it ends inside its header")
        _, size, kind, declared, division = _HEADER.unpack_from(self.data, at)
        if kind > _SEQUENTIAL:
            raise self.fail(f"MIDI file type {kind} is unknown", "export it as type 0 or 1")
        if division == 0 or (division & _SMPTE_FLAG and division & 0xFF == 0):
            raise self.fail("the MIDI file's time division is 0, so its events have no times")
        last_tick = self.read_tracks(
            at + max(_CHUNK.size + size, _HEADER.size), declared, kind == _SEQUENTIAL
        )
        ticks = np.frombuffer(self.ticks, np.int64)
        order = np.argsort(ticks, kind="stable")
        times = _seconds(np.append(ticks[order], last_tick), division, self.tempos)
        offsets, data = self.gather(np.frombuffer(self.places, np.int64)[order])
        return MidiScore(times[:-1], offsets, data, float(times[-1]), list(self.warnings.values()))

    def find_header(self) -> tuple[int, int]:
        """Where the MIDI data starts, and its size."""
        data = self.data
        if not data:
            raise self.fail("the MIDI file is empty")
        starts, end = [0, _MAC_BINARY_BYTES], len(data)
        if data[:4] == b"RIFF" and data[8:12] == b"RMID":
            at = _RIFF_HEADER_BYTES
            while at + _RIFF_CHUNK.size <= len(data) and data[at : at + 4].isascii() and data[at]:
                name, size = _RIFF_CHUNK.unpack_from(data, at)
                at += _RIFF_CHUNK.size
                if name == b"data":
                    starts, end = [at], min(at + size, end)
                    break
                at += size + size % 2
        for start in starts:
            if data.startswith(b"MThd", start):
                return start, end - start
        raise self.fail(
            "this is not a MIDI file: it has no MThd header", "export it as a Standard MIDI File"
        )

    def read_tracks(self, at: int, declared: int, sequential: bool) -> int:
        """Read every track, and return the tick at which the last one ends."""
        last_tick = 0
        while self.track < declared and (at := self.find_track(at)) >= 0:
            self.track += 1
            if sequential:
                self.tempos.append((last_tick, DEFAULT_TEMPO_US))
            start = at + _CHUNK.size
            end = start + int.from_bytes(self.data[at + 4 : start], "big")
            tick, at = self.read_track(start, end, last_tick if sequential else 0)
            last_tick = max(last_tick, tick)
            if not self.data.startswith(b"MTrk", at):  # else the length was overstated
                if any(self.data[at:end]):
                    self.warn("events after an end-of-track event are not played")
                at = end
        if declared and not self.track:
            raise self.fail("the MIDI file is truncated: it has a header but no track")
        if self.track < declared:
            self.warn(
                f"the header declares {declared} tracks but the file holds {self.track}, "
                "so it may be truncated"
            )
        elif self.data.startswith(b"MTrk", at):
            self.warn(f"tracks beyond the {declared} that the header declares are not played")
        return last_tick

    def find_track(self, at: int) -> int:
        """Skip unknown chunks by their length, and padding or junk by searching."""
        data = self.data
        while at + _CHUNK.size <= len(data):
            name, size = _CHUNK.unpack_from(data, at)
            if name == b"MTrk" or not name.strip().isalnum() or at + size > len(data):
                break
            at += _CHUNK.size + size
        return data.find(b"MTrk", at)

    def read_track(self, at: int, end: int, tick: int) -> tuple[int, int]:
        """Return the track's last tick, and where its events stop."""
        data, data_bytes = self.data, _DATA_BYTES
        add_tick, add_place = self.ticks.append, self.places.append
        status = size = 0
        self.open_sysex = None
        try:
            while at < end:
                delta = data[at]
                if delta < 0x80:
                    at += 1
                elif data[at + 1] < 0x80:
                    delta = (delta & 0x7F) << 7 | data[at + 1]
                    at += 2
                else:
                    delta, at = self.read_number(at)
                tick += delta
                first = data[at]
                if first >= _SYSEX:
                    if first == _META and data[at + 1] == _END_OF_TRACK:
                        return tick, at + 3
                    at = self.read_system_event(at, tick)
                    continue
                if first >= 0x80:
                    status = first
                    size = data_bytes[first]
                    at += 1
                elif not status:
                    raise self.damaged("a data byte comes before any status byte", at)
                add_tick(tick)
                add_place(at << 8 | status)
                at += size
        except IndexError:
            at = len(data) + 1
        if end > len(data):
            raise self.fail(
                f"the MIDI file is truncated: track {self.track} lacks {end - len(data):,} bytes"
            )
        if at > end:
            raise self.damaged("its last event is truncated", end)
        return tick, at

    def read_number(self, start: int) -> tuple[int, int]:
        value = 0
        for at in range(start, start + 4):
            value = value << 7 | self.data[at] & 0x7F
            if self.data[at] < 0x80:
                return value, at + 1
        raise self.damaged("a time or length is longer than four bytes", start)

    def read_system_event(self, at: int, tick: int) -> int:
        status = self.data[at]
        if status not in (_SYSEX, _ESCAPE, _META):
            self.warn("system messages outside an F7 escape are skipped")
            return at + 1 + _DATA_BYTES[status]
        size, start = self.read_number(at + 2 if status == _META else at + 1)
        body = self.data[start : start + size]
        if status == _META:
            if self.data[at + 1] == _TEMPO:
                self.set_tempo(tick, body)
        elif status == _SYSEX or (self.open_sysex is not None and _continues_sysex(body)):
            self.add_sysex_packet(tick, body, first=status == _SYSEX)
        else:
            for message in _ESCAPED_MESSAGE.finditer(body):
                self.add_built(tick, bytearray(message[0]))
        return start + size

    def set_tempo(self, tick: int, body: bytes) -> None:
        tempo_us = int.from_bytes(body[:3], "big")
        if len(body) >= 3 and tempo_us:
            self.tempos.append((tick, tempo_us))
        else:
            self.warn("a tempo of 0, or one that is cut short, is ignored")

    def add_sysex_packet(self, tick: int, body: bytes, first: bool) -> None:
        """A split message acts when its last packet arrives. One that never ends gets its F7."""
        if first or self.open_sysex is None:
            self.add_built(tick, bytearray((_SYSEX, _ESCAPE)))
            self.open_sysex = len(self.ticks) - 1
        self.ticks[self.open_sysex] = tick
        self.built[self.places[self.open_sysex] >> 8][-1:-1] = body.translate(None, _STATUS_BYTES)
        if _ESCAPE in body:
            self.open_sysex = None

    def add_built(self, tick: int, message: bytearray) -> None:
        if len(self.built) == MAX_BUILT_MESSAGES:
            raise self.fail(f"it has more than {MAX_BUILT_MESSAGES:,} system messages", _SHORTEN)
        self.ticks.append(tick)
        self.places.append(len(self.built) << 8 | _SYSEX)
        self.built.append(message)

    def gather(self, places: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        source = np.frombuffer(self.data, np.uint8)
        statuses = places.astype(np.uint8)
        places >>= 8
        data_bytes = np.frombuffer(_DATA_BYTES, np.uint8)[statuses]
        built = np.flatnonzero(statuses == _SYSEX)
        messages = [self.built[index] for index in places[built].tolist()]
        offsets = np.zeros(len(places) + 1, np.int64)
        offsets[1:] = data_bytes + 1
        offsets[built + 1] = [len(message) for message in messages]
        np.cumsum(offsets, out=offsets)
        starts = offsets[:-1]
        data = np.empty(offsets[-1], np.uint8)
        data[starts] = statuses
        for index in (0, 1):
            present = data_bytes > index
            values = source[places[present] + index]
            if values.max(initial=0) > 0x7F:
                self.warn("data bytes above 127 are read as 127")
            data[starts[present] + 1 + index] = np.minimum(values, 0x7F)
        for start, message in zip(starts[built].tolist(), messages, strict=True):
            data.data[start : start + len(message)] = message
        return offsets, data


def _continues_sysex(body: bytes) -> bool:
    return not body or body[0] < 0x80 or body[0] == _ESCAPE


def _seconds(
    ticks: NDArray[np.int64], division: int, tempos: list[tuple[int, int]]
) -> NDArray[np.float64]:
    """Sums of ticks times microseconds are whole numbers, so only the last division rounds."""
    if division & _SMPTE_FLAG:
        frames, ticks_per_frame = 256 - (division >> 8), division & 0xFF
        return ticks / (ticks_per_frame * (30_000 / 1001 if frames == _DROP_FRAME else frames))
    starts, tempos_us = np.array(sorted(tempos, key=lambda change: change[0]), np.float64).T
    elapsed = np.concatenate(([0.0], np.cumsum(np.diff(starts) * tempos_us[:-1])))
    span = np.searchsorted(starts, ticks, side="right") - 1
    ticks_times_us: NDArray[np.float64] = elapsed[span] + (ticks - starts[span]) * tempos_us[span]
    return ticks_times_us / (division * 1e6)
