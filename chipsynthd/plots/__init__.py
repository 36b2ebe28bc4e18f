"""Pictures of contention and of presets. Only `canvas` and the drawing modules need matplotlib."""

from importlib.util import find_spec
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.model.errors import ChipsynthError


def picture_kind(path: Path) -> kinds.FileKind:
    """Also refuses now what would otherwise fail after a long render."""
    kind = kinds.named_kind(path)
    if kind is None or kind not in (kinds.PNG, kinds.SVG):
        raise ChipsynthError("a plot is PNG or SVG", path, remedy="end its name in .png or .svg")
    if find_spec("matplotlib") is None:
        remedy = "install chipsynthd again, with its [plot] extra"
        raise ChipsynthError("plots need matplotlib", remedy=remedy)
    return kind
