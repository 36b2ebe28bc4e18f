"""Brings a YAML text to hold other data, changing only the values that differ.

Comments, order, quotes and layout stay. A comment goes only with the value that it is inside of
or beside. A value on one line becomes a block when it gains a list of mappings.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from chipsynthd.formats.yaml.nodes import TAB_WIDTHS, ListNode, MapNode, Node, compose
from chipsynthd.formats.yaml.spans import Source, Span
from chipsynthd.formats.yaml.writer import BLOCK_LEVELS, Word, dump_member, one_line
from chipsynthd.model.errors import ChipsynthError

Tree = Any  # dicts, lists and text. A scalar that needs no quotes is a `Word`

_NEEDS_NO_QUOTES = re.compile(r"[\w$+.~-][\w$+.#/♯♭-]*(?<!^-)|")
_ANCHOR = re.compile(r"&[^\s,\[\]{}]+ ?|")
_HAS_ALIAS = re.compile(r"[\s\[{,]\*\w")
_NAMES_A_VALUE = re.compile(r"(?<![^\s\[{,])[&*]\w")  # an anchor or an alias
_DASH = re.compile(r"(?m)^[ \t]*(-)")


def tree_of(node: Node) -> Tree:
    """With aliases and `<<` written out."""
    if isinstance(node, MapNode):
        tree: dict[str, Tree] = {}
        for key, value in node.pairs + node.merged:
            tree.setdefault(tree_of(key), tree_of(value))
        return tree
    if isinstance(node, ListNode):
        return list(map(tree_of, node.items))
    return Word(node.text) if node.plain and _NEEDS_NO_QUOTES.fullmatch(node.text) else node.text


def rewritten(text: str, file: Path, old: Tree, new: Tree) -> tuple[str, Node]:
    """The new text, and its node. `old` is the tree of `text`, whose lines end in LF."""
    for tab_width in TAB_WIDTHS:
        with suppress(yaml.YAMLError, ChipsynthError):
            edited = _Rewriter(text, tab_width).whole(old, new)
            node = compose(edited, file)
            if _holds(tree_of(node), old, new, follows=bool(_HAS_ALIAS.search(text))):
                return edited, node
    message = "this cannot be written here without changing something else"
    raise ChipsynthError(message, file, remedy="make the change in the YAML")


def _holds(found: Tree, old: Tree, new: Tree, follows: bool) -> bool:
    """With `follows`, what was not edited may have changed, as an alias does with its anchor."""
    if found == new or (follows and old == new):
        return True
    if not all(isinstance(each, dict) for each in (found, old, new)) or found.keys() != new.keys():
        return False
    return all(_holds(found[key], old.get(key), new[key], follows) for key in new)


class _Change(NamedTuple):
    """What becomes of one member of a list or a mapping."""

    place: int | None  # among the old members. None for a new one
    key: str | None = None  # None in a list
    old: Tree = None
    new: Tree = None  # None if it goes


def aligned(old: list[Tree], new: list[Tree]) -> Iterator[tuple[int | None, int | None]]:
    """The place of each item before and after, in order. None where it comes or goes."""
    shared, tail = min(len(old), len(new)), 0
    while tail < shared and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    olds, news, free = old[: len(old) - tail], new[: len(new) - tail], 0
    for was, item in enumerate(olds):
        if len(olds) == len(news):
            heirs = [was] if _scripts_in(item) == _scripts_in(news[was]) else []
        else:
            later = range(free, len(news))
            heirs = [at for at in later if news[at] == item]
            heirs += [at for at in later if _is_like(item, news[at]) and news[at] not in olds]
        if heirs:
            yield from ((None, at) for at in range(free, heirs[0]))
            free = heirs[0] + 1
        yield was, next(iter(heirs), None)
    yield from ((None, at) for at in range(free, len(news)))
    yield from ((len(old) + at, len(new) + at) for at in range(-tail, 0))


def _is_like(one: Tree, other: Tree) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return not one.keys().isdisjoint(other)
    return isinstance(one, dict) == isinstance(other, dict)


def _scripts_in(tree: Tree) -> int:
    """How many lists of mappings lie inside it. They are hard to read on one line."""
    members = tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ()
    lists = (each for each in members if isinstance(each, list))
    own = sum(any(isinstance(item, dict) for item in each) for each in lists)
    return own + sum(map(_scripts_in, members))


def _list_changes(old: list[Tree], new: list[Tree]) -> Iterator[_Change]:
    for was, now in aligned(old, new):
        yield _Change(
            was, None, None if was is None else old[was], None if now is None else new[now]
        )


def _map_changes(old: Tree, new: Tree, written: list[str]) -> Iterator[_Change]:
    """A key whose place and value are those of one that has gone is that one, renamed."""
    renamed = {
        was: now
        for was, now in zip(old, new, strict=False)
        if was not in new and now not in old and old[was] == new[now]
    }
    for place, key in enumerate(written):
        if key in old:
            now = renamed.get(key, key)
            yield _Change(place, now, old[key], new.get(now))
        else:  # `<<`
            yield _Change(place, key, key, key)
    for key, value in new.items():
        if key not in written and key not in renamed.values() and value != old.get(key):
            yield _Change(None, key, new=value)


class _Rewriter(Source):
    def whole(self, old: Tree, new: Tree) -> str:
        top = self.top()
        if not top.members:
            comments = self.text[: top.start].rstrip("\n")
            return "\n".join([*filter(None, [comments]), *dump_member(new, 0), ""])
        return (
            self.text[: top.start] + self._inside(top, old, new, 0) + self.text[self._stop(top) :]
        )

    def _stop(self, span: Span) -> int:
        """A block takes the comment on its last line with it."""
        return self.end_of_line(span.end) if span.is_block else span.end

    def _inside(self, span: Span, old: Tree, new: Tree, depth: int) -> str:
        """A list or a mapping, which keeps the text between the members that stay."""
        bounds = list(self._bounds(span))
        indent = re.sub(r"[^\t]", " ", self.before(bounds[0][0]))
        gaps = [self.text[a[1] : b[0]] for a, b in pairwise(bounds)]
        usual_gap = ", " if span.is_flow else f"\n{indent}"
        if depth == 1 and span.is_block and (not gaps or "\n\n" in gaps[-1]):
            usual_gap = f"\n{usual_gap}"  # as between presets
        names = [key.word for key, _ in span.members]
        changes = _map_changes(old, new, names) if span.is_map else _list_changes(old, new)
        text, comments = "", ""
        for change in changes:
            gap = gaps[change.place - 1] if change.place else usual_gap
            if change.new is None:
                comments += _comments_in(gap)
                continue
            if change.place is None:
                member = _new_member(change, span, indent, depth)
            else:
                member = self._member(span, change, bounds[change.place], indent, depth)
            text += _joint(comments, gap, span, is_first=not text) + member
            comments = ""
        opening, closing = self.text[span.start : bounds[0][0]], self.text[bounds[-1][1] : span.end]
        return opening + text + comments + (f"\n{indent}" if comments and closing else "") + closing

    def _bounds(self, span: Span) -> Iterator[tuple[int, int]]:
        """Each member, from its key or its dash."""
        stop = span.start
        for key, value in span.members:
            start = key.start
            if span.is_block and not span.is_map:
                dash = _DASH.search(self.text[stop:start])
                start = stop + dash.start(1) if dash else start
            stop = value.end if span.is_flow else self.end_of_line(value.end)
            yield start, stop

    def _member(
        self, parent: Span, change: _Change, bounds: tuple[int, int], indent: str, depth: int
    ) -> str:
        text, (start, stop), old, new = self.text, bounds, change.old, change.new
        key, span = parent.members[change.place or 0]
        name, after = "", start
        if change.key is not None:
            name = text[start : key.end] if change.key == key.word else one_line(change.key)
            after = key.end
        lead, rest = name + text[after : span.start], text[self._stop(span) : stop]
        if old == new:
            return name + text[after:stop]
        may_open = parent.is_block and not _NAMES_A_VALUE.search(text, span.start, span.end)
        opens = may_open and not span.is_block and _scripts_in(new) > _scripts_in(old)
        if span.members and new and type(old) is type(new) and not opens:
            return lead + self._inside(span, old, new, depth + 1) + rest
        if span.is_block and name and isinstance(new, dict) and next(iter(new.values()), 0) == old:
            return self._nested(name + text[after:stop], new, indent, depth)
        anchor = _ANCHOR.match(text, span.start, span.end)
        marked = anchor.group() if anchor else ""
        is_collection = isinstance(new, dict | list)
        wants_block = opens or span.is_block or depth < BLOCK_LEVELS or not old
        if parent.is_block and is_collection and not marked and wants_block:
            first, *more = _new_member(change, parent, indent, depth).split("\n")
            return "\n".join([first + rest, *more])
        if name and (span.is_block or span.start == span.end):
            lead = f"{name}: "
        return lead + marked + one_line(new) + rest

    def _nested(self, member: str, new: Tree, indent: str, depth: int) -> str:
        """A block that was short for a mapping's first key moves under that key."""
        head, *body = member.split("\n")
        first, *others = new
        lines = [f"{one_line(first)}:", *dump_member({key: new[key] for key in others}, depth + 1)]
        under, *more = (f"{indent}  {line}" for line in lines)
        return "\n".join([head, under, *(f"  {line}" for line in body), *more])


def _new_member(change: _Change, parent: Span, indent: str, depth: int) -> str:
    member: Tree = [change.new] if change.key is None else {change.key: change.new}
    return (
        one_line(member)[1:-1] if parent.is_flow else f"\n{indent}".join(dump_member(member, depth))
    )


def _comments_in(gap: str) -> str:
    """The lines of comment between two members, each after its line break."""
    return gap[gap.index("\n") : gap.rindex("\n")].rstrip() if "#" in gap else ""


def _joint(comments: str, gap: str, parent: Span, is_first: bool) -> str:
    """What goes before a member. `comments` stood before those that have gone."""
    if comments and "\n" not in gap:
        gap = f"{gap}\n "
    if not is_first:
        comma, newline, rest = gap.partition("\n")
        return comma + comments + newline + rest
    if lines := comments + _comments_in(gap):
        return (lines if parent.is_flow else lines.lstrip()) + gap[gap.rindex("\n") :]
    return ""
