"""A beeper song as an .ay file, whose header says how long it is."""

from pathlib import Path

from chipsynthd.formats.beeper.ay import LONGEST_SECONDS, encode_ay
from chipsynthd.formats.beeper.player import make_program
from chipsynthd.formats.writers import Credits
from chipsynthd.model.beeper import CLOCK_HZ, Logged
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Song
from chipsynthd.tracing.beeper import play_rows


def make_ay(
    song: Song, credits: Credits, warnings: list[Problem], seconds: float | None = None
) -> bytes:
    """Without `seconds`, the length is that of the song played once."""
    program = make_program(song, credits.source)
    once = play_through(song, credits.source)
    return encode_ay(program, once if seconds is None else seconds, credits, warnings)


def play_through(song: Song, source: Path) -> float:
    """Returns the seconds, and raises at a fault that shows only in playing.

    It gives up just past the longest that an .ay file can state.
    """
    seconds = 0.0
    for row in play_rows(ENGINES[song.engine], song.image, source):
        if row.values(Logged.LOOP) or seconds > LONGEST_SECONDS:
            break
        seconds = row.end_t / CLOCK_HZ
    return seconds
