"""Pictures of contention and of presets. Only `canvas` and the drawing modules need matplotlib."""

import os
from importlib.util import find_spec
from pathlib import Path

from chipsynthd.model.errors import ChipsynthError

SUFFIXES = (".png", ".svg")


def check_target(path: Path) -> None:
    """Refuse now what would otherwise fail after a long render."""
    if path.suffix.lower() not in SUFFIXES:
        raise ChipsynthError("a plot is PNG or SVG", path, remedy="end its name in .png or .svg")
    if os.path.isdir(path):
        raise ChipsynthError("cannot write it: it is a folder", path, remedy="name a file")
    if not os.path.isdir(path.parent):
        raise ChipsynthError("cannot write it: there is no such folder", path, remedy="make it")
    if not os.access(path.parent, os.W_OK):
        message = "cannot write it: its folder is read-only"
        raise ChipsynthError(message, path, remedy="choose another place")
    if find_spec("matplotlib") is None:
        remedy = "install it with: pip install 'chipsynthd[plot]'"
        raise ChipsynthError("plots need matplotlib", remedy=remedy)
