"""`chipsynthd export`: a bank's presets as files for a Lynx game or an Arduboy game."""

import argparse
import os
from pathlib import Path

from chipsynthd.cli.flags import address, tick_rate, warn, whole_number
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
        type=address,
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
        type=tick_rate,
        help="how many times a second the game calls the Lynx's driver (default: 60), or the"
        " tempo of its ATMlib song (default: each effect's own)",
    )


def _check_is_bank(path: Path) -> None:
    """For a file that did not load. The loader's own remedies name flags that `export` lacks."""
    from chipsynthd.formats import kinds
    from chipsynthd.formats.document import read_document, refuse_other_kind
    from chipsynthd.model.engines import ENGINES

    if not os.path.exists(path) and str(path.parent).lower() in ENGINES and not path.suffix:
        remedy = f"write a bank with a preset that has `extends: {path.as_posix()}`"
        raise ChipsynthError("export takes a bank's file, not a preset's name", path, remedy=remedy)
    if os.path.isfile(path):
        refuse_other_kind(read_document(path), kinds.BANK, "give a file that has `presets:`")


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.atmlib.exporter import export_effects
    from chipsynthd.formats.exporting import own_sounds
    from chipsynthd.formats.lynx.exporter import export_bank

    warnings: list[Problem] = []
    try:
        sounds = own_sounds(args.bank, ("lynx", "atmlib"), warnings)
    except ChipsynthError:
        _check_is_bank(args.bank)
        raise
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
