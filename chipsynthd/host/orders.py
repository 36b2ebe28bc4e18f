"""What Python asks of a core, as plain values that can also cross to another process."""

from collections.abc import Mapping
from dataclasses import dataclass

from chipsynthd.model.events import EventKind

# The fields of a record by name, as numbers and lists of numbers.
Plain = Mapping[str, float | list[float]]


@dataclass(frozen=True)
class Post:
    kind: EventKind
    argument: int = 0
    value: int = 0


@dataclass(frozen=True)
class Midi:
    data: bytes


@dataclass(frozen=True)
class Load:
    kind: EventKind
    image: bytes


@dataclass(frozen=True)
class SetControls:
    """Each channel's controllers, and those that all share. Only before the first frame."""

    channels: tuple[Plain, ...]
    shared: Plain


Order = Post | Midi | Load | SetControls
