"""`chipsynthd import`: the sounds of any engine's songs as a bank."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chipsynthd.cli.flags import add_song_flags, warn
from chipsynthd.cli.outputs import write_all
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats import kinds
from chipsynthd.formats.writing import Output, blaming
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.model.errors import ChipsynthError, Problem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", type=Path, nargs="+", help="songs, scripts, blocks or projects"
    )
    parser.add_argument(
        "-o", "--output", metavar="BANK.yaml", type=Path, help="default: standard output"
    )
    add_song_flags(parser)


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.engines import engine_formats
    from chipsynthd.formats.songs import song_engine
    from chipsynthd.model.setup import SongOptions

    options = SongOptions(args.engine, args.song, args.base)
    by_engine: dict[str, list[Path]] = {}
    for path in args.files:
        by_engine.setdefault(song_engine(path, options), []).append(path)
    warnings: list[Problem] = []
    presets: dict[str, Any] = {}
    for engine, paths in by_engine.items():
        imported = engine_formats(engine).songs().import_presets(paths, options, warnings)
        for name, values in imported.items():
            presets[name if name.startswith(f"{engine}/") else f"{engine}/{name}"] = values
    warn([*warnings, *_replacements(presets)])
    if not presets:
        raise ChipsynthError("there are no sounds in it to import", args.files[0])
    exit_on_signals()
    _check_loads(presets, args.files[0])
    folder = args.output.parent if args.output and not is_device(args.output) else Path()
    sources = ", ".join(path.name for path in args.files)
    text = _bank_text(presets, f"Imported from {sources}", lambda path: _relative(path, folder))
    if args.output:
        write_all([(Output(args.output, kinds.BANK), text.encode())])
    else:
        sys.stdout.write(text)
    return 0


def _bank_text(presets: dict[str, Any], comment: str, spell: Callable[[Path], str]) -> str:
    from chipsynthd.formats.document import FORMAT_VERSION
    from chipsynthd.formats.yaml import dump_yaml

    spelled = {
        name: {key: spell(v) if isinstance(v, Path) else v for key, v in values.items()}
        for name, values in presets.items()
    }
    return dump_yaml({"version": FORMAT_VERSION, "presets": spelled}, comment)


def _check_loads(presets: dict[str, Any], source: Path) -> None:
    """Loads a copy of the bank. Its samples have just been read, so a short one stands in."""
    from chipsynthd.formats.load import load_setup

    with tempfile.TemporaryDirectory() as folder:
        bank, sample = Path(folder, "bank.yaml"), Path(folder, "sample.raw")
        with blaming(bank):
            sample.write_bytes(b"\0")
            bank.write_text(_bank_text(presets, "", lambda _: sample.name), "utf-8")
        try:
            load_setup("default", [bank], user_files=False)
        except ChipsynthError as error:
            remedy = "change that sound in the source, or import fewer at a time"
            raise ChipsynthError.of(
                [
                    Problem(f"its bank would not load: {problem.message}", source, remedy=remedy)
                    for problem in error.problems
                ]
            ) from None


def _relative(path: Path, folder: Path) -> str:
    try:
        text = Path(os.path.relpath(os.path.realpath(path), os.path.realpath(folder))).as_posix()
    except ValueError:  # on another Windows drive
        text = str(path)
    if text.encode(errors="replace").decode() != text:
        raise ChipsynthError(
            "a bank cannot hold a name that is not UTF-8", path, remedy="rename it"
        )
    return f"./{text}" if text.startswith("~") else text


def _replacements(presets: dict[str, Any]) -> list[Problem]:
    """A game's `Kick` would otherwise turn up in the factory drum kit unannounced."""
    from chipsynthd.formats.load import load_setup

    factory = {name.casefold() for name in load_setup("default", user_files=False).presets}
    return [
        Problem(
            f"{name} will replace the factory preset of that name", remedy="rename it to keep both"
        )
        for name in presets
        if name.casefold() in factory
    ]
