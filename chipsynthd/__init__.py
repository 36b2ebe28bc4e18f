"""A real-time MIDI synthesizer for Atari Lynx, ZX Spectrum beeper and Arduboy sound.

`Synth` and `ChipsynthError` are the whole public API. docs/python.md describes them.
"""

from typing import TYPE_CHECKING, Any

from chipsynthd.model.errors import ChipsynthError

if TYPE_CHECKING:
    from chipsynthd.synth import Synth

__all__ = ["ChipsynthError", "Synth"]


def __getattr__(name: str) -> Any:
    if name != "Synth":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from chipsynthd.synth import Synth  # late, so that commands that make no sound start fast

    return Synth
