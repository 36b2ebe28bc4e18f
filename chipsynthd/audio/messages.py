"""What the supervisor and its audio process tell each other, pickled, through private pipes.

The orders of `host.orders` take the same way.
"""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import IO, Any

from chipsynthd.audio.cards import Pcm
from chipsynthd.audio.links import Links
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import AudioSettings


@dataclass(frozen=True)
class KnownDevice:
    """What the next audio process needs to find a device of PortAudio's again."""

    name: str
    api: str
    pcm: Pcm | None = None  # the card behind it, on Linux
    twins: frozenset[str] = frozenset()  # the long names of the other cards of its kind


@dataclass(frozen=True)
class Open:
    """The first order. The answer is `Opened`, after a `Failed` for each vain try."""

    audio: AudioSettings
    had: KnownDevice | None = None
    links: Links | None = None


@dataclass(frozen=True)
class Prepare:
    """Make the core. The orders up to `Start` all take effect on its first frame."""

    setup_image: bytes


@dataclass(frozen=True)
class Start:
    """The answer is `Running`."""


@dataclass(frozen=True)
class Inputs:
    patterns: tuple[str, ...] | None


@dataclass(frozen=True)
class Compiling:
    """No cache can be kept, or the program has been updated. The next report may take minutes."""


@dataclass(frozen=True)
class Opened:
    rate: int
    device: str
    known: KnownDevice | None


@dataclass(frozen=True)
class Moved:
    """The sound server has another default output."""

    device: str


@dataclass(frozen=True)
class Running:
    pass


@dataclass(frozen=True)
class Ports:
    names: tuple[str, ...]


@dataclass(frozen=True)
class Linked:
    links: Links


@dataclass(frozen=True)
class Warn:
    problem: Problem


@dataclass(frozen=True)
class Inform:
    text: str


class Trouble(Enum):
    BROKEN = auto()  # waiting will not help
    ABSENT = auto()  # the device or server is not there, or has gone
    DENIED = auto()  # it is there, but not for this user
    BUSY = auto()  # it is there, but does not play


@dataclass(frozen=True)
class Failed:
    trouble: Trouble
    problem: Problem


class DeviceError(ChipsynthError):
    def __init__(self, trouble: Trouble, message: str, remedy: str | None = None) -> None:
        super().__init__(message, remedy=remedy)
        self.failure = Failed(trouble, self.problems[0])


def write(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def read_all(pipe: IO[bytes]) -> Iterator[Any]:
    """Until the other process has gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)
