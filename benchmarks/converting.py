"""`convert` on Debian's openttd-openmsx, for each engine: sizes, time and memory."""

import json
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import mido

from benchmarks.songs import FOLDER
from benchmarks.table import Row
from chipsynthd.model.engines import ENGINES
from tests.support.commands import COMMAND
from tests.support.reference import require

ENDINGS = {"lynx": ".mus", "beeper": ".tap", "atmlib": ".h"}
SECONDS, MEGABYTES, TEMPO_PERCENT = 5, 300, 0.6
LONG_SONG, TIMES, MOST_TIMES = "keep_on_rolling.mid", 10, 15  # it has the most notes
# A child's peak counts the memory of the process that started it, so a small one does that.
WEIGH = """import resource, subprocess, sys
status = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)"""


@dataclass(frozen=True)
class Run:
    report: dict | None  # None if the song did not fit
    seconds: float
    megabytes: float


def convert(song, engine, folder):
    output = folder / f"converted{ENDINGS[ENGINES[engine].machine]}"
    command = [*COMMAND, "convert", song, "--engine", engine, "-o", output, "--json"]
    began = time.monotonic()
    done = subprocess.run([sys.executable, "-c", WEIGH, *command], capture_output=True, text=True)
    assert done.returncode == 0 or "would fit" in done.stderr, done.stderr
    report = None if done.returncode else json.loads(done.stdout)
    return Run(report, time.monotonic() - began, int(done.stderr.split()[-1]) * 1024 / 1e6)


def lengthened(song, path):
    """Each round is a semitone up or down from the last, so that none is a mere repeat."""
    file = mido.MidiFile(song)
    messages = list(mido.merge_tracks(file.tracks))
    track = mido.MidiTrack(
        each.copy(note=each.note + turn - TIMES // 2)
        if each.type.startswith("note") and each.channel != 9
        else each
        for turn in range(TIMES)
        for each in messages
    )
    mido.MidiFile(ticks_per_beat=file.ticks_per_beat, tracks=[track]).save(path)
    return path


def real_songs(options):
    songs = require(sorted(FOLDER.glob("*.mid")), "openttd-openmsx")[: 2 if options.quick else None]
    long_song = lengthened(FOLDER / LONG_SONG, options.folder / "long.mid")
    for name, engine in ENGINES.items():
        runs = [convert(song, name, options.folder) for song in songs]
        what = f"{len(songs)} openttd-openmsx songs converted for {engine.title}"
        yield sizes(what, name, runs)
        seconds, megabytes = max(r.seconds for r in runs), max(r.megabytes for r in runs)
        short, long = (convert(s, name, options.folder) for s in (FOLDER / LONG_SONG, long_song))
        times = long.seconds / short.seconds
        yield Row(
            f"{what}: the cost",
            "the worst of a command each, by the clock; and the densest song ten times over, "
            "until it is written or refused",
            f"{SECONDS} s, {MEGABYTES} MB and {MOST_TIMES} times the time",
            f"{seconds:.1f} s, {megabytes:.0f} MB and {times:.1f} times",
            seconds < SECONDS and megabytes < MEGABYTES and times <= MOST_TIMES,
        )


def sizes(what, engine, runs):
    reports = [run.report for run in runs if run.report]
    found = sorted(run.report["bytes"] if run.report else float("inf") for run in runs)
    median, tempo = statistics.median(found), max(abs(r["tempo_error_percent"]) for r in reports)
    largest = max(report["bytes"] for report in reports)
    target, is_met = {
        "lynx": ("24 fit, median 2,800", len(reports) >= len(runs) * 24 / 31 and median <= 2800),
        "atmlib": ("median 1,200, largest 3,500", median <= 1200 and found[-1] <= 3500),
    }.get(engine, ("all fit", len(reports) == len(runs)))
    figure = (
        f"{len(reports)} fit, median {median:,.0f}, largest {largest:,}, tempo within {tempo} %"
    )
    target += f", tempo within {TEMPO_PERCENT} %"
    return Row(what, "no flags; bytes of song", target, figure, is_met and tempo <= TEMPO_PERCENT)
