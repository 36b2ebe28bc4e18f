"""Comments follow their steps, when those move into a loop, out of one, or past each other."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches

import yaml

from chipsynthd.formats.yaml.nodes import TAB_WIDTHS
from chipsynthd.formats.yaml.spans import Source, Span

_COMMENT_START = re.compile(r"(?<!\S)#")
_BEFORE_A_STEP = re.compile(r"[ \t-]*")
_INDENT = re.compile(r"[ \t]*")


@dataclass(eq=False)
class _Step:
    """An item of a list, with no list of mappings inside it."""

    words: str
    first: int  # lines
    last: int
    starts_its_line: bool


@dataclass(eq=False)
class _Comment:
    line: int
    text: str  # with the spaces before it
    is_beside: bool
    step: _Step | None  # that it is beside or right above


def with_comments_kept(old: str, new: str, keeps_all: bool) -> str:
    """`new`, with each of `old`'s comments at its own step.

    If that step has gone, so has the comment, but with `keeps_all` it moves above the next.
    """
    old_lines, new_lines = old.split("\n"), new.split("\n")
    head = _shared(old_lines, new_lines)
    tail = _shared(old_lines[head:][::-1], new_lines[head:][::-1])
    tail = max(tail - keeps_all, 0)  # the next step may be on the first line that is the same
    were, are = (range(head, len(lines) - tail) for lines in (old_lines, new_lines))
    if are and any("#" in old_lines[line] for line in were):
        for tab_width in TAB_WIDTHS:
            with suppress(yaml.YAMLError):
                excerpts = _Excerpt(old, tab_width, were), _Excerpt(new, tab_width, are)
                return _mended(*excerpts, keeps_all)
    return new


def _shared(old: list[str], new: list[str]) -> int:
    """How many lines they begin with alike."""
    most = min(len(old), len(new))
    return next((line for line in range(most) if old[line] != new[line]), most)


class _Excerpt(Source):
    """The steps and the comments in some lines of a text."""

    def __init__(self, text: str, tab_width: int, lines: range) -> None:
        super().__init__(text, tab_width)
        self.lines = text.split("\n")
        self._start = self._starts[lines.start]
        self._end = self.end_of_line(self._starts[lines[-1]])
        spans = list(self._within(self.top()))
        self._scalars = [span for span in spans if span.word]
        items = (item for span in spans if not span.is_map for _, item in span.members)
        steps = [item for item in items if self._is_here(item) and not _has_steps(item)]
        steps.sort(key=lambda item: item.start)
        self.steps = list(map(self._step, steps))
        self.comments = list(filter(None, map(self._comment, lines)))

    def _is_here(self, span: Span) -> bool:
        return span.end >= self._start and span.start <= self._end

    def _within(self, span: Span) -> Iterator[Span]:
        if self._is_here(span):
            yield span
            for part in _parts(span):
                yield from self._within(part)

    def _step(self, span: Span) -> _Step:
        first, last = (self.text.count("\n", 0, at) for at in (span.start, span.end))
        starts_its_line = bool(_BEFORE_A_STEP.fullmatch(self.before(span.start)))
        return _Step(_words(span), first, last, starts_its_line)

    def _comment(self, number: int) -> _Comment | None:
        line, start = self.lines[number], self._starts[number]
        for mark in _COMMENT_START.finditer(line):
            if not any(each.start <= start + mark.start() < each.end for each in self._scalars):
                code = line[: mark.start()].rstrip()
                return _Comment(number, line[len(code) :], bool(code), self._step_at(number))
        return None

    def _step_at(self, line: int) -> _Step | None:
        while line < len(self.lines) and self.lines[line].lstrip()[:1] in ("", "#"):
            line += 1
        return next(
            (s for s in self.steps if s.starts_its_line and s.first <= line <= s.last), None
        )


def _parts(span: Span) -> list[Span]:
    return [part for pair in span.members for part in (pair if span.is_map else pair[:1])]


def _words(span: Span) -> str:
    return " ".join(map(_words, _parts(span))) or span.word


def _has_steps(span: Span) -> bool:
    return any((part.is_map and not span.is_map) or _has_steps(part) for part in _parts(span))


def _successors(old: list[_Step], new: list[_Step]) -> dict[_Step, _Step]:
    """What each step became: the same in its turn, else the same elsewhere, else its like."""
    matcher = SequenceMatcher(None, [s.words for s in old], [s.words for s in new], autojunk=False)
    blocks = matcher.get_matching_blocks()
    found = {old[a + n]: new[b + n] for a, b, size in blocks for n in range(size)}
    for likeness in (1, 0.6):
        for step in (each for each in old if each not in found):
            spare = {s.words: s for s in reversed(new) if s not in found.values()}
            for words in get_close_matches(step.words, spare, 1, likeness):
                found[step] = spare[words]
    return found


def _mended(old: _Excerpt, new: _Excerpt, keeps_all: bool) -> str:
    successors, present = _successors(old.steps, new.steps), list(new.comments)
    lines = [[line] for line in new.lines]  # each with the comments that go above it
    taken = {comment.line for comment in present}
    homeless = []
    for comment in old.comments:
        step = successors.get(comment.step) if comment.step else None
        twins = [each for each in present if each.text.strip() == comment.text.strip()]
        twin = next((each for each in twins if not step or each.step is step), None)
        if twin:
            present.remove(twin)
        elif step or keeps_all or not comment.step:
            homeless.append((comment, step))
    for comment, _ in homeless:
        for stray in [each for each in present if each.text.strip() == comment.text.strip()][:1]:
            present.remove(stray)
            taken.remove(stray.line)
            lines[stray.line] = [new.lines[stray.line].removesuffix(stray.text)] * stray.is_beside
    for comment, step in homeless:
        following = (successors.get(s) for s in old.steps if s.last >= comment.line)
        home = step or next(
            filter(None, following), new.steps[-1] if keeps_all and new.steps else None
        )
        if step and comment.is_beside and step.last not in taken:
            taken.add(step.last)
            lines[step.last][-1] += comment.text
        elif home:
            indent = _INDENT.findall(new.lines[home.first])[0]
            lines[home.first].insert(-1, indent + comment.text.strip())
    return "\n".join(line for group in lines for line in group)
