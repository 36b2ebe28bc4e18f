"""Pytha's formats, as the rest of the program uses them."""

from chipsynthd.formats.beeper.pytha.fields import PRESET_FIELDS
from chipsynthd.formats.beeper.pytha.preset import compile_preset
from chipsynthd.formats.engines import EngineFormats, SongFormats
from chipsynthd.model.pytha import ENGINE


def _songs() -> SongFormats:
    from chipsynthd.formats.beeper.pytha.importer import sounds_of
    from chipsynthd.formats.beeper.song_formats import song_formats

    return song_formats(ENGINE.name, sounds_of)


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, (".asm",), _songs)
