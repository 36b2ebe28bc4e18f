"""The trace of a HandyMusic song: each tick's last write to each of Mikey's registers."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from chipsynthd.formats.load import load_setup
from chipsynthd.formats.lynx.case import Case, read_case
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup, pack_song
from chipsynthd.host.state import describe_fault
from chipsynthd.model.engine import Engine
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import EventKind
from chipsynthd.model.lynx import ENGINE, SongImage
from chipsynthd.model.mikey import take_writes
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import DEFAULT_RATE, Song, SongOptions


def trace(_: Engine[Any], path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    if samples is not None:
        raise ChipsynthError("a Lynx trace has no --samples", remedy="set `ticks:` in the project")
    return trace_case(read_case(path, options))


def trace_case(case: Case, checked: bool = False) -> Iterator[str]:
    """The core really plays the case, a tick's worth of frames at a time."""
    image = pack_setup(load_setup(user_files=False), DEFAULT_RATE)
    core = CoreHandle(DEFAULT_RATE, image, checked=checked)
    core.load(EventKind.SONG, pack_song(Song(ENGINE.name, case.image), loops=0))
    tick_frames = DEFAULT_RATE // SongImage.over(case.image).tick_hz
    chip = core.state.engine_state(ENGINE.name).player.chip
    calls = defaultdict(list)
    for event in case.events:
        calls[event.tick].append((event.call, event.argument))
    for tick in range(case.ticks):
        for call, argument in (*calls[tick], (Call.WAKE, 0)):
            core.post(EventKind.CALL, call, argument)
            core.apply_events()
        core.render(tick_frames)
        for fault in core.state.happenings(Notice.FAULT):
            print(f"chipsynthd: warning: tick {tick}: {describe_fault(fault)}", file=sys.stderr)
        if writes := take_writes(chip):
            yield " ".join([str(tick), *(f"{at:04X}={value:02X}" for at, value in writes.items())])
