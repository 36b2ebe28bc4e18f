"""`chipsynthd service install`: writes a systemd unit that starts this very installation."""

import argparse
import os
import re
import stat
import sys
from pathlib import Path

from chipsynthd.cli.flags import warn
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats import kinds
from chipsynthd.formats.files import read_text
from chipsynthd.formats.writing import Output, write_files
from chipsynthd.model.errors import ChipsynthError, Problem, printable

UNIT_NAME = "chipsynthd.service"
SYSTEM_FOLDER = Path("/etc/systemd/system")

_SHIPPED_COMMAND = "/usr/bin/env chipsynthd"
_PRIVATE_TO_A_UNIT = ("/tmp", "/var/tmp")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["install"], help="write the unit; it is not started")
    parser.add_argument(
        "--system", action="store_true", help="for a box with no desktop (default: a user unit)"
    )
    parser.add_argument("--print", action="store_true", help="show the unit, and write nothing")


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats import locations

    if sys.platform != "linux":
        remedy = "start `chipsynthd run` from your system's own login items"
        raise ChipsynthError("systemd units are only for Linux", remedy=remedy)
    program, *words = _own_command()
    shipped = locations.data_dir("systemd") / (
        "chipsynthd-system.service" if args.system else UNIT_NAME
    )
    unit = read_text(shipped).replace(_SHIPPED_COMMAND, " ".join([_quoted(program), *words]))
    if args.system:
        warn(_out_of_reach(Path(program)))
    if args.print:
        print(unit, end="")
        return 0
    folder = SYSTEM_FOLDER if args.system else locations.user_dir().parent / "systemd" / "user"
    _install(folder / UNIT_NAME, unit.encode(), args.system)
    systemctl = "sudo systemctl" if args.system else "systemctl --user"
    print("To start it now, and from now on:")
    print(f"  {systemctl} daemon-reload\n  {systemctl} enable --now chipsynthd")
    return 0


def _own_command() -> list[str]:
    """Links are not followed: that would lead out of a virtual environment."""
    for script in (Path(sys.argv[0]).absolute(), Path(sys.executable).with_name("chipsynthd")):
        if script.name == "chipsynthd" and script.is_file() and os.access(script, os.X_OK):
            return [str(script)]
    return [sys.executable, "-P", "-m", "chipsynthd"]


def _quoted(program: str) -> str:
    if not program.isprintable() or re.search(r"""["'\\]""", program):
        raise ChipsynthError(
            "systemd cannot run a path with quotes, backslashes or control characters in it",
            program,
            remedy="install chipsynthd in another folder",
        )
    program = program.replace("%", "%%")
    return f'"{program}"' if " " in program else program


def _out_of_reach(program: Path) -> list[Problem]:
    """The system unit runs as a user of its own, with temporary folders of its own."""
    places = {*program.parents, *program.resolve().parents, *Path(__file__).resolve().parents}
    for place in sorted(places):
        if str(place) in _PRIVATE_TO_A_UNIT or not place.stat().st_mode & stat.S_IXOTH:
            remedy = "install chipsynthd under /opt, as docs/service.md shows"
            return [Problem("the service cannot see into this folder", place, remedy=remedy)]
    return []


def _install(target: Path, unit: bytes, is_system: bool) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        may_write = os.access(target.parent, os.W_OK)
    except OSError:
        may_write = False
    if not may_write:
        remedy = "run this with sudo" if is_system else "check your config folder's permissions"
        raise ChipsynthError("cannot write in this folder", target.parent, remedy=remedy)
    if target.is_symlink():  # writing would go through it, to /dev/null if the unit is masked
        remedy = "remove it, with `systemctl unmask` or `systemctl disable`, and try again"
        raise ChipsynthError("it is a link", target, remedy=remedy)
    exit_on_signals()
    write_files([(Output(target, kinds.UNIT), unit)], print)
    print(printable(f"wrote {target}"))
