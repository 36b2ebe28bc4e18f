"""The trace of an ATMlib song: the CRC-32 of each block of its unsigned 8-bit samples."""

import sys
import zlib
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from chipsynthd.formats.atmlib.song import load_song
from chipsynthd.model.atmlib import ENGINE, State
from chipsynthd.model.engine import Engine
from chipsynthd.model.rack import Call, Rack
from chipsynthd.model.records import address
from chipsynthd.model.setup import SongOptions
from chipsynthd.native.loader import load

BLOCK_SAMPLES = 1024


class SongRunner:
    """The compiled song player with no core around it. `loops` of 0 is for ever."""

    def __init__(self, image: bytes, loops: int = 0, checked: bool = False) -> None:
        unit = load(ENGINE.unit, checked)
        self._image = np.frombuffer(image, np.uint8)
        self.rack, self.state = Rack(), State()
        self._addresses = (address(self.rack), address(self.state))
        self._trace_song = unit.function("trace_song", 4)
        song = self.rack.song
        song.address, song.size, song.loops = self._image.ctypes.data, len(image), loops
        for call in (Call.INIT, Call.PLAY_MUSIC):
            unit.function("call_song", 4)(*self._addresses, call, 0)

    def take(self, samples: int) -> bytes:
        """The next samples; fewer once the song ends."""
        block = np.empty(samples, np.uint8)
        return block[: self._trace_song(*self._addresses, block.ctypes.data, samples)].tobytes()


def trace(_: Engine[Any], path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    """Trace so many samples, or with None the song once round. Either stops where it ends."""
    song = load_song(path, options)
    for warning in song.warnings:
        print(f"chipsynthd: warning: {warning}", file=sys.stderr)
    runner = SongRunner(song.image, loops=1 if samples is None else 0)
    for index in count():
        left = BLOCK_SAMPLES if samples is None else samples - index * BLOCK_SAMPLES
        block = runner.take(max(min(left, BLOCK_SAMPLES), 0))
        if not block:
            return
        yield f"{index} {zlib.crc32(block):08x}"
