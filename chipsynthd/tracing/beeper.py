"""The trace of a beeper song: a line for each row, with the CRC-32 of its speaker writes.

It covers the sequence once and three rows more, to show where the song loops to.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chipsynthd.formats.beeper.song import load_song
from chipsynthd.model.beeper import CPU_OPTION, FAULTS, LOG_ENTRY, Drum, Logged
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.layout import Array
from chipsynthd.model.rack import RACK, Call
from chipsynthd.model.source import Source
from chipsynthd.native.loader import load

ROWS_AFTER_LOOP = 3
_LOG_SIZE = 1 << 16
_WRITES_IN_A_PASS = 6  # of BM-1 and Pytha


@dataclass(frozen=True)
class Row:
    log: Array  # of LOG_ENTRY, from the end of the row before to its own

    def values(self, kind: Logged) -> bytes:
        return self.log["value"][self.log["kind"] == kind].tobytes()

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
    source: Source,
    image: bytes,
    path: Path | None = None,
    cmos: bool = False,
    checked: bool = False,
) -> Iterator[Row]:
    """Run the compiled song player with no engine around it."""
    unit = load(source.unit, checked)
    data, log = np.frombuffer(image, np.uint8), np.zeros(_LOG_SIZE, LOG_ENTRY)
    rack, state = np.zeros(1, RACK), np.zeros(1, source.state)
    song, player = rack[0]["song"], state[0]["player"]
    song["address"], song["size"] = data.ctypes.data, len(image)
    rack[0]["settings"]["options"][CPU_OPTION] = cmos
    unit.function("call_song", 4)(rack.ctypes.data, state.ctypes.data, Call.PLAY_MUSIC, 0)
    play = unit.function("trace", 4)
    pieces: list[Array] = []
    after_loop = 0
    while song["sounding"]:
        play(rack.ctypes.data, state.ctypes.data, log.ctypes.data, len(log))
        entries = log[: player["speaker"]["logged"]].copy()
        *ends, rest = np.split(entries, np.flatnonzero(entries["kind"] == Logged.ROW_END) + 1)
        for end in ends:
            row, pieces = Row(np.concatenate([*pieces, end])), []
            yield row
            after_loop += bool(after_loop or row.values(Logged.LOOP))
            if after_loop == ROWS_AFTER_LOOP:
                return
        pieces.append(rest)
    raise ChipsynthError(f"{FAULTS[player['fault']]}, at ${player['fault_address']:04X}", path)


def trace_song(source: Source, path: Path, samples: int | None) -> Iterator[str]:
    if samples is not None:
        raise ChipsynthError("a beeper song is traced by rows", path, remedy="leave out --samples")
    rows = play_rows(source, load_song(path, source.name).image, path)
    return (f"{number} {row}" for number, row in enumerate(rows))
