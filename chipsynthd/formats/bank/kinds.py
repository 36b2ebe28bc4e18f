"""Tells apart the three kinds of YAML file, which are easily given to the wrong flag."""

from typing import NamedTuple

from chipsynthd.formats.yaml.nodes import MapNode, Node
from chipsynthd.model.errors import ChipsynthError


class _Kind(NamedTuple):
    keys: tuple[str, ...]  # that only this kind of file has at its top
    remedy: str


_KINDS = {
    "bank": _Kind(("presets",), "load it with --bank, or list it under a config's `banks`"),
    "config": _Kind(("channels", "engines", "tuning", "banks"), "load it with --config"),
    "HandyMusic project": _Kind(("sfx", "music", "songs"), "give it to `render` or `--play`"),
}


def refuse_other_kind(node: Node, wanted: str) -> None:
    """Raises if the file has the keys of another kind and none of the `wanted` kind's."""
    if not isinstance(node, MapNode) or any(map(node.get, _KINDS[wanted].keys)):
        return
    for name, kind in _KINDS.items():
        if any(map(node.get, kind.keys)):
            message = f"this is a {name}, not a {wanted}"
            raise ChipsynthError(message, node.place.file, remedy=kind.remedy)
