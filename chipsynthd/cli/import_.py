"""`chipsynthd import`: the sounds of any engine's songs as a bank."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from chipsynthd.cli.flags import add_song_flags, warn
from chipsynthd.cli.outputs import write_all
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
    from chipsynthd.formats.bank.fields import engine_formats
    from chipsynthd.formats.document import FORMAT_VERSION
    from chipsynthd.formats.schema import dump_yaml
    from chipsynthd.formats.songs import song_engine
    from chipsynthd.model.setup import SongOptions

    options = SongOptions(args.engine, args.song, args.base)
    by_engine: dict[str, list[Path]] = {}
    for path in args.files:
        by_engine.setdefault(song_engine(path, options), []).append(path)
    warnings: list[Problem] = []
    presets: dict[str, Any] = {}
    folder = args.output.parent if args.output else Path()
    for engine, paths in by_engine.items():
        for name, values in engine_formats(engine).import_presets(paths, options, warnings).items():
            presets[name if name.startswith(f"{engine}/") else f"{engine}/{name}"] = {
                key: _relative(value, folder) if isinstance(value, Path) else value
                for key, value in values.items()
            }
    warn([*warnings, *_replacements(presets)])
    if not presets:
        raise ChipsynthError("there are no sounds in it to import", args.files[0])
    sources = ", ".join(path.name for path in args.files)
    text = dump_yaml({"version": FORMAT_VERSION, "presets": presets}, f"Imported from {sources}")
    if args.output:
        write_all([(args.output, text.encode())], args.files)
    else:
        sys.stdout.write(text)
    return 0


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return str(path)


def _replacements(presets: dict[str, Any]) -> list[Problem]:
    """A game's `Kick` would otherwise turn up in the factory drum kit unannounced."""
    from chipsynthd.formats.bank.library import Library
    from chipsynthd.formats.locations import factory_banks

    library = Library([])
    for path in factory_banks():
        library.add(path, factory=True)
    factory = {name.casefold() for name in library.definitions}
    return [
        Problem(
            f"{name} will replace the factory preset of that name", remedy="rename it to keep both"
        )
        for name in presets
        if name.casefold() in factory
    ]
