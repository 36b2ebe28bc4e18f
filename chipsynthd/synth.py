"""The Python API: the synthesizer as an object that renders to NumPy arrays."""

from collections.abc import Iterable
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.bank.names import find_preset
from chipsynthd.formats.load import load_setup
from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Load, Midi, Post
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.state import describe_fault
from chipsynthd.host.transport import Transport
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import (
    CHANNELS,
    DEFAULT_RATE,
    LATEST_START_SECONDS,
    MAX_RATE,
    MIN_RATE,
    Song,
    SongOptions,
)

File = str | PathLike[str]

# One `render` holds at most this much in memory. A held note or an endless song would never end.
LONGEST_SECONDS = 3600
_MIDDLE_C = 60
_PIECE_BYTES = 4096


def within(name: str, value: int, low: int, high: int) -> int:
    if not (isinstance(value, Real) and low <= value <= high and value == int(value)):
        remedy = f"use a whole number from {low} to {high}"
        raise ChipsynthError(f"{name} is {value!r}", remedy=remedy)
    return int(value)


def paths(files: File | Iterable[File]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [*map(Path, files)]


def _midi_bytes(message: Any) -> bytes:
    try:
        return bytes(iter(message.bytes() if hasattr(message, "bytes") else message))
    except (TypeError, ValueError):
        remedy = "give a mido message, bytes, or a list of numbers from 0 to 255"
        raise ChipsynthError(f"{message!r:.60} is not MIDI", remedy=remedy) from None


class Synth:
    """Every call takes effect at the present time, and `render` moves time on."""

    def __init__(
        self,
        config: File | None = None,
        banks: Iterable[File] = (),
        *,
        preset: str | None = None,
        rate: int = DEFAULT_RATE,
        checked: bool = False,
    ) -> None:
        self.rate = within("the rate", rate, MIN_RATE, MAX_RATE)
        self.warnings: list[str] = []
        self._config = config if config is None or isinstance(config, str) else Path(config)
        self._banks = paths(banks)
        self._preset = preset
        self._has_song = False  # a song stays at call while MIDI files come and go
        self._core = CoreHandle(self.rate, self._read_setup(None), checked=checked)
        self._transport = Transport(self._core)

    def _read_setup(self, song: Song | None) -> bytes:
        setup = load_setup(self._config, self._banks, self._preset, song, user_files=False)
        self.presets = list(setup.presets)
        self.warnings += [text for text in map(str, setup.warnings) if text not in self.warnings]
        return pack_setup(setup, self.rate)

    def _call(self, call: Call, argument: int = 0) -> None:
        if not self._has_song:
            raise ChipsynthError("no song is loaded", remedy="call load() first")
        self._transport.call(call, within("the number", argument, 0, 255))

    def send(self, message: Any) -> None:
        """MIDI: a mido message, or bytes or a list of them, of any number of messages."""
        data = _midi_bytes(message)
        for start in range(0, len(data), _PIECE_BYTES):
            self._core.send(Midi(data[start : start + _PIECE_BYTES]))

    def note_on(self, key: int, velocity: int = 100, channel: int = 1) -> None:
        status = midi.NOTE_ON + within("the channel", channel, 1, CHANNELS) - 1
        self.send([status, within("the key", key, 0, 127), within("velocity", velocity, 0, 127)])

    def note_off(self, key: int, channel: int = 1) -> None:
        self.note_on(key, 0, channel)

    def select(self, preset: str, channel: int = 1) -> None:
        channel = within("the channel", channel, 1, CHANNELS)
        self._transport.select(channel - 1, find_preset(self.presets, str(preset)))

    def load(
        self,
        path: File,
        *,
        loops: int = 1,
        start: float = 0.0,
        engine: str | None = None,
        song: str | None = None,
        base: int | None = None,
    ) -> None:
        """Stops what plays. A native song then waits for `play_music`; a MIDI file starts."""
        loops = within("loops", loops, 0, 10_000)
        if not (isinstance(start, Real) and 0 <= start <= LATEST_START_SECONDS):
            remedy = f"give 0 to {LATEST_START_SECONDS:,} seconds"
            raise ChipsynthError(f"start is {start!r}", remedy=remedy)
        piece = read_piece(Path(path), SongOptions(engine, song, base))
        piece.check_start(float(start), loops)
        earlier = self._transport.piece
        self.warnings += map(str, piece.warnings)
        if piece.song or (earlier and earlier.song):  # a song's sounds are among the presets
            self._core.send(Load(EventKind.SETUP, self._read_setup(piece.song)))
        self._has_song |= piece.song is not None
        self._transport.load(piece, loops, start=piece.song is None, from_seconds=float(start))

    def play_music(self) -> None:
        self._call(Call.PLAY_MUSIC)

    def stop_music(self) -> None:
        self._call(Call.STOP_MUSIC)

    def load_music(self, number: int) -> None:
        self._call(Call.LOAD_MUSIC, number)

    def play_effect(self, effect: int | str, key: int = _MIDDLE_C) -> None:
        """An effect of the loaded song by its number, or any preset by its name."""
        if isinstance(effect, str):
            key = within("the key", key, 0, 127)
            self._core.send(
                Post(EventKind.EFFECT, key, preset_id(find_preset(self.presets, effect)))
            )
        else:
            self._call(Call.PLAY_EFFECT, effect)

    def stop_effect(self, priority: int) -> None:
        self._transport.call(Call.STOP_EFFECT, within("the priority", priority, 0, 255))

    def play_sample(self, number: int) -> None:
        self._call(Call.PLAY_SAMPLE, number)

    def stop_all(self) -> None:
        self._transport.stop()
        self._transport.call(Call.STOP_ALL)

    def pause(self) -> None:
        self._transport.pause()

    def unpause(self) -> None:
        self._transport.resume()

    def set_writeback(self, channel: int, enabled: bool) -> None:
        """While it is off, the driver goes on decoding but leaves the Lynx's channel alone."""
        call = Call.ENABLE_WRITEBACK if enabled else Call.DISABLE_WRITEBACK
        self._call(call, within("the channel", channel, 0, 3))

    def render(self, seconds: float | None = None) -> NDArray[np.float32]:
        """Stereo, shaped (frames, 2). With no length, until all that plays has ended."""
        if seconds is not None and not (
            isinstance(seconds, Real) and 0 <= seconds <= LONGEST_SECONDS
        ):
            remedy = f"ask for 0 to {LONGEST_SECONDS} at a time"
            raise ChipsynthError(f"cannot render {seconds!r} seconds", remedy=remedy)
        frames = None if seconds is None else round(seconds * self.rate)
        last = self._core.state.frame + LONGEST_SECONDS * self.rate
        parts = [np.empty((0, 2), np.float32)]
        for chunk in offline.chunks(self._core, frames):
            parts.append(chunk.mix)
            self.warnings += map(describe_fault, self._core.state.happenings(Notice.FAULT))
            if frames is None and chunk.first_frame > last:
                message = f"it is still playing after {LONGEST_SECONDS} seconds"
                raise ChipsynthError(message, remedy="let its keys go, or give render() a length")
        return np.concatenate(parts)
