"""The three engines share their song readers, and differ only in the sounds that a song has."""

from collections.abc import Callable, Iterable

from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.importing import Found, import_songs
from chipsynthd.formats.beeper.song import is_song_for, load_song
from chipsynthd.formats.engines import SongFormats


def song_formats(engine: str, sounds_of: Callable[[Image], Iterable[Found]]) -> SongFormats:
    """A beeper file holds one song at a known address, so no option applies to it."""
    return SongFormats(
        recognises=lambda path: is_song_for(path, engine),
        load_song=lambda path, _: load_song(path, engine),
        import_presets=lambda paths, _, warnings: import_songs(engine, sounds_of, paths, warnings),
    )
