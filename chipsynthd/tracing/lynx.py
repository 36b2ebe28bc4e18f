"""The trace of a HandyMusic song: each tick's last write to each of Mikey's registers."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from chipsynthd.formats.load import load_setup
from chipsynthd.formats.lynx.case import Case, read_case
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Load, Post
from chipsynthd.host.pack import pack_setup, pack_song
from chipsynthd.host.state import describe_fault
from chipsynthd.model.engine import Engine
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import EventKind
from chipsynthd.model.lynx import ENGINE, Player, SongImage
from chipsynthd.model.mikey import take_writes
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import DEFAULT_RATE, Song, SongOptions


def trace(_: Engine[Any], path: Path, options: SongOptions, samples: int | None) -> Iterator[str]:
    if samples is not None:
        raise ChipsynthError("a Lynx trace has no --samples", remedy="set `ticks:` in the project")
    return trace_case(read_case(path, options))


class Playback:
    """The core really plays a song's image, a tick's worth of frames at a time."""

    def __init__(self, image: bytes, loops: int = 0, checked: bool = False) -> None:
        setup = pack_setup(load_setup(user_files=False), DEFAULT_RATE)
        self.core = CoreHandle(DEFAULT_RATE, setup, checked=checked)
        self.core.send(Load(EventKind.SONG, pack_song(Song(ENGINE.name, image), loops)))
        self.player: Player = self.core.state.engine_state(ENGINE.name).player
        self.tick_hz = SongImage.over(image).tick_hz
        self._ticks = self._frames = 0

    def call(self, call: Call, argument: int = 0) -> None:
        self.core.send(Post(EventKind.CALL, call, argument))

    def begin_tick(self) -> None:
        """Play only the first frame of the next tick, in which the driver runs."""
        self.core.render(1)
        self._frames += 1

    def finish_tick(self) -> None:
        """Play the rest of a tick that is begun, or else all of the next."""
        self._ticks += 1
        end = -(-self._ticks * DEFAULT_RATE // self.tick_hz)
        self.core.render(end - self._frames)
        self._frames = end


def trace_case(case: Case, checked: bool = False) -> Iterator[str]:
    playback = Playback(case.image, checked=checked)
    calls = defaultdict(list)
    for event in case.events:
        calls[event.tick].append((event.call, event.argument))
    for tick in range(case.ticks):
        for call, argument in (*calls[tick], (Call.WAKE, 0)):
            playback.call(call, argument)
        playback.finish_tick()
        for fault in playback.core.state.happenings(Notice.FAULT):
            print(f"chipsynthd: warning: tick {tick}: {describe_fault(fault)}", file=sys.stderr)
        if writes := take_writes(playback.player.chip):
            yield " ".join([str(tick), *(f"{at:04X}={value:02X}" for at, value in writes.items())])
