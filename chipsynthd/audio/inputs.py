"""The MIDI inputs of the audio process: which system they come from, and what has been lost."""

import sys
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from chipsynthd.audio import libjack
from chipsynthd.audio.alsa import AlsaInputs, sources
from chipsynthd.audio.backend import Backend, MidiInputs, Patterns, Wiring
from chipsynthd.audio.jack import JackInputs
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.midi_ports import RtMidiInputs
from chipsynthd.audio.records import POOL_EVENTS
from chipsynthd.audio.rtmidi_client import JACK_API, NATIVE_API, NoMidi
from chipsynthd.audio.rtmidi_listing import port_names
from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import AudioSettings

RETRY_SECONDS = 2.0
SECONDS_BETWEEN_LOSS_WARNINGS = 10.0

_OVERFLOW = Problem(
    f"ALSA's pool of {POOL_EVENTS} MIDI events overflowed, so all keys and pedals were let go",
    remedy="send less at once, or allow chipsynthd real-time priority",
)
_GAP = Problem(
    "JACK went on without us and MIDI may be lost, so all keys and pedals were let go",
    remedy="lighten the computer's load, or give the server a longer period",
)


def _uses_libasound(audio: AudioSettings) -> bool:
    return sys.platform == "linux" and audio.midi_backend == "native"


def system_sources(audio: AudioSettings) -> list[tuple[str, bool]]:
    """The name of each source of the system's own MIDI, and whether it is hardware."""
    if _uses_libasound(audio):
        return [(port.name, port.is_hardware) for port in sources()]
    return [(port.name, port.is_hardware) for port in port_names(NATIVE_API)]


def jack_sources() -> list[tuple[str, bool]]:
    with closing(libjack.Client(f"{DEFAULT_NAME}-list")) as client:
        ports = client.ports(libjack.MIDI, libjack.IS_OUTPUT)
        return [(name, client.is_physical(port)) for name, port in ports.items()]


def no_midi(cause: ChipsynthError) -> Problem:
    problem = cause.problems[0]
    message = f"there is no MIDI system, so no keyboard or DAW can connect: {problem.message}"
    return replace(problem, message=message)


class Inputs:
    """Those of the back end if it has its own; else the system's own MIDI; else JACK's."""

    def __init__(
        self,
        wiring: Wiring,
        audio: AudioSettings,
        backend: Backend,
        warn: Callable[[Problem], None],
        inform: Callable[[str], None],
    ) -> None:
        self._wiring, self._audio, self._backend = wiring, audio, backend
        self._warn, self._inform = warn, inform
        self._patterns: Patterns = None
        self._system: MidiInputs | None = backend.inputs
        self._next_try = self._next_loss_warning = 0.0
        self._losses_told = {_OVERFLOW: 0, _GAP: 0}

    def scan(self, patterns: Patterns) -> list[str]:
        """Connect the wanted ports that have appeared. Returns the names of all connected."""
        if not self._system and time.monotonic() >= self._next_try:
            is_retry, self._next_try = self._next_try > 0, time.monotonic() + RETRY_SECONDS
            self._system = self._open()
            if self._system and is_retry:
                self._inform("there is a MIDI system now, so keyboards and programs can connect")
        self._tell_losses(_OVERFLOW, self._wiring.callbacks.sequencer.overflows)
        self._tell_losses(_GAP, self._wiring.callbacks.jack.gaps)
        if not self._system:
            return []
        names = self._system.scan(patterns)
        if patterns and patterns != self._patterns and not names:
            wanted = " or ".join(map(repr, patterns))
            self._inform(f"no MIDI input matches {wanted} yet; `chipsynthd devices` lists them")
        self._patterns = patterns
        return names

    def close(self) -> None:
        if self._system:
            self._system.close()

    def _tell_losses(self, problem: Problem, count: int) -> None:
        if count > self._losses_told[problem] and time.monotonic() >= self._next_loss_warning:
            self._losses_told[problem] = count
            self._next_loss_warning = time.monotonic() + SECONDS_BETWEEN_LOSS_WARNINGS
            times = f" ({count} times so far)" if count > 1 else ""
            self._warn(replace(problem, message=problem.message + times))

    def _open(self) -> MidiInputs | None:
        try:
            if _uses_libasound(self._audio):
                return AlsaInputs(self._wiring, self._warn)
            return RtMidiInputs(self._wiring, NATIVE_API, self._warn)
        except ChipsynthError as error:
            on_jack = self._open_jack()
            if not on_jack:
                self._warn(no_midi(error))
            return on_jack

    def _open_jack(self) -> MidiInputs | None:
        """RtMidi drops the frame offsets of JACK's events, so it serves only without libjack."""
        try:
            return JackInputs.alone(self._wiring, self._backend.on_jack)
        except DeviceError as error:
            if error.failure.trouble is Trouble.BROKEN:
                with suppress(NoMidi):
                    return RtMidiInputs(self._wiring, JACK_API, self._warn)
        return None
