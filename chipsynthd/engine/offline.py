"""Runs an engine as fast as it will go, for files and arrays."""

from collections.abc import Iterator
from dataclasses import dataclass

from chipsynthd.engine.host import Engine
from chipsynthd.model.layout import Array

# Small enough for the processor's cache and for the journals, large enough to hide Python.
CHUNK_FRAMES = 16_384


@dataclass(frozen=True)
class Chunk:
    first_frame: int
    mix: Array
    stems: Array | None


def chunks(engine: Engine, frames: int | None, block: int | None = None) -> Iterator[Chunk]:
    """Exactly so many frames or, for None, until everything has died away."""
    at = engine.state.frame
    end = None if frames is None else at + frames
    size = max(CHUNK_FRAMES // block, 1) * block if block else CHUNK_FRAMES
    while end is None or at < end:
        count = size if end is None else min(size, end - at)
        if engine.buses > 1:
            mix, stems = engine.render_stems(count)
        else:
            mix, stems = engine.render(count, block), None
        if end is None and (end := engine.state.finished_at) is not None:
            count = max(min(count, end - at), 0)
        yield Chunk(at, mix[:count], None if stems is None else stems[:, :count])
        at += count
