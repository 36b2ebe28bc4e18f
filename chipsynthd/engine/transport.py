"""What is loaded, and the orders that start it, stop it and carry it over to a new engine.

It does no I/O. `Synth` and `render` give it an engine, and the daemon the pipe to one.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from chipsynthd.engine.images import preset_id, preset_names
from chipsynthd.engine.orders import Load, Midi, Order, Plain, Post, SetControls
from chipsynthd.engine.playing import Piece
from chipsynthd.engine.state import EngineState
from chipsynthd.model import midi
from chipsynthd.model.events import NEVER, Kind
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import CHANNELS, Setup


class Target(Protocol):
    """An engine, in this process or another."""

    @property
    def rate(self) -> int: ...

    @property
    def state(self) -> EngineState: ...

    def send(self, *orders: Order) -> None: ...


class Motion(StrEnum):
    STOPPED = "stopped"
    PLAYING = "playing"
    PAUSED = "paused"


@dataclass(frozen=True)
class Saved:
    """Where things stood, in plain values that suit any engine at any rate."""

    motion: Motion
    presets: tuple[str | None, ...] = ()  # for each channel. None is the config's own
    controls: SetControls | None = None
    played_events: int = 0  # of a MIDI file
    played_seconds: float = 0.0


class Transport:
    def __init__(self, target: Target, piece: Piece | None = None, loops: int = 1) -> None:
        """A `piece` given here waits for `restore`."""
        self._target = target
        self.piece, self.loops = piece, loops
        self._score_has_played = False
        self._selected: dict[int, str] = {}

    @property
    def motion(self) -> Motion:
        """As the engine has it, whoever started the music."""
        state = self._target.state
        score = state.engine["score"]
        if score["playing"]:
            return Motion.PLAYING if score["paused_at"] == NEVER else Motion.PAUSED
        if (name := state.song_engine) and (song := state.rack(name)["song"])["music_on"]:
            return Motion.PAUSED if song["paused"] else Motion.PLAYING
        return Motion.STOPPED

    def select(self, channel: int, preset: str) -> None:
        """`channel` counts from 0. The choice outlasts the reset between two files."""
        self._selected[channel] = preset
        self._target.send(Post(Kind.PRESET, channel, preset_id(preset)))

    def load(self, piece: Piece, loops: int, *, start: bool) -> None:
        """Stop what plays, undo what a MIDI file has set, and take this piece from its top."""
        self.piece, self.loops = piece, loops
        self._target.send(Post(Kind.STOP), *self._reset(), *self._cue(start))

    def stop(self) -> None:
        self._target.send(Post(Kind.STOP))

    def panic(self) -> None:
        self._target.send(Post(Kind.PANIC))

    def pause(self) -> None:
        self._target.send(Post(Kind.PAUSE))

    def resume(self) -> None:
        self._target.send(Post(Kind.RESUME))

    def call(self, call: Call, argument: int = 0) -> None:
        self._target.send(Post(Kind.CALL, call, argument))

    def save(self, setup: Setup) -> Saved:
        engine, names = self._target.state.engine, preset_names(setup)
        score, programs = engine["score"], engine["parts"]["program"][:CHANNELS].copy()
        # Whether the pedals will still be down cannot be known, and up leaves no note hanging.
        programs["controllers"][:, [midi.SUSTAIN, midi.SOSTENUTO]] = 0
        played_frames = min(int(engine["now"]), int(score["paused_at"])) - int(score["start"])
        return Saved(
            self.motion,
            tuple(names.get(int(program["preset_id"])) for program in programs),
            SetControls(tuple(map(_plain, programs)), _plain(engine["globals"])),
            int(score["index"]),
            played_frames / self._target.rate,
        )

    def restore(self, saved: Saved) -> None:
        """On a new engine. A MIDI file goes on from where it was, and a song starts again."""
        orders: list[Order] = [saved.controls] if saved.controls else []
        orders += [
            Post(Kind.PRESET, channel, preset_id(name) if name else 0)
            for channel, name in enumerate(saved.presets)
        ]
        orders += self._cue(start=saved.motion is not Motion.STOPPED)
        played_frames = round(saved.played_seconds * self._target.rate)
        orders.append(Post(Kind.SEEK, saved.played_events, played_frames))
        if saved.motion is Motion.PAUSED:
            orders.append(Post(Kind.PAUSE))
        self._target.send(*orders)

    def _reset(self) -> list[Order]:
        """No file may inherit the programs or the fade-out of the MIDI file before it."""
        if not self._score_has_played:
            return []
        self._score_has_played = False
        selections = [
            Post(Kind.PRESET, channel, preset_id(name)) for channel, name in self._selected.items()
        ]
        return [Midi(bytes([midi.SYSTEM_RESET])), *selections]

    def _cue(self, start: bool) -> list[Order]:
        """A MIDI file starts as the engine gets it. A song can wait there for a call."""
        if self.piece is None or not (start or self.piece.song):
            return []
        load = Load(*self.piece.image(self._target.rate, self.loops))
        if self.piece.song:
            return [load, Post(Kind.CALL, Call.PLAY_MUSIC)] if start else [load]
        self._score_has_played = True
        return [load]


def _plain(record: Record) -> Plain:
    return {name: record[name].tolist() for name in record.dtype.names if name != "preset_id"}
