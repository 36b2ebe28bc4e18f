"""YAML read against a description of its fields (see `chipsynthd.model.fields`), and written."""

from chipsynthd.formats.yaml.nodes import Node, compose, compose_file, node_of
from chipsynthd.formats.yaml.scalars import did_you_mean, note_name, parse_int, parse_note
from chipsynthd.formats.yaml.validate import check_data, parse_yaml, read_yaml, validate
from chipsynthd.formats.yaml.values import Items, Values
from chipsynthd.formats.yaml.writer import Hex, dump_yaml

__all__ = [
    "Hex",
    "Items",
    "Node",
    "Values",
    "check_data",
    "compose",
    "compose_file",
    "did_you_mean",
    "dump_yaml",
    "node_of",
    "note_name",
    "parse_int",
    "parse_note",
    "parse_yaml",
    "read_yaml",
    "validate",
]
