"""Choosing devices and ports, and rtmidi's inputs."""

import os
import time
from types import SimpleNamespace

import pytest

from chipsynthd.audio import midi_ports
from chipsynthd.audio.backend import Wiring, is_wanted
from chipsynthd.audio.messages import DeviceError
from chipsynthd.audio.outputs import Device, choose_device
from chipsynthd.audio.records import CALLBACKS, OWN_PORT
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.audio.system import find_functions
from chipsynthd.model.events import EventKind
from chipsynthd.native import loader
from tests.support.daemon import run_script
from tests.support.servers import Jack, wait_until

ALSA = "API_LINUX_ALSA"
DEVICES = [
    Device(0, "HDA Intel: Analog (hw:0,0)", "ALSA", 2, 44_100, False),
    Device(1, "HDA Intel: HDMI (hw:0,3)", "ALSA", 8, 44_100, False),
    Device(4, "sysdefault", "ALSA", 128, 48_000, False),
    Device(5, "default", "ALSA", 128, 48_000, True),
]


@pytest.mark.parametrize(
    ("wanted", "index"), [(None, 5), ("1", 1), ("DEFAULT", 5), ("hdmi", 1), ("hw:0,0", 0)]
)
def test_a_device_is_found_by_number_name_or_part(wanted, index):
    assert choose_device(DEVICES, wanted).index == index


@pytest.mark.parametrize(("wanted", "words"), [("HDA", "several"), ("USB", "no sound device")])
def test_an_unclear_device_is_refused(wanted, words):
    with pytest.raises(DeviceError, match=words):
        choose_device(DEVICES, wanted)


@pytest.mark.parametrize(
    ("name", "is_hardware", "patterns", "wanted"),
    [
        ("Keystation:Keystation MIDI 1", True, None, True),
        ("Midi Through:Midi Through Port-0", True, None, False),
        ("VMPK:out", False, None, False),
        ("VMPK:out", False, ("vmpk",), True),
        ("a2j:Keys [20] (capture): 1", True, ("keys [20]",), True),
        ("Keystation:MIDI 2", True, ("key*1",), False),
        ("Keystation:MIDI 2", True, (), False),
    ],
)
def test_which_ports_are_wanted(name, is_hardware, patterns, wanted):
    assert is_wanted([name], is_hardware, patterns) == wanted


def new_wiring():
    shared = Shared()
    shared.close_descriptors()
    find_functions(shared.callbacks.system)
    shared.callbacks.rate = 48_000
    return Wiring(loader.load(CALLBACKS), shared)


def arrivals(wiring):
    queue = wiring.callbacks.arrivals
    return [
        (
            EventKind(each.kind),
            each.port,
            int(each.value).to_bytes(8, "little").rstrip(b"\0"),
        )
        for each in queue.events[: queue.written[0]]
    ]


class Sequencer:
    """Stands in for ALSA's, which needs a kernel module."""

    def __init__(self):
        self.names, self.opened, self.clients = [], {}, 0

    def open_client(self, api, name=""):
        client = SimpleNamespace(get_ports=lambda: self.names, close_port=lambda: None)
        client.ignore_types = lambda **ignored: vars(client).update(ignored)
        client.set_callback = lambda callback: setattr(client, "callback", callback)
        client.cancel_callback = lambda: delattr(client, "callback")
        client.open_virtual_port = lambda name: self.opened.update({name: client})
        client.open_port = lambda index, _: self.opened.update({self.names[index]: client})
        client.delete = lambda: setattr(self, "clients", self.clients - 1)
        self.clients += 1
        return client


def test_hardware_is_followed_to_a_new_number_and_no_client_is_left_over(monkeypatch):
    alsa, wiring = Sequencer(), new_wiring()
    monkeypatch.setattr(midi_ports, "open_client", alsa.open_client)
    inputs = midi_ports.RtMidiInputs(wiring, ALSA, pytest.fail)
    others = ["Midi Through:Midi Through Port-0 14:0", "VMPK:out 129:0"]
    for number in (20, 24):
        alsa.names = [*others, f"Keys:MIDI 1 {number}:0"]
        assert inputs.scan(None) == ["Keys:MIDI 1"]
        keys = alsa.opened[alsa.names[-1]]
        assert not keys.sysex and not keys.timing
        keys.callback(([0x90, number, 1], 0.0), None)
    alsa.opened["chipsynthd"].callback(([0xFF], 0.0), None)
    assert arrivals(wiring) == [
        (EventKind.MIDI, OWN_PORT + 1, bytes([0x90, 20, 1])),
        (EventKind.PORT_GONE, OWN_PORT + 1, b""),
        (EventKind.MIDI, OWN_PORT + 1, bytes([0x90, 24, 1])),
        (EventKind.MIDI, OWN_PORT, b"\xff"),
    ]
    alsa.names = others
    assert inputs.scan(None) == [] and alsa.clients == 1


def use_real_rtmidi_ports():
    import rtmidi

    wiring, reset = new_wiring(), bytes([0xF0, 0x7E, 0x7F, 9, 1, 0xF7])
    inputs = midi_ports.RtMidiInputs(wiring, midi_ports.JACK_API, pytest.fail)
    daw = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, "daw")
    daw.open_port(daw.get_ports().index("chipsynthd:chipsynthd"))
    keys = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, "keys")
    keys.open_virtual_port("out")
    wait_until(lambda: inputs.scan(("keys",)) == ["keys:out"], "the port")
    time.sleep(0.3)  # a connection takes effect on a later cycle
    for count, (port, message) in enumerate([(daw, reset), (keys, [0x90, 60, 100])], 1):
        port.send_message(message)
        wait_until(lambda count=count: len(arrivals(wiring)) == count, "the message")
    keys.delete()
    wait_until(lambda: not inputs.scan(("keys",)), "the port to go")
    assert arrivals(wiring) == [
        (EventKind.MIDI, OWN_PORT, reset),
        (EventKind.MIDI, OWN_PORT + 1, bytes([0x90, 60, 100])),
        (EventKind.PORT_GONE, OWN_PORT + 1, b""),
    ]
    daw.delete()
    inputs.close()


def test_rtmidi_on_a_real_server():
    with Jack(period=512) as server:
        run_script(os.fspath(__file__), "use_real_rtmidi_ports", server.env)
