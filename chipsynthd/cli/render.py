"""`chipsynthd render`: MIDI files and native songs to WAV files."""

import argparse
import os
import signal
import sys
from pathlib import Path

from chipsynthd.cli.flags import add_length_flags, add_song_flags, add_sound_flags
from chipsynthd.cli.outputs import check_wav_name, refuse_clashes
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
    parser.add_argument(
        "--plot",
        metavar="PICTURE",
        type=Path,
        help="also draw who held each hardware channel, as a .png or .svg file",
    )
    add_sound_flags(parser)
    add_length_flags(parser)
    add_song_flags(parser)


def run(args: argparse.Namespace) -> int:
    from chipsynthd.cli.bounce import Bouncer, Job

    # So that a kill, like Ctrl-C, leaves no half-written file.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    targets = _targets(args)
    jobs = list(map(Job, args.files, targets, _pictures(args, targets)))
    Bouncer(args).bounce_all(jobs)
    return 0


def _pictures(args: argparse.Namespace, targets: list[Path]) -> list[Path | None]:
    """With several inputs, each one's name is added to the picture's."""
    if args.plot is None:
        return [None] * len(targets)
    from chipsynthd.plots import check_target

    check_target(args.plot)
    if os.path.realpath(args.plot) in map(os.path.realpath, (*args.files, *targets)):
        message = "cannot write it: an input or the WAV file has this name"
        raise ChipsynthError(message, args.plot, remedy="choose another --plot")
    if len(targets) == 1:
        return [args.plot]
    return [args.plot.with_stem(f"{args.plot.stem}-{target.stem}") for target in targets]


def _targets(args: argparse.Namespace) -> list[Path]:
    output = "." if args.output is None else args.output
    if len(args.files) == 1 and not output.endswith(("/", os.sep)) and not os.path.isdir(output):
        targets = [Path(output)]
    elif output.lower().endswith(".wav") and not os.path.isdir(output):
        raise ChipsynthError("several inputs need a folder", output, remedy="write -o FOLDER/")
    else:
        targets = [Path(output) / f"{file.stem}.wav" for file in args.files]
    refuse_clashes(targets, args.files, "two inputs have this name")
    for target in targets:
        check_wav_name(target)
    return targets
