"""`--state`: brings the set back at the start, and keeps its file up to date.

A MIDI file only borrows the channels. What it sets is not saved, and the set returns after it.
"""

import asyncio
import os
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

from chipsynthd.daemon.playback import Playback, in_thread
from chipsynthd.formats.bank.names import known_preset
from chipsynthd.formats.state.files import StateFile
from chipsynthd.formats.state.state import Knobs, State, named, resolved
from chipsynthd.host.orders import Midi
from chipsynthd.host.transport import Motion
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.scene import Scene
from chipsynthd.model.setup import CHANNELS

BETWEEN_WRITES_SECONDS = 1.0  # a wheel that never rests must not wear a memory card out
RETRY_SECONDS = 5.0
LONGEST_TAIL_SECONDS = 2.0  # of a MIDI file, before the set returns
LAST_SETTLE_SECONDS = 0.2
LAST_WRITE_SECONDS = 0.8

# What a MIDI file may leave behind that no scene holds.
_AT_REST = b"".join(
    bytes([midi.PITCH_BEND | channel, 0, midi.CENTRE, midi.CHANNEL_PRESSURE | channel, 0])
    for channel in range(CHANNELS)
)


class StateKeeper:
    def __init__(self, file: StateFile, playback: Playback, forced_preset: str | None) -> None:
        """Make it before the sound starts. `forced_preset` is that of `--preset`."""
        self.file, self._playback, self._recovery = file, playback, playback.recovery
        self._log, self._files = playback.log, playback.files
        self._forced = forced_preset and known_preset(self._files.setup.presets, forced_preset)
        self.error: str | None = None
        self._written = self._read()
        self._state = self._written or State()
        # The sounds that `--preset` has taken the place of, until their channels get others.
        self._parked = self._displaced_sounds()
        self._owes_set = self._plays_midi_file()
        self._borrowers = 0
        self._ended_at: float | None = None
        self._marks: tuple[object, object] = None, None
        self._writing: asyncio.Task[None] | None = None
        self._next_write = 0.0
        warnings: list[Problem] = []
        playback.recall(self._scene_to_play(warnings))
        self._log.warn(warnings)
        self._recovery.links = self._state.links

    def _read(self) -> State | None:
        try:
            return self.file.read()
        except ChipsynthError as error:
            for problem in error.problems:
                self._log.error(problem)
            message = "the daemon starts without this state, and leaves the file as it is"
            remedy = "mend it and start again, or move it away to save afresh"
            self._log.warn([Problem(message, self.file.path, remedy=remedy)])
            self.error = str(error)
            return None

    def _displaced_sounds(self) -> dict[int, tuple[str | None, Knobs]]:
        state = self._state
        sounds = {n: (state.channel(n).preset, state.knobs.get(n, {})) for n in range(CHANNELS)}
        return {n: sound for n, sound in sounds.items() if self._forced not in (None, sound[0])}

    def _scene_to_play(self, warnings: list[Problem]) -> Scene:
        state = self._state
        for channel in self._parked:
            state = state.with_sound(channel, None)
        return resolved(state, self._files.setup, warnings)

    def _plays_midi_file(self) -> bool:
        piece = self._playback.transport.piece
        return bool(piece and not piece.song) and self._playback.motion is not Motion.STOPPED

    def look(self) -> None:
        """For every round. It costs next to nothing unless something has been played or set."""
        if self._is_lent and self._file_is_over():
            self.give_back()
        core = self._recovery.state.core
        mark = core.history.written[0], core.learned.numpy.tobytes(), self._recovery.links
        if self._marks != (mark, mark):  # twice, as a change is counted just before it is made
            self._marks = self._marks[1], mark
            self._capture()
        is_free = self._writing is None or self._writing.done()
        if is_free and self._state != self._written and time.monotonic() >= self._next_write:
            self._writing = asyncio.create_task(self._try_to_write())

    def _capture(self) -> None:
        if self._recovery.running and not self._recovery.child.is_settled:
            self._marks = None, None  # it may not show the set yet
            return
        now = named(self._playback.scene, self._files.setup)
        if self._is_lent:
            now = replace(self._state, scene=replace(self._state.scene, learned=now.scene.learned))
        elif self._forced:
            now = self._with_parked(now)
        self._state = replace(now, links=self._recovery.links)

    def _with_parked(self, state: State) -> State:
        for channel in range(CHANNELS):
            preset, knobs = state.channel(channel).preset, state.knobs.get(channel)
            if preset or knobs:
                self._parked.pop(channel, None)
                state = state.with_sound(channel, preset or self._forced, knobs)
            elif channel in self._parked:
                state = state.with_sound(channel, *self._parked[channel])
        return state

    @asynccontextmanager
    async def lending(self) -> AsyncIterator[None]:
        """Round a request that may start a MIDI file."""
        await self._recovery.settle()
        self._capture()
        transport = self._playback.transport
        may_reset = transport.score_has_played
        self._borrowers += 1
        try:
            yield
            if may_reset or transport.score_has_played:
                self._owes_set, self._ended_at = True, None
        finally:
            self._borrowers, self._marks = self._borrowers - 1, (None, None)

    @property
    def _is_lent(self) -> bool:
        return self._owes_set or self._borrowers > 0

    def _file_is_over(self) -> bool:
        if self._borrowers or not self._recovery.running or not self._recovery.child.is_settled:
            return False
        if self._plays_midi_file():
            return False
        self._ended_at = self._ended_at or time.monotonic()
        is_late = time.monotonic() - self._ended_at > LONGEST_TAIL_SECONDS
        return is_late or not self._recovery.state.voices

    def give_back(self) -> None:
        """Once the MIDI file has ended or been stopped."""
        if self._is_lent and not self._borrowers:
            self._recovery.send(Midi(_AT_REST))
            self._playback.recall(replace(self._scene_to_play([]), learned=None))
            self._owes_set, self._ended_at = False, None

    def note_preset(self, channel: int, preset: str) -> None:
        """What is asked for by hand joins the set, even while a MIDI file plays."""
        self._parked.pop(channel, None)
        self._state = self._state.with_sound(channel, preset)

    def note_scene(self, scene: Scene) -> None:
        self._parked.clear()
        self._state = replace(named(scene, self._files.setup), links=self._state.links)

    async def write_now(self, scene: Scene) -> None:
        self.note_scene(scene)
        await self._write()

    async def finish(self) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._recovery.settle(), LAST_SETTLE_SECONDS)
        self._capture()
        try:
            async with asyncio.timeout(LAST_WRITE_SECONDS):
                if self._writing:
                    await self._writing
                if self._state != self._written or not os.path.exists(self.file.path):
                    await self._try_to_write()
        except TimeoutError:
            self._log.error(Problem("the disk is too slow for the last change", self.file.path))

    async def _try_to_write(self) -> None:
        self._next_write = time.monotonic() + RETRY_SECONDS
        with self._log.surviving("saving the state"):
            try:
                await self._write()
                self._next_write = time.monotonic() + BETWEEN_WRITES_SECONDS
            except ChipsynthError as error:
                if not self.file.is_spared and str(error) != self.error:
                    self.error = str(error)
                    self._log.error(f"the state is not being saved: {error}")

    async def _write(self) -> None:
        state = self._state
        await in_thread(lambda: self.file.write(state))
        if self.error:
            self._log.info(f"the state is now saved in {self.file.path}")
        self._written, self.error = state, None
