"""What there is to play: the config and banks as last read, and the loaded file."""

import os
from collections.abc import Sequence
from pathlib import Path

from chipsynthd.daemon.watching import FileWatch
from chipsynthd.engine.playing import Piece
from chipsynthd.formats.bank.names import Names
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.schema import Place
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import Setup, Song


class Repertoire:
    def __init__(
        self,
        config: str | None,
        banks: Sequence[Path],
        preset: str | None,
        piece: Piece | None,
        loops: int,
    ) -> None:
        self._flags = config, banks, preset
        self.watch = FileWatch()
        self.piece, self.loops = piece, loops
        self.setup = self.read(self.song)

    @property
    def song(self) -> Song | None:
        return self.piece.song if self.piece else None

    def read(self, song: Song | None) -> Setup:
        """This is slow. One thread at a time may do it."""
        self.watch.before_reading()
        try:
            setup = load_setup(*self._flags, song)
        except ChipsynthError as error:
            named = [Path(problem.file) for problem in error.problems if problem.file]
            self.watch.after_reading(named, only=False)
            raise
        # A pipe, as from `--bank <(...)`, changes by being read.
        self.watch.after_reading(filter(os.path.isfile, setup.files), only=True)
        return setup

    def find_preset(self, text: str) -> str:
        if text in self.setup.presets:
            return text
        names = Names([])
        for name in self.setup.presets:
            names.define(name, Place())
        if found := names.find(text, Place()):
            return found
        raise ChipsynthError.of(names.problems)
