"""The errors and warnings that users read."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from os.path import basename
from typing import NamedTuple

File = str | PathLike[str] | None


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot drive the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


@dataclass(frozen=True)
class Problem:
    """One cause, with its place and its remedy where they are known."""

    message: str
    file: File = None
    line: int | None = None
    remedy: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        text = f"{place}: {self.message}" if place else self.message
        return printable(f"{text}; {self.remedy}" if self.remedy else text)


class ChipsynthError(Exception):
    """Something the user can put right. It is printed as it is, with no traceback."""

    def __init__(
        self,
        message: str,
        file: File = None,
        line: int | None = None,
        remedy: str | None = None,
    ) -> None:
        super().__init__(message)
        self.problems = [Problem(message, file, line, remedy)]

    @classmethod
    def of(cls, problems: list[Problem]) -> "ChipsynthError":
        """Report several problems at once."""
        error = cls(problems[0].message)
        error.problems = list(problems)
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Place(NamedTuple):
    file: File = None
    line: int | None = None

    def problem(self, message: str, remedy: str | None = None) -> Problem:
        return Problem(message, self.file, self.line, remedy)

    def error(self, message: str, remedy: str | None = None) -> ChipsynthError:
        return ChipsynthError(message, self.file, self.line, remedy)

    def __str__(self) -> str:
        """The short form, for a message that points to a second place."""
        return f"{basename(self.file)}:{self.line}" if self.file else f"line {self.line}"


class CodeError(Exception):
    """A fault in source or byte code, found by a reader that does not know the file.

    Its caller turns it into a `Problem`. `where` is a line or an address, unless the caller keeps
    track of that too. A remedy that is slow to find may be a function, for a fault that is seldom
    shown.
    """

    def __init__(
        self, message: str, where: int = 0, remedy: str | Callable[[], str] | None = None
    ) -> None:
        super().__init__(message)
        self.message, self.where, self._remedy = message, where, remedy

    @property
    def remedy(self) -> str | None:
        return self._remedy() if callable(self._remedy) else self._remedy
