"""`chipsynthd export`: a bank's presets as files for a Lynx game or an Arduboy game."""

import argparse
from pathlib import Path

from chipsynthd.cli.flags import warn, whole_number
from chipsynthd.cli.outputs import named_outputs, write_all
from chipsynthd.model.errors import ChipsynthError, Problem


def _note(text: str) -> int:
    from chipsynthd.formats.yaml import parse_note

    return whole_number(0, 127)(text if (note := parse_note(text)) is None else str(note))


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bank", metavar="BANK.yaml", type=Path)
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a file, or a folder for all the files (default: beside the bank)",
    )
    parser.add_argument(
        "--base",
        metavar="ADDRESS",
        type=whole_number(0, 0xFFFF),
        help="where the effects block will be in the Lynx's memory (default: $A6B0)",
    )
    parser.add_argument(
        "--note",
        type=_note,
        default=60,
        help="the pitch of effects that have none, and the key that an instrument's plain name"
        " suits best (default: C4)",
    )
    parser.add_argument(
        "--tick-hz",
        metavar="HZ",
        type=whole_number(1, 1000),
        help="how many times a second the game calls the Lynx's driver (default: 60), or the"
        " tempo of its ATMlib song (default: each effect's own)",
    )


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.atmlib.exporter import export_effects
    from chipsynthd.formats.exporting import own_sounds
    from chipsynthd.formats.lynx.exporter import export_bank

    warnings: list[Problem] = []
    sounds = own_sounds(args.bank, ("lynx", "atmlib"), warnings)
    if not sounds:
        raise ChipsynthError("there are no Lynx or ATMlib presets in it to export", args.bank)
    files: dict[str, bytes] = {}
    if lynx := [sound for sound in sounds if sound.preset.engine == "lynx"]:
        files |= export_bank(args.bank, lynx, args.note, args.base, args.tick_hz, warnings)
    if atmlib := [sound for sound in sounds if sound.preset.engine == "atmlib"]:
        files |= export_effects(args.bank, atmlib, args.note, args.tick_hz, warnings)
    warn(warnings)
    write_all(named_outputs(files, args.output, args.bank))
    return 0
