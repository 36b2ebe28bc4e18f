"""The trace of a HandyMusic song: each tick's last write to each of Mikey's registers."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chipsynthd.engine.host import Engine
from chipsynthd.engine.images import pack_setup, pack_song
from chipsynthd.engine.state import describe_fault
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.lynx.case import Case, read_case
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import Kind
from chipsynthd.model.lynx import SONG_IMAGE, SOURCE
from chipsynthd.model.mikey import take_writes
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import DEFAULT_RATE, Song, SongOptions


def trace(path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    if samples is not None:
        raise ChipsynthError("a Lynx trace has no --samples", remedy="set `ticks:` in the project")
    return trace_case(read_case(path, options))


def trace_case(case: Case, checked: bool = False) -> Iterator[str]:
    """The engine really plays the case, a tick's worth of frames at a time."""
    bank = pack_setup(load_setup(user_files=False), DEFAULT_RATE)
    engine = Engine(DEFAULT_RATE, bank, checked=checked)
    engine.load(Kind.SONG, pack_song(Song(SOURCE.name, case.image), loops=0))
    tick_frames = DEFAULT_RATE // int(np.frombuffer(case.image, SONG_IMAGE, 1)["tick_hz"][0])
    chip = engine.state.source(SOURCE.name)["player"]["chip"]
    calls = defaultdict(list)
    for event in case.events:
        calls[event.tick].append((event.call, event.argument))
    for tick in range(case.ticks):
        for call, argument in (*calls[tick], (Call.WAKE, 0)):
            engine.post(Kind.CALL, call, argument)
            engine.apply_events()
        engine.render(tick_frames)
        for fault in engine.state.happenings(Notice.FAULT):
            print(f"chipsynthd: warning: tick {tick}: {describe_fault(fault)}", file=sys.stderr)
        if writes := take_writes(chip):
            yield " ".join([str(tick), *(f"{at:04X}={value:02X}" for at, value in writes.items())])
