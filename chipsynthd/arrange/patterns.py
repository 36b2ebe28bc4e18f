"""Finds the repeats in a song's tracks, and turns them into nested calls and loops.

It is greedy: the repeat that saves most goes first, as far as the driver's stack allows. A round
searches once and takes all that save nearly as much as its best, which keeps the work near linear.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import accumulate, pairwise
from typing import Generic, NamedTuple, TypeVar

from chipsynthd.arrange.repeats import Repeats

T = TypeVar("T", bound=Hashable)

_NEARLY = 0.6


@dataclass(frozen=True)
class Call:
    pattern: int


@dataclass(frozen=True)
class Repeat(Generic[T]):
    items: "tuple[T | Call | Repeat[T], ...]"
    times: int


@dataclass(frozen=True)
class Costs(Generic[T]):
    size: Callable[[T], int]
    call_bytes: int
    pattern_bytes: int  # for having one, such as its return
    repeat_bytes: int
    depth: int  # of the stack, of which a call and a repeat each take a level
    most_times: int
    most_patterns: int = 1 << 30  # repeats count too


@dataclass(frozen=True)
class Packing(Generic[T]):
    tracks: tuple[tuple[T | Call | Repeat[T], ...], ...]
    patterns: tuple[tuple[T | Call | Repeat[T], ...], ...]  # in the order first played


def find_patterns(tracks: Sequence[Sequence[T]], costs: Costs[T]) -> Packing[T]:
    grammar = _Grammar(tracks, costs)
    while _Round(grammar).improve():
        grammar.tidy()
    return grammar.packing()


def unpack(packing: Packing[T]) -> list[list[T]]:
    def played(items: Iterable[T | Call | Repeat[T]]) -> Iterator[T]:
        for item in items:
            if isinstance(item, Call):
                yield from played(packing.patterns[item.pattern])
            elif isinstance(item, Repeat):
                yield from list(played(item.items)) * item.times
            else:
                yield item

    return [list(played(track)) for track in packing.tracks]


class _Grammar(Generic[T]):
    """Symbols are numbers: first the tokens, then the tracks, then patterns and repeats."""

    def __init__(self, tracks: Sequence[Sequence[T]], costs: Costs[T]) -> None:
        self.costs = costs
        self.tokens = list(dict.fromkeys(token for track in tracks for token in track))
        numbers = {token: number for number, token in enumerate(self.tokens)}
        self.sizes = list(map(costs.size, self.tokens))
        self.bodies: dict[int, list[int]] = {}
        self.times: dict[int, int] = {}  # of the repeats
        self.tracks = [self.add([numbers[token] for token in track]) for track in tracks]

    def add(self, body: list[int], times: int = 1) -> int:
        symbol = len(self.sizes)
        self.bodies[symbol] = body
        self.sizes.append(self.costs.call_bytes)
        if times > 1:
            self.times[symbol] = times
            self.sizes[symbol] = self.costs.repeat_bytes + self.size(body)
        return symbol

    def size(self, body: Iterable[int]) -> int:
        return sum(map(self.sizes.__getitem__, body))

    def children(self, symbol: int) -> set[int]:
        return self.bodies.keys() & self.bodies[symbol]

    def inner_first(self) -> list[int]:
        order: dict[int, None] = {}

        def visit(symbol: int) -> None:
            if symbol not in order:
                for child in sorted(self.children(symbol)):
                    visit(child)
                order[symbol] = None

        for track in self.tracks:
            visit(track)
        return list(order)

    def tidy(self) -> None:
        """Later patterns can leave an earlier one with too few calls to pay for itself."""
        order, calls = self.inner_first(), Counter[int]()
        for symbol in reversed(order):
            copies = calls[symbol] if symbol in self.times else 1
            for child in filter(self.bodies.__contains__, self.bodies[symbol]):
                calls[child] += copies
        dissolved: dict[int, list[int]] = {}
        bodies, costs = {}, self.costs
        for symbol in order:
            body = [each for old in self.bodies[symbol] for each in dissolved.get(old, (old,))]
            size, count = self.size(body), calls[symbol]
            if symbol in self.times:
                self.sizes[symbol] = costs.repeat_bytes + size
            elif count and (count - 1) * size <= count * costs.call_bytes + costs.pattern_bytes:
                dissolved[symbol] = body
                continue
            bodies[symbol] = body
        self.bodies = bodies

    def packing(self) -> Packing[T]:
        numbers: dict[int, int] = {}
        patterns: dict[int, tuple[T | Call | Repeat[T], ...]] = {}

        def item(symbol: int) -> T | Call | Repeat[T]:
            if symbol not in self.bodies:
                return self.tokens[symbol]
            if symbol in self.times:
                return Repeat(tuple(map(item, self.bodies[symbol])), self.times[symbol])
            if symbol not in numbers:
                number = numbers[symbol] = len(numbers)
                patterns[number] = tuple(map(item, self.bodies[symbol]))
            return Call(numbers[symbol])

        tracks = tuple(tuple(map(item, self.bodies[track])) for track in self.tracks)
        return Packing(tracks, tuple(patterns[number] for number in range(len(patterns))))


class _Stack:
    """How deep each body is played, and how many more levels each symbol needs."""

    def __init__(self, grammar: _Grammar[T]) -> None:
        self.levels, self.heights = Counter[int](), Counter[int]()
        self._inner: dict[int, set[int]] = defaultdict(set)
        self._outer: dict[int, set[int]] = defaultdict(set)
        for symbol in grammar.bodies:
            self.add(symbol, grammar.children(symbol))

    def add(self, symbol: int, children: Iterable[int]) -> None:
        self._raise(symbol, 1, self.heights, self._outer)
        for child in children:
            self._inner[symbol].add(child)
            self._outer[child].add(symbol)
            self._raise(child, self.levels[symbol] + 1, self.levels, self._inner)
            self._raise(symbol, self.heights[child] + 1, self.heights, self._outer)

    def _raise(
        self, symbol: int, to: int, known: Counter[int], onward: dict[int, set[int]]
    ) -> None:
        if to > known[symbol]:
            known[symbol] = to
            for other in onward[symbol]:
                self._raise(other, to + 1, known, onward)


class _Run(NamedTuple):
    start: int
    times: int


class _Plan(NamedTuple):
    saving: int
    length: int
    runs: list[_Run]
    is_pattern: bool  # else it is written out in each of its loops


class _Round(Generic[T]):
    def __init__(self, grammar: _Grammar[T]) -> None:
        self.grammar, self.costs, self.stack = grammar, grammar.costs, _Stack(grammar)
        self.text: list[int] = []
        self.owners: list[int] = []
        for symbol, body in grammar.bodies.items():
            self.text += [*body, -1 - symbol]
            self.owners += [symbol] * (len(body) + 1)
        sizes = (grammar.sizes[symbol] if symbol >= 0 else 0 for symbol in self.text)
        self.bytes_before = list(accumulate(sizes, initial=0))
        self.taken = bytearray(len(self.text))
        self.changes: dict[int, tuple[int, int]] = {}  # from this place: so many symbols, by this
        self.loops: dict[tuple[int, int], int] = {}

    def improve(self) -> bool:
        repeats, before = Repeats(self.text), self.bytes_before
        heap = [
            (-(count - 1) * (before[start + length] - before[start]), False, first, count, length)
            for first, count, length, start in repeats.found()
        ]
        heapify(heap)
        least = 1.0
        while heap and -heap[0][0] >= least:
            promised, is_weighed, first, count, length = heappop(heap)
            plan = self._best_plan(repeats.starts(first, count), length)
            if plan and is_weighed and plan.saving == -promised and self._has_room(plan):
                self._apply(plan)
                least = max(least, plan.saving * _NEARLY)
            elif plan and not is_weighed:
                heappush(heap, (-plan.saving, True, first, count, length))
        self._rewrite()
        return bool(self.changes)

    def _has_room(self, plan: _Plan) -> bool:
        needed = plan.is_pattern + sum(run.times > 1 for run in plan.runs)
        return (
            len(self.grammar.bodies) - len(self.grammar.tracks) + needed <= self.costs.most_patterns
        )

    def _best_plan(self, starts: list[int], length: int) -> _Plan | None:
        """One that touches a change of this round waits for the next."""
        if any(self.taken.find(1, start, start + length) >= 0 for start in starts):
            return None
        period = min(length, *(after - start for start, after in pairwise(starts)))
        return max(plan for each in {length, period} for plan in self._plans(starts, each))

    def _plans(self, starts: list[int], length: int) -> Iterator[_Plan]:
        costs, first = self.costs, starts[0]
        size = self.bytes_before[first + length] - self.bytes_before[first]
        height = max(map(self.stack.heights.__getitem__, self.text[first : first + length]))
        loops, calls = [], []
        for run in self._runs(starts, length):
            free_levels = costs.depth - height - self.stack.levels[self.owners[run.start]]
            if free_levels > 0 and (run.times - 1) * size > costs.repeat_bytes:
                loops.append(run)
            if free_levels > 1 and (run.times - 1) * costs.call_bytes > costs.repeat_bytes:
                calls.append(run)
            elif free_levels > 0:
                calls += [_Run(run.start + turn * length, 1) for turn in range(run.times)]
        saving = sum((run.times - 1) * size - costs.repeat_bytes for run in loops)
        yield _Plan(saving, length, loops, False)
        spent = sum(costs.call_bytes + costs.repeat_bytes * (run.times > 1) for run in calls)
        saving = (sum(run.times for run in calls) - 1) * size - spent - costs.pattern_bytes
        yield _Plan(saving, length, calls, True)

    def _runs(self, starts: list[int], length: int) -> list[_Run]:
        runs: list[_Run] = []
        end = -1
        for start in starts:
            if start == end and runs[-1].times < self.costs.most_times:
                runs[-1] = _Run(runs[-1].start, runs[-1].times + 1)
            elif start >= end:
                runs.append(_Run(start, 1))
            else:
                continue
            end = start + length
        return runs

    def _apply(self, plan: _Plan) -> None:
        first = plan.runs[0].start
        body = self.text[first : first + plan.length]
        if plan.is_pattern:
            body = [self._add(body, 1)]
        for start, times in plan.runs:
            if times > 1 and (first, times) not in self.loops:
                self.loops[first, times] = self._add(body, times)
            symbol = self.loops[first, times] if times > 1 else body[0]
            self.stack.add(self.owners[start], [symbol])
            self.changes[start] = times * plan.length, symbol
            self.taken[start : start + times * plan.length] = b"\1" * (times * plan.length)

    def _add(self, body: list[int], times: int) -> int:
        symbol = self.grammar.add(list(body), times)
        self.stack.add(symbol, self.grammar.children(symbol))
        return symbol

    def _rewrite(self) -> None:
        body: list[int] = []
        place = 0
        while place < len(self.text):
            length, symbol = self.changes.get(place, (1, self.text[place]))
            if symbol < 0:
                self.grammar.bodies[self.owners[place]], body = body, []
            else:
                body.append(symbol)
            place += length
