"""HandyMusic's formats, as the rest of the program uses them."""

from typing import TYPE_CHECKING

from chipsynthd.formats.engines import EngineFormats, SongFormats
from chipsynthd.formats.lynx.fields import PRESET_FIELDS
from chipsynthd.formats.lynx.preset import compile_preset

if TYPE_CHECKING:
    from chipsynthd.formats.writers import SongWriter

_SONG_SUFFIXES = (".mus", ".sfx", ".hex", ".sass", ".yaml", ".yml")


def _songs() -> SongFormats:
    from chipsynthd.formats.lynx.importer import import_presets
    from chipsynthd.formats.lynx.song import load_song, recognises

    return SongFormats(recognises, load_song, import_presets)


def _writer() -> "SongWriter":
    from chipsynthd.formats.lynx.writer.song import WRITER

    return WRITER


FORMATS = EngineFormats(PRESET_FIELDS, compile_preset, _SONG_SUFFIXES, _songs, _writer)
