"""Results that are slow to make: shared within one load of a setup, or kept for the next."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar, cast

Result = TypeVar("Result")


@dataclass
class _Load:
    shared: dict[Hashable, object] = field(default_factory=dict)
    kept: dict[Hashable, object] = field(default_factory=dict)


_load: ContextVar[_Load | None] = ContextVar("load", default=None)
# A load that fails may stop early, so it must not push out what the setup in use was made from.
_earlier: dict[str, dict[Hashable, object]] = {"succeeded": {}, "tried": {}}


@contextmanager
def loading() -> Iterator[None]:
    """One load. What it does not ask for is forgotten at its end."""
    load = _Load()
    token = _load.set(load)
    try:
        yield
        _earlier["succeeded"] = load.kept
    finally:
        _earlier["tried"] = load.kept
        _load.reset(token)


def shared(key: Hashable, make: Callable[[], Result]) -> Result:
    """Made once in each load, and every time outside one."""
    results = (_load.get() or _Load()).shared
    if key not in results:
        results[key] = make()
    return cast(Result, results[key])


def kept(key: Hashable, make: Callable[[], Result]) -> Result:
    """Made only if the latest loads did not make it. The key must hold all that it depends on."""
    results = (_load.get() or _Load()).kept
    holder = next((each for each in (results, *_earlier.values()) if key in each), None)
    results[key] = make() if holder is None else holder[key]
    return cast(Result, results[key])
