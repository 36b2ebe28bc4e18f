"""The five engines. Their order numbers them in the core, so a new one goes at the end."""

from typing import Any

from chipsynthd.model import atmlib, bm1, lynx, octode, pytha
from chipsynthd.model.engine import Engine

_ALL: tuple[Engine[Any], ...] = (
    lynx.ENGINE,
    bm1.ENGINE,
    pytha.ENGINE,
    octode.ENGINE,
    atmlib.ENGINE,
)

ENGINES = {engine.name: engine for engine in _ALL}
NAMES = tuple(ENGINES)
