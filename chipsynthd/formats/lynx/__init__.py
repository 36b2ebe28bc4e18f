"""HandyMusic presets, scripts and blocks."""

from chipsynthd.formats.lynx.fields import PRESET_FIELDS
from chipsynthd.formats.lynx.preset import compile_preset

SONG_SUFFIXES = (".mus", ".sfx", ".hex", ".sass", ".yaml", ".yml")

__all__ = ["PRESET_FIELDS", "SONG_SUFFIXES", "compile_preset"]
