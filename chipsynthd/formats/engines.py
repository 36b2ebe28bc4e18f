"""What each engine's folder offers, as `FORMATS` in its `engine.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chipsynthd.formats.yaml import Values
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import Problem
from chipsynthd.model.fields import FieldSet
from chipsynthd.model.setup import Song, SongOptions, Sound

if TYPE_CHECKING:
    from chipsynthd.formats.writers import SongWriter

Plain = dict[str, Any]  # a preset or one of its steps, unchecked, as a bank would hold it


@dataclass(frozen=True)
class SongFormats:
    """All that an engine does with song files."""

    # Asked only when several engines share the file's ending, and none was named.
    recognises: Callable[[Path], bool]
    load_song: Callable[[Path, SongOptions], Song]
    # The songs' sounds, by preset name. It adds its warnings to the list.
    import_presets: Callable[[Sequence[Path], SongOptions, list[Problem]], dict[str, Plain]]


@dataclass(frozen=True)
class EngineFormats:
    preset_fields: FieldSet  # its own, without those that every preset has
    compile_preset: Callable[[Values, list[Problem]], Sound]  # it adds its warnings to the list
    song_suffixes: tuple[str, ...]  # in lower case
    songs: Callable[[], SongFormats]  # it imports the song readers, which few commands need
    writer: "Callable[[], SongWriter]"  # and this the writer, for `convert`


def engine_formats(engine: str) -> EngineFormats:
    """Imported when first asked for: with the factory banks cached, a start needs none."""
    module = import_module(f"chipsynthd.formats.{ENGINES[engine].folder}.engine")
    formats: EngineFormats = module.FORMATS
    return formats
