"""Measures chipsynthd against its targets, and prints one Markdown table."""

import argparse
import compileall
import os
import signal
import sys
import tempfile
from pathlib import Path

import pytest

from benchmarks import (
    beepers,
    converting,
    editor,
    engines,
    footprint,
    live,
    samples,
    soak,
    songs,
    table,
)
from benchmarks.rig import Options
from chipsynthd.audio.records import CALLBACKS
from chipsynthd.host.handle import UNITS
from chipsynthd.native import loader
from tests.support.reference import ROOT
from tests.support.servers import isolated_environment

SECTIONS = {
    "songs": songs.real_songs,
    "long-songs": songs.long_songs,
    "beepers": beepers.against_libgme,
    "convert": converting.real_songs,
    "engines": engines.throughput,
    "blocks": engines.worst_blocks,
    "scaling": engines.scaling,
    "latency": live.latency,
    "alsa": live.alsa_jitter,
    "editor": editor.change_to_sound,
    "idle": footprint.idle,
    "start": live.start,
    "samples": samples.kit,
    "memory": footprint.memory,
    "replay": soak.replay,
    "soak": soak.soak,
}


def arguments():
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"{', '.join(SECTIONS)} (default: all but soak)",
    )
    parser.add_argument("--minutes", type=float, default=10, help="of the soak (default: 10)")
    parser.add_argument("--quick", action="store_true", help="short runs, to try the benchmarks")
    args = parser.parse_args()
    if unknown := [name for name in args.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}; use {', '.join(SECTIONS)}")
    if not 0.1 <= args.minutes <= 600:
        parser.error("--minutes must be from 0.1 to 600")
    return args


def measure(name, options):
    print(f"measuring: {name}", file=sys.stderr, flush=True)
    try:
        yield from SECTIONS[name](options)
    except (pytest.skip.Exception, pytest.fail.Exception, AssertionError) as error:
        yield table.Row(name, "", "", f"not measured: {error}", False)


def main():
    args = arguments()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the servers end too
    compileall.compile_dir(ROOT / "chipsynthd", quiet=1)  # as installing does
    loader.compile_all((*UNITS, CALLBACKS))
    names = args.sections or [name for name in SECTIONS if name != "soak"]
    with tempfile.TemporaryDirectory(prefix="bench-") as folder:
        os.environ.update(isolated_environment(folder))
        options = Options(Path(folder), args.quick, args.minutes)
        print(table.heading(args.quick), flush=True)
        for name in names:
            for row in measure(name, options):
                print(row, flush=True)


if __name__ == "__main__":
    main()
