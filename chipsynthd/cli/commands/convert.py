"""`chipsynthd convert`: a MIDI file or a native song, as a file for the real machine."""

import argparse
import json
import tempfile
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from chipsynthd.cli.commands import run as run_command
from chipsynthd.cli.flags import (
    add_bank_flags,
    add_song_flags,
    tick_rate,
    time_in_piece,
    warn,
    whole_number,
)
from chipsynthd.cli.outputs import report, tell
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats.writing import Delivery, Output, check, making_folder, write_files
from chipsynthd.model.errors import ChipsynthError, Problem, printable

if TYPE_CHECKING:
    from chipsynthd.converting.job import Conversion

_PLAYING_FLAGS = ("config", "bank", "backend", "device", "name", "socket", "record", "loops")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="IN", type=Path, help="a MIDI file, or a song for one of the engines")
    add(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="for the Lynx .mus, .vgm, .vgz, .o or a folder; for the Spectrum .asm, .tap or .ay; "
        "for the Arduboy .h",
    )
    add_song_flags(parser)
    add_bank_flags(parser)
    add("--preset", metavar="NAME", help="play this preset on every channel")
    add("--title", metavar="TEXT", help="default: the input's name")
    add("--composer", metavar="TEXT")
    add("--seconds", metavar="S", type=time_in_piece, help="take only this much from the start")
    add("--loop", action="store_true", help="loop the whole song if it has no loop markers")
    add("--arpeggios", action="store_true", help="play each chord as an arpeggio on one channel")
    add(
        "--max-bytes",
        metavar="N",
        type=whole_number(1, 1 << 24),
        help="keep all that fits in this (default: at most 4096 on the Lynx, 3500 on the Arduboy)",
    )
    add(
        "--tick-hz",
        metavar="HZ",
        type=tick_rate,
        help="the driver's ticks a second (default: 60 on the Lynx, the best fit on the Arduboy)",
    )
    add(
        "--effects",
        metavar="FILE",
        type=Path,
        help="a Lynx game's effects, for a folder and --play",
    )
    add("--plot", metavar="OUT.png", type=Path, help="draw what was kept, moved and dropped")
    add("--json", action="store_true", help="print the report as JSON")
    playing = parser.add_argument_group("hearing it", "These mean the same as for `run`.")
    playing.add_argument("--play", action="store_true", help="then play the song that was written")
    run_command.add_daemon_flags(playing)
    playing.add_argument("--record", metavar="OUT.wav", type=Path, help="record what is played")
    playing.add_argument("--loops", metavar="N", type=whole_number(0, 10_000), help="0 is for ever")


def run(args: argparse.Namespace) -> int:
    from chipsynthd.cli.report_text import report_lines
    from chipsynthd.converting.job import Job, prepare

    picture = _picture(args)
    job = Job(**{each.name: getattr(args, each.name) for each in fields(Job) if each.name in args})
    conversion = prepare(job)
    warn(conversion.warnings)
    if args.play and args.seconds is not None and conversion.report:
        message = f"--seconds also keeps the file to the song's first {args.seconds:g} s"
        warn([Problem(message, args.output, remedy="for the whole song, leave it out")])
    _deliver(conversion, picture)
    summary = conversion.summary()
    if args.json:
        print(json.dumps(summary, indent=2))
    else:
        for output, data in conversion.files:
            report(output.path, f"{len(data):,} bytes")
        for line in report_lines(summary, conversion.is_sparing) if conversion.report else ():
            print(printable(line))
    return _play(args, conversion) if args.play else 0


def _picture(args: argparse.Namespace) -> Output | None:
    if args.plot is None:
        return None
    from chipsynthd.formats.songs import is_midi
    from chipsynthd.plots import picture_kind

    if not is_midi(args.source):
        message = "--plot draws what becomes of a MIDI file, and this song loses nothing"
        raise ChipsynthError(message, args.source, remedy="leave it out")
    return Output(args.plot, picture_kind(args.plot))


def _deliver(conversion: "Conversion", picture: Output | None) -> None:
    exit_on_signals()
    with making_folder(conversion.files[0][0].path.parent), Delivery(tell) as delivery:
        for output, data in conversion.files:
            delivery.write(output, data)
        if picture and conversion.report:
            from chipsynthd.plots.arrangement import plot_arrangement

            check(picture)
            plot_arrangement(conversion.report, picture, delivery)


def _play(args: argparse.Namespace, conversion: "Conversion") -> int:
    """A block does not know its tick rate, and the daemon plays no tape. So it gets the source."""
    from chipsynthd.converting.job import playable_files

    parser = argparse.ArgumentParser()
    run_command.configure(parser)
    flags = parser.parse_args([])
    for name in _PLAYING_FLAGS:
        setattr(flags, name, getattr(args, name))
    flags.engine, flags.seconds = conversion.engine, args.seconds if args.loops is None else None
    with tempfile.TemporaryDirectory(prefix="chipsynthd-") as folder:
        files = playable_files(conversion, Path(folder))
        write_files([file for file in files if file not in conversion.files], tell)
        flags.play = files[0][0].path if files else args.source
        if not files:
            flags.song, flags.base = args.song, args.base
        return run_command.run(flags, None if files else args.tick_hz)
