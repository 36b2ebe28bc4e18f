"""The tables of a song that is being written. One that ends as another does lies inside it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from chipsynthd.formats.beeper.writing.scribe import PREFIX, Data, words_line
from chipsynthd.model import beeper_costs as costs
from chipsynthd.model import bm1

KEEP = -1
# Divider 1, parameter 1, divider 2 and parameter 2, any of which may be KEEP.
Entry = tuple[int, ...]
WAIT: Entry = (KEEP,) * len(bm1.UPDATE_SKIPS)

_Table = tuple[Entry, ...]  # without the stop that ends it


def without_last_waits(entries: Sequence[Entry]) -> _Table:
    end = len(entries)
    while end and entries[end - 1] == WAIT:
        end -= 1
    return tuple(entries[:end])


def table_t(table: _Table, ticks: int) -> int:
    """What running it adds to so many ticks."""
    return sum(map(_entry_t, table)) + costs.BM1_STOP_T * (ticks - len(table))


def _entry_t(entry: Entry) -> int:
    if entry == WAIT:
        return costs.BM1_WAIT_T
    words = zip(entry, costs.BM1_UPDATE_WORDS_T, strict=True)
    return costs.BM1_UPDATE_T + sum(t_states for word, t_states in words if word != KEEP)


def _update_words(entry: Entry) -> list[int]:
    skips = sum(skip for word, skip in zip(entry, bm1.UPDATE_SKIPS, strict=True) if word == KEEP)
    return [0, skips, *(word for word in entry if word != KEEP)]


class Tables:
    def __init__(self) -> None:
        self._labels: dict[_Table, str] = {(): f"{PREFIX}no_table"}

    def label(self, table: _Table) -> str:
        return self._labels.setdefault(table, f"{PREFIX}table{len(self._labels)}")

    def data(self) -> Data:
        # Each table that is written out, with the labels that are so many entries from its end.
        hosts: list[tuple[_Table, dict[int, str]]] = []
        for table in sorted(self._labels, key=lambda table: table[::-1], reverse=True):
            if not hosts or hosts[-1][0][len(hosts[-1][0]) - len(table) :] != table:
                hosts.append((table, {}))
            hosts[-1][1][len(table)] = self._labels[table]
        size = sum(
            1 + sum(1 if entry == WAIT else 2 * len(_update_words(entry)) for entry in table)
            for table, _ in hosts
        )
        return Data(size, lambda: (line for host in hosts for line in _lines(*host)))


def _lines(table: _Table, labels: dict[int, str]) -> Iterator[str]:
    yield ""
    places = sorted({*labels, 0}, reverse=True)
    for left, next_left in zip(places, [*places[1:], 0], strict=True):
        if left in labels:
            yield labels[left]
        for entry, run in groupby(table[len(table) - left : len(table) - next_left]):
            count = len(list(run))
            if entry == WAIT:
                yield f"\tds {count},{bm1.TABLE_WAIT}"
            else:
                yield from [words_line(_update_words(entry))] * count
    yield f"\tdb #{bm1.TABLE_STOP:02x}"
