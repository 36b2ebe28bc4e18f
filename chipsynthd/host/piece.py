"""A MIDI file or a native song, read from its file and started on a core."""

import math
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.songs import read_music
from chipsynthd.host.pack import pack_song
from chipsynthd.host.score import Cue, pack_score, repeats
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import EventKind
from chipsynthd.model.setup import Song, SongOptions


@dataclass(frozen=True)
class Piece:
    """Anything that can be played from a file."""

    path: Path
    music: MidiScore | Song

    @property
    def song(self) -> Song | None:
        return self.music if isinstance(self.music, Song) else None

    @property
    def is_performance(self) -> bool:
        return isinstance(self.music, MidiScore) and self.music.as_played

    def loops(self, asked: int | None) -> int:
        """None asks to fill a given time, which a song does by looping and a MIDI file does not."""
        return int(self.song is None) if asked is None else asked

    def seconds(self, loops: int) -> float | None:
        """Without the tail, where it is known before playing. For 0 loops it may be infinite."""
        if isinstance(self.music, MidiScore):
            return self.music.seconds + repeats(self.music, loops) * self.music.loop.seconds
        if self.music.seconds is None:
            return None
        if not loops and self.music.loop_seconds:
            return math.inf
        return self.music.seconds + (loops - 1) * self.music.loop_seconds

    def check_start(self, seconds: float, loops: int) -> None:
        """For playing as time goes by. `render` can also start a song, by running through it."""
        if seconds and self.song:
            remedy = "play it from the top, or use `render --start`"
            raise ChipsynthError(
                "a native song cannot start part of the way in", self.path, remedy=remedy
            )
        if seconds and seconds >= (length := self.seconds(loops) or 0.0):
            raise self.ends_before(seconds, length)

    def ends_before(self, start_seconds: float, seconds: float) -> ChipsynthError:
        message = f"it cannot start at {start_seconds:g} s, as it lasts only {seconds:.1f} s"
        return ChipsynthError(message, self.path, remedy="start earlier, or give it more loops")

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self.music.warnings)

    def image(self, rate: int, cue: Cue) -> tuple[EventKind, bytes]:
        """For `CoreHandle.load`. A score starts by itself; a song waits for `Call.PLAY_MUSIC`."""
        if isinstance(self.music, Song):
            return EventKind.SONG, pack_song(self.music, cue.loops)
        return EventKind.SCORE, pack_score(self.music, rate, cue)


def read_piece(path: Path, options: SongOptions) -> Piece:
    return Piece(path, read_music(path, options))
