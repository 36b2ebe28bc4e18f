"""The parts that `render --stems` splits a piece into."""

from collections.abc import Callable, Iterator

from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Post
from chipsynthd.host.piece import Piece
from chipsynthd.model.core import Stems, bus_names
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import MAX_LANES_PER_CHIP
from chipsynthd.model.stream import Samples

BUSES = bus_names(Stems.CHANNELS)
TRACKS = [f"track{number + 1}" for number in range(MAX_LANES_PER_CHIP)]


def _tracks(piece: Piece) -> list[str]:
    return TRACKS[: len(ENGINES[piece.song.engine].lanes)] if piece.song else []


def possible_stems(piece: Piece) -> list[str]:
    """Which of them sound is only found out on the way."""
    if piece.song:
        return ["song", *_tracks(piece)]
    return [name for name in BUSES if name != "song" or piece.is_performance]


class Splitter:
    """A song's tracks share one chip, so each is played on a core of its own, the others muted."""

    def __init__(self, piece: Piece, start_core: Callable[[], CoreHandle]) -> None:
        self._solos = {name: start_core() for name in _tracks(piece)}
        everyone = (1 << len(self._solos)) - 1
        for number, core in enumerate(self._solos.values()):
            core.send(Post(EventKind.MUTE, everyone & ~(1 << number)))

    def split(self, chunk: offline.Chunk) -> Iterator[tuple[str, Samples]]:
        """It must be given every chunk, in order."""
        if chunk.stems is not None:
            yield from zip(BUSES, chunk.stems, strict=True)
        for name, core in self._solos.items():
            yield name, core.render(len(chunk.mix))
