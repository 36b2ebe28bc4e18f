"""A real-time MIDI synthesizer for Atari Lynx, ZX Spectrum beeper and Arduboy sound.

`Synth`, `convert` and `ChipsynthError` are the whole public API. docs/python.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chipsynthd.model.errors import ChipsynthError

if TYPE_CHECKING:
    from chipsynthd.conversion import convert
    from chipsynthd.synth import Synth

__all__ = ["ChipsynthError", "Synth", "convert"]

# Imported late, so that commands that make no sound start fast.
_MODULES = {"Synth": "chipsynthd.synth", "convert": "chipsynthd.conversion"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)
