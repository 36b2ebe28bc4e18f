"""RtMidi behind either of its bindings, with stand-ins for the systems that are not here."""

import sys
from enum import IntEnum
from types import SimpleNamespace

import pytest

from chipsynthd.audio import core_midi, midi_rules, rtmidi_client
from chipsynthd.audio.midi_ports import NO_VIRTUAL_PORT, RtMidiInputs
from chipsynthd.audio.rtmidi_client import ALSA_API, MACOS_API, WINDOWS_API, NoMidi
from chipsynthd.audio.rtmidi_listing import port_names
from chipsynthd.model.events import EventKind
from tests.audio.test_midi_ports import arrivals, new_wiring

Api = IntEnum("Api", ["MACOSX_CORE", "LINUX_ALSA", "UNIX_JACK", "WINDOWS_MM"])
MODULES = ("rtmidi", "supriya_midi")


class Device:
    def __init__(self, name, is_program=False):
        self.name, self.is_program, self.listener = name, is_program, None

    def play(self, key):
        self.listener.hear([0x90, key, 1])


class MidiIn:
    """Like the real ones, it reports errors to a callback, and opens ports by their place."""

    def __init__(self, system, api):
        self._system, self._api, self._device = system, api, None

    def set_error_callback(self, callback, data):
        self._fail = lambda text: callback(0, text, data)

    def set_callback(self, callback):
        self._callback = callback

    def hear(self, message):
        self._callback(*([(message, 0.0)] if self._system.is_old else [message, 0.0]), None)

    def get_port_count(self):
        return len(self._system.devices)

    def get_port_name(self, index, encoding=None):
        self._system.meanwhile()
        if index >= len(self._system.devices):
            return self._fail("the 'portNumber' argument is invalid")
        name = self._system.devices[index].name + f" {index}" * (self._api == Api.WINDOWS_MM)
        return name.encode().decode(encoding or ("latin-1" if self._system.is_old else "utf-8"))

    def open_port(self, index, _):
        if self._system.devices[index].listener:
            return self._fail("it is in use")
        self._device = self._system.devices[index]
        self._device.listener = self

    def close_port(self):
        if self._device:
            self._device.listener = None

    open_virtual_port = ignore_types = cancel_callback = delete = lambda *_: None


@pytest.fixture
def bare(monkeypatch):
    """Neither binding is installed."""
    for name in MODULES:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(core_midi, "sources", lambda: None)


@pytest.fixture(params=MODULES)
def system(request, bare, monkeypatch):
    system = SimpleNamespace(devices=[], apis=list(Api), meanwhile=lambda: None, __spec__=True)
    system.is_old = request.param == "rtmidi"
    system.MidiIn = lambda api, name, queue_size_limit: MidiIn(system, api)
    if system.is_old:
        vars(system).update({f"API_{api.name}": api.value for api in Api})
        system.get_compiled_api = lambda: [api.value for api in system.apis]
    else:
        system.get_compiled_apis = lambda: system.apis
    monkeypatch.setitem(sys.modules, request.param, system)
    return system


@pytest.fixture
def mac(system, monkeypatch):
    def sources():
        return [core_midi.Source(id(each), not each.is_program) for each in system.devices]

    monkeypatch.setattr(core_midi, "sources", sources)
    return system


def hardware(api):
    return [port.name for port in port_names(api) if port.is_hardware]


def test_names_are_utf_8_and_lose_their_numbers(system):
    system.devices = [Device("Clavier à 61"), Device("鍵盤")]
    assert hardware(WINDOWS_API) == hardware(MACOS_API) == ["Clavier à 61", "鍵盤"]


def test_on_alsa_a_bluetooth_keyboard_is_hardware_and_a_program_is_not(system):
    names = ["Keys:MIDI 1 20:0", "VMPK:out 128:0", "nanoKEY:nanoKEY Bluetooth 129:0"]
    system.devices = list(map(Device, names))
    assert hardware(ALSA_API) == ["Keys:MIDI 1", "nanoKEY:nanoKEY Bluetooth"]


def test_on_macos_buses_and_programs_are_connected_only_by_name(mac):
    mac.devices = [Device("IAC-Treiber Bus 1"), Device("Logic Out", True), Device("ZODIAC 49")]
    inputs = RtMidiInputs(new_wiring(), MACOS_API, pytest.fail)
    assert inputs.scan(None) == ["ZODIAC 49"]
    assert inputs.scan(("iac-", "logic")) == ["IAC-Treiber Bus 1", "Logic Out"]


def test_on_macos_a_keyboard_keeps_its_notes_when_its_twin_leaves(mac):
    first, second = mac.devices = [Device("Keys"), Device("Keys")]
    inputs = RtMidiInputs(wiring := new_wiring(), MACOS_API, pytest.fail)
    inputs.scan(None)
    first.play(60)
    mac.devices.remove(first)
    assert inputs.scan(None) == ["Keys"]
    second.play(62)
    (_, left, _), gone, (_, stayed, message) = arrivals(wiring)
    assert gone == (EventKind.PORT_GONE, left, b"") and stayed != left and message[1] == 62


@pytest.mark.parametrize("leaving", [0, 1])
def test_on_windows_a_keyboard_plays_on_when_its_twin_leaves(system, leaving):
    system.devices = [Device("Keys"), Device("Keys")]
    inputs = RtMidiInputs(wiring := new_wiring(), WINDOWS_API, (warnings := []).append)
    assert inputs.scan(None) == ["Keys", "Keys"]
    gone = system.devices.pop(leaving)
    gone.play(60)
    assert inputs.scan(None) == ["Keys"] and gone.listener is None
    system.devices[0].play(62)
    (_, left, _), *between, (_, _, message) = arrivals(wiring)
    assert (EventKind.PORT_GONE, left, b"") in between and message[1] == 62
    assert warnings == [NO_VIRTUAL_PORT]


def test_an_input_that_another_program_holds_is_explained_and_taken_once_free(system):
    system.devices = [keys := Device("Keys")]
    keys.listener = "a DAW"
    inputs = RtMidiInputs(new_wiring(), WINDOWS_API, (warnings := []).append)
    assert inputs.scan(None) == [] and "one program at a time" in str(warnings[-1])
    keys.listener = None
    assert inputs.scan(None) == ["Keys"]


@pytest.mark.parametrize("names_read", [0, 1, 2])
def test_an_unplug_during_listing_disturbs_no_other_keyboard(system, names_read):
    system.devices = [Device(f"{name} {20 + n}:0") for n, name in enumerate("ABC")]
    inputs = RtMidiInputs(wiring := new_wiring(), ALSA_API, pytest.fail)
    inputs.scan(None)
    moments = iter(range(100))
    system.meanwhile = lambda: next(moments) == names_read and system.devices.pop(0)
    assert inputs.scan(None) == ["B", "C"] and len(arrivals(wiring)) == 1


def test_a_list_that_never_settles_leaves_the_inputs_as_they_are(system):
    system.devices = [Device("Keys 20:0")]
    inputs = RtMidiInputs(new_wiring(), ALSA_API, pytest.fail)
    inputs.scan(None)
    system.meanwhile = lambda: system.devices.append(Device("More 24:0"))
    assert inputs.scan(None) == ["Keys"]


def test_it_says_when_neither_binding_is_installed(bare):
    with pytest.raises(NoMidi, match="neither python-rtmidi nor supriya-midi"):
        port_names(ALSA_API)


@pytest.mark.parametrize(
    ("has_alsa", "words"), [(False, "ALSA's library, libasound; install"), (True, "load: damaged")]
)
def test_it_says_why_a_binding_does_not_load(bare, tmp_path, monkeypatch, has_alsa, words):
    (tmp_path / "rtmidi.py").write_text("raise ImportError('damaged')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rtmidi")
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(rtmidi_client, "_has_libasound", lambda: has_alsa)
    with pytest.raises(NoMidi, match=words):
        port_names(ALSA_API)


def test_it_says_when_a_binding_was_built_without_alsa(system):
    system.apis = [Api.UNIX_JACK]
    with pytest.raises(NoMidi, match="built without ALSA; install ALSA's development files"):
        port_names(ALSA_API)


@pytest.mark.parametrize(
    ("exists", "is_allowed", "words"),
    [(False, True, "modprobe"), (True, False, "audio group"), (True, True, "no room")],
)
def test_it_says_why_the_sequencer_does_not_open(
    system, tmp_path, monkeypatch, exists, is_allowed, words
):
    def refuse(*_, **__):
        raise RuntimeError("no room")

    system.MidiIn = refuse
    monkeypatch.setattr(midi_rules, "SEQUENCER", tmp_path if exists else tmp_path / "seq")
    monkeypatch.setattr("os.access", lambda *_: is_allowed)
    with pytest.raises(NoMidi, match=words):
        port_names(ALSA_API)
