"""Which of PortAudio's outputs is played on, with a stand-in for Windows's list."""

import sys
import time
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from chipsynthd.audio.backend import Wiring
from chipsynthd.audio.messages import DeviceError
from chipsynthd.audio.outputs import WASAPI, choose_device
from chipsynthd.audio.portaudio import PortAudioBackend, output_devices
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.model.setup import AudioSettings

SPEAKERS, PHONES = "Speakers (Realtek High Definition Audio)", "Headphones (USB Audio)"
WINDOWS = {
    "MME": ["Microsoft Sound Mapper - Output", SPEAKERS[:31], PHONES],
    "Windows DirectSound": ["Primary Sound Driver", SPEAKERS, PHONES],
    WASAPI: [PHONES, SPEAKERS],
    "Windows WDM-KS": ["Speakers 1 (Realtek HD Audio output)"],
}


@pytest.fixture
def portaudio(monkeypatch):
    """Lists these names for each API. The speakers are each API's default."""

    def install(names):
        rows = [
            {"name": name, "hostapi": api, "max_output_channels": 2, "default_samplerate": 44_100}
            for api, listed in enumerate(names.values())
            for name in listed
        ]
        defaults = {
            row["hostapi"]: index for index, row in enumerate(rows) if "Speakers" in row["name"]
        }
        library = MagicMock(PortAudioError=OSError, WasapiSettings=dict)
        library.query_devices.return_value = rows
        library.query_hostapis.return_value = [
            {"name": name, "default_output_device": defaults.get(api, -1)}
            for api, name in enumerate(names)
        ]
        library.default = SimpleNamespace(device=(-1, defaults.get(0, -1)))
        library._StreamBase.return_value.latency = 0.01
        monkeypatch.setitem(sys.modules, "sounddevice", library)
        return library

    return install


@pytest.mark.parametrize(
    ("wanted", "name", "api"),
    [
        (None, SPEAKERS, WASAPI),
        ("Speakers", SPEAKERS, WASAPI),
        (SPEAKERS, SPEAKERS, WASAPI),
        (SPEAKERS[:31], SPEAKERS, WASAPI),
        (PHONES.upper(), PHONES, WASAPI),
        ("1", SPEAKERS[:31], "MME"),
        ("Speakers*MME", SPEAKERS[:31], "MME"),
        ("Mapper", "Microsoft Sound Mapper - Output", "MME"),
    ],
)
def test_wasapi_is_preferred_unless_another_api_is_named(portaudio, wanted, name, api):
    portaudio(WINDOWS)
    device = choose_device(output_devices(), wanted)
    assert (device.name, device.api) == (name, api)


def test_without_wasapi_a_cut_name_is_no_second_device(portaudio):
    portaudio({**WINDOWS, WASAPI: [], "Windows WDM-KS": []})
    assert choose_device(output_devices(), None).index == 1
    assert choose_device(output_devices(), "Speakers").index == 1


def test_two_devices_are_each_named_once(portaudio):
    portaudio(WINDOWS)
    with pytest.raises(DeviceError) as raised:
        choose_device(output_devices(), "Audio")
    assert raised.value.problems[0].remedy == f"name one of {PHONES!r}, {SPEAKERS!r}"


def open_backend(wanted=None):
    wiring = Wiring(MagicMock(), Shared())
    wiring.shared.close_descriptors()
    return PortAudioBackend(wiring, AudioSettings(device=wanted))


@pytest.mark.parametrize(("wanted", "settings"), [(None, {"auto_convert": True}), ("1", None)])
def test_wasapi_converts_the_rate(portaudio, wanted, settings):
    library = portaudio(WINDOWS)
    assert open_backend(wanted).rate == 48_000
    assert library._StreamBase.call_args.kwargs["extra_settings"] == settings


def test_a_stream_that_spins_without_calling_back_has_gone(portaudio, monkeypatch):
    portaudio(WINDOWS)
    backend, used_seconds = open_backend(), [0.0]
    monkeypatch.setattr(time, "process_time", lambda: used_seconds[0])
    monkeypatch.setattr(time, "thread_time", lambda: 0.0)
    for _ in range(3):
        used_seconds[0] += 1
        backend._wiring.callbacks.meter.callbacks += 1
        backend.check()
    backend.check()
    used_seconds[0] += 1
    with pytest.raises(DeviceError, match="has gone"):
        backend.check()


def test_a_stream_that_keeps_running_dry_gets_a_longer_buffer(portaudio, monkeypatch):
    library, backend = portaudio(WINDOWS), open_backend()
    meter = backend._wiring.callbacks.meter
    stream = library._StreamBase.return_value
    monkeypatch.setattr(time, "sleep", lambda _: meter.fill({"callbacks": meter.callbacks + 9}))

    def latencies_after(*underflows):
        for count in underflows:
            meter.callbacks += 9
            meter.underflows += count
            backend.check()
        return [call.kwargs["latency"] for call in library._StreamBase.call_args_list]

    assert latencies_after(9, 9, 9, 0, 1, 1, 1, 1, 9, 9, 9) == ["low"] and not backend.warnings
    stream.latency = 0.02
    assert latencies_after(9) == ["low", 0.02] and "now 20 ms" in backend.warnings[0].message
    assert latencies_after(*[9] * 20) == ["low", 0.02, 0.05, 0.2]
