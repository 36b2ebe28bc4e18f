"""Writes a performance as a MIDI file that grows, and is whole at every moment.

It has one track, so new events only replace its ending. A tick is no longer than a frame, so each
event comes back on the frame that it had.
"""

import io
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO, NamedTuple

import mido
import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile import performance
from chipsynthd.formats.midifile.reader import MAX_BUILT_MESSAGES, MAX_MIDI_BYTES
from chipsynthd.formats.midifile.score import HOLDING_PEDALS, Message
from chipsynthd.formats.midifile.tempo import DEFAULT_TEMPO_US, SMPTE_FLAG
from chipsynthd.model import midi
from chipsynthd.model.events import MIDI_BYTES, REPLAYABLE, EventKind

_LONGEST_DELTA = (1 << 28) - 1
_LENGTH = struct.Struct(">I")
_HEADERS_BYTES = 22  # the file's and the track's, which ends in its length
_END_OF_TRACK_BYTES = 4  # with no time before it
_PANIC = performance.event_message(EventKind.PANIC)
# What a new core is like.
_AFRESH = (bytes([midi.SYSTEM_RESET]), performance.event_message(EventKind.TEMPO))


class _Cursor(NamedTuple):
    """What the track's next event is relative to."""

    tick: int
    group: int


class TakeWriter:
    def __init__(self, file: BinaryIO, rate: int, opening: Iterable[bytes] = ()) -> None:
        """`file` is empty, has no buffer and can seek. `opening` is messages for time 0."""
        self._file, tempo_us = file, DEFAULT_TEMPO_US
        while (ticks_per_beat := -(-rate * tempo_us // 1_000_000)) >= SMPTE_FLAG:
            tempo_us //= 2
        self._tick_hz = ticks_per_beat * 1e6 / tempo_us
        self._cursor, self._system_messages, self._sysex = _Cursor(0, 0), 0, b""
        self._pending: list[mido.Message] = []
        self._releases: dict[Message, None] = {}  # of the keys and pedals that are down
        name = mido.MetaMessage("track_name", name="chipsynthd")
        tempo, port = mido.MetaMessage("set_tempo", tempo=tempo_us), _port(0)
        whole = _saved([name, _ours(b""), tempo, port], ticks_per_beat)
        self._write(0, whole)
        self._size = len(whole) - _END_OF_TRACK_BYTES  # without the ending
        self._ending = whole[self._size :]
        for data in opening:
            self._add(0.0, Message(0, data))

    @property
    def is_too_large_to_read(self) -> bool:
        return self._size > MAX_MIDI_BYTES or self._system_messages > MAX_BUILT_MESSAGES

    @property
    def has_news(self) -> bool:
        """A note that is held grows longer."""
        return bool(self._pending or self._releases)

    def add(self, events: NDArray[np.void], seconds: NDArray[np.float64]) -> None:
        """`events` is from the core's history."""
        fields = (events[name].tolist() for name in ("kind", "group", "argument", "value"))
        for time, kind, group, argument, value in zip(seconds.tolist(), *fields, strict=True):
            if kind == EventKind.MIDI:
                data = value.to_bytes(MIDI_BYTES, "little", signed=True)[:argument]
                self._add_midi(time, group, data)
            elif kind in REPLAYABLE:
                self._add(time, Message(group, performance.event_message(kind, argument, value)))

    def start_afresh(self, seconds: float) -> None:
        for data in _AFRESH:
            self._add(seconds, Message(0, data))

    def let_go(self, seconds: float) -> None:
        """For when the ends of notes have been lost, or mean nothing to other programs."""
        self._sysex = b""
        for release in list(self._releases):
            self._add(seconds, release)

    def sync(self, seconds: float) -> None:
        """Bring the file up to this time, at which it ends every note that is still held."""
        tick, cursor, ending = round(seconds * self._tick_hz), self._cursor, list[mido.Message]()
        for release in self._releases:
            cursor = _append(ending, cursor, tick, release)
        ending += _wait(tick - cursor.tick, mido.MetaMessage("end_of_track"))
        body = _saved(self._pending)[_HEADERS_BYTES:-_END_OF_TRACK_BYTES]
        self._replace_ending(body, _saved(ending)[_HEADERS_BYTES:])
        self._pending = []

    def _replace_ending(self, body: bytes, ending: bytes) -> None:
        """A kill may come between any two steps, and each leaves a track of whole events."""
        new, old_end = body + ending, self._size + len(self._ending)
        try:
            self._write(old_end, new)
        except OSError:
            with suppress(OSError):
                self._file.truncate(old_end)
            raise
        self._end_track_at(old_end + len(new))
        self._write(self._size, new + self._ending)
        self._end_track_at(self._size + len(new))
        self._file.truncate(self._size + len(new))
        self._size, self._ending = self._size + len(body), ending

    def _end_track_at(self, place: int) -> None:
        self._write(_HEADERS_BYTES - _LENGTH.size, _LENGTH.pack(place - _HEADERS_BYTES))

    def _write(self, place: int, data: bytes) -> None:
        self._file.seek(place)
        while data:
            data = data[self._file.write(data) :]

    def _add_midi(self, seconds: float, group: int, data: bytes) -> None:
        if data[0] < midi.NOTE_OFF or data[0] == midi.END_OF_SYSEX:
            if not self._sysex:  # its start was lost
                return
            data = self._sysex + data
        self._sysex = data if data[0] == midi.SYSEX and data[-1] != midi.END_OF_SYSEX else b""
        if not self._sysex:
            self._add(seconds, Message(group, data))

    def _add(self, seconds: float, message: Message) -> None:
        self._cursor = _append(self._pending, self._cursor, round(seconds * self._tick_hz), message)
        data = message.data
        self._system_messages += data[0] >= midi.SYSEX and len(data) > 1
        if data[0] < midi.SYSEX:
            self._note_what_is_down(message)
        elif data[0] == midi.SYSTEM_RESET or data[:2] == _PANIC[:2]:
            self.let_go(seconds)

    def _note_what_is_down(self, message: Message) -> None:
        group, data = message
        kind, channel = data[0] & 0xF0, data[0] & 0x0F
        if kind <= midi.NOTE_ON:
            status, is_down = midi.NOTE_OFF | channel, kind == midi.NOTE_ON and data[2] > 0
        elif kind == midi.CONTROL_CHANGE and data[1] in HOLDING_PEDALS:
            status, is_down = data[0], data[2] >= midi.SWITCH_ON
        else:
            return
        release = Message(group, bytes([status, data[1], 0]))
        if is_down:
            self._releases[release] = None
        else:
            self._releases.pop(release, None)


def _append(track: list[mido.Message], cursor: _Cursor, tick: int, message: Message) -> _Cursor:
    group, data = message
    encoded = mido.Message.from_bytes(data) if data[0] <= midi.SYSEX else _ours(data)
    if group == cursor.group:
        track += _wait(tick - cursor.tick, encoded)
    else:
        track += [*_wait(tick - cursor.tick, _port(group)), encoded]
    return _Cursor(max(tick, cursor.tick), group)


def _wait(ticks: int, message: mido.Message) -> Iterator[mido.Message]:
    """Empty texts bridge a rest that is too long for one event."""
    bridges, message.time = divmod(max(ticks, 0), _LONGEST_DELTA)
    yield from [mido.MetaMessage("text", text="", time=_LONGEST_DELTA) for _ in range(bridges)]
    yield message


def _port(group: int) -> mido.MetaMessage:
    return mido.MetaMessage("midi_port", port=group)


def _ours(message: bytes) -> mido.MetaMessage:
    data = performance.SIGNATURE + bytes([performance.VERSION]) + message
    return mido.MetaMessage("sequencer_specific", data=data)


def _saved(messages: list[mido.Message], ticks_per_beat: int = 1) -> bytes:
    """A whole file. mido ends its track, if the messages do not."""
    tracks, saved = [mido.MidiTrack(messages)], io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=ticks_per_beat, tracks=tracks).save(file=saved)
    return saved.getvalue()
