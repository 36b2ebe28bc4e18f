"""The trace of a song for Octode."""

from collections.abc import Iterator
from pathlib import Path

from chipsynthd.model.octode import SOURCE
from chipsynthd.model.setup import SongOptions
from chipsynthd.tracing.beeper import trace_song


def trace(path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    return trace_song(SOURCE, path, samples)
