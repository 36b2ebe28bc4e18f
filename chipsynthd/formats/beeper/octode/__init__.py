"""Octode 2k16 presets and songs."""

from chipsynthd.formats.beeper.lazy import song_reader
from chipsynthd.formats.beeper.octode.preset import PRESET_FIELDS as PRESET_FIELDS
from chipsynthd.formats.beeper.octode.preset import compile_preset as compile_preset

SONG_SUFFIXES = (".asm", ".xm")

recognises = song_reader("octode", "recognises")
load_song = song_reader("octode", "load_song")
import_presets = song_reader("octode", "import_presets")
