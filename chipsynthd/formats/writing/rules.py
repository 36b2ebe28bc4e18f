"""What may be written where, and when the file that is there must be kept."""

import filecmp
import os
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.ledger import identity, inode, is_input
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.formats.writing.receipts import is_own_output, is_take
from chipsynthd.model.errors import ChipsynthError

_ANOTHER_NAME = "choose another name"
_ANOTHER_PLACE = "choose another place"
_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_WINDOWS_DENIED, _WINDOWS_IN_USE = 5, (32, 33)


@dataclass(frozen=True)
class Output:
    path: Path
    kind: kinds.FileKind
    keeps_old: bool = False  # even a WAV file or a picture that is there may not be remade
    is_update: bool = False  # it may be an input of its own kind, and must outlast a power cut
    # What the file held when it was read, if the new one carries all of that over.
    supersedes: bytes | None = None

    @property
    def target(self) -> Path:
        """The file itself, at the end of any links."""
        return Path(os.path.realpath(self.path))


class CannotWrite(ChipsynthError):
    def __init__(self, path: Path, cause: str, remedy: str = _ANOTHER_NAME) -> None:
        super().__init__(f"cannot write it: {cause}", path, remedy=remedy)
        self.cause, self.remedy = cause, remedy


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """The system's errors become ours."""
    try:
        yield
    except OSError as error:
        code = getattr(error, "winerror", None)
        if code in _WINDOWS_IN_USE:
            remedy = f"close it there, or {_ANOTHER_NAME}"
            raise CannotWrite(path, "another program has it open", remedy) from None
        remedy = _ANOTHER_PLACE
        if code == _WINDOWS_DENIED:  # also the answer to replacing a file that is open
            remedy = f"close any program that has it open, or {remedy}"
        raise CannotWrite(path, error.strerror or str(error), remedy) from None


class Claims:
    """The names that one command's outputs have taken. Threads may share it."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._placed: set[tuple[int, int]] = set()
        self.lock = threading.RLock()

    def take(self, output: Output) -> None:
        with self.lock:
            self.check_free(output)
            if not is_device(output.path):
                self._taken.add(identity(output.path))

    def check_free(self, output: Output) -> None:
        if identity(output.path) in self._taken:
            raise CannotWrite(output.path, "another output has this name")

    def check_not_placed(self, output: Output) -> None:
        """Only the disk knows whether `a.wav` and `A.wav` are one file, once either is there."""
        if inode(output.target) in self._placed:
            raise CannotWrite(output.path, "on this disk, another output has this name")

    def note_placed(self, output: Output) -> None:
        if placed := inode(output.target):
            self._placed.add(placed)


def check(output: Output) -> None:
    """Raises `CannotWrite`. Call it before long work; writing calls it again."""
    path = output.path
    if str(path) == "-":
        raise CannotWrite(path, "a file's name is needed", "for a pipe, write -o /dev/stdout")
    try:
        identity(path)
    except ValueError:  # a NUL, or half a character
        raise CannotWrite(path, "no file can have this name") from None
    with blaming(path):
        if is_input(path) and (path.is_file() or not path.exists()) and not _may_update(output):
            raise CannotWrite(path, "it is one of the inputs")
        if not is_device(path):
            _check_name(output)
            _check_place(output)
            if _has_content(output.target):
                _check_content(output)


def needs_backup(output: Output, new: Path) -> bool:
    """Whether putting `new` in place would lose anything."""
    old, kind = output.target, output.kind
    if not _has_content(old):
        return False
    if output.supersedes is not None:
        is_spare = _holds(old, output.supersedes)
    elif kind.is_rendered:
        is_spare = not output.keeps_old and not is_take(old) and kind.is_in(_head(old))
    else:
        is_spare = is_own_output(old)
    return not is_spare and not filecmp.cmp(old, new, shallow=False)


def _may_update(output: Output) -> bool:
    if not output.is_update:
        return False
    if output.supersedes is not None or not _has_content(output.target):
        return True
    return output.kind.is_in(_head(output.target))


def _holds(path: Path, data: bytes) -> bool:
    return path.stat().st_size == len(data) and path.read_bytes() == data


def _check_name(output: Output) -> None:
    kind = output.kind
    for path, whose in ((output.path, "its name"), (output.target, "the name that it links to")):
        if (promised := kinds.named_kind(path)) and not kind.suits(path):
            cause = f"{whose} promises {promised.name}, but this is {kind.name}"
            remedies = [f"end the name in {kind.endings[0]}", promised.advice]
            raise CannotWrite(output.path, cause, "; ".join(filter(None, remedies)))


def _check_place(output: Output) -> None:
    path, target = output.path, output.target
    if not target.parent.is_dir():
        raise CannotWrite(path, "there is no such folder", "make it")
    try:
        mode = target.stat().st_mode  # it also finds a name too long, and links in a circle
    except FileNotFoundError:
        pass
    else:
        if stat.S_ISDIR(mode):
            raise CannotWrite(path, "it is a folder", "name a file")
        if not (mode & _WRITE_BITS and os.access(target, os.W_OK)):
            raise CannotWrite(path, "it is read-only", f"make it writable, or {_ANOTHER_NAME}")
        if sys.platform == "win32":
            target.rename(target)  # it changes nothing, but fails while a program holds the file
    if not os.access(target.parent, os.W_OK):
        raise CannotWrite(path, "its folder is read-only", _ANOTHER_PLACE)


def _check_content(output: Output) -> None:
    """What has the right ending and is nothing that we know may be a broken file of this kind."""
    target, kind = output.target, output.kind
    if output.supersedes is not None and _holds(target, output.supersedes):
        return
    head = _head(target)
    other = kinds.evident_kind(target, head)
    if other is kind or (not kind.is_rendered and is_own_output(target)):
        return
    if other or not (kind.is_in(head) or target.suffix.lower() in kind.endings):
        cause = f"the file that is there is {other.name if other else f'not {kind.name}'}"
        raise CannotWrite(output.path, cause, f"remove it, or {_ANOTHER_NAME}")


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _head(path: Path) -> bytes:
    with path.open("rb") as file:  # not through `files`, as this does not make it an input
        return file.read(kinds.HEAD_BYTES)
