"""Fills the unit cache with both builds of the engine, for `scripts/test`."""

import signal
import sys

from chipsynthd.daemon.layout import CALLBACKS
from chipsynthd.engine import host
from chipsynthd.native import loader

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the compilers end too
    loader.compile_all((*host.UNITS, CALLBACKS))
    loader.compile_all(host.UNITS, checked=True)
