"""The `chipsynthd` command.

Only the chosen one of `commands` is imported, and it imports what is slow inside its `run`, so that
`--help` is quick.
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from chipsynthd.cli.streams import Guarded, guarding_streams
from chipsynthd.formats.ledger import forget_inputs
from chipsynthd.model.errors import ChipsynthError

VERSION = "0.1.0"
INTERRUPTED = 130

COMMANDS = {
    "run": "play live from MIDI (the default)",
    "render": "turn MIDI files or native songs into WAV files",
    "convert": "turn a MIDI file into a song for the real machine",
    "audition": "watch the chips and their contention in the terminal",
    "edit": "shape presets in the browser, and hear each change",
    "ctl": "control the running daemon",
    "presets": "list, preview or plot the presets",
    "devices": "list audio outputs and MIDI inputs",
    "init": "write a starting config and bank in your config folder",
    "check": "report every error in banks, configs, songs and samples",
    "import": "turn the sounds of native songs into a bank",
    "export": "turn a bank's presets into files for a Lynx or Arduboy game",
    "compile": "compile SASS scripts, or convert an XM module for Octode",
    "trace": "print what a song makes its chip do",
    "service": "install the systemd unit",
    "doctor": "check this computer's set-up",
}
_MODULES = {"import": "import_"}
_LISTS_OF_FILES = ("files", "bank")  # among the commands' arguments


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chipsynthd",
        description="A MIDI synthesizer for Atari Lynx, ZX Spectrum beeper and Arduboy sound.",
        epilog="With no command it runs live. See `chipsynthd COMMAND --help` for the flags.",
    )
    parser.add_argument("--version", action="version", version=f"chipsynthd {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [chosen] if chosen in COMMANDS else COMMANDS:
        summary = COMMANDS[name]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"chipsynthd.cli.commands.{_MODULES.get(name, name)}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _check_command(word: str) -> None:
    if word in COMMANDS or word.startswith("-"):
        return
    from chipsynthd.formats.yaml.scalars import did_you_mean, shown

    remedy = did_you_mean(word, COMMANDS) or "`chipsynthd --help` lists them"
    if os.path.isfile(word):
        remedy = "to hear this file, put --play before it; for a WAV file, put render"
    raise ChipsynthError(f"there is no command {shown(word)}", remedy=remedy)


def _expand_wildcards(args: argparse.Namespace) -> None:
    from chipsynthd.cli.wildcards import expand

    for name in _LISTS_OF_FILES:
        if name in args:
            setattr(args, name, expand(getattr(args, name)))


def main(argv: Sequence[str] | None = None) -> int:
    # NumPy would start a spinning thread for each core, for matrix work that we do not have.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting while modules load, and as they go, would be a fifth of a short command.
    gc.set_threshold(150_000)
    atexit.register(gc.freeze)
    forget_inputs()
    with guarding_streams() as out:
        try:
            status = _run(list(sys.argv[1:] if argv is None else argv))
        except SystemExit as leaving:  # as after --help
            if leaving.code or _was_delivered(out):
                raise
            return 1
        return status if _was_delivered(out) else status or 1


def _was_delivered(out: Guarded) -> bool:
    """Says why not, unless the reader has merely seen enough, as with `| head`."""
    out.flush()
    if out.error and not isinstance(out.error, BrokenPipeError):
        print(f"chipsynthd: cannot write to standard output: {out.error.strerror}", file=sys.stderr)
    return out.error is None


def _run(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "run")
    try:
        _check_command(words[0])
        args = _parser(words[0]).parse_args(words)
        if sys.platform == "win32":
            _expand_wildcards(args)
        return int(args.run(args))
    except ChipsynthError as error:
        for problem in error.problems:
            print(f"chipsynthd: {problem}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
