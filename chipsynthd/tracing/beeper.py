"""The trace of a beeper song: a line for each row, with the CRC-32 of its speaker writes.

It covers the sequence once and three rows more, to show where the song loops to.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.beeper.song import load_song
from chipsynthd.model.beeper import CPU_OPTION, FAULTS, BaseCpu, Drum, LogEntry, Logged, State
from chipsynthd.model.engine import Engine
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.rack import Call, Rack
from chipsynthd.model.records import address
from chipsynthd.model.setup import SongOptions
from chipsynthd.native.loader import load

ROWS_AFTER_LOOP = 3
_LOG_SIZE = 1 << 16
_WRITES_IN_A_PASS = 6  # of BM-1 and Pytha


@dataclass(frozen=True)
class Row:
    log: NDArray[np.void]  # of LogEntry, from the end of the row before to its own

    def values(self, kind: Logged) -> bytes:
        return bytes(self.log["value"][self.log["kind"] == kind])

    @property
    def end_t(self) -> int:
        return int(self.log["time_t"][-1])

    def __str__(self) -> str:
        levels, drum = self.values(Logged.LEVEL), self.values(Logged.DRUM)
        tone = levels or self.values(Logged.TONE)
        passes = len(levels) or len(tone) // _WRITES_IN_A_PASS
        name = Drum(self.log["value"][-1]).name.lower() if drum else "-"
        return f"{passes} {name} {len(drum)} {zlib.crc32(tone):08x} {zlib.crc32(drum):08x}"


def play_rows(
    engine: Engine[Any],
    image: bytes,
    path: Path | None = None,
    cmos: bool = False,
    checked: bool = False,
) -> Iterator[Row]:
    """Run the compiled song player with no core around it."""
    unit = load(engine.unit, checked)
    data, log = np.frombuffer(image, np.uint8), np.zeros(_LOG_SIZE, LogEntry.dtype)
    rack = Rack()
    state: State[BaseCpu] = engine.state()
    song, player = rack.song, state.player
    song.address, song.size = data.ctypes.data, len(image)
    rack.settings.options[CPU_OPTION] = cmos
    unit.function("call_song", 4)(address(rack), address(state), Call.PLAY_MUSIC, 0)
    play = unit.function("trace", 4)
    pieces: list[NDArray[np.void]] = []
    after_loop = 0
    while song.sounding:
        play(address(rack), address(state), log.ctypes.data, len(log))
        entries = log[: player.speaker.logged].copy()
        *ends, rest = np.split(entries, np.flatnonzero(entries["kind"] == Logged.ROW_END) + 1)
        for end in ends:
            row, pieces = Row(np.concatenate([*pieces, end])), []
            yield row
            after_loop += bool(after_loop or row.values(Logged.LOOP))
            if after_loop == ROWS_AFTER_LOOP:
                return
        pieces.append(rest)
    raise ChipsynthError(f"{FAULTS[player.fault]}, at ${player.fault_address:04X}", path)


def trace(engine: Engine[Any], path: Path, _: SongOptions, samples: int | None) -> Iterator[str]:
    if samples is not None:
        raise ChipsynthError("a beeper song is traced by rows", path, remedy="leave out --samples")
    rows = play_rows(engine, load_song(path, engine.name).image, path)
    return (f"{number} {row}" for number, row in enumerate(rows))
