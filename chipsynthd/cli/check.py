"""`chipsynthd check`: every error and warning in banks and configs."""

import argparse
import os
from pathlib import Path

from chipsynthd.cli.flags import warn
from chipsynthd.model.errors import ChipsynthError, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="*",
        help="banks and configs, checked together (default: those in your config folder)",
    )


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats import locations
    from chipsynthd.formats.check import check_files

    own = filter(os.path.exists, [locations.user_config(), *locations.user_banks()])
    files = args.files or list(own)
    if not files:
        raise ChipsynthError(
            f"there is nothing to check in {locations.user_dir()}",
            remedy="name a file, or start with `chipsynthd init`",
        )
    errors, warnings = check_files(files)
    warn(warnings)
    if errors:
        raise ChipsynthError.of(errors)
    for path in files:
        print(printable(f"{path}: no errors"))
    return 0
