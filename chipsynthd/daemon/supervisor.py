"""The daemon's life: start, the rounds that it makes while it plays, and the fade-out."""

import asyncio
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.daemon.child import Child
from chipsynthd.daemon.compiling import compile_missing
from chipsynthd.daemon.control.client import default_socket
from chipsynthd.daemon.control.commands import Commands, answer
from chipsynthd.daemon.control.server import Listener
from chipsynthd.daemon.control.status import latency_seconds
from chipsynthd.daemon.control.terms import SocketTaken
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.midi_recorder import MidiRecorder
from chipsynthd.daemon.notify import Notifier
from chipsynthd.daemon.playback import Playback
from chipsynthd.daemon.recorder import Recorder
from chipsynthd.daemon.recovery import Recovery
from chipsynthd.daemon.setup_files import SetupFiles
from chipsynthd.daemon.signals import Signals
from chipsynthd.daemon.state_keeper import StateKeeper
from chipsynthd.daemon.stderr import never_blocking
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.state.files import StateFile
from chipsynthd.host.orders import Post
from chipsynthd.host.piece import read_piece
from chipsynthd.host.state import describe_fault
from chipsynthd.host.transport import Transport
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup import SongOptions

ROUND_SECONDS = 0.4  # these wake-ups are much of what an idle daemon costs
SAVING_SECONDS = 0.05  # a file must rest this long before it is read
FADE_SECONDS = 0.05
# These two, and the closing of the audio process, keep a stop within two seconds.
LONGEST_FADE_SECONDS = 0.4
FINISH_RECORDING_SECONDS = 0.4
MAX_FAULTS = 1000


@dataclass(frozen=True)
class Options:
    """What `chipsynthd run` was told."""

    config: str | None
    banks: Sequence[Path]
    preset: str | None
    audio: dict[str, Any]  # the fields of `AudioSettings` that override the config's
    socket: Path | None
    play: Path | None
    song: SongOptions
    loops: int | None
    from_seconds: float
    record: Path | None
    record_midi: Path | None
    bits: int
    seconds: float | None
    needs_sound: bool  # never wait for a device at the start
    state: Path | None


def run(options: Options, signals: Signals) -> None:
    log, notifier = Log(), Notifier()
    with never_blocking(), ExitStack() as cleanup:
        listener = _listen(options.socket, options.audio.get("name"), log)
        if listener:
            cleanup.callback(listener.close)
        state_file = options.state and StateFile(options.state.absolute(), log.info)
        if state_file:
            cleanup.callback(state_file.close)
        child = Child()  # now, so that it gets ready while the banks are read
        cleanup.callback(child.close, 0)
        piece = read_piece(options.play, options.song) if options.play else None
        song, loops = piece.song if piece else None, piece.loops(options.loops) if piece else 1
        if piece:
            piece.check_start(options.from_seconds, loops)
        files = SetupFiles(options.config, options.banks, options.preset, song)
        log.warn([*files.setup.warnings, *(piece.warnings if piece else ())])
        recorder, midi_recorder = None, _midi_recorder(options, log)
        if options.record:
            recorder = Recorder(options.record, options.bits, log, options.seconds)
            cleanup.callback(recorder.finish, 0)
        compile_missing(notifier)
        audio = replace(files.setup.audio, **options.audio)
        waits = notifier.is_supervised and not options.needs_sound
        recovery = Recovery(child, audio, log, notifier, waits)
        transport = Transport(recovery, piece, loops)
        playback = Playback(recovery, transport, files, recorder, log, options.from_seconds)
        keeper = StateKeeper(state_file, playback, options.preset) if state_file else None
        playback.midi_recorder = midi_recorder
        signals.on_stop = lambda: None  # from here on, `stop_asked` is looked at
        asyncio.run(_Supervisor(options, playback, keeper, notifier, listener).run(signals))


def _midi_recorder(options: Options, log: Log) -> MidiRecorder | None:
    if not (path := options.record_midi):
        return None
    recorder = MidiRecorder(path, log, options.seconds)
    if options.record and identity(options.record) == identity(path):
        raise ChipsynthError("both recordings have this name", path, remedy="choose another")
    return recorder


def _listen(path: Path | None, name: str | None, log: Log) -> Listener | None:
    try:
        return Listener(path or default_socket(name), own_folder=path is None)
    except ChipsynthError as error:
        if path or isinstance(error, SocketTaken):
            raise
        log.warn(error.problems)
        return None


def _until_round() -> float:
    """All rounds are on one grid, so that they share a wake-up."""
    return ROUND_SECONDS - time.monotonic() % ROUND_SECONDS


class _Supervisor:
    def __init__(
        self,
        options: Options,
        playback: Playback,
        keeper: StateKeeper | None,
        notifier: Notifier,
        listener: Listener | None,
    ) -> None:
        self._options, self._playback, self._recovery = options, playback, playback.recovery
        self._notifier, self._listener, self._log = notifier, listener, playback.log
        self._stop, self._hung_up = asyncio.Event(), asyncio.Event()
        self._keeper = keeper
        self._faults: set[str] = set()

    async def run(self, signals: Signals) -> None:
        loop = asyncio.get_running_loop()
        signals.on_stop = partial(loop.call_soon_threadsafe, self._stop.set)
        signals.on_reload = partial(loop.call_soon_threadsafe, self._hung_up.set)
        if signals.stop_asked:
            self._stop.set()
        duties = self._stop.wait(), self._recovery.run(), self._make_rounds(), self._watch_files()
        tasks = [asyncio.create_task(duty) for duty in duties]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            for task in done:
                task.result()
        finally:
            for task in tasks:
                task.cancel()
            self._notifier.stopping()
            await asyncio.gather(self._fade_out(), self._save_state())
            signals.on_stop = signals.on_reload = lambda: None
            self._playback.finish_recordings(FINISH_RECORDING_SECONDS)
            self._recovery.child.close()

    async def _save_state(self) -> None:
        if self._keeper and self._recovery.decided.is_set():
            with self._log.surviving("saving the state"):
                await self._keeper.finish()

    async def _fade_out(self) -> None:
        recovery, deadline = self._recovery, time.monotonic() + LONGEST_FADE_SECONDS
        if recovery.running:
            recovery.send(Post(EventKind.FADE_OUT, 0, round(FADE_SECONDS * recovery.rate)))
            state, held = recovery.shared.state, latency_seconds(recovery) * recovery.rate
            mixer = state.core.mixer
            while time.monotonic() < deadline:
                if mixer.fade_frames and state.frame > mixer.fade_end + held:
                    break
                await asyncio.sleep(0.005)

    async def _make_rounds(self) -> None:
        """Ends when `--seconds` have been played or, without a device, have passed."""
        recovery, limit = self._recovery, self._options.seconds
        await recovery.decided.wait()
        if self._options.needs_sound and not recovery.starts and recovery.problem:
            raise DeviceError(Trouble.BUSY, recovery.problem.message, recovery.problem.remedy)
        if self._listener:
            commands = Commands(self._playback, self._keeper, self._stop.set)
            await self._listener.serve(partial(answer, commands), self._log)
        self._notifier.ready()
        shared, frame, seconds = recovery.shared, 0, 0.0
        while limit is None or seconds < limit:
            pause = min(_until_round(), max(limit - seconds, 0.01) if limit else ROUND_SECONDS)
            await asyncio.sleep(pause)
            if recovery.shared is not shared:
                shared, frame = recovery.shared, 0
            advanced = shared.state.frame - frame
            frame += advanced
            if advanced or not recovery.running:
                seconds += advanced / recovery.rate if advanced else pause
                self._notifier.feed_watchdog()
            with self._log.surviving("reading the journal"):
                self._report_faults()
            if self._keeper:
                with self._log.surviving("saving the state"):
                    self._keeper.look()

    def _report_faults(self) -> None:
        for fault in map(describe_fault, self._recovery.shared.state.happenings(Notice.FAULT)):
            if fault not in self._faults and len(self._faults) < MAX_FAULTS:
                self._faults.add(fault)
                self._log.warn([Problem(fault)])

    async def _watch_files(self) -> None:
        await self._recovery.decided.wait()
        while True:
            await asyncio.sleep(_until_round())
            with self._log.surviving("the reload"):
                await self._reload_if_due()

    async def _reload_if_due(self) -> None:
        watch = self._playback.files.watch
        if self._hung_up.is_set():
            self._hung_up.clear()
            self._notifier.reloading()
            try:
                await self._reload()
            finally:
                self._notifier.ready()
        elif not self._playback.reading.locked() and watch.has_changed():
            before = watch.look()
            await asyncio.sleep(SAVING_SECONDS)
            if watch.look() == before:
                await self._reload()

    async def _reload(self) -> None:
        with suppress(ChipsynthError):  # the player has logged it
            await self._playback.reload()
