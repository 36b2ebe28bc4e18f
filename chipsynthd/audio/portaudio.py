"""The default back end: a sounddevice stream whose callback is machine code.

Only sounddevice's private `_StreamBase` takes a C callback, so all use of it is in this module.
"""

import sys
import time
from functools import partial
from typing import Any

from chipsynthd.audio import cards
from chipsynthd.audio.backend import Backend, Wiring, gone, server_overrides, silent_stream
from chipsynthd.audio.messages import DeviceError, KnownDevice, Trouble
from chipsynthd.audio.outputs import WASAPI, Device
from chipsynthd.audio.remedies import Library, install_remedy
from chipsynthd.audio.search import busy, find_device
from chipsynthd.model.errors import Problem
from chipsynthd.model.records import address
from chipsynthd.model.setup import DEFAULT_RATE, AudioSettings

DEFAULT_BLOCK_FRAMES = 256
_LONGER_SECONDS = (0.02, 0.05, 0.2)
_LATENCIES: tuple[str | float, ...] = ("low", *_LONGER_SECONDS)
_TRIAL_FRAMES = 4096
_FORGIVEN_UNDERFLOWS = 1
_WAKING_SECONDS = 0.4
_LIMPING_CHECKS = 4  # in a row, each after more underflows than are forgiven
_SPIN_SECONDS = 0.3  # of the processor's time with no callback, besides two blocks
_JACK_API = "JACK Audio Connection Kit"
_DEVICE_UNAVAILABLE = -9985
_LONGEST_LATENCY_SECONDS = 2.0  # under pw-jack, PortAudio reports a day


def _sounddevice() -> Any:
    """Importing it starts PortAudio, which looks for devices."""
    try:
        import sounddevice
    except (OSError, ImportError):
        raise DeviceError(
            Trouble.BROKEN,
            "the PortAudio library is not installed",
            install_remedy(Library.PORTAUDIO),
        ) from None
    except Exception as error:  # its own error class cannot be imported when this happens
        raise DeviceError(Trouble.ABSENT, f"PortAudio cannot start: {error}") from None
    return sounddevice


def output_devices() -> list[Device]:
    """Those that can be opened now. No stream may be open."""
    is_stale = "sounddevice" in sys.modules
    sounddevice = _sounddevice()
    try:
        if is_stale:  # nothing else refreshes the list
            if sounddevice._initialized:
                sounddevice._terminate()
            sounddevice._initialize()
    except sounddevice.PortAudioError as error:
        raise DeviceError(Trouble.ABSENT, f"PortAudio cannot start: {error}") from None
    apis = sounddevice.query_hostapis()
    defaults = [api["default_output_device"] for api in apis if api["name"] == WASAPI]
    default = next((index for index in defaults if index >= 0), sounddevice.default.device[1])
    return [
        Device(
            index,
            each["name"],
            apis[each["hostapi"]]["name"],
            each["max_output_channels"],
            round(each["default_samplerate"]),
            index == default,
        )
        for index, each in enumerate(sounddevice.query_devices())
        if each["max_output_channels"]
    ]


def stream_settings(device: Device) -> Any:
    """WASAPI takes only the rate and channels of Windows's mixer, unless it is told to convert."""
    return _sounddevice().WasapiSettings(auto_convert=True) if device.api == WASAPI else None


def refusal(device: str, error: Exception) -> DeviceError:
    """For a stream that does not open or start."""
    if _DEVICE_UNAVAILABLE in error.args:
        return busy(device)
    message = f"cannot play on {device!r}: {str(error.args[0]).rpartition(': ')[2]}"
    return DeviceError(Trouble.ABSENT, message, "try another --device, --rate or --block")


class PortAudioBackend(Backend):
    def __init__(
        self, wiring: Wiring, audio: AudioSettings, had: KnownDevice | None = None
    ) -> None:
        cards.forget_configuration()
        device, self.known = find_device(audio.device, had, output_devices)
        self._library, self._pcm = _sounddevice(), self.known.pcm
        self._last_progress = 0, 0.0  # the count of callbacks, and the processor's time by then
        self._underflows = self._limping_checks = 0
        self._wiring, self._index = wiring, device.index
        self._settings = stream_settings(device)
        self.device, self.on_jack = device.name, device.api == _JACK_API
        self._channels = wiring.callbacks.device_channels = min(device.channels, 2)
        self._block = 0 if self.on_jack else audio.block or DEFAULT_BLOCK_FRAMES
        self.rate = device.rate if self.on_jack else audio.rate or self._usual_rate(device)
        if self.on_jack:
            self.warnings = server_overrides(audio, self.rate, None)
        self._open(_LATENCIES[0])

    def _usual_rate(self, device: Device) -> int:
        try:
            self._library.check_output_settings(
                device.index, self._channels, samplerate=DEFAULT_RATE, extra_settings=self._settings
            )
        except self._library.PortAudioError:
            return device.rate
        return DEFAULT_RATE

    def _open(self, latency: str | float) -> None:
        wiring, pointer = self._wiring, partial(self._library._ffi.cast, "void *")
        try:
            self._stream = self._library._StreamBase(
                kind="output",
                samplerate=self.rate,
                blocksize=self._block,
                device=self._index,
                channels=self._channels,
                dtype="float32",
                latency=latency,
                extra_settings=self._settings,
                callback=pointer(wiring.unit.address("portaudio_process")),
                userdata=pointer(address(wiring.callbacks)),
                wrap_callback=None,
            )
        except self._library.PortAudioError as error:
            raise refusal(self.device, error) from None
        seconds = self._stream.latency if self._stream.latency < _LONGEST_LATENCY_SECONDS else 0
        wiring.callbacks.device_latency_frames = round(seconds * self.rate)
        wiring.callbacks.thread_id, self._latency = 0, latency

    def start(self) -> None:
        """Find the shortest buffer that plays. PipeWire stalls on one shorter than its quantum.

        The device may only have woken up meanwhile, so a longer one is kept only at second asking.
        """
        for is_final in (False, True):
            found = next(filter(self._plays_with, _LATENCIES), None)
            if found is None:
                raise silent_stream(self.device)
            if is_final or found == _LATENCIES[0]:
                return

    def _plays_with(self, latency: str | float) -> bool:
        self._check_card()
        try:
            if latency != self._latency:
                self._stream.close()
                self._open(latency)
            self._stream.start()
        except self._library.PortAudioError as error:
            raise refusal(self.device, error) from None
        if self.on_jack:
            return True
        callbacks = self._wiring.callbacks
        underflows = callbacks.meter.underflows
        frames = _TRIAL_FRAMES + callbacks.device_latency_frames
        enough = callbacks.meter.callbacks + frames // self._block + 2
        deadline = time.monotonic() + _WAKING_SECONDS + (frames + 2 * self._block) / self.rate
        while callbacks.meter.callbacks < enough and time.monotonic() < deadline:
            time.sleep(_WAKING_SECONDS / 100)
        # A buffer that is too short may also limp along, starting afresh after each underflow.
        limps = callbacks.meter.underflows > underflows + _FORGIVEN_UNDERFLOWS
        return bool(
            callbacks.meter.callbacks >= enough and (not limps or latency == _LATENCIES[-1])
        )

    def check(self) -> None:
        self._check_card()
        try:
            active = self._stream.active
        except self._library.PortAudioError:
            active = False
        if not active or self._spins():
            raise gone(self.device)
        if not self.on_jack and self._limps():
            self._lengthen_buffer()

    def _limps(self) -> bool:
        """After one dropout, a buffer that played well can run dry for ever, as on ALSA's dmix."""
        before, self._underflows = self._underflows, self._wiring.callbacks.meter.underflows
        is_dry = self._underflows > before + _FORGIVEN_UNDERFLOWS
        self._limping_checks = self._limping_checks + 1 if is_dry else 0
        return self._limping_checks >= _LIMPING_CHECKS

    def _lengthen_buffer(self) -> None:
        self._limping_checks = 0
        asked = self._latency if isinstance(self._latency, float) else 0.0
        if longer := [each for each in _LONGER_SECONDS if each > max(asked, self._seconds())]:
            if not any(map(self._plays_with, longer)):
                raise silent_stream(self.device)
            now = f"{self._seconds() * 1000:.0f} ms"
            problem = Problem(f"the sound kept dropping out, so its buffer is now {now}")
            self.warnings = [*self.warnings, problem]

    def _seconds(self) -> float:
        """The buffer's real length, which may be more than was asked for."""
        return self._wiring.callbacks.device_latency_frames / self.rate

    def _check_card(self) -> None:
        if self._pcm and not cards.is_plugged_in(self._pcm):
            raise gone(self._pcm.card_name)

    def _spins(self) -> bool:
        """PortAudio may poll a dead device for ever, and call its stream active."""
        meter = self._wiring.callbacks.meter
        used_seconds = time.process_time() - time.thread_time()
        if meter.callbacks != self._last_progress[0]:
            self._last_progress = meter.callbacks, used_seconds
        return used_seconds - self._last_progress[1] > _SPIN_SECONDS + 2 * meter.block / self.rate

    def close(self) -> None:
        self._stream.close()
        self._library._terminate()
