"""ATMlib's formats, as the rest of the program uses them."""

from chipsynthd.formats import kinds
from chipsynthd.formats.atmlib.fields import PRESET_FIELDS
from chipsynthd.formats.atmlib.preset import compile_preset
from chipsynthd.formats.engines import EngineFormats, SongFormats

_SONG_SUFFIXES = (*kinds.C_SOURCE.endings, ".bin", ".atm")


def _songs() -> SongFormats:
    from chipsynthd.formats.atmlib.importer import import_presets
    from chipsynthd.formats.atmlib.song import load_song, recognises

    return SongFormats(recognises, load_song, import_presets)


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, _SONG_SUFFIXES, _songs)
