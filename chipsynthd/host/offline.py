"""Runs the core as fast as it will go, for files and arrays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chipsynthd.host.handle import CoreHandle
from chipsynthd.model.stream import Samples

# Small enough for the processor's cache and for the journals, large enough to hide Python.
CHUNK_FRAMES = 16_384
LONG_CHUNK_FRAMES = 65_536  # for one stereo pair, and a reader who wants only the faults


@dataclass(frozen=True)
class Chunk:
    first_frame: int
    mix: Samples
    stems: NDArray[np.float32] | None


def chunks(
    core: CoreHandle, frames: int | None, block: int | None = None, size: int = CHUNK_FRAMES
) -> Iterator[Chunk]:
    """Exactly so many frames or, for None, until everything has died away."""
    at = core.state.frame
    end = None if frames is None else at + frames
    size = max(size // block, 1) * block if block else size
    while end is None or at < end:
        count = size if end is None else min(size, end - at)
        if core.buses > 1:
            mix, stems = core.render_stems(count)
        else:
            mix, stems = core.render(count, block), None
        if end is None and (end := core.state.finished_at) is not None:
            count = max(min(count, end - at), 0)
        yield Chunk(at, mix[:count], None if stems is None else stems[:, :count])
        at += count
