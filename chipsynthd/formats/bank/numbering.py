"""Bank and program numbers: one pair for every preset, kept as further banks are loaded.

Banks are numbered a layer at a time: all the factory's, then each of the user's. So nothing in a
later layer moves an earlier preset, unless it asks for that preset's very number.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chipsynthd.formats.bank.names import engine_of
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import Place, Problem
from chipsynthd.model.setup import OWN_BANKS

PROGRAMS = 128
GENERAL_MIDI_BANK = 0
USER_BANKS = tuple(bank for bank in OWN_BANKS if bank < OWN_BANKS[0])

Number = tuple[int, int]


class Wish(NamedTuple):
    """What a preset's own file says of its numbers."""

    name: str
    place: Place
    bank: int | None = None
    program: int | None = None
    drum_program: int | None = None


class Numbering:
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.numbers: dict[str, Number] = {}
        self.holders: dict[int, dict[int, str]] = defaultdict(dict)  # by bank, then program
        self.kits: dict[int, str] = {}  # by drum program

    def add_layer(self, wishes: Sequence[Wish], *, factory: bool) -> None:
        fresh = sorted(USER_BANKS, key=lambda bank: bool(self.holders[bank]))
        displaced = self._grant_programs(wishes, factory)
        self._grant_drum_programs(wishes)
        for wish in wishes:
            held = self.numbers.get(wish.name)  # one that replaces another by name stays in place
            if held is None or (wish.program is None and wish.bank not in (None, held[0])):
                usual = _factory_banks(wish.name) if factory else fresh
                self._next_free(wish, usual if wish.bank is None else [wish.bank, *usual])
        for wish in displaced:
            if wish.name not in self.numbers:
                self._next_free(wish, _factory_banks(wish.name))

    def _grant_programs(self, wishes: Sequence[Wish], factory: bool) -> list[Wish]:
        """Give out the numbers that were asked for, and return the presets that lost theirs."""
        asked: dict[Number, Wish] = {}
        displaced = []
        for wish in wishes:
            if wish.program is None:
                continue
            usual = _factory_banks(wish.name)[0] if factory else GENERAL_MIDI_BANK
            number = (usual if wish.bank is None else wish.bank, wish.program)
            if (first := asked.setdefault(number, wish)) is not wish:
                self._clash(wish, first, f"bank {number[0]} program {number[1]}")
                continue
            if (loser := self.holders[number[0]].get(wish.program)) is not None:
                self._vacate(loser)
                displaced.append(Wish(loser, wish.place))
            self._take(wish.name, number)
        return displaced

    def _grant_drum_programs(self, wishes: Sequence[Wish]) -> None:
        asked: dict[int, Wish] = {}
        for wish in wishes:
            if wish.drum_program is None:
                continue
            if (first := asked.setdefault(wish.drum_program, wish)) is not wish:
                self._clash(wish, first, f"drum program {wish.drum_program}")
            self.kits = {number: kit for number, kit in self.kits.items() if kit != wish.name}
            self.kits[wish.drum_program] = wish.name

    def _clash(self, wish: Wish, first: Wish, number: str) -> None:
        message = f"{wish.name} has {number}, as {first.name} has on line {first.place.line}"
        self.problems.append(wish.place.problem(message, "change one of the two"))

    def _next_free(self, wish: Wish, banks: Iterable[int]) -> None:
        for bank in (*banks, *OWN_BANKS):
            if len(taken := self.holders[bank]) < PROGRAMS:
                self._take(wish.name, (bank, next(p for p in range(PROGRAMS) if p not in taken)))
                return
        raise wish.place.error(
            f"no bank and program number is left for {wish.name}",
            "give it a `bank` of its own, or load fewer presets",
        )

    def _take(self, name: str, number: Number) -> None:
        self._vacate(name)
        self.numbers[name] = bank, program = number
        self.holders[bank][program] = name

    def _vacate(self, name: str) -> None:
        if name in self.numbers:
            bank, program = self.numbers.pop(name)
            del self.holders[bank][program]


def _factory_banks(name: str) -> list[int]:
    """The engine's own bank, then the spare ones from the top, which leaves room for engines."""
    spare = sorted(set(OWN_BANKS) - {engine.bank for engine in ENGINES.values()}, reverse=True)
    return [ENGINES[engine_of(name)].bank, *spare]
