"""The MIDI inputs of the audio process: which system they come from, and which are connected."""

import time
from collections.abc import Callable
from contextlib import suppress

from chipsynthd.audio.backend import Backend, MidiInputs, Patterns, Wiring
from chipsynthd.audio.jack import JackInputs
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.midi_ports import JACK_API, NATIVE_API, NO_MIDI, NoMidi, RtMidiInputs
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import AudioSettings

RETRY_SECONDS = 2.0


class Inputs:
    """Those of the back end if it has its own; else the system's own MIDI; else JACK's."""

    def __init__(
        self,
        wiring: Wiring,
        audio: AudioSettings,
        backend: Backend,
        warn: Callable[[Problem], None],
    ) -> None:
        self._wiring, self._audio, self._backend, self._warn = wiring, audio, backend, warn
        self._system: MidiInputs | None = backend.inputs
        self._next_try = 0.0

    def scan(self, patterns: Patterns) -> list[str]:
        """Connect the wanted ports that have appeared. Returns the names of all connected."""
        if not self._system and time.monotonic() >= self._next_try:
            self._next_try = time.monotonic() + RETRY_SECONDS
            self._system = self._open()
        return self._system.scan(patterns) if self._system else []

    def close(self) -> None:
        if self._system:
            self._system.close()

    def _open(self) -> MidiInputs | None:
        """RtMidi drops the frame offsets of JACK's events, so it serves only without libjack."""
        with suppress(NoMidi):
            return RtMidiInputs(self._wiring, NATIVE_API, self._warn)
        try:
            return JackInputs.alone(self._wiring, self._backend.on_jack)
        except DeviceError as error:
            if error.failure.trouble is Trouble.BROKEN:
                with suppress(NoMidi):
                    return RtMidiInputs(self._wiring, JACK_API, self._warn)
        self._warn(NO_MIDI)
        return None
