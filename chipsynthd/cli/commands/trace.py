"""`chipsynthd trace`: what a song makes its chip do, from the code that makes the sound."""

import argparse
from importlib import import_module
from pathlib import Path

from chipsynthd.cli.flags import add_song_flags, whole_number
from chipsynthd.cli.streams import print_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="SONG", type=Path, help="a native song or a project file")
    add_song_flags(parser)
    parser.add_argument(
        "--samples",
        metavar="N",
        type=whole_number(0, 1 << 40),
        help="how much of an ATMlib song to trace (default: once round)",
    )


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.songs import song_engine
    from chipsynthd.model.engines import ENGINES
    from chipsynthd.model.setup import SongOptions

    options = SongOptions(args.engine, args.song, args.base)
    engine = ENGINES[song_engine(args.file, options)]
    tracer = import_module(f"chipsynthd.tracing.{engine.machine}")
    print_lines(tracer.trace(engine, args.file, options, args.samples))
    return 0
