"""`chipsynthd render`: MIDI files and native songs to WAV files."""

import argparse
import os
import signal
import sys
from pathlib import Path

from chipsynthd.cli.flags import add_length_flags, add_song_flags, add_sound_flags
from chipsynthd.model.errors import ChipsynthError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="MIDI files or songs")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a WAV file, or a folder for several (default: each file's name, in this folder)",
    )
    parser.add_argument("--bits", type=int, choices=(16, 24), default=16, help="default: 16")
    parser.add_argument(
        "--stems", action="store_true", help="also write a file for each MIDI channel that sounds"
    )
    add_sound_flags(parser)
    add_length_flags(parser)
    add_song_flags(parser)


def run(args: argparse.Namespace) -> int:
    from chipsynthd.cli.bounce import Bouncer

    # So that a kill, like Ctrl-C, leaves no half-written file.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    Bouncer(args).bounce_all(list(zip(args.files, _targets(args), strict=True)))
    return 0


def _targets(args: argparse.Namespace) -> list[Path]:
    output = "." if args.output is None else args.output
    if len(args.files) == 1 and not output.endswith(("/", os.sep)) and not os.path.isdir(output):
        targets = [Path(output)]
    elif output.lower().endswith(".wav") and not os.path.isdir(output):
        raise ChipsynthError("several inputs need a folder", output, remedy="write -o FOLDER/")
    else:
        targets = [Path(output) / f"{file.stem}.wav" for file in args.files]
    taken = {os.path.realpath(file): "it is one of the inputs" for file in args.files}
    for target in targets:
        if clash := taken.get(os.path.realpath(target)):
            raise ChipsynthError(f"cannot write it: {clash}", target, remedy="choose another -o")
        taken[os.path.realpath(target)] = "two inputs have this name"
    return targets
