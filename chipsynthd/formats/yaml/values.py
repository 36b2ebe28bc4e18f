"""Checked values: plain dicts and lists that remember where each entry was written."""

from typing import Any

from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.fields import FieldSet, MapOf

Key = str | int | None  # a name, a number or an index; None stands for the whole


class _Placed:
    __slots__ = ()  # a setup can hold hundreds of thousands
    where: Place
    places: dict[Key, Place]

    def place(self, key: Key = None) -> Place:
        """Where an entry was written; for a default, or with no key, where the whole was."""
        return self.places.get(key, self.where)

    def problem(self, key: Key, message: str, remedy: str | None = None) -> Problem:
        return self.place(key).problem(message, remedy)

    def error(self, key: Key, message: str, remedy: str | None = None) -> ChipsynthError:
        return self.place(key).error(message, remedy)


class Values(_Placed, dict[Any, Any]):
    """A field set or a map."""

    __slots__ = ("places", "shape", "where")

    def __init__(self, shape: FieldSet | MapOf, where: Place) -> None:
        self.shape = shape
        self.where = where
        self.places = {}

    @property
    def given(self) -> tuple[Any, ...]:
        """The keys that were written or inherited, as opposed to left at their defaults."""
        return tuple(self.places)


class Items(_Placed, list[Any]):
    """A list, whose places go by index."""

    __slots__ = ("places", "where")

    def __init__(self, where: Place) -> None:
        self.where = where
        self.places = {}
