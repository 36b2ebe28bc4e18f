"""What Python asks of a core, as plain values that can also cross to another process."""

from dataclasses import dataclass

from chipsynthd.model.events import EventKind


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


Order = Post | Midi | Load
