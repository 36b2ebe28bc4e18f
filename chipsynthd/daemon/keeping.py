"""Keeps by hand what is being played: a scene in a file, or a channel's sound as a preset."""

from dataclasses import replace
from pathlib import Path

from chipsynthd.daemon.playback import Playback, in_thread
from chipsynthd.daemon.state_keeper import StateKeeper
from chipsynthd.formats.bank.heard import heard_preset
from chipsynthd.formats.bank.keeping import Keep, plan_keep
from chipsynthd.formats.bank.names import known_preset
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.state.files import save_scene
from chipsynthd.formats.state.reader import read_state
from chipsynthd.formats.state.state import named, resolved
from chipsynthd.model.channel_knobs import leader_in
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Preset, Setup


class Keeping:
    """Each method that writes adds to `told` what the user should know, such as a backup's name."""

    def __init__(self, playback: Playback, keeper: StateKeeper | None) -> None:
        self._playback, self._files, self._keeper = playback, playback.files, keeper

    def select(self, channel: int, preset: str) -> None:
        self._playback.require_sound()
        self._playback.transport.select(channel, preset)
        if self._keeper:
            self._keeper.note_preset(channel, preset)

    async def save(self, path: Path, told: list[str]) -> None:
        await self._playback.recovery.settle()
        scene = self._playback.scene
        if self._keeper and identity(path) == identity(self._keeper.file.path):
            await self._keeper.write_now(scene)
            return
        state = named(scene, self._files.setup)
        await in_thread(lambda: save_scene(path, state, told.append))
        if not self._playback.reload_error and self._files.watch.has_changed():
            try:  # the config may have this scene on a key, which should work at once
                told += map(str, await self._playback.reload())
            except ChipsynthError as error:
                told += map(str, error.problems)

    async def load(self, path: Path) -> list[Problem]:
        state, warnings = await in_thread(lambda: read_state(path)), list[Problem]()
        scene = resolved(state, self._files.setup, warnings)
        is_bound_so = scene.learned == self._playback.scene.learned  # rebinding lifts pedals
        self._playback.recall(replace(scene, learned=None) if is_bound_so else scene)
        if self._keeper:
            self._keeper.note_scene(scene)
        return warnings

    async def keep(self, channel: int, name: str, replaces: bool, told: list[str]) -> Keep:
        """The channel then plays the new preset."""
        playback = self._playback
        playback.require_sound()
        if playback.reload_error or self._files.watch.has_changed():
            await playback.reload()
        async with playback.reading:
            await playback.recovery.settle()
            before, warnings = self._files.setup, list[Problem]()
            heard = heard_preset(before, playback.scene, channel, warnings)
            self._refuse_a_songs(heard)
            keep = await in_thread(lambda: plan_keep(before, heard, name, replaces))
            after = await in_thread(lambda: self._write(keep, before, told))
            warnings += playback.adopt(after)
        if others := keep.others_changed(before, after):
            warnings.append(Problem(f"these extend it, and change with it: {', '.join(others)}"))
        told += map(str, warnings)
        self.select(leader_in(playback.scene, channel)[0], keep.preset.name)
        playback.log.info(f"{keep.outcome} {keep.preset.name} in {keep.path}")
        return keep

    def _refuse_a_songs(self, heard: Preset) -> None:
        song = self._playback.song
        if song and known_preset([preset.name for preset in song.presets], heard.name):
            message = f"{heard.name} belongs to the song that is loaded, not to a bank"
            raise ChipsynthError(message, remedy="`chipsynthd import` the song first")

    def _write(self, keep: Keep, before: Setup, told: list[str]) -> Setup:
        """Unless the banks then load and hold what was heard, the file is put back."""
        keep.write(told.append)
        try:
            after = self._files.read(self._playback.song)
            keep.verify(before, after)
        except ChipsynthError as error:
            keep.undo(told.append)
            raise ChipsynthError.of([*error.problems, Problem("nothing was kept")]) from None
        return after
