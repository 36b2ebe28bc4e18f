"""BM-1's formats, as the rest of the program uses them."""

from chipsynthd.formats.beeper.bm1.fields import PRESET_FIELDS
from chipsynthd.formats.beeper.bm1.preset import compile_preset
from chipsynthd.formats.engines import EngineFormats, SongFormats
from chipsynthd.model.bm1 import ENGINE


def _songs() -> SongFormats:
    from chipsynthd.formats.beeper.bm1.importer import sounds_of
    from chipsynthd.formats.beeper.song_formats import song_formats

    return song_formats(ENGINE.name, sounds_of)


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, (".asm",), _songs)
