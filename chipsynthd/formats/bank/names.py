"""Preset names: `ENGINE/NAME`, in any letter case, and without the engine where that is clear."""

import unicodedata
from collections.abc import Collection

from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.formats.yaml.scalars import either, shown
from chipsynthd.formats.yaml.validate import stop_if_too_many
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Place, Problem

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
        if engine.lower() in ENGINES and rest.strip():
            return self.spellings.setdefault(_folded(text), f"{engine.lower()}/{rest}")
        if slash and rest.strip():
            message = f"{shown(text)}: there is no engine {shown(engine)}"
            remedy = did_you_mean(engine, ENGINES) or f"use {either(ENGINES)}"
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
        if same := [known[key] for e in ENGINES if (key := _folded(f"{e}/{text}")) in known]:
            return f"did you mean {either(map(shown, same))}?"
        whole = text if "/" in text else f"{engine or next(iter(ENGINES))}/{text}"
        self._comparisons += len(known)
        candidates = known.values() if self._comparisons <= _MAX_COMPARISONS else ()
        return did_you_mean(whole, candidates, 0.78) or "`chipsynthd presets` lists them"


def known_preset(known: Collection[str], text: str) -> str | None:
    """The one of the `known` names that `text` spells, if any."""
    if text in known:
        return text
    folded = _folded(text)
    return next((name for name in known if _folded(name) == folded), None)


def find_preset(known: Collection[str], text: str) -> str:
    """The one of the `known` names that a user means by `text`."""
    if text in known:
        return text
    names = Names([])
    for name in known:
        names.define(name, Place())
    if found := names.find(text, Place()):
        return found
    raise ChipsynthError.of(names.problems)
