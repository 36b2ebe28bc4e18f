"""Turns what is asked for into orders for the core, and remembers it for the next core."""

import asyncio
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from chipsynthd.audio import messages
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.midi_recorder import MidiRecorder
from chipsynthd.daemon.recorder import Recorder
from chipsynthd.daemon.recovery import Recovery
from chipsynthd.daemon.setup_files import SetupFiles
from chipsynthd.formats.bank.draft import Draft
from chipsynthd.formats.state.state import chosen_presets
from chipsynthd.host.orders import Load, Order, Post
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import Piece, read_piece
from chipsynthd.host.scenes import capture
from chipsynthd.host.transport import Motion, Saved, Transport
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import MAX_LANES_PER_CHIP
from chipsynthd.model.scene import Scene
from chipsynthd.model.setup import CHANNELS, Setup, Song, SongOptions

Result = TypeVar("Result")


async def in_thread(work: Callable[[], Result]) -> Result:
    """Unlike asyncio's own threads, this one cannot keep the daemon from ending."""
    future = Future[Result]()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)


@dataclass(frozen=True)
class Selection:
    """MIDI channels, and a song's own channels, from 1."""

    channels: tuple[int, ...] = ()
    tracks: tuple[int, ...] = ()


def _mask(muted: tuple[int, ...], soloed: tuple[int, ...] | None, count: int) -> int:
    silent = {
        n for n in range(1, count + 1) if n in muted or (soloed is not None and n not in soloed)
    }
    return sum(1 << number - 1 for number in silent)


class Playback:
    def __init__(
        self,
        recovery: Recovery,
        transport: Transport,
        files: SetupFiles,
        recorder: Recorder | None,
        log: Log,
        from_seconds: float = 0.0,
    ) -> None:
        self.recovery, self.transport, self.files = recovery, transport, files
        self.recorder, self.log = recorder, log
        self.midi_recorder: MidiRecorder | None = None
        recovery.on_opened, recovery.on_running = self._prepare, self._follow_with_recorder
        recovery.on_lost = self._save
        self.muted = self.soloed = Selection()
        self.draft: Draft | None = None
        self.reloads = 0
        self.reload_error: str | None = None
        self.reading = asyncio.Lock()
        self._owes_scene = False  # the present core was sent one to start with
        self._saved = Saved(
            Motion.PLAYING if transport.piece else Motion.STOPPED, played_seconds=from_seconds
        )

    @property
    def song(self) -> Song | None:
        return self.transport.piece.song if self.transport.piece else None

    @property
    def motion(self) -> Motion:
        return self.transport.motion if self.recovery.running else self._saved.motion

    @property
    def scene(self) -> Scene:
        """What the channels are set to, or will be once there is sound."""
        if not self.recovery.running or not self._has_taken_scene():
            return self._saved.scene or Scene()
        return capture(self.recovery.state, self.files.setup_with_stand_ins)

    def _has_taken_scene(self) -> bool:
        core = self.recovery.state.core
        return bool(core.in_use.scene[0] if self._owes_scene else core.in_use.setup[0])

    def recall(self, scene: Scene) -> None:
        self.files.remember(chosen_presets(scene))
        self.transport.recall(scene)
        if not self.recovery.running:
            learned = self.scene.learned if scene.learned is None else scene.learned
            self._saved = replace(self._saved, scene=replace(scene, learned=learned))

    def _save(self) -> None:
        if self._has_taken_scene():
            self._saved = self.transport.save(self.files.setup_with_stand_ins)

    def _image(self) -> bytes:
        setup = self.files.setup
        return pack_setup(self.draft.over(setup) if self.draft else setup, self.recovery.rate)

    def set_draft(self, draft: Draft | None) -> None:
        self.draft = draft
        if self.recovery.is_prepared:
            self.recovery.send(Load(EventKind.SETUP, self._image()))

    def _prepare(self) -> None:
        setup = self.files.setup
        self.recovery.send(messages.Prepare(self._image()), messages.Inputs(setup.inputs))
        self.transport.restore(self._saved)
        self._owes_scene = self._saved.scene is not None
        self.recovery.send(self._mute_order())

    def _follow_with_recorder(self) -> None:
        if self.recorder:
            self.recorder.follow(self.recovery.shared, 0, self.recovery.rate)
        if self.midi_recorder:
            self.midi_recorder.follow(self.recovery.shared, self.recovery.rate)

    def finish_recordings(self, patience_seconds: float) -> None:
        deadline = time.monotonic() + patience_seconds
        for recording in (self.midi_recorder, self.recorder):
            if recording:
                recording.finish(max(deadline - time.monotonic(), 0))

    def _mute_order(self) -> Post:
        muted, solo = self.muted, self.soloed
        anyone = solo != Selection()
        tracks = _mask(muted.tracks, solo.tracks if anyone else None, MAX_LANES_PER_CHIP)
        channels = _mask(muted.channels, solo.channels if anyone else None, CHANNELS)
        return Post(EventKind.MUTE, tracks, channels)

    def set_mutes(self, muted: Selection, soloed: Selection) -> None:
        self.muted, self.soloed = muted, soloed
        self.recovery.send(self._mute_order())

    def sound(self, *orders: Order) -> None:
        """Send orders that make no sense unless there is sound now."""
        self.require_sound()
        self.recovery.send(*orders)

    def require_sound(self) -> None:
        if not self.recovery.running:
            raise ChipsynthError(f"the daemon is waiting for sound: {self.recovery.problem}")

    def halt(self, *, panic: bool) -> None:
        """This also keeps a file from going on after an outage."""
        self._saved = replace(self._saved, motion=Motion.STOPPED)
        if panic:
            self.transport.panic()
        else:
            self.transport.stop()

    async def reload(self) -> list[Problem]:
        """Returns the new warnings. An error is logged once, and leaves the old banks in place."""
        async with self.reading:
            try:
                setup = await in_thread(lambda: self.files.read(self.song))
            except ChipsynthError as error:
                if str(error) != self.reload_error:
                    for problem in error.problems:
                        self.log.error(problem)
                    self.log.info("the config and banks stay as they were")
                self.reload_error = str(error)
                raise
            warnings = self.adopt(setup)
            self.log.info(f"reloaded: {len(setup.presets)} presets")
            return warnings

    def adopt(self, setup: Setup) -> list[Problem]:
        old = self.files.setup
        self.files.adopt(setup)
        self.reloads += 1
        self.reload_error = None
        if self.recovery.is_prepared:
            self.recovery.send(Load(EventKind.SETUP, self._image()), messages.Inputs(setup.inputs))
        warnings = [each for each in setup.warnings if each not in old.warnings]
        if setup.audio != old.audio:
            warnings.append(
                Problem("the `audio` settings and the MIDI back end take effect at the next start")
            )
        self.log.warn(warnings)
        return warnings

    async def play(
        self,
        path: Path | None,
        options: SongOptions,
        loops: int | None,
        start: bool,
        from_seconds: float,
    ) -> list[Problem]:
        """With no path, the last file again. Nothing changes unless all can be read."""
        async with self.reading:
            self.require_sound()
            piece = await self._read(path, options) if path else self.transport.piece
            if not piece:
                raise ChipsynthError("no file is loaded", remedy="name the file to play")
            if loops is None:
                loops = 1 if path else self.transport.loops
            piece.check_start(from_seconds, loops)
            warnings = await self._take_up(piece) if path else []
            self.transport.load(piece, loops, start=start, from_seconds=from_seconds)
            # For the next core, should this one have gone while the file was read.
            motion = Motion.PLAYING if start else Motion.STOPPED
            self._saved = replace(
                self._saved, motion=motion, played_seconds=from_seconds, has_begun=False
            )
            return warnings

    async def _read(self, path: Path, options: SongOptions) -> Piece:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe may never end
            raise ChipsynthError("this is not an ordinary file", path)
        return await in_thread(lambda: read_piece(path, options))

    async def _take_up(self, piece: Piece) -> list[Problem]:
        warnings = list(piece.warnings)
        self.log.warn(warnings)
        if piece.song or self.song:  # a song's sounds are among the presets
            warnings += self.adopt(await in_thread(lambda: self.files.read(piece.song)))
        return warnings
