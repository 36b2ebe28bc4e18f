"""The config and banks as last read, and the watch on their files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from chipsynthd.daemon.watching import FileWatch
from chipsynthd.daemon.working_folder import WorkingFolder
from chipsynthd.formats.config.reader import anchored_config
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.state.state import chosen_presets
from chipsynthd.model.channel_knobs import with_stand_ins
from chipsynthd.model.scene import Scene
from chipsynthd.model.setup import Setup, Song


class SetupFiles:
    def __init__(
        self, config: str | None, banks: Sequence[Path], preset: str | None, song: Song | None
    ) -> None:
        self.folder = WorkingFolder()
        home = self.folder.path
        self._flags = anchored_config(config, home), [home / bank for bank in banks], preset
        self.watch = FileWatch(before_looking=self.folder.enter)
        self._preset_names: set[str] = set()
        self.adopt(self.read(song))

    def adopt(self, setup: Setup) -> None:
        self.setup = setup
        self.remember(set(setup.presets).union(*map(chosen_presets, _scenes(setup))))

    def remember(self, presets: Iterable[str]) -> None:
        """Names that a channel may hold on to, whether or not the banks have them."""
        self._preset_names.update(presets)
        self.setup_with_stand_ins = with_stand_ins(self.setup, self._preset_names)

    def read(self, song: Song | None) -> Setup:
        """This is slow. One thread at a time may do it."""
        with self.watch.reading():
            return load_setup(*self._flags, song)


def _scenes(setup: Setup) -> list[Scene]:
    tables = [(r.key_scenes, r.controller_scenes, r.program_scenes) for r in setup.routes]
    return [scene for route in tables for table in route for scene in table.values()]
