"""`chipsynthd edit`: the preset editor, in the browser."""

import argparse
import threading
from contextlib import closing
from pathlib import Path

from chipsynthd.cli.flags import add_bank_flags, daemon_name, whole_number
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.model.errors import ChipsynthError, printable

_DAEMON_ONLY_FLAGS = ("backend", "device")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="BANK.yaml", type=Path, nargs="?", help="default: your own bank"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--port", type=whole_number(0, 0xFFFF), help="0 takes any that is free")
    parser.add_argument("--socket", metavar="PATH", type=Path, help="of the daemon that plays")
    parser.add_argument("--name", type=daemon_name, help="of the daemon that plays")
    add_bank_flags(parser)
    parser.add_argument("--backend", choices=("portaudio", "jack", "null"), help="as for `run`")
    parser.add_argument("--device", metavar="NAME", help="as for `run`")
    parser.epilog = "With no daemon running it starts one. With no sound device the browser plays."


def run(args: argparse.Namespace) -> int:
    import asyncio

    from chipsynthd.cli.own_daemon import Standby, is_running, refuse_flags
    from chipsynthd.daemon.control.client import default_socket
    from chipsynthd.editor import server
    from chipsynthd.editor.banks import Checker, factory
    from chipsynthd.host.handle import UNITS
    from chipsynthd.native import loader

    checker = Checker(_bank_path(args.file), args.config, tuple(args.bank))
    checker.require_named_files()
    socket = args.socket or default_socket(args.name)
    if is_running(socket):
        refuse_flags(socket, _flags(args, *_DAEMON_ONLY_FLAGS))
    sockets = server.listen(args.port)
    exit_on_signals()
    loader.load_all(UNITS)
    flags = _flags(args, "name", "config", *_DAEMON_ONLY_FLAGS)
    loads = checker.path.exists() and checker.loads_as_saved()
    flags += [f"--bank={bank}" for bank in (checker.named_banks() if loads else args.bank)]

    def announce(address: str) -> None:
        print(
            printable(f"Editing {checker.path} at"),
            address,
            "Ctrl-C ends it.",
            sep="\n",
            flush=True,
        )
        if not args.no_browser:
            threading.Thread(target=_open_browser, args=[address], daemon=True).start()

    with closing(Standby(socket, flags)) as standby:
        standby.start()
        factory()
        asyncio.run(server.serve(sockets, checker, standby, announce))
    return 0


def _flags(args: argparse.Namespace, *names: str) -> list[str]:
    return [f"--{name}={value}" for name in names if (value := getattr(args, name))]


def _bank_path(file: Path | None) -> Path:
    """It need not be there yet, but it must be a bank, or text that may become one."""
    from chipsynthd.editor.bank_file import BankFile
    from chipsynthd.formats import kinds, locations

    if file is None:
        own, usual = locations.user_banks(), locations.user_bank_dir() / locations.FIRST_BANK
        file = own[0] if own and not usual.exists() else usual
    if not file.exists() and file.suffix.lower() not in kinds.BANK.endings:
        raise ChipsynthError("there is no such bank", file, remedy="end a new one's name in .yaml")
    BankFile(file).read()
    return file.absolute()


def _open_browser(address: str) -> None:
    """It may not return until the browser is closed."""
    import webbrowser

    webbrowser.open(address)
