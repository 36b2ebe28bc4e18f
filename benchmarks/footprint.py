"""What the daemon costs when it is idle, and how much memory it and `render` take."""

import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from benchmarks.engines import repeated_demo
from benchmarks.live import FLAGS, PERIOD
from benchmarks.rig import RATE, cpu_seconds, daemon, megabytes
from benchmarks.table import Row
from tests.support.commands import COMMAND
from tests.support.jack_client import executable
from tests.support.servers import Jack, PipeWire

MOST_IDLE_TIMES = 1.5
MOST_MEGABYTES = 200
ROUNDS = 3
MAPPING = re.compile(
    r"^\w+-\w+ \S+ (?P<offset>\w+) \S+ \d+ *(?P<name>[^\n]*)"
    r".*?^Rss: *(?P<resident>\d+).*?^Anonymous: *(?P<anonymous>\d+)",
    re.M | re.S,
)


@contextmanager
def bare_client(server):
    command = [*server.jack_prefix, executable("silence", Path(__file__).parent)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=server.env, **pipes) as process:
        assert process.stdout.readline(), "the bare client did not start"
        yield process.pid


def share_of_a_core(pids, seconds):
    time.sleep(1)
    before = sum(map(cpu_seconds, pids))
    time.sleep(seconds)
    return (sum(map(cpu_seconds, pids)) - before) / seconds


def idle_row(server, what, flags, seconds):
    """They take turns, since two clients of one server share their waking."""
    shares = []
    for _ in range(ROUNDS):
        with bare_client(server) as pid:
            bare = share_of_a_core([pid], seconds)
        with daemon(server, *flags) as running:
            shares.append((share_of_a_core(running.pids(), seconds), bare))
            block = running.status()["block"]
    own, bare = np.median(shares, axis=0)
    return Row(
        f"Idle daemon, {what}",
        f"CPU time of both processes at {block} frames, against a JACK client in C that writes "
        f"silence; the median of {ROUNDS} turns of {seconds} s each",
        f"at most {MOST_IDLE_TIMES} times",
        f"{own / bare:.2f} times: {own:.2%} of a core against {bare:.2%}",
        own <= MOST_IDLE_TIMES * bare,
    )


def idle(options):
    seconds = 1 if options.quick else 5
    with Jack(RATE, PERIOD) as server:
        for backend, flags in FLAGS.items():
            yield idle_row(server, f"`--backend {backend}` on JACK", flags, seconds)
    with PipeWire(RATE) as server:
        yield idle_row(server, "no flags, on PipeWire", (), seconds)


def resident_megabytes(pids):
    """All the pages that any of them has in memory, each counted once. Returns the daemon's own,
    those of them that no file on disk backs, and the JACK server's buffers.
    """
    written, files = 0, {}
    for pid in pids:
        for mapping in MAPPING.finditer(Path(f"/proc/{pid}/smaps").read_text()):
            own = int(mapping["anonymous"])
            written += own
            place = mapping["name"], mapping["offset"]
            files[place] = max(files.get(place, 0), int(mapping["resident"]) - own)

    def under(*prefixes):
        return sum(size for (name, _), size in files.items() if name.startswith(prefixes))

    servers = under("/dev/shm/jack")
    sizes = written + under("") - servers, written + under("/memfd:"), servers
    return [size * 1024 / 1e6 for size in sizes]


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


def memory_row(what, method, short, long, remark=""):
    return Row(
        f"Memory of {what}",
        f"{method}; with the demo, then the demo ten times over",
        f"under {MOST_MEGABYTES} MB, and within 5% for the longer",
        f"{short:.0f} MB, then {long:.0f} MB{remark}",
        long < min(MOST_MEGABYTES, 1.05 * short),
    )


def memory(options):
    songs = [repeated_demo(options.folder, times) for times in (1, 10)]

    def playing(server, song):
        with daemon(server, *FLAGS["portaudio"], "--play", song) as running:
            time.sleep(1 if options.quick else 4)
            return resident_megabytes(running.pids())

    with Jack(RATE, PERIOD) as server:
        (short, *_), (long, written, servers) = [playing(server, song) for song in songs]
    method = (
        "every page that either process has resident, counted once, with the libraries' and the "
        f"linker's but not the JACK server's {servers:.0f} MB"
    )
    remark = f", of which {written:.0f} MB is data and the rest is mapped from files"
    yield memory_row("the daemon", method, short, long, remark)
    peaks = [render_peak(song, options.folder / "out.wav") for song in songs]
    yield memory_row("`render`", "resident at its peak", *peaks)
