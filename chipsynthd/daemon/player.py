"""Turns what is asked for into orders for the engine, and remembers it for the next engine."""

import asyncio
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from chipsynthd.daemon import messages
from chipsynthd.daemon.keeper import Keeper
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.messages import Load, Midi, Post
from chipsynthd.daemon.recorder import Recorder
from chipsynthd.daemon.repertoire import Repertoire
from chipsynthd.engine.images import pack_setup
from chipsynthd.engine.playing import read_piece
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import NEVER, Kind
from chipsynthd.model.rack import MAX_LANES_PER_CHIP, Call
from chipsynthd.model.setup import CHANNELS, Setup, SongOptions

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


class Player:
    def __init__(
        self, keeper: Keeper, repertoire: Repertoire, recorder: Recorder | None, log: Log
    ) -> None:
        self.keeper, self.repertoire, self.recorder, self.log = keeper, repertoire, recorder, log
        keeper.on_opened, keeper.on_running = self._first_orders, self._follow_with_recorder
        keeper.on_lost = self._save
        self.muted = self.soloed = Selection()
        self.reloads = 0
        self.reload_error: str | None = None
        self.reading = asyncio.Lock()
        self._saved: messages.Restore | None = None
        self._saved_transport = "playing" if repertoire.piece else "stopped"
        self._music_is_on = True
        self._score_has_played = bool(repertoire.piece and not repertoire.song)

    @property
    def transport(self) -> str:
        return self._engine_transport() if self.keeper.running else self._saved_transport

    def _engine_transport(self) -> str:
        state = self.keeper.shared.state
        if state.engine["score"]["playing"]:
            return "playing" if state.engine["score"]["paused_at"] == NEVER else "paused"
        # A song's player also runs for a moment after any call, and for effects.
        if self.repertoire.song and state.song_engine and self._music_is_on:
            if state.engine["song_paused"]:
                return "paused"
            if state.rack(state.song_engine)["song"]["sounding"]:
                return "playing"
        return "stopped"

    def _save(self) -> None:
        engine = self.keeper.shared.state.engine
        score = engine["score"]
        played = min(int(engine["now"]), int(score["paused_at"])) - int(score["start"])
        programs, shared_by_all = engine["parts"]["program"].copy(), engine["globals"].copy()
        seconds = played / self.keeper.rate
        self._saved = messages.Restore(programs, shared_by_all, int(score["index"]), seconds)
        self._saved_transport = self._engine_transport()

    def _first_orders(self) -> list[object]:
        """After an outage a MIDI file goes on from where it was, and a song starts again."""
        setup, transport = self.repertoire.setup, self._saved_transport
        bank = pack_setup(setup, self.keeper.rate)
        orders = [messages.Prepare(bank), messages.Inputs(setup.inputs)]
        orders += self._piece_orders(start=transport != "stopped")
        orders += [self._saved] if self._saved else []
        orders += [Post(Kind.PAUSE)] if transport == "paused" else []
        return [*orders, self._mute_order()]

    def _piece_orders(self, start: bool) -> list[object]:
        piece = self.repertoire.piece
        if not piece or not (start or piece.song):
            return []
        load = Load(*piece.image(self.keeper.rate, self.repertoire.loops))
        return [load, Post(Kind.CALL, Call.PLAY_MUSIC)] if start and piece.song else [load]

    def _follow_with_recorder(self) -> None:
        if self.recorder:
            self.recorder.follow(self.keeper.shared, 0, self.keeper.rate)

    def _mute_order(self) -> Post:
        muted, solo = self.muted, self.soloed
        anyone = solo != Selection()
        tracks = _mask(muted.tracks, solo.tracks if anyone else None, MAX_LANES_PER_CHIP)
        channels = _mask(muted.channels, solo.channels if anyone else None, CHANNELS)
        return Post(Kind.MUTE, tracks, channels)

    def set_mutes(self, muted: Selection, soloed: Selection) -> None:
        self.muted, self.soloed = muted, soloed
        self.keeper.send(self._mute_order())

    def sound(self, *orders: object) -> None:
        """Send orders that make no sense unless there is sound now."""
        self.require_sound()
        self.keeper.send(*orders)

    def require_sound(self) -> None:
        if not self.keeper.running:
            raise ChipsynthError(f"the daemon is waiting for sound: {self.keeper.problem}")

    def halt(self, kind: Kind) -> None:
        """STOP or PANIC, which also keep a file from going on after an outage."""
        self._saved_transport, self._music_is_on = "stopped", False
        self.keeper.send(Post(kind))

    def call(self, call: Call, argument: int) -> None:
        self.sound(Post(Kind.CALL, call, argument))
        if call in (Call.PLAY_MUSIC, Call.LOAD_MUSIC):
            self._music_is_on = True
        elif call in (Call.INIT, Call.STOP_MUSIC, Call.STOP_ALL):
            self._music_is_on = False

    async def reload(self) -> list[Problem]:
        """Returns the new warnings. An error is logged once, and leaves the old banks in place."""
        async with self.reading:
            try:
                setup = await in_thread(lambda: self.repertoire.read(self.repertoire.song))
            except ChipsynthError as error:
                if str(error) != self.reload_error:
                    for problem in error.problems:
                        self.log.error(problem)
                    self.log.info("the config and banks stay as they were")
                self.reload_error = str(error)
                raise
            warnings = self._adopt(setup)
            self.log.info(f"reloaded: {len(setup.presets)} presets")
            return warnings

    def _adopt(self, setup: Setup) -> list[Problem]:
        old, self.repertoire.setup = self.repertoire.setup, setup
        self.reloads += 1
        self.reload_error = None
        if self.keeper.is_prepared:
            bank = Load(Kind.BANK, pack_setup(setup, self.keeper.rate))
            self.keeper.send(bank, messages.Inputs(setup.inputs))
        warnings = [each for each in setup.warnings if each not in old.warnings]
        if setup.audio != old.audio:
            warnings.append(Problem("the `audio` settings take effect at the next start"))
        self.log.warn(warnings)
        return warnings

    async def play(
        self, path: Path | None, options: SongOptions, loops: int | None, start: bool
    ) -> list[Problem]:
        """With no path, the last file again. Nothing changes unless all can be read."""
        async with self.reading:
            self.require_sound()
            warnings = await self._load(path, options) if path else []
            if not self.repertoire.piece:
                raise ChipsynthError("no file is loaded", remedy="name the file to play")
            if path or loops is not None:
                self.repertoire.loops = 1 if loops is None else loops
            orders: list[object] = [Post(Kind.STOP)]
            if start and not self.repertoire.song:
                # A file must not inherit the programs and the fade-out of the one before.
                orders += [Midi(bytes([midi.SYSTEM_RESET]))] if self._score_has_played else []
                self._score_has_played = True
            self.sound(*orders, *self._piece_orders(start))
            self._music_is_on = start
            return warnings

    async def _load(self, path: Path, options: SongOptions) -> list[Problem]:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe may never end
            raise ChipsynthError("this is not an ordinary file", path)
        piece = await in_thread(lambda: read_piece(path, options))
        warnings = list(piece.warnings)
        self.log.warn(warnings)
        if piece.song or self.repertoire.song:  # a song's sounds are among the presets
            warnings += self._adopt(await in_thread(lambda: self.repertoire.read(piece.song)))
        self.repertoire.piece = piece
        return warnings
