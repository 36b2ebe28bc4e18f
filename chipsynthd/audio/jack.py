"""The JACK back end, and JACK MIDI for the other back ends. The callbacks are in `callbacks`."""

from chipsynthd.audio import libjack
from chipsynthd.audio.backend import (
    NO_DEVICE,
    Backend,
    Patterns,
    Wiring,
    is_wanted,
    matches,
    server_overrides,
    wants_no_device,
)
from chipsynthd.audio.links import MIDI_IN, Link
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.patchbay import Patchbay, owner
from chipsynthd.audio.records import JACK_FUNCTIONS, Timing
from chipsynthd.audio.system import function_address
from chipsynthd.model.core import Stems, bus_names
from chipsynthd.model.errors import Problem
from chipsynthd.model.records import address
from chipsynthd.model.setup import AudioSettings
from chipsynthd.model.stream import DELAY_FRAMES

_LOOKS_AFTER_A_CHANGE = 4  # the news of a link can come before the graph shows it


class JackInputs:
    """A client with `midi_in`."""

    def __init__(
        self, wiring: Wiring, client: libjack.Client, process: str, flags: int = 0
    ) -> None:
        self._wiring, self._jack, self._client = wiring, wiring.callbacks.jack, client
        self.patchbay = Patchbay(client, self._jack, wiring.links)
        self.speaker_links: dict[Link, int] = {}  # which each scan makes, with the keyboards'
        self._port = self.patchbay.register(MIDI_IN, libjack.MIDI, libjack.IS_INPUT | flags)
        library = client.library
        self._jack.fill({name: function_address(getattr(library, name)) for name in JACK_FUNCTIONS})
        self._jack.client, self._jack.rate = client.address, client.rate
        self._jack.midi_port = self._port
        self.set_callback("jack_set_process_callback", process)
        self.set_callback("jack_set_port_connect_callback", "jack_connection")
        self.set_callback("jack_set_port_registration_callback", "jack_registration")
        self.set_callback("jack_set_freewheel_callback", "jack_freewheel")
        self.set_callback("jack_on_shutdown", "jack_shut_down")

    @classmethod
    def alone(cls, wiring: Wiring, audio_on_jack: bool) -> "JackInputs":
        """For a back end that has no MIDI of its own."""
        client = libjack.Client(wiring.name)
        rate, _ = client.running_rate_and_period()
        inputs = cls(wiring, client, "jack_stamp_midi")
        wiring.callbacks.jack.rate = rate
        wiring.callbacks.timing = Timing.JACK_FRAMES if audio_on_jack else Timing.CLOCK
        client.activate()
        return inputs

    def set_callback(self, setter: str, name: str) -> None:
        callback, argument = self._wiring.unit.address(name), address(self._wiring.callbacks)
        getattr(self._client.library, setter)(self._client.address, callback, argument)

    def check(self) -> None:
        if self._jack.shut_down:
            raise DeviceError(Trouble.ABSENT, "the JACK server has gone")
        if self._client.rate != self._jack.rate:
            raise DeviceError(Trouble.BUSY, "the JACK server has changed its rate")

    def scan(self, patterns: Patterns) -> list[str]:
        self.check()
        client = self._client
        keyboards = {
            (MIDI_IN, name): port
            for name, port in client.ports(libjack.MIDI, libjack.IS_OUTPUT).items()
            if is_wanted([name, *client.aliases(port)], client.is_physical(port), patterns)
        }
        self.patchbay.keep(self.speaker_links | keyboards)
        self.check()  # links that went with the server must not be reported as undone
        return client.connections(self._port)

    def close(self) -> None:
        self._client.close()


class JackBackend(Backend):
    on_jack = True

    def __init__(self, wiring: Wiring, audio: AudioSettings) -> None:
        self._wiring, self._pattern = wiring, audio.device
        self._has_speakers = not wants_no_device(audio)
        self.stems = Stems.ENGINES if audio.engine_outputs else Stems.NONE
        self.stems |= Stems.CHANNELS if audio.channel_outputs else Stems.NONE
        self._client = client = libjack.Client(wiring.name)
        self.device = NO_DEVICE
        self._graph_seen: tuple[int, int] | None = None
        self._looks_due = 0
        if not self._find_speakers() and audio.device and self._has_speakers:
            client.close()
            message = f"no JACK port to play into matches {audio.device!r}"
            raise DeviceError(Trouble.ABSENT, message, "`chipsynthd devices` lists them")
        self.rate, period = client.running_rate_and_period()
        self.warnings = server_overrides(audio, self.rate, period)
        if client.name != wiring.name:
            message = f"JACK has a client named {wiring.name!r}, so ours is {client.name!r}"
            self.warnings.append(Problem(message, remedy="choose another with --name"))

    def _find_speakers(self) -> list[tuple[str, int]]:
        """The ports for left and right, both of one client. A mono device gets both on its one.

        PipeWire lists its default output first. We follow that, but stay with one that was named.
        """
        if not self._has_speakers:
            return []
        flags = libjack.IS_INPUT | (0 if self._pattern else libjack.IS_PHYSICAL)
        found: dict[str, list[tuple[str, int]]] = {}
        for name, port in self._client.ports(libjack.AUDIO, flags).items():
            if matches(name, self._pattern or ""):
                found.setdefault(owner(name), []).append((name, port))
        if not (self._pattern and self.device in found):
            self.device = next(iter(found), NO_DEVICE)
        ports = found.get(self.device, [])
        return ports * 2 if len(ports) == 1 else ports[:2]

    def start(self) -> None:
        """The ports appear only now, as others cannot connect to them before we are active."""
        client, callbacks = self._client, self._wiring.callbacks
        # Ardour makes up for a port's latency only if the port says that it is physical. Some
        # programs send to every such port unasked, so we say so only when set up for a DAW.
        flags = 0 if self._has_speakers else libjack.IS_PHYSICAL
        self.inputs = self._inputs = JackInputs(self._wiring, client, "jack_process", flags)
        pairs = ("out", *(bus_names(self.stems) if self.stems else ()))
        self._names = [f"{pair}_{side}" for pair in pairs for side in "lr"]
        register = self._inputs.patchbay.register
        self._outputs = [register(name, libjack.AUDIO, libjack.IS_OUTPUT) for name in self._names]
        callbacks.jack.outputs.numpy[: len(self._outputs)] = self._outputs
        callbacks.jack.output_count, callbacks.timing = len(self._outputs), Timing.DIRECT
        callbacks.jack.rate = self.rate  # the core's, which the server must keep to
        callbacks.jack.delay_frames = DELAY_FRAMES
        self._inputs.set_callback("jack_set_xrun_callback", "jack_xrun")
        self._inputs.set_callback("jack_set_latency_callback", "jack_latency")
        client.activate()

    def check(self) -> None:
        self._inputs.check()
        speakers = zip(self._names, self._find_speakers(), strict=False)
        self._inputs.speaker_links = {(own, far): port for own, (far, port) in speakers}
        self._report_delay()
        self._wiring.callbacks.device_latency_frames = self._client.playback_latency(
            self._outputs[0]
        )

    def _report_delay(self) -> None:
        """Sound that returns to the sender of its notes comes a period late, which JACK omits."""
        jack, period = self._wiring.callbacks.jack, self._client.period
        if (graph := (jack.link_changes, period)) != self._graph_seen:
            self._graph_seen, self._looks_due = graph, _LOOKS_AFTER_A_CHANGE
        if self._looks_due:
            self._looks_due -= 1
            jack.is_in_loop = self._inputs.patchbay.is_in_loop()
            frames = DELAY_FRAMES + (period if jack.is_in_loop else 0)
            if frames != jack.delay_frames:
                jack.delay_frames = frames
                self._client.recompute_latencies()
