"""ATMlib's formats, as the rest of the program uses them."""

from typing import TYPE_CHECKING

from chipsynthd.formats import kinds
from chipsynthd.formats.atmlib.fields import PRESET_FIELDS
from chipsynthd.formats.atmlib.preset import compile_preset
from chipsynthd.formats.engines import EngineFormats, SongFormats

if TYPE_CHECKING:
    from chipsynthd.formats.writers import SongWriter

_SONG_SUFFIXES = (*kinds.C_SOURCE.endings, ".bin", ".atm")


def _songs() -> SongFormats:
    from chipsynthd.formats.atmlib.importer import import_presets
    from chipsynthd.formats.atmlib.song import load_song, recognises

    return SongFormats(recognises, load_song, import_presets)


def _writer() -> "SongWriter":
    from chipsynthd.formats.atmlib.writer.song import WRITER

    return WRITER


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, _SONG_SUFFIXES, _songs, writer=_writer)
