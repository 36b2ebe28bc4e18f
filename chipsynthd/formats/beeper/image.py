"""What the three engines' songs share: a sequence of pattern pointers, and patterns of rows.

A sequence ends at a word whose high byte is 0, and play goes on at the loop label. A pattern ends
at a byte with the engine's end bit, and may be empty or run on into the next.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from chipsynthd.formats.beeper.pasmo.assembler import Assembly
from chipsynthd.model.errors import ChipsynthError, Problem

MAX_ROWS = 100_000  # once through the sequence: half an hour at the fastest ordinary tempo

RowT = TypeVar("RowT")


def count_of(byte: int) -> int:
    """The players count down and test afterwards, so 0 means 256."""
    return byte or 256


@dataclass
class Image:
    """An assembled song, which can name the line behind any of its bytes."""

    path: Path
    assembly: Assembly
    loop_address: int
    warnings: dict[Problem, None] = field(default_factory=dict)  # in order, and each once

    def problem(self, address: int, message: str, remedy: str | None = None) -> Problem:
        last = self.assembly.origin + len(self.assembly.data) - 1
        place = self.assembly.place_of(min(address, last))
        return (
            place.problem(message, remedy) if place else Problem(message, self.path, None, remedy)
        )

    def error(self, address: int, message: str, remedy: str | None = None) -> ChipsynthError:
        return ChipsynthError.of([self.problem(address, message, remedy)])

    def warn(self, address: int, message: str, remedy: str | None = None) -> None:
        self.warnings[self.problem(address, message, remedy)] = None

    def peek(self, address: int, size: int) -> bytes:
        """Up to `size` bytes: fewer at the end of the song."""
        start = address - self.assembly.origin
        return self.assembly.data[start : start + size] if start >= 0 else b""

    def extent(self) -> str:
        origin = self.assembly.origin
        return f"${origin:04X} to ${origin + len(self.assembly.data) - 1:04X}"


@dataclass
class Reader:
    """Reads `what` from an image, as the player would."""

    image: Image
    address: int
    what: str
    ending: str  # how to end it

    def take(self, size: int) -> bytes:
        data = self.image.peek(self.address, size)
        if len(data) < size:
            message = f"{self.what} runs past the end of the song"
            raise self.image.error(self.address, message, self.ending)
        self.address += size
        return data

    def byte(self) -> int:
        return self.take(1)[0]

    def word(self) -> int:
        return int.from_bytes(self.take(2), "little")

    def pointer(self, target: str) -> int:
        return self.checked(self.word(), target)

    def checked(self, pointer: int, target: str) -> int:
        """Refuse the pointer just read unless it leads into the song."""
        if pointer not in self.image.assembly:
            raise self.image.error(
                self.address - 2,
                f"the {target} pointer ${pointer:04X} is outside the song ({self.image.extent()})",
                "check the label, and that no word before it is missing or extra",
            )
        return pointer


class Played(NamedTuple, Generic[RowT]):
    row: RowT
    # On a pattern's first row, the address just after the pattern's pointer in the sequence.
    after_pointer: int | None


def played_rows(
    image: Image, end_bit: int, read_row: Callable[[Reader], RowT], loops: int = 1
) -> Iterator[Played[RowT]]:
    """The rows in playing order: the sequence once, then its looped part `loops` times."""
    known: dict[int, tuple[RowT, int]] = {}  # each address's row, and where it ends
    ending = f"end it with db ${end_bit:02X}"
    for start in (image.assembly.origin, *[image.loop_address] * loops):
        rows = 0
        for address, after_pointer in _patterns(image, start):
            first = address
            while not Reader(image, address, "a pattern", ending).byte() & end_bit:
                if address not in known:
                    reader = Reader(image, address, "a row", "complete it")
                    known[address] = read_row(reader), reader.address
                rows += 1
                if rows > MAX_ROWS:
                    message = f"the song is longer than the limit of {MAX_ROWS:,} rows"
                    raise image.error(after_pointer - 1, message, "shorten the sequence")
                yield Played(known[address][0], after_pointer if address == first else None)
                address = known[address][1]
        if rows == 0 and start == image.loop_address:
            raise image.error(
                start,
                "the looped part of the sequence has no rows, so the player would hang",
                "put the loop label before a pattern that has rows",
            )


def _patterns(image: Image, start: int) -> Iterator[tuple[int, int]]:
    sequence = Reader(image, start, "the sequence", "end it with dw 0")
    while (pointer := sequence.word()) >> 8:
        yield sequence.checked(pointer, "pattern"), sequence.address
