"""The daemon from outside, on a private JACK server with no sound card."""

import json
import os
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from benchmarks.rig import RATE, daemon, fluidsynth, timed
from benchmarks.table import Row
from tests.support.commands import COMMAND
from tests.support.playing import write_midi
from tests.support.reference import ROOT, require
from tests.support.servers import Jack, end, wait_until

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

        resting, busy, reloads = own_timings(server, "portaudio", options)
        what = "MIDI to sound, PortAudio on JACK, with JACK MIDI"
        yield Row(what, "idle", "", str(resting))
        growth = max(busy.median - resting.median, busy.jitter - resting.jitter)
        met = growth <= MILLISECOND_FRAMES and busy.lost <= resting.lost
        target = "no worse than idle, to within 1 ms"
        yield Row(what, f"during {reloads} reloads", target, str(busy), met)


def alsa_jitter(options):
    """The rig's guest counts time in instructions, so the host's load plays no part."""
    require(os.geteuid() == 0, "root, for the kernel rig,")
    command = [ROOT / "scripts" / "test-systems", "kernel", "jitter"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-500:] + done.stderr[-500:]
    for line in done.stdout.splitlines():
        if line.startswith("{"):
            found = json.loads(line)
            yield Row(
                f"Jitter of ALSA MIDI on a real kernel, {found['while']}",
                f"the `kernel` rig; {found['notes']} notes from the sequencer, played on the "
                "loopback card; from sending to the daemon's recording, from the 5th percentile "
                "to the 95th",
                "at most 1 frame",
                f"{found['jitter']:.2f} frames, and {found['spread']:.2f} over all of them",
                found["jitter"] <= 1,
            )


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
