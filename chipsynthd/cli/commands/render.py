"""`chipsynthd render`: MIDI files and native songs to WAV files."""

import argparse
import os
from contextlib import nullcontext
from pathlib import Path

from chipsynthd.cli.flags import add_length_flags, add_song_flags, add_sound_flags
from chipsynthd.cli.outputs import is_folder
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats import kinds
from chipsynthd.formats.writing import Output, making_folder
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
        "--stems", action="store_true", help="also write a file for each MIDI channel or song track"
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


def run(args: argparse.Namespace, keeps_old: bool = False) -> int:
    from chipsynthd.cli.bounce import Bouncer, Job

    exit_on_signals()
    folder = _folder(args)
    paths = [folder / f"{f.stem}.wav" for f in args.files] if folder else [Path(args.output)]
    mixes = [Output(path, kinds.WAV, keeps_old) for path in paths]
    jobs = list(map(Job, args.files, mixes, _pictures(args, paths)))
    with making_folder(folder) if folder else nullcontext():
        Bouncer(args).bounce_all(jobs)
    return 0


def _folder(args: argparse.Namespace) -> Path | None:
    """None if `-o` names a file."""
    output = "." if args.output is None else args.output
    if is_folder(output):
        return Path(output)
    if len(args.files) == 1:
        return None
    if os.path.lexists(output) or kinds.named_kind(Path(output)):
        raise ChipsynthError("several inputs need a folder", output, remedy="write -o FOLDER/")
    return Path(output)


def _pictures(args: argparse.Namespace, mixes: list[Path]) -> list[Output | None]:
    """With several inputs, each one's name is added to the picture's."""
    if args.plot is None:
        return [None] * len(mixes)
    from chipsynthd.plots import picture_kind

    kind = picture_kind(args.plot)
    if len(mixes) == 1:
        return [Output(args.plot, kind)]
    return [Output(args.plot.with_stem(f"{args.plot.stem}-{mix.stem}"), kind) for mix in mixes]
