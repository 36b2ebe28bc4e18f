"""Naming a command's files, and saying what was written."""

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats import kinds
from chipsynthd.formats.writing import Output, write_files
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.model.errors import printable

File = tuple[Output, bytes]


def tell(line: str) -> None:
    print(f"chipsynthd: {line}", file=sys.stderr)


def report(path: Path, summary: str) -> None:
    """A device may be standard output itself, which the line must stay out of."""
    stream = sys.stderr if is_device(path) else sys.stdout
    stream.write(printable(f"{path}: {summary}") + "\n")  # in one piece, as threads share it


def is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)


def named_outputs(files: Mapping[str, bytes], output: str | None, source: Path) -> list[File]:
    """`files` is keyed by what follows the common name, such as `.sfx` or `-effects.sass`.

    `output` is a folder unless it has an ending. Then it names the first file that the ending
    suits, and the others go beside it.
    """
    kind_of = {ending: _kind(ending) for ending in files}
    target = source.parent if output is None else Path(output)
    if output is None or is_folder(output) or not target.suffix:
        paths = {ending: target / f"{source.stem}{ending}" for ending in files}
    else:
        paths = {ending: target.with_name(target.stem + ending) for ending in files}
        suited = [ending for ending in files if kind_of[ending].suits(target)]
        paths[(suited or list(files))[0]] = target  # if it suits none, writing refuses it
    return [(Output(paths[ending], kind_of[ending]), data) for ending, data in files.items()]


def _kind(ending: str) -> kinds.FileKind:
    return next(kind for kind in kinds.KINDS if ending.endswith(kind.endings))


def write_all(files: Sequence[File]) -> None:
    exit_on_signals()
    write_files(files, tell)
    for output, data in files:
        report(output.path, f"{len(data):,} bytes")
