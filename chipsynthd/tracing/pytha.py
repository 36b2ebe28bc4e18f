"""The trace of a song for Pytha."""

from collections.abc import Iterator
from pathlib import Path

from chipsynthd.model.pytha import SOURCE
from chipsynthd.model.setup import SongOptions
from chipsynthd.tracing.beeper import trace_song


def trace(path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    return trace_song(SOURCE, path, samples)
