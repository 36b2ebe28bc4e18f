"""A MIDI file or a native song, read from its file and started on an engine."""

from dataclasses import dataclass
from pathlib import Path

from chipsynthd.engine.images import pack_score, pack_song
from chipsynthd.formats.midifile import MidiScore, read_midi
from chipsynthd.formats.songs import load_song
from chipsynthd.model.errors import Problem
from chipsynthd.model.events import Kind
from chipsynthd.model.setup import Song, SongOptions

MIDI_SUFFIXES = (".mid", ".midi", ".kar", ".rmi", ".smf")
_MIDI_MARKS = (b"MThd", b"RIFF")


@dataclass(frozen=True)
class Piece:
    """Anything that can be played from a file."""

    path: Path
    music: MidiScore | Song

    @property
    def song(self) -> Song | None:
        return self.music if isinstance(self.music, Song) else None

    @property
    def seconds(self) -> float | None:
        """Without the tail, where it is known before playing."""
        return None if isinstance(self.music, Song) else self.music.seconds

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self.music.warnings)

    def image(self, rate: int, loops: int) -> tuple[Kind, bytes]:
        """For `Engine.load`. A score starts by itself; a song waits for `Call.PLAY_MUSIC`."""
        if isinstance(self.music, Song):
            return Kind.SONG, pack_song(self.music, loops)
        return Kind.SCORE, pack_score(self.music, rate)


def read_piece(path: Path, options: SongOptions) -> Piece:
    return Piece(path, read_midi(path) if is_midi(path) else load_song(path, options))


def is_midi(path: Path) -> bool:
    """By its name or its first bytes. The MIDI reader also explains a file that cannot be read."""
    if path.suffix.lower() in MIDI_SUFFIXES or not path.is_file():
        return True
    try:
        with path.open("rb") as file:
            return file.read(4) in _MIDI_MARKS
    except OSError:
        return True
