"""YAML text to a tree of untyped nodes that know their file and line.

No scalar is given a type here, which is what keeps `010`, `off`, `20:0` and `808` as they were
typed. The tree is built from the parser's events with a stack of our own, because both of
PyYAML's composers recurse and the C one overflows the process stack on deep nesting.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from chipsynthd.formats.files import read_text
from chipsynthd.model.errors import ChipsynthError, File, Place

MAX_DEPTH = 64
MAX_NODES = 250_000  # with every alias written out

_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset(("~", "null", "Null", "NULL"))
_PLAIN_TAGS = frozenset(
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")
)
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"
TAB_WIDTHS = (8, 4, 2)
_ODD_SPACE = re.compile("[\x0b\x0c\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_FORBIDDEN = re.compile("[\x00-\x08\x0d-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# YAML lets no value start with %, so a binary number's sign passes the parser in disguise.
_BINARY_SIGN = re.compile(r"(?<=[ ,\[{])%(?=[01])")
_TIGHT_COLON = re.compile(r" *(?:- +)?[\w/-]+:\S")
_DISGUISED_SIGN = "\ue025"


class Scalar:
    __slots__ = ("place", "plain", "text")

    def __init__(self, text: str, place: Place, *, plain: bool) -> None:
        self.text = text
        self.plain = plain  # not quoted
        self.place = place


class ListNode:
    __slots__ = ("items", "place")

    def __init__(self, items: list["Node"], place: Place) -> None:
        self.items = items
        self.place = place


class MapNode:
    """`pairs` keeps repeated keys. `merged` came by `<<`, and yields to any earlier pair."""

    __slots__ = ("merged", "pairs", "place")

    def __init__(self, pairs: list["Pair"], merged: list["Pair"], place: Place) -> None:
        self.pairs = pairs
        self.merged = merged
        self.place = place

    def get(self, name: str) -> "Node | None":
        for key, value in self.pairs + self.merged:
            if key.text.lower() == name:
                return value
        return None


Node = Scalar | ListNode | MapNode
Pair = tuple[Scalar, Node]


def is_empty(node: Node) -> bool:
    """Whether nothing at all was written."""
    return isinstance(node, Scalar) and node.plain and not node.text


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.plain and node.text in _NULLS


def size_of(node: Node) -> int:
    """How many values it holds, with aliases written out."""
    if isinstance(node, MapNode):
        return 1 + sum(1 + size_of(value) for _, value in node.pairs + node.merged)
    return 1 + sum(map(size_of, node.items)) if isinstance(node, ListNode) else 1


def collections_in(node: Node) -> int:
    """How many of those are lists or mappings."""
    if isinstance(node, MapNode):
        return 1 + sum(collections_in(value) for _, value in node.pairs + node.merged)
    return 1 + sum(map(collections_in, node.items)) if isinstance(node, ListNode) else 0


def compose_file(path: Path) -> Node:
    return compose(read_text(path), path)


def compose(text: str, file: File = None) -> Node:
    """Parse one YAML document. An empty one is an empty scalar."""
    text = _tidy(text, file)
    if "\t" not in text:
        return _parse(text, file)
    # YAML forbids tabs as indentation; take them at the first usual width that makes sense.
    failures = []
    for width in TAB_WIDTHS:
        try:
            return _parse(text.expandtabs(width), file)
        except _SyntaxError as error:
            failures.append(error)
    raise max(failures, key=lambda error: error.problems[0].line or 0)


def node_of(data: object, place: Place = Place()) -> Node:  # noqa: B008 (a tuple)
    """The node that plain Python data would be, had it been written at `place`."""
    if isinstance(data, Mapping):
        pairs = [
            (Scalar(str(key), place, plain=False), node_of(value, place))
            for key, value in data.items()
        ]
        return MapNode(pairs, [], place)
    if isinstance(data, list | tuple):
        return ListNode([node_of(item, place) for item in data], place)
    return Scalar("null" if data is None else str(data), place, plain=not isinstance(data, str))


class _SyntaxError(ChipsynthError):
    pass


def _tidy(text: str, file: File) -> str:
    text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text.replace("\r\n", "\n")))
    if found := _FORBIDDEN.search(text):
        line = text.count("\n", 0, found.start()) + 1
        message = f"control character U+{ord(found.group()):04X} is not allowed"
        raise ChipsynthError(message, file, line, "delete it")
    return _BINARY_SIGN.sub(_DISGUISED_SIGN, text) if "%" in text else text


def _parse(text: str, file: File) -> Node:
    parser = _Parser(text)
    try:
        return _Composer(file).run(parser.get_event)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:  # such as an escape past U+10FFFF
        raise _SyntaxError(f"not valid YAML: {error}", file) from None
    finally:
        parser.dispose()


def _tight_colon_before(text: str, line: int) -> int | None:
    """`volume:80` is plain text to YAML, which only stumbles on the key of the next line."""
    earlier = text.split("\n")[: line - 1]
    while earlier and not earlier[-1].strip():
        earlier.pop()
    return len(earlier) if earlier and _TIGHT_COLON.match(earlier[-1]) else None


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: File) -> _SyntaxError:
    """PyYAML has no error codes, so its words pick the remedy. Any others get a general one."""
    context, problem = error.context or "", error.problem or ""
    mark, remedy = error.problem_mark, "check the indentation, and the space after each : and -"
    if "nesting depth" in problem:  # newer libyaml looks ahead and meets its own limit first
        problem, remedy = _TOO_DEEP, "remove some levels"
    elif "quoted" in context:
        mark, remedy = error.context_mark, "close the quotes, and double any \\ inside them"
    elif "flow" in context and "node" not in context:
        mark, remedy = error.context_mark, "check the commas, and close the [ or { opened here"
    elif "simple key" in context:
        mark, remedy = error.context_mark, "write `key: value`, or start a comment with #"
    elif "mapping values" in problem:
        remedy = "check the indentation, and put quotes round text that holds a colon"
    elif "cannot start" in problem:
        remedy = "put quotes round a value that starts with ` @ or %, and remove any ``` lines"
    line = min(mark.line, text.rstrip().count("\n")) + 1 if mark else None
    if line and "mapping values" in problem and (tight := _tight_colon_before(text, line)):
        line, problem, remedy = tight, "a colon touches its value", "put a space after it"
    return _SyntaxError(f"not valid YAML: {problem}", file, line, remedy)


class _Open(NamedTuple):
    """A list or mapping whose end has not come yet."""

    siblings: list[Node]
    anchor: str | None
    place: Place
    nodes_before: int
    deepest_before: int


class _Anchored(NamedTuple):
    node: Node
    size: int
    height: int


class _Composer:
    def __init__(self, file: File) -> None:
        self.file = file
        self.anchors: dict[str, _Anchored] = {}
        self.stack: list[_Open] = []
        self.children: list[Node] = []
        self.count = 0
        self.deepest = 0  # since the innermost open collection began

    def run(self, next_event: Callable[[], Any]) -> Node:
        place, line = Place(self.file, 1), 0
        while (event := next_event()) is not None:
            kind = type(event)
            if event.start_mark.line != line:
                line = event.start_mark.line
                place = Place(self.file, line + 1)
            if kind is yaml.ScalarEvent:
                self._scalar(event, place)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._close(is_map=kind is yaml.MappingEndEvent)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                self._open(event, place)
            elif kind is yaml.AliasEvent:
                self._alias(event.anchor, place)
            if self.count > MAX_NODES:
                raise place.error(
                    f"more than the limit of {MAX_NODES:,} values, with aliases written out",
                    "split the file, or use fewer aliases",
                )
        documents = [node for node in self.children if not is_empty(node)]
        if len(documents) > 1:
            raise documents[1].place.error("a second YAML document", "remove the --- line")
        return documents[0] if documents else Scalar("", Place(self.file, 1), plain=True)

    def _scalar(self, event: yaml.ScalarEvent, place: Place) -> None:
        if event.tag is not None:
            _check_tag(event.tag, place)
        node = Scalar(event.value.replace(_DISGUISED_SIGN, "%"), place, plain=not event.style)
        self.count += 1
        self.children.append(node)
        if event.anchor is not None:
            self.anchors[event.anchor] = _Anchored(node, 1, 0)

    def _open(self, event: yaml.CollectionStartEvent, place: Place) -> None:
        if event.tag is not None:
            _check_tag(event.tag, place)
        self.stack.append(_Open(self.children, event.anchor, place, self.count, self.deepest))
        self.children = []
        self.count += 1
        self.deepest = 0
        self._reach(len(self.stack), place)

    def _close(self, is_map: bool) -> None:
        siblings, anchor, place, nodes_before, deepest_before = self.stack.pop()
        node = _map_node(self.children, place) if is_map else ListNode(self.children, place)
        if anchor is not None:
            height = self.deepest - len(self.stack)
            self.anchors[anchor] = _Anchored(node, self.count - nodes_before, height)
        self.deepest = max(self.deepest, deepest_before)
        siblings.append(node)
        self.children = siblings

    def _alias(self, name: str, place: Place) -> None:
        if name not in self.anchors:
            if any(outer.anchor == name for outer in self.stack):
                raise place.error(f"*{name} is inside &{name} itself", "remove the cycle")
            raise place.error(f"*{name} has no anchor", f"put &{name} on a value above it")
        node, size, height = self.anchors[name]
        self.count += size
        self._reach(len(self.stack) + height, place)
        self.children.append(node)

    def _reach(self, depth: int, place: Place) -> None:
        if depth > MAX_DEPTH:
            raise place.error(_TOO_DEEP, "remove some levels")
        self.deepest = max(self.deepest, depth)


def _check_tag(tag: str, place: Place) -> None:
    if tag not in _PLAIN_TAGS:
        raise place.error(
            f"the YAML tag {tag[:60]} means nothing here",
            "remove it, or put quotes round text that starts with !",
        )


def _map_node(children: list[Node], place: Place) -> MapNode:
    node = MapNode([], [], place)
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, Scalar):
            raise key.place.error("a list or mapping is used as a key", "use a name or a number")
        if key.text != "<<" or not key.plain:
            node.pairs.append((key, value))
            continue
        for source in value.items if isinstance(value, ListNode) else [value]:
            if not isinstance(source, MapNode):
                raise key.place.error("<< merges only mappings", "write `<<: *name`")
            node.merged += source.pairs + source.merged
    return node
