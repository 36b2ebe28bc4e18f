"""Flags that several commands share."""

import argparse
import math
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from chipsynthd.model.errors import Problem

MAX_NAME_BYTES = 32  # so that the socket's path fits, even in macOS's long temporary folder


def whole_number(low: int, high: int) -> Callable[[str], int]:
    """An argument type that takes decimal, `0x` or `$` hex."""

    def parse(text: str) -> int:
        digits = text.lower().replace("$", "0x", 1)
        try:
            value = int(digits, 16 if digits.startswith("0x") else 10)
        except ValueError:
            value = low - 1
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")
        return value

    return parse


def address(text: str) -> int:
    try:
        return whole_number(0, 0xFFFF)(text)
    except argparse.ArgumentTypeError:
        message = f"{text!r} is not an address from 0 to 0xFFFF, such as 0xB000"
        raise argparse.ArgumentTypeError(message) from None


def tick_rate(text: str) -> int:
    """A report gives a song's true rate, such as 48.08. A driver takes the nearest whole one."""
    try:
        return whole_number(1, 1000)(str(round(float(text))))
    except (ValueError, OverflowError, argparse.ArgumentTypeError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of ticks a second") from None


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1e7:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return value


def daemon_name(text: str) -> str:
    """It becomes part of port names and of a file's name, on every system."""
    if not re.fullmatch(r"[^\W_]([\w .+-]*[\w+])?", text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a name: use letters and digits, and between them spaces or . _ + -"
        )
    if len(text.encode()) > MAX_NAME_BYTES:
        raise argparse.ArgumentTypeError(f"{text!r} is longer than {MAX_NAME_BYTES} bytes")
    return text


def time_in_piece(text: str) -> float:
    """Seconds, m:ss or h:mm:ss, each with any fraction of a second."""
    try:
        if not re.fullmatch(r"[0-9]+(:[0-5]?[0-9]){1,2}(\.[0-9]*)?", text):
            return seconds(text)
        parts = enumerate(reversed(text.split(":")))
        return seconds(str(sum(float(part) * 60**place for place, part in parts)))
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 90 or 1:30") from None


def add_bank_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config", metavar="FILE", help="a config file, or default, authentic, studio or daw"
    )
    parser.add_argument(
        "--bank",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="a further bank of presets; may be repeated",
    )


def add_sound_flags(parser: argparse.ArgumentParser) -> None:
    from chipsynthd.model.setup import MAX_BLOCK_FRAMES, MAX_RATE, MIN_RATE

    add_bank_flags(parser)
    parser.add_argument("--preset", metavar="NAME", help="play this preset on every channel")
    parser.add_argument(
        "--rate", metavar="HZ", type=whole_number(MIN_RATE, MAX_RATE), help="default: 48000"
    )
    parser.add_argument(
        "--block", metavar="FRAMES", type=whole_number(1, MAX_BLOCK_FRAMES), help="the block size"
    )


def add_song_flags(parser: argparse.ArgumentParser) -> None:
    """The flags behind a `SongOptions`."""
    parser.add_argument("--engine", metavar="NAME", help="the engine that a song is written for")
    parser.add_argument("--song", metavar="NAME", help="which song, if the file holds several")
    parser.add_argument(
        "--base",
        metavar="ADDRESS",
        type=address,
        help="the address that a binary block was compiled for",
    )


def add_start_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--start",
        dest="from_seconds",
        metavar="TIME",
        type=time_in_piece,
        help="start this far into the file, in seconds or as m:ss",
    )


def add_length_flags(parser: argparse.ArgumentParser) -> None:
    add_start_flag(parser)
    parser.add_argument(
        "--loops",
        metavar="N",
        type=whole_number(0, 10_000),
        help="times round; 0 is for ever (default: once, or for a native song to fill --seconds)",
    )
    parser.add_argument("--seconds", metavar="S", type=seconds, help="play for exactly this long")


def song_loops(args: argparse.Namespace) -> int | None:
    """What the length flags ask of `Piece.loops`."""
    loops: int | None = args.loops
    return 1 if loops is None and args.seconds is None else loops


def idle_song_flags(args: argparse.Namespace, midi_file: Path) -> list[Problem]:
    """A warning for each flag that was given although it means nothing to a MIDI file."""
    remedies = {"engine": "choose its sound with --preset or --config"}
    return [
        Problem(f"--{flag} is ignored for a MIDI file", midi_file, remedy=remedies.get(flag))
        for flag in ("engine", "song", "base")
        if getattr(args, flag) is not None
    ]


def warn(problems: Iterable[Problem]) -> None:
    for problem in problems:
        print(f"chipsynthd: warning: {problem}", file=sys.stderr)
