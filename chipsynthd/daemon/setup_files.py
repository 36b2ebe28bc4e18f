"""The config and banks as last read, and the watch on their files."""

from collections.abc import Sequence
from pathlib import Path

from chipsynthd.daemon.watching import FileWatch
from chipsynthd.daemon.working_folder import WorkingFolder
from chipsynthd.formats.config.reader import anchored_config
from chipsynthd.formats.load import load_setup
from chipsynthd.model.setup import Setup, Song


class SetupFiles:
    def __init__(
        self, config: str | None, banks: Sequence[Path], preset: str | None, song: Song | None
    ) -> None:
        self.folder = WorkingFolder()
        home = self.folder.path
        self._flags = anchored_config(config, home), [home / bank for bank in banks], preset
        self.watch = FileWatch(before_looking=self.folder.enter)
        self.setup = self.read(song)

    def read(self, song: Song | None) -> Setup:
        """This is slow. One thread at a time may do it."""
        with self.watch.reading():
            return load_setup(*self._flags, song)
