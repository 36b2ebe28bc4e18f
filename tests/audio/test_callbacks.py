"""The compiled callbacks, driven by a pretended device and clock, and beside a busy Python."""

import ctypes
import sys
import time

import numpy as np
import pytest

from chipsynthd.audio import system
from chipsynthd.audio.backend import Wiring
from chipsynthd.audio.records import CALLBACKS, OWN_PORT, TAP_FRAMES
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.model.events import QUEUE_SIZE
from chipsynthd.model.records import address
from chipsynthd.native import loader
from tests.support.daemon import run_script

RATE = 48_000
NOTE_ON, SOUND_OFF = bytes([0x90, 69, 127]), bytes([0xB0, 120, 0])


class Device:
    def __init__(self, channels=2):
        self.shared, self.seconds = Shared(), 5000.0
        self.shared.close_descriptors()
        self.wiring = Wiring(loader.load(CALLBACKS), self.shared)
        self.image = pack_setup(load_setup(preset="lynx/square"), RATE)
        self.core = CoreHandle(RATE, self.image, memory=self.shared.buffer)
        self.callbacks, self._channels = self.shared.callbacks, channels
        self._clock = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_void_p)(self._read)
        self.callbacks.system.clock = system.function_address(self._clock)
        self.callbacks.system.process = self.core.unit.address("process")
        self.callbacks.core_address, self.callbacks.rate = self.core.address, RATE
        self.callbacks.device_channels, self.callbacks.playing[0] = channels, 1

    def _read(self, _, address):
        (ctypes.c_int64 * 2).from_address(address)[:] = divmod(int(self.seconds * 1e9), 10**9)
        return 0

    def arrive(self, message):
        data = np.frombuffer(message, np.uint8).ctypes.data
        arrive = self.wiring.unit.function("arrive", 4)
        return arrive(address(self.shared.callbacks), OWN_PORT, data, len(message))

    def call_back(self, frames, flags=0):
        out = np.full((frames, self._channels), np.nan, np.float32)
        process = self.wiring.unit.function("portaudio_process", 6)
        process(0, out.ctypes.data, frames, 0, flags, address(self.shared.callbacks))
        return out


@pytest.mark.parametrize(
    ("drift", "lateness_seconds", "burst"),
    [(0, 0, 1), (200e-6, 0.003, 1), (-200e-6, 0.003, 1), (100e-6, 0.001, 4)],
)
def test_onsets_keep_their_spacing_at_a_block_of_1024(drift, lateness_seconds, burst):
    device, random, block = Device(), np.random.default_rng(7), 1024
    origin, device_rate = device.seconds, RATE * (1 + drift)
    stamps = 1.5 + np.cumsum(random.uniform(0.2, 0.4, 100))
    agenda = [(t, NOTE_ON) for t in stamps] + [(t + 0.03, SOUND_OFF) for t in stamps]
    for number in range(0, int((stamps[-1] + 1) * RATE / block), burst):
        due = number * block / device_rate + random.uniform(0, lateness_seconds)
        agenda += [(due, b"")] * burst
    blocks = []
    for seconds, message in sorted(agenda):
        device.seconds = origin + seconds
        device.arrive(message) if message else blocks.append(device.call_back(block))
    loud = np.flatnonzero(abs(np.concatenate(blocks)[:, 0]) > 1e-3)
    onsets = loud[np.diff(loud, prepend=0) > RATE // 20]
    delays = onsets / device_rate - stamps
    assert np.ptp(delays) < 0.001
    assert delays.min() > 0 and delays.max() < burst * block / RATE + 0.001


def test_the_delay_is_short_again_at_once_after_a_dropout():
    device = Device()
    for _ in range(10):
        device.call_back(256)
        device.seconds += 256 / RATE
    device.seconds += 0.5
    device.call_back(256, flags=4)
    device.arrive(NOTE_ON)
    device.seconds += 256 / RATE
    assert device.call_back(256).any()
    assert device.callbacks.meter.xruns == 1


@pytest.mark.parametrize(
    ("passed", "worked", "counts"), [(0.9, 0.9, (0, 0)), (3, 0.2, (1, 0)), (3, 1.1, (1, 1))]
)
def test_an_overrun_is_our_own_only_if_the_thread_worked_through_it(passed, worked, counts):
    device, frames, thread_clock = Device(), 256, 3
    readings = {0: iter((0, passed)), thread_clock: iter((7, 7 + worked))}

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_void_p)
    def clock(clock_id, address):
        device.seconds = next(readings[clock_id]) * frames / RATE
        return device._read(clock_id, address)

    device.callbacks.system.clock = system.function_address(clock)
    device.callbacks.system.thread_clock_id = thread_clock
    device.call_back(frames)
    assert (device.callbacks.meter.overruns, device.callbacks.meter.own_overruns) == counts


@pytest.mark.parametrize("channels", [1, 2])
def test_any_block_sizes_give_the_offline_sound_across_the_taps_end(channels):
    device = Device(channels)
    offline = CoreHandle(RATE, device.image)
    for core in (device.core, offline):
        core.post_midi(bytes([0xB0, 10, 20]) + NOTE_ON)
    sizes = [1, 0, 63, 1000, 65_536] * 8
    assert sum(sizes) > TAP_FRAMES
    heard, wanted = np.concatenate([*map(device.call_back, sizes)]), offline.render(sum(sizes))
    assert np.array_equal(heard, wanted if channels == 2 else wanted.mean(axis=1, keepdims=True))
    assert np.array_equal(device.shared.output(sum(sizes) - 90_000, sum(sizes)), wanted[-90_000:])


def test_time_stands_and_the_output_is_silent_until_it_is_told_to_play():
    device = Device()
    device.callbacks.playing[0] = 0
    device.core.post_midi(NOTE_ON)
    assert not device.call_back(128).any() and device.shared.state.frame == 0


def test_a_full_queue_refuses_and_then_loses_nothing():
    device = Device()
    assert all(device.arrive(bytes([0xB0, 7, 90])) for _ in range(QUEUE_SIZE - 1))
    assert device.arrive(NOTE_ON) and not device.arrive(SOUND_OFF)
    device.call_back(64)
    assert device.call_back(64).any() and device.arrive(SOUND_OFF)


def render_while_python_holds_the_gil():
    """The null clock cannot be stopped, so this has a process of its own."""
    from chipsynthd.audio.backend import NullBackend
    from chipsynthd.model.setup import AudioSettings

    device = Device()
    system.find_functions(device.callbacks.system)
    NullBackend(device.wiring, AudioSettings(block=128)).start()
    while not device.shared.state.frame:
        time.sleep(0.01)
    sys.setswitchinterval(1000)  # no other thread gets the GIL from here on
    first, deadline = device.shared.state.frame, time.monotonic() + 30
    while device.shared.state.frame < first + RATE // 2:
        assert time.monotonic() < deadline


def test_the_audio_goes_on_while_python_is_busy():
    run_script(__file__, "render_while_python_holds_the_gil")
