"""Puts a command's files in place together, once all of them are whole."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from chipsynthd.formats.ledger import inode
from chipsynthd.formats.writing.devices import is_device, open_device
from chipsynthd.formats.writing.drafts import Draft
from chipsynthd.formats.writing.receipts import note_take
from chipsynthd.formats.writing.rules import Claims, Output, blaming, check
from chipsynthd.model.errors import ChipsynthError, printable

Tell = Callable[[str], None]  # takes a line for the user, about a backup


class Delivery:
    """Use it in a `with`. Leaving that with an error changes nothing on the disk.

    `claims` is for a command with several deliveries, and holds their outputs already.
    """

    def __init__(self, tell: Tell, claims: Claims | None = None) -> None:
        self._tell, self._shared_claims = tell, claims
        self._claims = claims or Claims()
        self._files: list[tuple[Path, BinaryIO]] = []
        self._drafts: list[Draft] = []

    def __enter__(self) -> "Delivery":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            if error_type is None:
                self._place_all()
        finally:
            for _path, file in self._files:
                with suppress(OSError):
                    file.close()
            for draft in self._drafts:
                draft.discard()

    def open(self, output: Output) -> BinaryIO:
        """Write to it inside `blaming(output.path)`."""
        check(output)
        if self._shared_claims is None:
            self._claims.take(output)
        with blaming(output.path):
            if is_device(output.path):
                file = open_device(output.path)
            else:
                self._drafts.append(Draft(output))
                file = self._drafts[-1].open()
        self._files.append((output.path, file))
        return file

    def write(self, output: Output, data: bytes) -> None:
        with blaming(output.path), self.open(output) as file:
            file.write(data)

    def _place_all(self) -> None:
        for path, file in self._files:
            with blaming(path):
                file.close()
        with self._claims.lock:
            for draft in self._drafts:  # more may have been read or written since it was opened
                check(draft.output)
            for draft in self._drafts:
                self._place(draft)

    def _place(self, draft: Draft) -> None:
        output = draft.output
        self._claims.check_not_placed(output)
        with blaming(output.path):
            backup = draft.place()
        self._claims.note_placed(output)
        if backup:
            shown = backup if output.path.is_symlink() else output.path.with_name(backup.name)
            self._tell(printable(f"kept the old {output.path} as {shown}"))


class LiveFile:
    """A take, which is of use while it grows. It is checked now, and takes its place at `open`."""

    def __init__(self, output: Output, tell: Tell) -> None:
        self._output, self._tell = output, tell
        self._inode: tuple[int, int] | None = None
        check(output)
        with blaming(output.path):
            self._device = open_device(output.path, waits=False) if is_device(output.path) else None
            if self._device is None:
                trial = Draft(output)
                try:
                    trial.open().close()
                finally:
                    trial.discard()

    def open(self, buffered: bool = True) -> BinaryIO:
        if self._device:
            return self._device
        with Delivery(self._tell) as delivery:
            delivery.write(self._output, b"")
        note_take(self._output.path)
        self._inode = inode(self._output.path)
        return self._output.path.open("r+b", buffering=-1 if buffered else 0)

    @property
    def has_moved(self) -> bool:
        """Whether the file that was opened has lost its name since."""
        return self._inode is not None and inode(self._output.path) != self._inode

    def abandon(self) -> None:
        """In place of `open`."""
        if self._device:
            self._device.close()


def write_files(files: Sequence[tuple[Output, bytes]], tell: Tell) -> None:
    """Also makes their folders."""
    with ExitStack() as stack:
        for output, _ in files:
            stack.enter_context(making_folder(output.path.parent))
        delivery = stack.enter_context(Delivery(tell))
        for output, data in files:
            delivery.write(output, data)


@contextmanager
def making_folder(folder: Path) -> Iterator[None]:
    """After an error, the folders that it made go again, unless something is in them."""
    missing = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        _make_folder(folder)
        yield
    except BaseException:
        for path in missing:
            with suppress(OSError):
                path.rmdir()
        raise


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"cannot make it: {error.strerror}"
        raise ChipsynthError(message, folder, remedy="check the path and its permissions") from None
