"""The daemon against real JACK and PipeWire servers."""

import os
import signal
import time

import numpy as np
import pytest

from chipsynthd.model.engines import NAMES
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.playing import write_midi
from tests.support.servers import Jack, PipeWire, wait_until
from tests.support.sound import note_of, rms

MIDI_IN = "chipsynthd:midi_in"
OUTPUT = {"jack": "chipsynthd:out_l", "portaudio": "PortAudio:out_0"}
SQUARE = ("--preset", "lynx/square")
BACKENDS = pytest.mark.parametrize("backend", OUTPUT)


def on_jack(backend):
    """The device is named, so that no test plays on the computer's own sound card."""
    if backend == "portaudio" and os.path.exists("/dev/snd/seq"):
        pytest.skip("with an ALSA sequencer, this back end takes no JACK MIDI")
    return "--backend", backend, "--device", "system" if backend == "jack" else "system, JACK"


def delays_of_notes(server, backend, count=12):
    """Notes at all offsets in a period, each cut off before the next."""
    starts = [4000 + 5003 * number for number in range(count)]
    events = [(start, [0x90, 69, 127]) for start in starts]
    events += [(start + 1200, [0xB0, 120, 0]) for start in starts]
    take = server.play(events, starts[-1] + 5000, MIDI_IN, [OUTPUT[backend]])
    return take.delays(starts, 4000)


def assert_exact(server, backend):
    """A cycle that the server loses to a busy computer may move a note or two."""
    delays = delays_of_notes(server, backend)
    assert None not in delays
    usual = np.median(delays)
    assert sum(abs(delay - usual) <= 1 for delay in delays) >= len(delays) - 2, delays
    periods = 1 if backend == "jack" else 2  # one of them is the way back to the recorder
    assert usual <= periods * server.period + 32


def assert_plays(server, output, keys=(48, 69, 84)):
    events = [(12_000 * n, [0x90, key, 100]) for n, key in enumerate(keys)]
    events += [(12_000 * n + 11_900, [0x80, key, 0]) for n, key in enumerate(keys)]
    audio = server.play(events, 12_000 * len(keys) + 2000, MIDI_IN, [output]).audio
    heard = [note_of(audio[12_000 * n + 5000 :][:6000], server.rate) for n in range(len(keys))]
    assert heard == pytest.approx(keys, abs=0.2)


@BACKENDS
def test_notes_sound_on_their_own_frames_at_any_period(backend):
    with Jack() as server, Daemon(*on_jack(backend), *SQUARE, server=server) as daemon:
        assert server.ports()[OUTPUT[backend]] == ["system:playback_1"]
        assert_plays(server, OUTPUT[backend])
        assert_exact(server, backend)
        server.set_period(1024)
        daemon.until(block=1024, state="running")
        assert_exact(server, backend)


def test_reloading_moves_no_note():
    with Jack() as server, Daemon("--backend", "jack", *SQUARE, server=server) as daemon:
        starts = [3000 + 4001 * number for number in range(24)]
        events = [(start, [0x90, 69, 127]) for start in starts]
        events += [(start + 900, [0xB0, 120, 0]) for start in starts]
        with server.player(events, 100_000, MIDI_IN, [OUTPUT["jack"]]) as player:
            last = daemon.status()["frames"] + 100_000
            player.start()
            while daemon.status()["frames"] < last:
                daemon.request("reload")
            delays = player.finish().delays(starts, 2000)
        assert daemon.status()["reloads"] > 0
        assert sum(abs(delay - np.median(delays)) <= 1 for delay in delays) >= len(starts) - 2


@BACKENDS
def test_it_comes_back_with_its_server_and_keeps_the_channels(backend):
    with Jack() as server, Daemon(*on_jack(backend), server=server) as daemon:
        daemon.request("preset", name="lynx/square")
        bend_up_two, pedal, note = [0xE0, 127, 127], [0xB0, 64, 127], [0x90, 60, 100]
        daemon.request("midi", bytes=bend_up_two + pedal + note)
        daemon.until(voices=1)
        server.kill()
        assert daemon.until(state="waiting")["problem"]
        with pytest.raises(ChipsynthError, match="waiting for sound"):
            daemon.request("note", key=60)
        server.rate = 44_100
        server.start()
        status = daemon.until(state="running")
        assert (status["rate"], status["voices"]) == (44_100, 0)
        assert status["channels"][0]["preset"] == "lynx/square"
        events = [(0, note), (15_000, [0x80, 60, 0])]
        audio = server.play(events, 24_000, MIDI_IN, [OUTPUT[backend]]).audio
        assert note_of(audio[4000:14_000], 44_100) == pytest.approx(62, abs=0.2)
        assert rms(audio[-1000:]) < 1e-3  # the pedal is up
        assert daemon.log.count("the daemon waits") == 1


@BACKENDS
def test_sigterm_ends_it_though_its_server_is_frozen(backend):
    with Jack() as server, Daemon(*on_jack(backend), server=server) as daemon:
        audio_pid, jackd = daemon.status()["audio_pid"], server._last
        jackd.send_signal(signal.SIGSTOP)
        try:
            daemon.process.terminate()
            assert daemon.process.wait(10) == 0
            with pytest.raises(ProcessLookupError):
                os.kill(audio_pid, 0)
        finally:
            jackd.send_signal(signal.SIGCONT)


@pytest.mark.parametrize(("backend", "times"), [("jack", 50), ("portaudio", 5)])
def test_a_source_is_connected_whenever_it_returns_and_its_notes_end(backend, times, tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("version: 1\nmidi: {inputs: [KEYS]}\n")
    flags = *on_jack(backend), "--config", config, *SQUARE
    with Jack(period=512) as server, Daemon(*flags, server=server) as daemon:
        with server.player([], 1 << 30, name="other"):
            for number in range(times):
                name = f"keys-{number % 3}"
                events = [(0, [0xB0, 64, 127]), (1, [0x90, 60, 100])]
                with server.player(events, 1 << 30, name=name) as keyboard:
                    daemon.until(ports=[f"{name}:out"])
                    keyboard.start()
                    daemon.until(voices=1)
                daemon.until(voices=0)
        assert daemon.until(ports=[])["restarts"] == 0
        assert daemon.log.count("no MIDI input matches 'KEYS'") == 1


@BACKENDS
def test_a_key_up_that_falls_in_a_gap_leaves_no_note_stuck(backend):
    """The server goes on without a client that has stopped."""
    events = [(0, [0x90, 60, 100]), (48_000, [0x80, 60, 0])]
    with (
        Jack(period=512, synchronous=False) as server,
        Daemon(*on_jack(backend), *SQUARE, server=server) as daemon,
        server.player(events, 1 << 30, server.wait_for_port(MIDI_IN)) as keyboard,
    ):
        keyboard.start()
        audio_pid = daemon.until(voices=1)["audio_pid"]
        os.kill(audio_pid, signal.SIGSTOP)
        time.sleep(1.3)
        os.kill(audio_pid, signal.SIGCONT)
        assert daemon.until(voices=0)["restarts"] == 0
        wait_until(lambda: "let go" in daemon.log, "a warning")


def test_engine_outputs_freewheeling_and_a_burst(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("version: 1\naudio: {backend: jack, engine_outputs: true}\n")
    with Jack(period=2048) as server, Daemon("--config", config, *SQUARE, server=server) as daemon:
        ports = [f"chipsynthd:{name}" for name in ("out_r", "lynx_r", "bm1_r")]
        burst = [(100, [0xB0, 11, 127 - value % 2]) for value in range(2000)]
        events = [*burst, (100, [0x90, 69, 100])]
        mix, lynx, bm1 = server.play(events, 48_000, MIDI_IN, ports).audio.T
        assert note_of(mix[10_000:]) == pytest.approx(69, abs=0.02)
        assert np.allclose(mix, lynx, atol=1e-6) and not bm1.any()
        server.freewheel(True)
        daemon.let_play(120)  # which real time could not do before the wait gives up
        server.freewheel(False)
        assert_plays(server, OUTPUT["jack"])
        assert daemon.until(voices=0)["restarts"] == 0


def test_one_midi_file_plays_all_the_engines_at_once(tmp_path):
    keys = dict(zip(NAMES, (57, 60, 64, 67, 71), strict=True))
    channels = ", ".join(f"{number}: {name}/square" for number, name in enumerate(keys, 1))
    config = tmp_path / "config.yaml"
    config.write_text(f"audio: {{backend: jack, engine_outputs: true}}\nchannels: {{{channels}}}")
    notes = [(0, [0x90 + channel, key, 100]) for channel, key in enumerate(keys.values())]
    chord = write_midi(tmp_path / "chord.mid", *notes, end=600)
    with Jack() as server, Daemon("--config", config, "--play", chord, server=server) as daemon:
        daemon.until(voices=len(keys))
        ports = [f"chipsynthd:{name}_l" for name in ("out", *keys)]
        mix, *engines = server.play([], 24_000, record=ports).audio.T
        assert list(map(note_of, engines)) == pytest.approx(list(keys.values()), abs=0.2)
        assert np.allclose(mix, sum(engines), atol=1e-6)


def test_null_takes_midi_from_a_server_that_starts_later():
    server = Jack()
    try:
        with Daemon("--backend", "null", *SQUARE, server=server) as daemon:
            if os.path.exists("/dev/snd/seq"):
                pytest.skip("the system's own MIDI is used here")
            server.start()
            with server.player(
                [(0, [0x90, 57, 100])], 1 << 30, server.wait_for_port(MIDI_IN)
            ) as keys:
                keys.start()
                daemon.until(voices=1)
                assert note_of(daemon.listen()) == pytest.approx(57, abs=0.02)
            assert daemon.log.index("no MIDI system") < daemon.log.index("a MIDI system now")
            listed = daemon.cli("devices").stdout
            assert "system (JACK Audio Connection Kit, 2 channels, 48000 Hz)" in listed
            assert "system:playback_1" in listed
    finally:
        server.close()


def test_a_stream_that_never_calls_back_is_waited_for():
    with PipeWire() as server:
        server.run("pw-cli", "destroy", "sink")
        with Daemon("--device", "default", server=server) as daemon:
            assert daemon.status()["state"] == "waiting"
            server.run("pw-cli", "create-node", "adapter", server._SINK)
            daemon.until(state="running")
            daemon.let_play(0.3)
            assert daemon.log.count("does not play") == 1


@BACKENDS
def test_pipewire(backend):
    """Through ALSA's default device, and through pw-jack."""
    with PipeWire() as server:  # its quantum is longer than the shortest ALSA buffer
        prefix = server.jack_prefix if backend == "jack" else ()
        flags = "--backend", backend, *(() if prefix else ("--device", "default"))
        with Daemon(*flags, server=server, prefix=prefix) as daemon:
            daemon.until(state="running")
            assert prefix or daemon.status()["latency_ms"] > 1000 * server.period / server.rate
            daemon.request("preset", name="lynx/square")

            def assert_heard(key):
                daemon.request("note", key=key, seconds=0)
                wait_until(
                    lambda: rms(server.play([], 4096, record=["sink:monitor_FL"]).audio) > 0.01,
                    "sound at the sink",
                )
                audio = server.play([], 16_384, record=["sink:monitor_FL"]).audio
                assert note_of(audio) == pytest.approx(key, abs=0.3)

            assert_heard(69)
            server.kill()
            daemon.until(state="waiting")
            server.start()
            daemon.until(state="running")
            server.set_period(512)
            assert_heard(76)
            if prefix:
                daemon.request("panic")
                assert_plays(server, OUTPUT["jack"])
                daemon.until(block=512)
                with server.player([(0, [0x90, 60, 100])], 1 << 30, MIDI_IN) as keys:
                    keys.start()
                    daemon.until(voices=1)
                daemon.until(voices=0)


def test_under_pw_jack_it_keeps_to_one_sink_and_to_the_graphs_rate():
    def links():
        ports = server.ports()
        return [ports[f"chipsynthd:out_{side}"] for side in "lr"]

    def make_default(name):
        setting = "default.configured.audio.sink", f'{{"name": "{name}"}}', "Spa:String:JSON"
        server.run("pw-metadata", 0, *setting)

    stereo = [["sink:playback_FL"], ["sink:playback_FR"]]
    wish = {"PIPEWIRE_LATENCY": "512/44100"}
    with (
        PipeWire() as server,
        Daemon("--backend", "jack", server=server, prefix=server.jack_prefix, env=wish) as daemon,
    ):
        status = daemon.status()
        assert (status["state"], status["rate"], links()) == ("running", 48_000, stereo)
        mono = server._SINK.replace("name=sink", "name=mono").replace("FL FR", "MONO")
        server.run("pw-cli", "create-node", "adapter", mono)
        make_default("mono")
        daemon.until(device="mono")
        wait_until(lambda: links() == [["mono:playback_MONO"]] * 2, "the links to move")
        make_default("sink")
        wait_until(lambda: links() == stereo, "the links to move back")
        assert daemon.status()["restarts"] == 0
