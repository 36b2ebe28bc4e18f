"""The errors and warnings that users read."""

from dataclasses import dataclass
from os import PathLike


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot drive the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


@dataclass(frozen=True)
class Problem:
    """One cause, with its place and its remedy where they are known."""

    message: str
    file: str | PathLike[str] | None = None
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
        file: str | PathLike[str] | None = None,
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
