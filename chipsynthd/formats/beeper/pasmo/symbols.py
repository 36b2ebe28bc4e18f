"""The symbol table, with Pasmo's two kinds of local name.

A name is local to a macro, `rept`, `irp` or `proc` block from its `local` line on. A name that
starts with `_` is local up to the next ordinary label. Scopes are numbered in order of appearance,
so each pass gives a scope the same number.
"""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from chipsynthd.model.errors import CodeError, Place

_GLOBAL = 0
_MAX_NAMES_SEARCHED = 5000
_Key = tuple[str, int]


@dataclass
class _Scope:
    number: int
    underscore_number: int
    names: set[str] = field(default_factory=set)


@dataclass
class _Definition:
    place: Place
    variable: bool


class Symbols:
    """Values last from pass to pass. The source's own definitions hide predefined ones."""

    def __init__(self, predefined: Mapping[str, int]) -> None:
        self._predefined = predefined
        self._values: dict[_Key, int] = {}
        self.start_pass()

    def start_pass(self) -> None:
        self.used: set[str] = set()
        self._numbers = count(_GLOBAL + 1)
        self._scopes = [_Scope(_GLOBAL, next(self._numbers))]
        self._defined: dict[_Key, _Definition] = {}
        self._used_early: set[_Key] = set()

    def enter(self) -> None:
        self._scopes.append(_Scope(next(self._numbers), next(self._numbers)))

    def leave(self) -> None:
        self._scopes.pop()

    def make_local(self, name: str) -> None:
        if len(self._scopes) == 1:
            raise CodeError("'local' belongs inside a macro, rept, irp or proc")
        self._scopes[-1].names.add(name)

    def define(self, name: str, value: int, place: Place, variable: bool = False) -> bool:
        """Set a symbol, and tell whether an earlier line of this pass saw another value."""
        key = self._keys(name)[0]
        before = self._defined.get(key)
        if before and not (variable and before.variable):
            raise CodeError(
                f"'{name}' is already defined at {before.place}", remedy="rename one of them"
            )
        misread = not variable and key in self._used_early and self._values[key] != value
        self._defined[key] = _Definition(place, variable)
        self._values[key] = value
        if not name.startswith("_"):
            self._scopes[-1].underscore_number = next(self._numbers)
        return misread

    def value_of(self, name: str, required: bool) -> int:
        self.used.add(name)
        for key in self._keys(name):
            if key in self._values:
                if key not in self._defined:
                    self._used_early.add(key)
                return self._values[key]
        if required and name not in self._predefined:
            raise CodeError(f"'{name}' is not defined", remedy=self._remedy(name))
        return self._predefined.get(name, 0)

    def is_defined(self, name: str) -> bool:
        return name in self._predefined or any(key in self._defined for key in self._keys(name))

    def globals(self) -> dict[str, int]:
        return {name: value for (name, scope), value in self._values.items() if scope == _GLOBAL}

    def _keys(self, name: str) -> list[_Key]:
        """Where a name may be, innermost scope first."""
        for scope in reversed(self._scopes):
            if name in scope.names:
                return [(name, scope.number)]
        if name.startswith("_"):
            return [(name, scope.underscore_number) for scope in reversed(self._scopes)]
        return [(name, _GLOBAL)]

    def _remedy(self, name: str) -> str:
        if name.startswith("_"):
            return "a name that starts with _ lasts only up to the next ordinary label"
        known = [*self._predefined, *self.globals()][:_MAX_NAMES_SEARCHED]
        by_lower_case = {other[:80].lower(): other for other in known}
        close = difflib.get_close_matches(name[:80].lower(), by_lower_case, 1, cutoff=0.8)
        if close:
            return f"did you mean '{by_lower_case[close[0]]}'?"
        return "define it (before this line, for ds, org, if and rept)"
