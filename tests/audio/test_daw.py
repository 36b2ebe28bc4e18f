"""What a DAW needs of the JACK back end, on a real server."""

import subprocess

import numpy as np
import pytest

from chipsynthd.model.engines import NAMES
from chipsynthd.model.stream import DELAY_FRAMES
from tests.support.daemon import COMMAND, Daemon
from tests.support.jack_client import conductor
from tests.support.servers import Jack, end, wait_until
from tests.support.sound import note_of, onsets_after_silence, rms

MIDI_IN, LEFT = "chipsynthd:midi_in", "chipsynthd:out_l"
CONFIG = """
audio: {backend: jack, device: none, channel_outputs: true, engine_outputs: true}
echo: {time: 50, feedback: 0}
channels:
  1: {preset: lynx/square, echo_send: 0}
  2: {preset: pytha/square, echo_send: 127}
  3: {preset: lynx/square, mode: arpeggio, arpeggio_clocks: 1/16, arpeggio_gate: 0.1}
"""
ALL_SOUND_OFF = [byte for channel in range(3) for byte in (0xB0 + channel, 120, 0)]
BPM = 171
SIXTEENTH_FRAMES = 48_000 * 15 / BPM


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    config = tmp_path_factory.mktemp("daw") / "config.yaml"
    config.write_text(CONFIG)
    with Jack(period=512) as server, Daemon("--config", config, server=server) as daemon:
        yield server, daemon


@pytest.fixture
def server(running):
    server, daemon = running
    daemon.request("midi", bytes=ALL_SOUND_OFF)
    daemon.until(voices=0)
    return server


def test_channels_and_engines_have_ports_and_none_is_connected(server):
    pairs = ["out", *(f"ch{number:02}" for number in range(1, 17)), "song", "echo", *NAMES]
    ours = {name: links for name, links in server.ports().items() if "chipsynthd" in name}
    assert ours == {MIDI_IN: []} | {f"chipsynthd:{p}_{side}": [] for p in pairs for side in "lr"}
    ports = [f"chipsynthd:{name}_l" for name in ("out", "ch01", "ch02", "echo", "lynx", "pytha")]
    take = server.play([(0, [0x90, 57, 100]), (0, [0x91, 64, 100])], 16_000, MIDI_IN, ports)
    mix, first, second, echo, lynx, pytha = take.audio[4000:].T
    assert list(map(note_of, (first, second, echo))) == pytest.approx([57, 64, 64], abs=0.1)
    assert rms(mix) > 0.01 and np.allclose(mix, first + second + echo, atol=1e-6)
    assert np.allclose(first, lynx, atol=1e-6) and np.allclose(second, pytha, atol=1e-6)


def test_the_reported_latency_has_a_period_more_in_a_loop(running):
    server, daemon = running

    def await_delay(frames):
        daemon.until(delay_frames=frames)
        wait_until(lambda: server.playback_latency(MIDI_IN) == frames, "the port's latency")

    with server.player([], 1 << 30, MIDI_IN, name="daw"):
        await_delay(DELAY_FRAMES)
        server.connect(LEFT, "daw:return")
        await_delay(DELAY_FRAMES + server.period)
        server.connect("chipsynthd:out_r", "daw:return")
        assert server.playback_latency(MIDI_IN) == DELAY_FRAMES + server.period
    await_delay(DELAY_FRAMES)


def arpeggio(server):
    """The frames of its steps but the first, and those of the conductor's clicks."""
    ports = ["chipsynthd:ch03_l", "conductor:click"]
    sound, clicks = server.play([(3000, [0x92, 69, 127])], 28_000, MIDI_IN, ports).audio.T
    return onsets_after_silence(sound, 200)[2:], np.flatnonzero(clicks)


def assert_on_the_grid(server):
    steps, clicks = arpeggio(server)
    errors = [np.abs(clicks - step).min() for step in steps]
    assert len(errors) >= 3 and max(errors) <= 24, errors  # half a millisecond


@pytest.mark.parametrize(("beat_type", "stated_tempo"), [(4, BPM), (8, BPM), (8, 2 * BPM)])
def test_an_arpeggio_lands_on_the_transports_grid(server, beat_type, stated_tempo):
    with conductor(server, BPM, beat_type, stated_tempo) as tell:
        tell("roll")
        assert_on_the_grid(server)
        tell(1_234_567)
        assert_on_the_grid(server)


def test_a_stopped_transport_gives_only_its_tempo(server):
    with conductor(server, BPM) as tell:
        tell("stop")
        tell(777)
        steps, _ = arpeggio(server)
    expected = 3000 + DELAY_FRAMES + SIXTEENTH_FRAMES * np.arange(2, 6)
    assert steps == pytest.approx(expected, abs=8)


def test_a_second_daemon_has_its_own_ports_and_socket(running):
    server, first = running
    command = [*COMMAND, "--config", "daw", "--name", "bass"]
    second = subprocess.Popen(command, env=first.env)
    try:
        server.wait_for_port("bass:out_r")
        chosen = ("ctl", "--name", "bass", "preset", "bm1/square")
        wait_until(lambda: first.cli(*chosen).returncode == 0, "its socket")
        take = server.play([(0, [0x90, 45, 100])], 12_000, "bass:midi_in", ["bass:out_l", LEFT])
        assert note_of(take.audio[2000:, 0]) == pytest.approx(45, abs=0.2)
        assert rms(take.audio[:, 1]) < 1e-4
        assert first.status()["channels"][0]["preset"] == "lynx/square"
        assert [links for name, links in server.ports().items() if "bass:" in name] == [[]] * 3
    finally:
        end(second)


def test_with_no_device_the_default_back_end_keeps_time_by_itself():
    with Daemon("--device", "none", "--preset", "lynx/square") as daemon:
        assert daemon.until(state="running")["device"] == "none"
        daemon.request("note", key=57, seconds=0)
        assert note_of(daemon.listen(0.2)) == pytest.approx(57, abs=0.05)
