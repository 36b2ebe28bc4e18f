"""The Python API: the synthesizer as an object that renders to NumPy arrays."""

import math
import operator
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.engine import offline
from chipsynthd.engine.host import Engine
from chipsynthd.engine.images import pack_setup, preset_id
from chipsynthd.engine.playing import read_piece
from chipsynthd.engine.state import describe_fault
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.schema import did_you_mean
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import Kind
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import CHANNELS, MAX_RATE, MIN_RATE, Song, SongOptions

File = str | PathLike[str]

# `render()` with no length gives up after this long, as a held note or an endless song never ends.
LONGEST_SECONDS = 3600
_MIDDLE_C = 60
_PIECE_BYTES = 4096


def _within(name: str, value: int, low: int, high: int) -> int:
    if not low <= operator.index(value) <= high:
        raise ChipsynthError(f"{name} is {value}", remedy=f"use {low} to {high}")
    return int(value)


class Synth:
    """Every call takes effect at the present time, and `render` moves time on."""

    def __init__(
        self,
        config: File | None = None,
        banks: Iterable[File] = (),
        *,
        preset: str | None = None,
        rate: int = offline.DEFAULT_RATE,
        checked: bool = False,
    ) -> None:
        self.rate = _within("the rate", rate, MIN_RATE, MAX_RATE)
        self.warnings: list[str] = []
        self._config = config if config is None or isinstance(config, str) else Path(config)
        self._banks = [Path(banks)] if isinstance(banks, str | PathLike) else [*map(Path, banks)]
        self._preset = preset
        self._song: Song | None = None
        self._engine = Engine(self.rate, self._read_setup(None), checked=checked)

    def _read_setup(self, song: Song | None) -> bytes:
        setup = load_setup(self._config, self._banks, self._preset, song, user_files=False)
        self.presets = list(setup.presets)
        self.warnings += [text for text in map(str, setup.warnings) if text not in self.warnings]
        return pack_setup(setup, self.rate)

    def _post(self, kind: Kind, argument: int = 0, value: int = 0) -> None:
        self._engine.post(kind, argument, value)
        self._engine.apply_events()

    def _known(self, preset: str) -> int:
        if preset not in self.presets:
            remedy = did_you_mean(preset, self.presets)
            raise ChipsynthError(f"there is no preset {preset!r}", remedy=remedy)
        return preset_id(preset)

    def _call(self, call: Call, argument: int = 0) -> None:
        if self._song is None:
            raise ChipsynthError("no song is loaded", remedy="call load() first")
        self._post(Kind.CALL, call, _within("the number", argument, 0, 255))

    def send(self, message: Any) -> None:
        """MIDI: a mido message, or bytes or a list of them, of any number of messages."""
        data = bytes(message.bytes() if hasattr(message, "bytes") else message)
        for start in range(0, len(data), _PIECE_BYTES):
            self._engine.post_midi(data[start : start + _PIECE_BYTES])
            self._engine.apply_events()

    def note_on(self, key: int, velocity: int = 100, channel: int = 1) -> None:
        status = midi.NOTE_ON + _within("the channel", channel, 1, CHANNELS) - 1
        self.send([status, _within("the key", key, 0, 127), _within("velocity", velocity, 0, 127)])

    def note_off(self, key: int, channel: int = 1) -> None:
        self.note_on(key, 0, channel)

    def select(self, preset: str, channel: int = 1) -> None:
        self._post(
            Kind.PRESET, _within("the channel", channel, 1, CHANNELS) - 1, self._known(preset)
        )

    def load(
        self,
        path: File,
        *,
        loops: int = 1,
        engine: str | None = None,
        song: str | None = None,
        base: int | None = None,
    ) -> None:
        """A native song then waits for `play_music`. A MIDI file starts at once."""
        piece = read_piece(Path(path), SongOptions(engine, song, base))
        self.warnings += map(str, piece.warnings)
        image = piece.image(self.rate, _within("loops", loops, 0, 10_000))
        if piece.song:
            self._engine.load(Kind.BANK, self._read_setup(piece.song))
            self._song = piece.song
        self._engine.load(*image)
        self._engine.apply_events()

    def play_music(self) -> None:
        self._call(Call.PLAY_MUSIC)

    def stop_music(self) -> None:
        self._call(Call.STOP_MUSIC)

    def load_music(self, number: int) -> None:
        self._call(Call.LOAD_MUSIC, number)

    def play_effect(self, effect: int | str, key: int = _MIDDLE_C) -> None:
        """An effect of the loaded song by its number, or any preset by its name."""
        if isinstance(effect, str):
            self._post(Kind.EFFECT, _within("the key", key, 0, 127), self._known(effect))
        else:
            self._call(Call.PLAY_EFFECT, effect)

    def stop_effect(self, priority: int) -> None:
        self._post(Kind.CALL, Call.STOP_EFFECT, _within("the priority", priority, 0, 255))

    def play_sample(self, number: int) -> None:
        self._call(Call.PLAY_SAMPLE, number)

    def stop_all(self) -> None:
        self._post(Kind.STOP)
        self._post(Kind.CALL, Call.STOP_ALL)

    def pause(self) -> None:
        self._post(Kind.PAUSE)

    def unpause(self) -> None:
        self._post(Kind.RESUME)

    def set_writeback(self, channel: int, enabled: bool) -> None:
        """While it is off, the driver goes on decoding but leaves the Lynx's channel alone."""
        call = Call.ENABLE_WRITEBACK if enabled else Call.DISABLE_WRITEBACK
        self._call(call, _within("the channel", channel, 0, 3))

    def render(self, seconds: float | None = None) -> NDArray[np.float32]:
        """Stereo, shaped (frames, 2). With no length, until all that plays has ended."""
        if seconds is not None and not 0 <= seconds < math.inf:
            raise ChipsynthError(f"cannot render {seconds} seconds")
        frames = None if seconds is None else round(seconds * self.rate)
        last = self._engine.state.frame + LONGEST_SECONDS * self.rate
        parts = [np.empty((0, 2), np.float32)]
        for chunk in offline.chunks(self._engine, frames):
            parts.append(chunk.mix)
            self.warnings += map(describe_fault, self._engine.state.happenings(Notice.FAULT))
            if frames is None and chunk.first_frame > last:
                message = f"it is still playing after {LONGEST_SECONDS} seconds"
                raise ChipsynthError(message, remedy="let its keys go, or give render() a length")
        return np.concatenate(parts)
