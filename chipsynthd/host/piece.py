"""A MIDI file or a native song, read from its file and started on a core."""

from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.songs import read_music
from chipsynthd.host.pack import pack_song
from chipsynthd.host.score import pack_score
from chipsynthd.model.errors import Problem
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

    def seconds(self, loops: int) -> float | None:
        """Without the tail, where it is known before playing. `loops` is from 1."""
        if isinstance(self.music, MidiScore):
            return self.music.seconds
        if self.music.seconds is None:
            return None
        return self.music.seconds + (loops - 1) * self.music.loop_seconds

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self.music.warnings)

    def image(self, rate: int, loops: int) -> tuple[EventKind, bytes]:
        """For `CoreHandle.load`. A score starts by itself; a song waits for `Call.PLAY_MUSIC`."""
        if isinstance(self.music, Song):
            return EventKind.SONG, pack_song(self.music, loops)
        return EventKind.SCORE, pack_score(self.music, rate)


def read_piece(path: Path, options: SongOptions) -> Piece:
    return Piece(path, read_music(path, options))
