"""`chipsynthd check`: every error and warning in banks, configs and whatever can be played."""

import argparse
import os
from pathlib import Path

from chipsynthd.cli.flags import add_song_flags, idle_song_flags, warn
from chipsynthd.model.errors import ChipsynthError, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="*",
        help="banks and configs, checked together (default: those in your config folder); "
        "scenes, MIDI files, songs, scripts, samples and scales",
    )
    add_song_flags(parser)


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats import locations
    from chipsynthd.formats.check import check_files
    from chipsynthd.formats.songs import is_midi
    from chipsynthd.model.setup import SongOptions

    own = filter(os.path.exists, [locations.user_config(), *locations.user_banks()])
    files = args.files or list(own)
    if not files and not locations.dangling_links():
        raise ChipsynthError(
            f"there is nothing to check in {locations.user_dir()}",
            remedy="name a file, or start with `chipsynthd init`",
        )
    errors, warnings = check_files(files, options=SongOptions(args.engine, args.song, args.base))
    warn(warnings)
    if len(files) == 1 and not errors and is_midi(files[0]):
        warn(idle_song_flags(args, files[0]))
    if errors:
        raise ChipsynthError.of(errors)
    for path in files:
        print(printable(f"{path}: no errors"))
    return 0
