"""BM-1 presets and songs."""

from chipsynthd.formats.beeper.bm1.preset import PRESET_FIELDS as PRESET_FIELDS
from chipsynthd.formats.beeper.bm1.preset import compile_preset as compile_preset
from chipsynthd.formats.beeper.lazy import song_reader

SONG_SUFFIXES = (".asm",)

recognises = song_reader("bm1", "recognises")
load_song = song_reader("bm1", "load_song")
import_presets = song_reader("bm1", "import_presets")
