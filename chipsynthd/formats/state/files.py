"""Writing a scene by hand, and the state file that a daemon keeps up to date."""

import os
import re
import threading
from contextlib import suppress
from pathlib import Path

from chipsynthd.formats import kinds, locations
from chipsynthd.formats.files import decode_text
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.state.reader import checked_state, state_bytes, state_node
from chipsynthd.formats.state.state import State
from chipsynthd.formats.state.writer import HEADING, dump_state
from chipsynthd.formats.writing import CannotWrite, FileLock, InUse, Output, write_files
from chipsynthd.formats.writing.delivery import Tell
from chipsynthd.model.errors import ChipsynthError


def save_scene(path: Path, state: State, tell: Tell) -> None:
    if os.path.exists(path) and not os.path.isfile(path):
        raise CannotWrite(path, "it is not an ordinary file")
    _refuse_own_places(path)
    write_files([(Output(path, kinds.SCENE, is_update=True), dump_state(state))], tell)


def _refuse_own_places(path: Path) -> None:
    if identity(path.parent) == identity(locations.user_bank_dir()):
        raise CannotWrite(path, "the files in this folder are banks", "choose another place")
    if identity(path) == identity(locations.user_config()):
        raise CannotWrite(path, "that is the name of your config")


class StateFile:
    """One daemon at a time has it. Any thread may write."""

    def __init__(self, path: Path, tell: Tell) -> None:
        self.path, self._tell = path, tell
        self.is_spared = False  # it could not be read, so it stays as it is for as long as it is
        self._known = b""  # what it holds that needs no backup
        self._lock, self._writing = FileLock(path), threading.Lock()
        _refuse_own_places(path)
        with suppress(CannotWrite):  # it can still be read, and `write` will say why
            self._hold()

    def close(self) -> None:
        self._lock.release()

    def read(self) -> State | None:
        """None if there is none yet. After an error, `write` leaves the file alone."""
        if not os.path.exists(self.path):
            return None
        self.is_spared = True
        data = state_bytes(self.path)
        text = decode_text(data, self.path)
        state = checked_state(state_node(data, self.path)) if text.strip() else None
        has_comments = re.search(r"(?m)(^|\s)#", text.replace(f"# {HEADING}\n", ""))
        self.is_spared, self._known = False, b"" if has_comments else data
        return state

    def write(self, state: State) -> None:
        """Comments, or changes that someone else has made since, go to a backup."""
        with self._writing:
            if self.is_spared and os.path.exists(self.path):
                raise CannotWrite(self.path, "it could not be read", "move it away to start afresh")
            self._hold()
            data = dump_state(state)
            output = Output(self.path, kinds.SCENE, is_update=True, supersedes=self._known)
            write_files([(output, data)], self._tell)
            self.is_spared, self._known = False, data

    def _hold(self) -> None:
        try:
            self._lock.hold()
        except InUse:
            message, remedy = "another daemon keeps its state here", "give this one another --state"
            raise ChipsynthError(message, self.path, remedy=remedy) from None
