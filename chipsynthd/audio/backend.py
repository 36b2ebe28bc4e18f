"""What the audio process asks of a back end and of its MIDI inputs, and the null back end."""

import re
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Protocol

from chipsynthd.audio.links import LinkMemory
from chipsynthd.audio.messages import DeviceError, KnownDevice, Trouble
from chipsynthd.audio.records import CallbackState
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.model.core import Stems
from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import Problem
from chipsynthd.model.records import address
from chipsynthd.model.setup import DEFAULT_RATE, AudioSettings
from chipsynthd.native.loader import Unit

NULL_BLOCK_FRAMES = 512
NO_DEVICE = "none"

_LOOPBACK = re.compile(r"midi[ -]through", re.I)

Patterns = tuple[str, ...] | None


@dataclass(frozen=True)
class Wiring:
    """The callbacks, the record that they are given, and our clients' name and links."""

    unit: Unit
    shared: Shared
    name: str = DEFAULT_NAME
    links: LinkMemory = field(default_factory=LinkMemory)

    @property
    def callbacks(self) -> CallbackState:
        return self.shared.callbacks


class MidiInputs(Protocol):
    def scan(self, patterns: Patterns) -> list[str]:
        """Connect the wanted ports that have appeared. Returns the names of all connected."""

    def close(self) -> None: ...


class Backend:
    """The constructor opens the device. It and `check` raise `DeviceError`."""

    rate: int
    device: str
    known: KnownDevice | None = None
    warnings: Sequence[Problem] = ()
    inputs: MidiInputs | None = None  # if it has its own
    stems = Stems.NONE
    on_jack = False
    wants_realtime = True

    def start(self) -> None:
        raise NotImplementedError

    def check(self) -> None:
        """Called a few times a second."""

    def close(self) -> None:
        """Called before the process ends, if the device is well."""


class NullBackend(Backend):
    """Keeps real time with no device."""

    wants_realtime = False

    def __init__(self, wiring: Wiring, audio: AudioSettings) -> None:
        self.rate, self.device = audio.rate or DEFAULT_RATE, NO_DEVICE
        arguments = address(wiring.callbacks), audio.block or NULL_BLOCK_FRAMES
        clock = wiring.unit.function("run_null_clock", len(arguments))
        self._thread = threading.Thread(target=clock, args=arguments, daemon=True)

    def start(self) -> None:
        self._thread.start()


def wants_no_device(audio: AudioSettings) -> bool:
    return (audio.device or "").casefold() == NO_DEVICE


def gone(device: str) -> DeviceError:
    return DeviceError(Trouble.ABSENT, f"the sound device {device!r} has gone")


def silent_stream(device: str) -> DeviceError:
    message = f"the sound device {device!r} is open but does not play"
    if sys.platform != "linux":
        return DeviceError(Trouble.BUSY, message, "check it in the system's sound settings")
    remedy = "give the sound server an output (`wpctl status` lists PipeWire's)"
    return DeviceError(Trouble.BUSY, message, remedy)


def is_wanted(names: Sequence[str], is_hardware: bool, patterns: Patterns) -> bool:
    """Whether to connect a MIDI port that goes by these names."""
    if patterns is None:
        return is_hardware and not any(map(_LOOPBACK.search, names))
    return any(matches(name, pattern) for name in names for pattern in patterns)


def matches(name: str, pattern: str) -> bool:
    """A pattern is any part of a name, in any letter case. `*` and `?` are wildcards."""
    return fnmatchcase(name.casefold(), f"*{pattern.casefold().replace('[', '[[]')}*")


def server_overrides(audio: AudioSettings, rate: int, block: int | None) -> list[Problem]:
    """A warning for each setting that is the JACK server's to choose."""
    return [
        Problem(f"the JACK server sets the {name}, so {asked} is not used", remedy=remedy)
        for name, asked, actual, remedy in (
            ("rate", audio.rate, rate, f"it runs at {rate} Hz"),
            ("block size", audio.block, block, "change its period instead"),
        )
        if asked not in (None, actual)
    ]
