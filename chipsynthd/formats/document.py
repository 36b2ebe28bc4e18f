"""What banks, configs and projects have in common: a version, a kind, and paths to files."""

import os
from pathlib import Path
from typing import Any

from chipsynthd.formats import kinds, reuse
from chipsynthd.formats.ledger import note_input
from chipsynthd.formats.locations import CaseFinder
from chipsynthd.formats.yaml import Items, Node, Values, compose_file, parse_int
from chipsynthd.formats.yaml.nodes import MapNode, Scalar, is_empty
from chipsynthd.model.errors import ChipsynthError, Place
from chipsynthd.model.fields import Field, Int, Text

FORMAT_VERSION = 1

VERSION = Field(
    "version",
    Int(1, FORMAT_VERSION),
    "Says which version of the file format this is. You can leave it out.",
    default=1,
)
PATH = Text(pattern=r"[^\x00]+", what="a path")

_HOW_TO_USE = {
    kinds.BANK: "load it with --bank, or list it under a config's `banks`",
    kinds.CONFIG: "load it with --config",
    kinds.SCENE: "load it with --state or `ctl load`",
    kinds.PROJECT: "give it to `render` or `--play`",
}


def read_document(path: Path) -> Node:
    """The file's top mapping. One from a later version is refused before its keys confuse us."""
    return as_document(compose_file(path), "a bank or a config")


def as_document(node: Node, wanted: str) -> Node:
    if is_empty(node):
        return node
    if not isinstance(node, MapNode):
        raise node.place.error(
            f"this is not {wanted}", "write `key: value` lines, starting with `version: 1`"
        )
    version = node.get("version")
    if isinstance(version, Scalar) and (parse_int(version.text) or 0) > FORMAT_VERSION:
        raise version.place.error(
            f"format version {version.text} is newer than this program's {FORMAT_VERSION}",
            "upgrade chipsynthd",
        )
    return node


def refuse_other_kind(node: Node, wanted: kinds.FileKind, remedy: str | None = None) -> None:
    """Raises if the file has another kind's keys and none of its own, as after a wrong flag."""
    if not isinstance(node, MapNode) or any(map(node.get, wanted.keys)):
        return
    for kind, how_to_use in _HOW_TO_USE.items():
        if any(map(node.get, kind.keys)):
            message = f"this is {kind.name}, not {wanted.name}"
            raise ChipsynthError(message, node.place.file, remedy=remedy or how_to_use)


def named_file(owner: Values | Items, key: Any) -> Path:
    return find_file(owner[key], owner.place(key))


def find_file(text: str, place: Place) -> Path:
    path = locate_file(text, place)
    if not os.path.exists(path):
        raise place.error(f"there is no file {path}", "give a path from this file's folder")
    return path


def locate_file(text: str, place: Place) -> Path:
    """The file that a value names, counted from the folder of the file that holds the value."""
    folder = Path(place.file or ".").parent
    path = folder / os.path.expanduser(text)
    note_input(path)
    if not os.path.exists(path):  # it may have been typed on Windows
        path = folder / os.path.expanduser(text.replace("\\", "/"))
        note_input(path)
    if not os.path.exists(path):  # or in another letter case, which Windows and macOS ignore
        path = reuse.shared(CaseFinder, CaseFinder).find(path)
        note_input(path)
    return path
