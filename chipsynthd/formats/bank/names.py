"""Preset names: `ENGINE/NAME`, in any letter case, and without the engine where that is clear."""

import unicodedata

from chipsynthd.formats.schema import Place, did_you_mean
from chipsynthd.formats.schema.scalars import either, shown
from chipsynthd.formats.schema.validate import stop_if_too_many
from chipsynthd.model.errors import Problem
from chipsynthd.model.sources import SOURCES

# Looking for a near name is slow, so a huge bank that is full of mistakes gets only a few hints.
_MAX_COMPARISONS = 20_000


def engine_of(name: str) -> str:
    return name.partition("/")[0]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().strip()


class Names:
    """Every name that some bank defines, as it was first spelled."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.spellings: dict[str, str] = {}
        self._comparisons = 0
        self.complete = True  # else a bank could not be read, and may hold any name

    def define(self, text: str, place: Place) -> str | None:
        engine, slash, rest = text.partition("/")
        if engine.lower() in SOURCES and rest.strip():
            return self.spellings.setdefault(_folded(text), f"{engine.lower()}/{rest}")
        if slash and rest.strip():
            message = f"{shown(text)}: there is no engine {shown(engine)}"
            remedy = did_you_mean(engine, SOURCES) or f"use {either(SOURCES)}"
        else:
            message = f"{shown(text)} is not of the form ENGINE/NAME"
            remedy = f"write {shown('lynx/' + (text if not slash else 'NAME'))} for the Lynx"
        self.complete = False
        self.report(place.problem(message, remedy))
        return None

    def find(self, text: str, place: Place, engine: str | None = None) -> str | None:
        """The name that `text` means in a preset of `engine`, or None once it is reported."""
        for candidate in (text, f"{engine}/{text}"):
            if name := self.spellings.get(_folded(candidate)):
                return name
        if self.complete:
            self.report(
                place.problem(f"there is no preset {shown(text)}", self._hint(text, engine))
            )
        return None

    def report(self, problem: Problem) -> None:
        self.problems.append(problem)
        stop_if_too_many(self.problems)

    def _hint(self, text: str, engine: str | None) -> str:
        known = self.spellings
        if same := [known[key] for e in SOURCES if (key := _folded(f"{e}/{text}")) in known]:
            return f"did you mean {either(map(shown, same))}?"
        whole = text if "/" in text else f"{engine or next(iter(SOURCES))}/{text}"
        self._comparisons += len(known)
        candidates = known.values() if self._comparisons <= _MAX_COMPARISONS else ()
        return did_you_mean(whole, candidates, 0.78) or "`chipsynthd presets` lists them"
