"""The daemon from outside, on a private JACK server with no sound card."""

import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from benchmarks.engines import repeated_demo
from benchmarks.rig import RATE, cpu_seconds, daemon, fluidsynth, jack_megabytes, megabytes, timed
from benchmarks.table import Row
from tests.support.commands import COMMAND
from tests.support.playing import write_midi
from tests.support.servers import Jack, PipeWire, end, wait_until

PERIOD = 128
NOTE_FRAMES = RATE // 10  # and as long again in silence
SQUARE_LEAD = 80
MILLISECOND_FRAMES = RATE // 1000
# Each back end's MIDI input and left output.
PORTS = {
    "jack": ("chipsynthd:midi_in", "chipsynthd:out_l"),
    "portaudio": ("chipsynthd:midi_in", ":out_0"),
}
# With no --device, PortAudio would prefer a real sound card to the private server.
FLAGS = {"jack": ("--backend", "jack"), "portaudio": ("--device", "system, JACK")}


@dataclass(frozen=True)
class Timing:
    median: int
    jitter: int  # from the 5th percentile to the 95th
    earliest: int
    latest: int
    lost: int
    xruns: int

    def __str__(self):
        return (
            f"{self.median} frames, jitter {self.jitter}, from {self.earliest} to {self.latest}"
            + f", {self.lost} notes not timed" * bool(self.lost)
            + f", {self.xruns} xruns" * bool(self.xruns)
        )


def time_notes(server, ports, options, meanwhile=lambda: time.sleep(0.1)):
    chance, count = random.Random(1), 10 if options.quick else 50
    starts = [(2 * n + 1) * NOTE_FRAMES + chance.randrange(PERIOD) for n in range(count)]
    events = [(0, [0xC0, SQUARE_LEAD])]
    for start in starts:
        stop = start + NOTE_FRAMES // 2
        events += [(start, [0x90, 69, 127]), (stop, [0x80, 69, 0]), (stop, [0xB0, 120, 0])]
    midi, audio = map(server.wait_for_port, ports)
    with ThreadPoolExecutor() as pool:
        playing = pool.submit(server.play, events, starts[-1] + NOTE_FRAMES, midi, [audio])
        while not playing.done():
            meanwhile()
    take = playing.result()
    # A synthesizer that ignores the frame plays a note early, at the start of its period.
    # A note that follows no silence has no onset.
    early = 2 * PERIOD
    onsets = take.delays([at - early for at in starts], NOTE_FRAMES)
    delays = [onset - early for onset in onsets if onset]
    assert delays, f"no note was heard on {audio}"
    low, median, high = np.percentile(delays, (5, 50, 95), method="nearest").tolist()
    return Timing(median, high - low, min(delays), max(delays), count - len(delays), take.xruns)


def peer_timing(server, options):
    command = fluidsynth("-a", "jack", "-m", "jack", "-g", "1")
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, env=server.env, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
    ) as process:
        try:
            return time_notes(server, (":midi_00", ":left"), options)
        finally:
            end(process)


def own_timings(server, backend, options):
    """Idle, and while the banks reload without a pause."""
    with daemon(server, *FLAGS[backend], "--preset", "lynx/square") as running:
        resting = time_notes(server, PORTS[backend], options)
        busy = time_notes(server, PORTS[backend], options, lambda: running.client.request("reload"))
        return resting, busy, running.status()["reloads"]


def latency(options):
    method = (
        f"notes on random frames of a {PERIOD}-frame period, to the first sample over -60 dBFS; "
        "the median, and jitter from the 5th percentile to the 95th. Below 0, a note sounds before "
        "its frame"
    )
    with Jack(RATE, PERIOD) as server:
        peer = peer_timing(server, options)
        yield Row("MIDI to sound on JACK, FluidSynth", method, "", str(peer))

        resting, busy, reloads = own_timings(server, "jack", options)
        what = "MIDI to sound, `--backend jack`"
        for how, timing in (("idle", resting), (f"during {reloads} reloads", busy)):
            yield Row(what, how, "no jitter", str(timing), not timing.jitter and not timing.lost)
        figure, met = f"{resting.median} frames against {peer.median}", resting.median < peer.median
        yield Row(what, "the medians above", "less than FluidSynth", figure, met)

        resting, busy, reloads = own_timings(server, "portaudio", options)
        what = "MIDI to sound, PortAudio on JACK, with JACK MIDI"
        yield Row(what, "idle", "", str(resting))
        growth = max(busy.median - resting.median, busy.jitter - resting.jitter)
        met = growth <= MILLISECOND_FRAMES and busy.lost <= resting.lost
        target = "no worse than idle, to within 1 ms"
        yield Row(what, f"during {reloads} reloads", target, str(busy), met)


def idle_row(server, what, flags, seconds):
    with daemon(server, *flags) as running:
        time.sleep(1)
        before = running.total(cpu_seconds)
        time.sleep(seconds)
        share = (running.total(cpu_seconds) - before) / seconds
        block = running.status()["block"]
    method = f"CPU time of both processes over {seconds} s, at {block} frames"
    return Row(f"Idle daemon, {what}", method, "under 2% of a core", f"{share:.1%}", share < 0.02)


def idle(options):
    seconds = 2 if options.quick else 8
    with PipeWire(RATE) as server:
        yield idle_row(server, "no flags, on PipeWire", (), seconds)
    with Jack(RATE, PERIOD) as server:
        for backend, flags in FLAGS.items():
            yield idle_row(server, f"`--backend {backend}` on JACK", flags, seconds)


def start(options):
    note = write_midi(options.folder / "note.mid", (0, [0x90, 60, 100]), (60, [0x80, 60, 0]))

    def first_sound(server, env=None):
        with daemon(server, *FLAGS["portaudio"], "--play", note, env=env) as running:
            wait_until(lambda: running.status()["voices"], "the note", pause=0.01)
            return time.monotonic() - running.launched

    method = "from launching `run --play` until a block with its first note has been played"
    with Jack(RATE, PERIOD) as server:
        warm = np.median([first_sound(server) for _ in range(3)])
        yield Row("Start to first sound, warm cache", method, "2 s", f"{warm:.2f} s", warm <= 2)
        if not options.quick:
            cold = first_sound(server, {"CHIPSYNTHD_CACHE": str(options.folder / "cold")})
            yield Row("Start to first sound, no cache", method, "60 s", f"{cold:.0f} s", cold <= 60)
        with daemon(server, *FLAGS["jack"]) as running:
            socket = ("--socket", running.client.path)
            for words, more in ((["--help"], ()), (["ctl", "status"], socket)):
                wall = np.median([timed([*COMMAND, *words, *more])[1] for _ in range(7)])
                what, figure = f"`{' '.join(words)}`", f"{wall:.2f} s"
                yield Row(what, "by the clock, median of seven", "0.3 s", figure, wall <= 0.3)


def render_peak(song, out):
    """Polled, as the figure that the kernel keeps for a child includes its parent's memory."""
    peak = 0
    with subprocess.Popen(
        [*COMMAND, "render", song, "-o", out], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid, "VmHWM"))
            time.sleep(0.005)
    assert process.returncode == 0, f"{song.name} did not render"
    return peak


def memory(options):
    songs = [repeated_demo(options.folder, times) for times in (1, 10)]

    def playing(server, song):
        with daemon(server, *FLAGS["portaudio"], "--play", song) as running:
            time.sleep(1 if options.quick else 4)
            servers = running.total(jack_megabytes)
            return running.total(megabytes) - servers, servers

    with Jack(RATE, PERIOD) as server:
        live, servers = zip(*(playing(server, song) for song in songs), strict=True)
    rendering = [render_peak(song, options.folder / "out.wav") for song in songs]
    for what, how, (short, long) in (
        ("the daemon", f"both processes, less the JACK server's {servers[0]:.0f} MB, with", live),
        ("`render`", "at its peak, with", rendering),
    ):
        yield Row(
            f"Resident memory of {what}",
            f"{how} the demo, then the demo ten times over",
            "250 MB, and within 5% for the longer",
            f"{short:.0f} MB, then {long:.0f} MB",
            long <= min(250, 1.05 * short),
        )
