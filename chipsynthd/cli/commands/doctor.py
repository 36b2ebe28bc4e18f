"""`chipsynthd doctor`: checks this computer's set-up, and gives a remedy for each failure.

A sound library can hang or abort when its server is dead, so each check has a process of its own.
"""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from chipsynthd.cli.checkups import CHECKS, REINSTALL, Finding, Request
from chipsynthd.cli.flags import add_bank_flags, daemon_name
from chipsynthd.daemon.control.client import default_socket
from chipsynthd.model.errors import printable

CHECK_SECONDS = 30.0  # importing numba takes a good part of this on a small board
_AT_ONCE = 4


def configure(parser: argparse.ArgumentParser) -> None:
    add_bank_flags(parser)
    parser.add_argument("--socket", metavar="PATH", type=Path, help="a running daemon's socket")
    parser.add_argument("--name", type=daemon_name, help="or that daemon's name")
    parser.epilog = "The exit status is 1 if anything failed. A warning does not count."


def run(args: argparse.Namespace) -> int:
    socket = args.socket or (args.name and default_socket(args.name))
    request = Request(args.config, list(map(str, args.bank)), str(socket) if socket else None)
    failed = False
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        results = pool.map(lambda name: examine(name, request), CHECKS)
        for name, findings in zip(CHECKS, results, strict=True):
            for finding in findings:
                failed |= finding.verdict == "FAILED"
                print(f"{finding.verdict:8}{name:11}{printable(finding.text)}", flush=True)
                if finding.remedy:
                    print(f"{'':19}remedy: {printable(finding.remedy)}", flush=True)
    return int(failed)


def examine(name: str, request: Request) -> list[Finding]:
    command = [sys.executable, "-P", "-m", "chipsynthd.cli.checkups", name, json.dumps(request)]
    try:
        result = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=CHECK_SECONDS,
            env=_environment(),
        )
        return [Finding(*fields) for fields in json.loads(result.stdout)]
    except subprocess.TimeoutExpired:
        return [Finding("FAILED", f"no answer in {CHECK_SECONDS:g} s", CHECKS[name].when_slow)]
    except OSError as error:
        return [Finding("FAILED", f"cannot start Python: {error.strerror}", REINSTALL)]
    except ValueError:
        said = result.stderr.decode(errors="replace").strip().splitlines()
        cause = said[-1] if said else f"exit status {result.returncode}"
        return [Finding("FAILED", f"the check broke off: {cause}", CHECKS[name].remedy)]


def _environment() -> dict[str, str] | None:
    """The loader cannot be imported without llvmlite, which is for a check to report."""
    try:
        from chipsynthd.native.loader import child_environment
    except (ImportError, OSError):
        return None
    return child_environment()
