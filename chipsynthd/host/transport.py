"""What is loaded, and the orders that start it, stop it and carry it over to a new core.

It does no I/O. `Synth` and `render` give it a core, and the daemon the pipe to one.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from chipsynthd.host.orders import Load, Midi, Order, Post
from chipsynthd.host.piece import Piece
from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.scenes import capture, gestures, recall
from chipsynthd.host.score import Cue
from chipsynthd.host.state import CoreState
from chipsynthd.model import midi
from chipsynthd.model.events import NEVER, EventKind
from chipsynthd.model.rack import Call
from chipsynthd.model.scene import Scene
from chipsynthd.model.setup import Setup


class Target(Protocol):
    """A core, in this process or another."""

    @property
    def rate(self) -> int: ...

    @property
    def state(self) -> CoreState: ...

    def send(self, *orders: Order) -> None: ...


class Motion(StrEnum):
    STOPPED = "stopped"
    PLAYING = "playing"
    PAUSED = "paused"


@dataclass(frozen=True)
class Saved:
    """Where things stood, in plain values that suit any core at any rate."""

    motion: Motion
    scene: Scene | None = None
    gestures: bytes = b""  # as MIDI
    played_seconds: float = 0.0  # of a MIDI file, counting every time round
    has_begun: bool = False  # so the scene holds what the file had set by then


class Transport:
    def __init__(self, target: Target, piece: Piece | None = None, loops: int = 1) -> None:
        """A `piece` given here waits for `restore`."""
        self._target = target
        self.piece, self.loops = piece, loops
        self.score_has_played = False  # since the last reset
        self._selected: dict[int, str] = {}

    @property
    def motion(self) -> Motion:
        """As the core has it, whoever started the music."""
        state = self._target.state
        score = state.core.score
        if score.playing:
            return Motion.PLAYING if score.paused_at == NEVER else Motion.PAUSED
        if (engine := state.song_engine) and (song := state.rack(engine).song).music_on:
            return Motion.PAUSED if song.paused else Motion.PLAYING
        return Motion.STOPPED

    def select(self, channel: int, preset: str) -> None:
        """`channel` counts from 0. The choice outlasts the reset between two files."""
        self._selected[channel] = preset
        self._target.send(Post(EventKind.PRESET, channel, preset_id(preset)))

    def recall(self, scene: Scene) -> None:
        """Its presets count as selected."""
        self._selected = {n: each.preset for n, each in scene.channels.items() if each.preset}
        self._target.send(recall(scene))

    def load(self, piece: Piece, loops: int, *, start: bool, from_seconds: float = 0.0) -> None:
        """Stop what plays, undo what a MIDI file has set, and take this piece from that time."""
        self.piece, self.loops = piece, loops
        self._target.send(Post(EventKind.STOP), *self._reset(), *self._cue(start, from_seconds))

    def stop(self) -> None:
        self._target.send(Post(EventKind.STOP))

    def panic(self) -> None:
        self._target.send(Post(EventKind.PANIC))

    def pause(self) -> None:
        self._target.send(Post(EventKind.PAUSE))

    def resume(self) -> None:
        self._target.send(Post(EventKind.RESUME))

    def call(self, call: Call, argument: int = 0) -> None:
        self._target.send(Post(EventKind.CALL, call, argument))

    def save(self, setup: Setup) -> Saved:
        state = self._target.state
        core = state.core
        played_frames = min(core.now, core.score.paused_at) - core.score.start
        return Saved(
            self.motion,
            capture(state, setup),
            b"".join(gestures(state)),
            played_frames / self._target.rate if core.score.playing else 0.0,
            has_begun=True,
        )

    def restore(self, saved: Saved) -> None:
        """On a new core. A MIDI file goes on from where it was, and a song starts again."""
        orders: list[Order] = [recall(saved.scene), Midi(saved.gestures)] if saved.scene else []
        start = saved.motion is not Motion.STOPPED
        orders += self._cue(start, saved.played_seconds, saved.has_begun)
        if saved.motion is Motion.PAUSED:
            orders.append(Post(EventKind.PAUSE))
        self._target.send(*orders)

    def _reset(self) -> list[Order]:
        """No file may inherit the programs or the fade-out of the MIDI file before it."""
        if not self.score_has_played:
            return []
        self.score_has_played = False
        selections = [
            Post(EventKind.PRESET, channel, preset_id(name))
            for channel, name in self._selected.items()
        ]
        return [Midi(bytes([midi.SYSTEM_RESET])), *selections]

    def _cue(self, start: bool, seconds: float, resumes: bool = False) -> list[Order]:
        """A MIDI file starts as the core gets it. A song can wait there for a call."""
        if self.piece is None or not (start or self.piece.song):
            return []
        presets = {channel: preset_id(name) for channel, name in self._selected.items()}
        load = Load(
            *self.piece.image(self._target.rate, Cue(self.loops, seconds, resumes, presets))
        )
        if self.piece.song:
            return [load, Post(EventKind.CALL, Call.PLAY_MUSIC)] if start else [load]
        self.score_has_played = True
        return [load]
