"""Pytha's formats, as the rest of the program uses them."""

from typing import TYPE_CHECKING

from chipsynthd.formats.beeper.pytha.fields import PRESET_FIELDS
from chipsynthd.formats.beeper.pytha.preset import compile_preset
from chipsynthd.formats.engines import EngineFormats, SongFormats
from chipsynthd.model.pytha import ENGINE

if TYPE_CHECKING:
    from chipsynthd.formats.writers import SongWriter


def _songs() -> SongFormats:
    from chipsynthd.formats.beeper.pytha.importer import sounds_of
    from chipsynthd.formats.beeper.song_formats import song_formats

    return song_formats(ENGINE.name, sounds_of)


def _writer() -> "SongWriter":
    from chipsynthd.formats.beeper.pytha.writer import WRITER

    return WRITER


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, (".asm",), _songs, _writer)
