"""Presets as instruments for the unmodified driver, at a song's tick rate.

`live` says what a preset does, `grouping` which notes can share a sound, `design` makes that sound
and `measure` finds its errors.
"""

from chipsynthd.formats.lynx.instruments.make import make_instruments
from chipsynthd.formats.lynx.instruments.terms import Instruments, Played, Use

__all__ = ["Instruments", "Played", "Use", "make_instruments"]
