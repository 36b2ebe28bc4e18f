"""Every stretch of a text that comes more than once, from a suffix array."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]


class Repeats:
    def __init__(self, text: Sequence[int]) -> None:
        """The last symbol must be like no other."""
        self._text = np.array(text, np.int64)
        ranks = _ranks(self._text)
        self._suffixes = np.argsort(ranks[-1])
        self._shared = _shared_lengths(self._suffixes, ranks)

    def starts(self, first: int, count: int) -> list[int]:
        return sorted(self._suffixes[first : first + count].tolist())

    def found(self) -> Iterator[tuple[int, int, int, int]]:
        """For each, the two arguments of `starts`, its length, and one of its starts.

        It leaves out those that always have the same neighbour, and those that are themselves a
        shorter stretch played over and over.
        """
        suffixes = self._suffixes.tolist()
        before = self._text[self._suffixes - 1]
        changes = np.cumsum(np.append(0, before[1:] != before[:-1])).tolist()
        open_ones = [(0, 0)]
        for last, shared in enumerate([*self._shared.tolist(), 0]):
            first = last
            while shared < open_ones[-1][0]:
                length, first = open_ones.pop()
                is_periodic = 2 * abs(suffixes[first] - suffixes[first + 1]) <= length
                if changes[last] > changes[first] and not is_periodic:
                    yield first, last - first + 1, length, suffixes[first]
            if shared > open_ones[-1][0]:
                open_ones.append((shared, first))


def _ranks(text: Numbers) -> list[Numbers]:
    """Array k sorts the suffixes by their first 2**k symbols. In the last, no two are equal."""
    ranks = [np.unique(text, return_inverse=True)[1]]
    while ranks[-1].max() < len(text) - 1:
        span = 1 << len(ranks) - 1
        pairs = ranks[-1] * (len(text) + 1)
        pairs[:-span] += ranks[-1][span:] + 1
        ranks.append(np.unique(pairs, return_inverse=True)[1])
    return ranks


def _shared_lengths(suffixes: Numbers, ranks: list[Numbers]) -> Numbers:
    """How far each suffix and the next begin alike."""
    lengths = np.zeros(len(suffixes) - 1, np.int64)
    for power, rank in reversed(list(enumerate(ranks))):
        lengths += (rank[suffixes[:-1] + lengths] == rank[suffixes[1:] + lengths]) << power
    return lengths
