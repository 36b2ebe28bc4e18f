"""Standard MIDI Files, types 0, 1 and 2, bare or wrapped (RMID, MacBinary).

Meta events that mean nothing to us are skipped by their length, and none can make a file fail.
Running status lasts through SysEx and meta events: the standard says otherwise, but real files
rely on it. What other players put up with is a warning here, and so is a track that is cut short.
A track whose bytes make no sense is an error.

Reading is a large share of a render's time. Python only finds where each message is, and
NumPy does the rest.
"""

import re
import struct
from array import array
from bisect import bisect_left
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.files import read_bytes
from chipsynthd.formats.midifile import loops, performance
from chipsynthd.formats.midifile.ports import Ports
from chipsynthd.formats.midifile.score import HOLDING_PEDALS, Bytes, Loop, Messages, MidiScore
from chipsynthd.formats.midifile.tempo import DEFAULT_TEMPO_US, SMPTE_FLAG, TempoMap
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import GROUPS

MAX_FILE_BYTES = 64 << 20  # an RMID file may hold a whole sound bank as well
MAX_MIDI_BYTES = 8 << 20  # up to four million messages
MAX_BUILT_MESSAGES = 500_000  # System Exclusive and escaped ones

_CHUNK = struct.Struct(">4sI")
_RIFF_CHUNK = struct.Struct("<4sI")
_HEADER = struct.Struct(">4sIHHH")
_RIFF_HEADER_BYTES = 12
_MAC_BINARY_BYTES = 128
_SEQUENTIAL = 2  # the file type whose tracks play one after another
_SYSEX, _ESCAPE, _META = 0xF0, 0xF7, 0xFF
_PORT, _END_OF_TRACK, _TEMPO, _METER, _SEQUENCER_SPECIFIC = 0x21, 0x2F, 0x51, 0x58, 0x7F
_SHORTEST_BEAT = 6  # as the power of two in a time signature
_TEXTS = (0x01, 0x06, 0x07)  # plain text, markers and cue points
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
        self.tempo_ticks, self.tempos_us = array("q", [0]), array("q", [DEFAULT_TEMPO_US])
        self.meters: dict[int, float] = {}  # by tick, the quarter notes in a bar
        self.ports, self.markers = Ports(), loops.Markers()
        self.track_first = 0  # the number of the present track's first message
        self.first_cut = 0  # the first track that is cut short
        self.as_played = False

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
        if division == 0 or (division & SMPTE_FLAG and division & 0xFF == 0):
            raise self.fail("the MIDI file's time division is 0, so its events have no times")
        last_tick = self.read_tracks(
            at + max(_CHUNK.size + size, _HEADER.size), declared, kind == _SEQUENTIAL
        )
        tempos = TempoMap(division, self.tempo_ticks, self.tempos_us)
        messages = self.merge_tracks(tempos)
        seconds = float(tempos.seconds(np.array([last_tick]))[0])
        meter_times = tempos.seconds(np.array(list(self.meters), np.int64)).tolist()
        return MidiScore(
            messages.times,
            messages.offsets,
            messages.data,
            messages.groups,
            seconds,
            tempos,
            marked_loop=self.find_loop(messages, tempos, seconds),
            meters=sorted(zip(meter_times, self.meters.values(), strict=True)),
            as_played=self.as_played,
            warnings=list(self.warnings.values()),
        )

    def merge_tracks(self, tempos: TempoMap) -> Messages:
        ticks, places = np.frombuffer(self.ticks, np.int64), np.frombuffer(self.places, np.int64)
        order = np.argsort(ticks, kind="stable")
        groups = np.zeros(len(order), np.uint8)
        if not self.ports.are_all_first:
            groups = self.groups(places.astype(np.uint8))[order]
        return Messages(tempos.seconds(ticks[order]), *self.gather(places[order]), groups)

    def groups(self, statuses: Bytes) -> Bytes:
        """Ports get them in rising order. In a performance, the numbers are the groups' own."""
        is_voiced = statuses < _SYSEX
        is_voiced[statuses == _SYSEX] = [message[0] < _SYSEX for message in self.built]
        ports, used = self.ports.of_messages(is_voiced)
        if len(used) > GROUPS:
            self.warn(f"it uses {len(used)} ports, so those beyond {GROUPS} share their channels")
        groups = np.arange(256) if self.as_played else np.searchsorted(used, np.arange(256))
        return (groups % GROUPS).astype(np.uint8)[ports]

    def find_loop(self, messages: Messages, tempos: TempoMap, seconds: float) -> Loop | None:
        marked = self.markers.starts, self.markers.ends
        if any(marked):
            starts, ends = (tempos.seconds(np.array(ticks, np.int64)).tolist() for ticks in marked)
            if loop := loops.loop_over(messages, loops.span_of_markers(starts, ends, seconds)):
                return loop
            self.warn("its loop markers are ignored, as there is no time between them")
        if self.as_played:  # on a keyboard, those controllers are the transport's buttons
            return None
        spans = loops.spans_of_controllers(messages, seconds)
        return next(filter(None, (loops.loop_over(messages, span) for span in spans)), None)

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
                self.add_tempo(last_tick, DEFAULT_TEMPO_US)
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
        self.open_sysex, self.track_first = None, len(self.places)
        self.ports.begin_track(self.track_first)
        stop = min(end, len(data))
        try:
            while at < stop:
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
                    at = self.read_system_event(at, tick, stop)
                    continue
                if first >= 0x80:
                    status = first
                    size = data_bytes[first]
                    at += 1
                elif not status:
                    raise self.damaged("a data byte comes before any status byte", at)
                if at + size <= stop:
                    add_tick(tick)
                    add_place(at << 8 | status)
                at += size
        except IndexError:
            at = len(data) + 1
        if end > len(data) or at > end:
            self.first_cut = self.first_cut or self.track
            self.warn(f"track {self.first_cut} is cut short, so only what is there is played")
            self.let_go(tick)
        return tick, min(at, stop)

    def let_go(self, tick: int) -> None:
        """End what the present track holds, which would else sound until all the others end."""
        endings = {}
        for place in self.places[self.track_first :]:
            status, at = place & 0xFF, place >> 8
            kind, channel = status & 0xF0, status & 0x0F
            if kind <= midi.NOTE_ON:
                ending = midi.NOTE_OFF | channel, min(self.data[at], 0x7F), 0
                endings[ending] = kind == midi.NOTE_ON and self.data[at + 1] > 0
            elif kind == midi.CONTROL_CHANGE and self.data[at] in HOLDING_PEDALS:
                endings[status, self.data[at], 0] = self.data[at + 1] >= midi.SWITCH_ON
        for ending, is_down in endings.items():
            if is_down:
                self.add_built(tick, bytearray(ending))

    def read_number(self, start: int) -> tuple[int, int]:
        value = 0
        for at in range(start, start + 4):
            value = value << 7 | self.data[at] & 0x7F
            if self.data[at] < 0x80:
                return value, at + 1
        raise self.damaged("a time or length is longer than four bytes", start)

    def read_system_event(self, at: int, tick: int, stop: int) -> int:
        status = self.data[at]
        if status not in (_SYSEX, _ESCAPE, _META):
            self.warn("system messages outside an F7 escape are skipped")
            return at + 1 + _DATA_BYTES[status]
        size, start = self.read_number(at + 2 if status == _META else at + 1)
        if start + size > stop:
            return start + size
        body = self.data[start : start + size]
        if status == _META:
            self.read_meta_event(tick, self.data[at + 1], body)
        elif status == _SYSEX or (self.open_sysex is not None and _continues_sysex(body)):
            self.add_sysex_packet(tick, body, first=status == _SYSEX)
        else:
            for message in _ESCAPED_MESSAGE.finditer(body):
                self.add_built(tick, bytearray(message[0]))
        return start + size

    def read_meta_event(self, tick: int, kind: int, body: bytes) -> None:
        if kind == _TEMPO:
            self.set_tempo(tick, body)
        elif kind == _METER and len(body) >= 2 and body[0] and body[1] <= _SHORTEST_BEAT:
            self.meters[tick] = body[0] * 4 / 2 ** body[1]
        elif kind == _PORT and body:
            self.set_port(tick, body[0])
        elif kind in _TEXTS:
            self.markers.add(tick, body)
        elif kind == _SEQUENCER_SPECIFIC and body.startswith(performance.SIGNATURE):
            self.read_performance(tick, body.removeprefix(performance.SIGNATURE))

    def set_tempo(self, tick: int, body: bytes) -> None:
        tempo_us = int.from_bytes(body[:3], "big")
        if len(body) >= 3 and tempo_us:
            self.add_tempo(tick, tempo_us)
        else:
            self.warn("a tempo of 0, or one that is cut short, is ignored")

    def add_tempo(self, tick: int, tempo_us: int) -> None:
        self.tempo_ticks.append(tick)
        self.tempos_us.append(tempo_us)

    def set_port(self, tick: int, port: int) -> None:
        """MuseScore names a track's port only after its first program and controllers."""
        first = len(self.places)
        if not self.ports.is_named:
            before = bisect_left(self.ticks, tick, self.track_first)
            statuses = np.array(self.places[self.track_first : before], np.int64) & 0xF0
            first = first if midi.NOTE_ON in statuses else self.track_first
        self.ports.name(first, port)

    def read_performance(self, tick: int, body: bytes) -> None:
        version, message = body[:1], body[1:]
        if version != bytes([performance.VERSION]):
            self.warn("a newer chipsynthd recorded it, so only its plain MIDI is played")
        elif not message:
            self.as_played = True
        elif performance.is_replayable(message) or _ESCAPED_MESSAGE.fullmatch(message):
            self.add_built(tick, bytearray(message))
        else:
            self.warn("damaged events of a recorded performance are skipped")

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
        self.ticks.append(tick)
        if len(message) == 1:  # it is all status, and hours of MIDI clock must fit
            self.places.append(message[0])
            return
        if len(self.built) == MAX_BUILT_MESSAGES:
            raise self.fail(f"it has more than {MAX_BUILT_MESSAGES:,} system messages", _SHORTEN)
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
