"""`chipsynthd presets`: what there is to play, and the numbers that select it."""

import argparse
import json
from pathlib import Path
from typing import Any

from chipsynthd.cli.flags import add_bank_flags, warn
from chipsynthd.model.errors import ChipsynthError, printable


def configure(parser: argparse.ArgumentParser) -> None:
    add_bank_flags(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--json", action="store_true", help="print a list of objects")
    action.add_argument("--midnam", action="store_true", help="print a MIDNAM file for a DAW")
    action.add_argument("--preview", metavar="NAME", help="play a phrase, or with -o render it")
    action.add_argument(
        "--plot", metavar="NAME", help="draw its waveform, volume, pitch and spectrum"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        type=Path,
        help="the WAV file for --preview, or the .png or .svg file for --plot",
    )


def run(args: argparse.Namespace) -> int:
    if args.preview is not None or args.plot is not None:
        from chipsynthd.cli import preview

        (preview.preview if args.plot is None else preview.plot)(args)
        return 0
    if args.output:
        raise ChipsynthError("-o goes with --preview or --plot", remedy="save a list with > FILE")
    from chipsynthd.formats.bank.listing import as_objects
    from chipsynthd.formats.load import load_setup

    setup = load_setup(args.config, args.bank)
    warn(setup.warnings)
    if args.midnam:
        from chipsynthd.formats.midnam import midnam

        print(midnam(setup), end="")
    elif args.json:
        print(json.dumps(as_objects(setup.presets), indent=2))
    else:
        _print_table(as_objects(setup.presets))
    return 0


def _print_table(presets: list[dict[str, Any]]) -> None:
    width = max((len(preset["name"]) for preset in presets), default=0)
    print(f"bank program  {'name':{width}}  description")
    for preset in presets:
        words = " ".join(filter(None, (preset["description"], "[exact]" * preset["exact"])))
        line = f"{preset['bank']:4} {preset['program']:7}  {preset['name']:{width}}  {words}"
        print(printable(line.rstrip()))
