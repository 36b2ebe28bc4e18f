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
    """Without `seconds`, the song is played once through to find its length."""
    program = make_program(song, credits.source)
    if seconds is None:
        seconds = _seconds_of(song, credits.source)
    return encode_ay(program, seconds, credits, warnings)


def _seconds_of(song: Song, source: Path) -> float:
    """It gives up just past the longest that the file can state."""
    seconds = 0.0
    for row in play_rows(ENGINES[song.engine], song.image, source):
        if row.values(Logged.LOOP) or seconds > LONGEST_SECONDS:
            break
        seconds = row.end_t / CLOCK_HZ
    return seconds
