"""The JACK back end, and JACK MIDI for the other back ends. The callbacks are in `callbacks`."""

from chipsynthd.audio import libjack
from chipsynthd.audio.backend import (
    Backend,
    Patterns,
    Wiring,
    is_wanted,
    matches,
    server_overrides,
)
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.records import JACK_FUNCTIONS, PORT_CHANGES, Timing
from chipsynthd.audio.system import function_address
from chipsynthd.model.engines import NAMES
from chipsynthd.model.records import address
from chipsynthd.model.setup import AudioSettings

_NO_DEVICE = "none"


class JackInputs:
    """A client with `midi_in`.

    A port is connected once each time that it appears, so one that the user unplugs stays so.
    """

    def __init__(self, wiring: Wiring, client: libjack.Client, process: str) -> None:
        self._wiring, self._jack, self._client = wiring, wiring.callbacks.jack, client
        self._port = client.register("midi_in", libjack.MIDI, libjack.IS_INPUT)
        self._settled: dict[str, int] = {}
        self._chosen: set[str] = set()
        self._changes_seen = 0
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
        self._forget_changed_ports()
        client, own = self._client, self._client.name_of(self._port)
        wanted = {
            name: port
            for name, port in client.ports(libjack.MIDI, libjack.IS_OUTPUT).items()
            if is_wanted([name, *client.aliases(port)], client.is_physical(port), patterns)
        }
        for name in self._chosen - wanted.keys():
            self._settled.pop(name, None)
            client.disconnect(name, own)
        self._chosen = set(wanted)
        for name, port in wanted.items():
            self.connect_once(name, own, name, port)
        return client.connections(self._port)

    def connect_once(self, source: str, sink: str, name: str, port: int) -> None:
        """`name` stands for the link, and `port` is its far end. An inactive client refuses."""
        if self._settled.get(name) != port and (
            self._client.connect(source, sink) or {source, sink} & {*self._client.connections(port)}
        ):
            self._settled[name] = port

    def disconnect(self, source: str, sink: str, name: str) -> None:
        """Undo `connect_once`."""
        self._settled.pop(name, None)
        self._client.disconnect(source, sink)

    def _forget_changed_ports(self) -> None:
        """A port may have gone and come back since the last look."""
        changes = self._jack.changes[0]
        numbers = range(max(self._changes_seen, changes - PORT_CHANGES), changes)
        changed = {self._jack.changed_ports[number % PORT_CHANGES] for number in numbers}
        self._changes_seen = changes
        self._settled = {name: port for name, port in self._settled.items() if port not in changed}

    def close(self) -> None:
        self._client.close()


class JackBackend(Backend):
    on_jack = True

    def __init__(self, wiring: Wiring, audio: AudioSettings) -> None:
        self._wiring, self._pattern = wiring, audio.device
        self._pairs = ("out", *(NAMES if audio.engine_outputs else ()))
        self._client = client = libjack.Client(wiring.name)
        self.device = _NO_DEVICE
        self._links: set[tuple[str, str]] = set()
        speakers = self._speakers()
        if audio.device and not speakers:
            client.close()
            message = f"no JACK port to play into matches {audio.device!r}"
            raise DeviceError(Trouble.ABSENT, message, "`chipsynthd devices` lists them")
        self.device = _owner(speakers[0][0]) if speakers else _NO_DEVICE
        self.rate, period = client.running_rate_and_period()
        self.warnings = server_overrides(audio, self.rate, period)

    def _speakers(self) -> list[tuple[str, int]]:
        """The ports for left and right, both of one client. A mono device gets both on its one.

        PipeWire lists its default output first. We follow that, but stay with one that was named.
        """
        flags = libjack.IS_INPUT | (0 if self._pattern else libjack.IS_PHYSICAL)
        found: dict[str, list[tuple[str, int]]] = {}
        for name, port in self._client.ports(libjack.AUDIO, flags).items():
            if matches(name, self._pattern or ""):
                found.setdefault(_owner(name), []).append((name, port))
        stays = self._pattern and self.device in found
        ports = found[self.device] if stays else next(iter(found.values()), [])
        return ports * 2 if len(ports) == 1 else ports[:2]

    def start(self) -> None:
        """The ports appear only now, as others cannot connect to them before we are active."""
        client, callbacks = self._client, self._wiring.callbacks
        self._outputs = [
            client.register(f"{pair}_{side}", libjack.AUDIO, libjack.IS_OUTPUT)
            for pair in self._pairs
            for side in "lr"
        ]
        callbacks.jack.outputs.numpy[: len(self._outputs)] = self._outputs
        callbacks.jack.output_count, callbacks.timing = len(self._outputs), Timing.DIRECT
        self.inputs = self._inputs = JackInputs(self._wiring, client, "jack_process")
        callbacks.jack.rate = self.rate  # the core's, which the server must keep to
        self._inputs.set_callback("jack_set_xrun_callback", "jack_xrun")
        client.activate()

    def check(self) -> None:
        self._inputs.check()
        self._link_speakers()
        self._wiring.callbacks.device_latency_frames = self._client.playback_latency(
            self._outputs[0]
        )

    def _link_speakers(self) -> None:
        speakers = self._speakers()
        links = {
            (self._client.name_of(output), name): port
            for output, (name, port) in zip(self._outputs, speakers, strict=False)
        }
        for source, sink in self._links - links.keys():
            self._inputs.disconnect(source, sink, f"{source} {sink}")
        for (source, sink), port in links.items():
            self._inputs.connect_once(source, sink, f"{source} {sink}", port)
        self._links = set(links)
        self.device = _owner(speakers[0][0]) if speakers else _NO_DEVICE


def _owner(port: str) -> str:
    return port.partition(":")[0]
