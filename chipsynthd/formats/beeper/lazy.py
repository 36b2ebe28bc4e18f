"""Puts off importing an engine's song readers, which most commands never need."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def song_reader(engine: str, name: str) -> Callable[..., Any]:
    def read(*arguments: Any) -> Any:
        return getattr(import_module(f"chipsynthd.formats.beeper.{engine}.song"), name)(*arguments)

    return read
