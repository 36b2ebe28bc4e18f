"""Fills the unit cache with both builds of the engine, for `scripts/test`."""

import signal
import sys

from chipsynthd.audio.records import CALLBACKS
from chipsynthd.host import handle
from chipsynthd.native import loader

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the compilers end too
    loader.compile_all((*handle.UNITS, CALLBACKS))
    loader.compile_all(handle.UNITS, checked=True)
