"""`chipsynthd audition`: the chips' registers and their contention, live in the terminal."""

import argparse
import os
import sys
from contextlib import ExitStack
from pathlib import Path

from chipsynthd.cli.commands import run as run_command
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.model.errors import ChipsynthError

_ADDRESS_FLAGS = ("socket", "name")
_FILE_FLAGS = ("engine", "song", "base", "loops")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", type=Path, nargs="*", help="MIDI files, songs or effects to try"
    )
    run_command.configure(parser)
    parser.epilog = "With no daemon running it starts one, with the flags that `run` takes."


def run(args: argparse.Namespace) -> int:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        remedy = "over SSH, use `ssh -t`; in a script, use `chipsynthd ctl status`"
        raise ChipsynthError("audition needs a terminal", remedy=remedy)
    from chipsynthd.cli.own_daemon import is_running, own_daemon, refuse_flags
    from chipsynthd.cli.screen.app import Audition
    from chipsynthd.cli.screen.keys import Playlist
    from chipsynthd.daemon.control.client import Client, default_socket
    from chipsynthd.model.setup import SongOptions

    socket, flags = args.socket or default_socket(args.name), _daemon_flags(args)
    playlist = Playlist(args.files, SongOptions(args.engine, args.song, args.base), args.loops)
    for file in args.files:
        if not os.path.isfile(file):
            raise ChipsynthError("cannot read it: no such file", file, remedy="check the path")
    exit_on_signals()
    with ExitStack() as stack:
        if not is_running(socket):
            naming = [f"--name={args.name}"] if args.name else []
            stack.enter_context(own_daemon(socket, [*naming, *flags]))
        else:
            refuse_flags(socket, flags)
        with Client(socket) as client:
            if args.files and client.request("status")["state"] == "running":
                playlist.load(client)
        app = Audition(socket, playlist)
        app.run()
    return app.return_code or 0


def _daemon_flags(args: argparse.Namespace) -> list[str]:
    """Those of `run`'s flags that were given, but for the daemon's address and our files' own."""
    ours = _ADDRESS_FLAGS if args.play or args.demo else (*_ADDRESS_FLAGS, *_FILE_FLAGS)
    parser = argparse.ArgumentParser(add_help=False)
    run_command.configure(parser)
    flags = []
    for action in parser._actions:
        value = getattr(args, action.dest)
        if action.dest not in ours and value != action.default:
            flag, values = action.option_strings[-1], value if isinstance(value, list) else [value]
            flags += [flag] if action.nargs == 0 else [f"{flag}={each}" for each in values]
    return flags
