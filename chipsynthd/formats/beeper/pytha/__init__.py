"""Pytha presets and songs."""

from chipsynthd.formats.beeper.lazy import song_reader
from chipsynthd.formats.beeper.pytha.preset import PRESET_FIELDS as PRESET_FIELDS
from chipsynthd.formats.beeper.pytha.preset import compile_preset as compile_preset

SONG_SUFFIXES = (".asm",)

recognises = song_reader("pytha", "recognises")
load_song = song_reader("pytha", "load_song")
import_presets = song_reader("pytha", "import_presets")
