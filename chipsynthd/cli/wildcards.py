"""Wildcards in the names of input files, which Windows' shells leave to the program."""

import glob
from collections.abc import Iterable
from pathlib import Path

from chipsynthd.model.errors import ChipsynthError


def expand(paths: Iterable[Path]) -> list[Path]:
    """As on Windows, where no name can hold `*` or `?`, and a bracket is an ordinary letter."""
    return [match for path in paths for match in _matches(path)]


def _matches(path: Path) -> list[Path]:
    pattern = str(path).removeprefix(path.anchor)  # which may start with \\?\
    if "*" not in pattern and "?" not in pattern:
        return [path]
    names = glob.glob(pattern.replace("[", "[[]"), root_dir=path.anchor or None)
    if not names:
        raise ChipsynthError("no file matches this", path, remedy="check the folder and the ending")
    return sorted(Path(path.anchor, name) for name in names)
