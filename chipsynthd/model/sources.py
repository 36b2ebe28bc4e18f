"""The list of sound sources. A name here is all the dispatch that a source needs."""

from importlib import import_module

from chipsynthd.model.source import Source

NAMES = (
    "lynx",
    "bm1",
    "pytha",
    "octode",
    "atmlib",
)  # fmt: skip

SOURCES: dict[str, Source] = {
    name: import_module(f"chipsynthd.model.{name}").SOURCE for name in NAMES
}
