"""A file while it is written: hidden beside its place, until it is whole."""

import os
import shutil
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from chipsynthd.formats import kinds
from chipsynthd.formats.writing.receipts import note_output
from chipsynthd.formats.writing.rules import Output, needs_backup

_MAX_NAME_BYTES = 255


class Draft:
    """Nothing is on the disk before `open`, so there is time to arrange for `discard`."""

    def __init__(self, output: Output) -> None:
        self.output, self._target = output, output.target
        self._path = self._target.with_name(f".chipsynthd-{os.urandom(8).hex()}.part")

    def open(self) -> BinaryIO:
        mode = 0o600 if self._target.exists() else 0o666
        return open(self._path, "xb", opener=lambda path, flags: os.open(path, flags, mode))

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()

    def place(self) -> Path | None:
        """Returns the backup of what was there, if it needed one."""
        backup = None
        if self.output.is_update:
            self._reach_the_disk()
        if self._target.exists():
            self._inherit_permissions()
        try:
            if needs_backup(self.output, self._path):
                backup = _reserve_backup(self.output)
                self._target.replace(backup)
            self._path.replace(self._target)
        except BaseException:
            if backup and self._path.exists():
                _undo_backup(backup, self._target)
            raise
        if not self.output.kind.is_rendered and self.output.supersedes is None:
            note_output(self._target)
        return backup

    def _reach_the_disk(self) -> None:
        """Or a power cut could leave the file's name with nothing behind it."""
        with self._path.open("r+b") as file:
            os.fsync(file.fileno())

    def _inherit_permissions(self) -> None:
        """As far as we may, and as the disk has such things."""
        old = self._target.stat()
        if sys.platform != "win32":
            for user, group in ((-1, old.st_gid), (old.st_uid, -1)):
                with suppress(OSError):
                    os.chown(self._path, user, group)
        with suppress(OSError):
            shutil.copystat(self._target, self._path)  # unlike copymode, with access lists
        with suppress(OSError):
            os.utime(self._path)


def _reserve_backup(output: Output) -> Path:
    """A name that nothing has. An old take or picture must still open; a bank must not load."""
    target = output.target
    for number in count(1):
        if output.kind.is_rendered or output.kind is kinds.MIDI:
            stem, ending = target.stem, f".{number}{output.kind.endings[0]}"
        else:
            stem, ending = target.name, ".bak" if number == 1 else f".{number}.bak"
        while len(os.fsencode(stem + ending)) > _MAX_NAME_BYTES:
            stem = stem[:-1]
        backup = target.with_name(stem + ending)
        if not os.path.lexists(backup) and backup != target:
            with suppress(FileExistsError):
                backup.touch(exist_ok=False)
                break
    return backup


def _undo_backup(backup: Path, target: Path) -> None:
    if not target.exists():
        backup.replace(target)
    elif not backup.stat().st_size:
        backup.unlink()
