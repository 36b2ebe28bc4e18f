"""Reading an ATMlib song from a C header or a raw binary."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats.atmlib import SOURCE_SUFFIXES
from chipsynthd.formats.atmlib.flow import Command, Flow, Layout
from chipsynthd.formats.atmlib.header import Array, Header
from chipsynthd.formats.atmlib.preprocessor import cautions
from chipsynthd.formats.atmlib.tokens import SourceError
from chipsynthd.formats.files import read_bytes, read_text
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError, Problem

MAX_WARNINGS = 20

_ATMLIB2 = re.compile(r"ATM_CMD_\w+|ATM_SCORE_FMT_\w+|patterns_offset|score_data")
# Makes a song of a bare track: channel 0 plays track 1, and the others stop on track 0.
_BARE_TRACK_HEADER = bytes((2, 0, 0, 1, 0, 1, 0, 0, 0, atm.STOP_CHAN))


@dataclass(frozen=True)
class Song:
    name: str
    data: bytes
    commands: list[list[Command]]  # what each channel runs, with repeats cut short
    warnings: list[Problem]
    faults: frozenset[tuple[int, int]]  # as `Flow.faults`


def read_song(path: Path, name: str | None = None) -> Song:
    """Read the song of that name, or the only one. The suffix tells source from binary."""
    if path.suffix.lower() not in SOURCE_SUFFIXES:
        if name not in (None, path.stem):
            raise ChipsynthError("a raw binary holds one song", path, remedy="leave out --song")
        return check_song(path.stem, read_bytes(path, atm.MAX_SONG_BYTES), path)
    try:
        header = Header(read_text(path))
        array = _choose(header, name, path)
        data, lines = header.compile(array)
    except SourceError as error:
        raise ChipsynthError(error.message, path, error.line, error.remedy) from None
    if array.is_bare_track:
        data = _BARE_TRACK_HEADER + data + bytes([atm.STOP_CHAN])
        lines = [array.line] * len(_BARE_TRACK_HEADER) + lines
    song = check_song(array.name, data, path, lines or [array.line])
    doubts = [*cautions(array.body), *header.doubts[:MAX_WARNINGS]]
    song.warnings.extend(Problem(message, path, line) for message, line in doubts)
    return song


def check_song(name: str, data: bytes, path: Path, lines: list[int] | None = None) -> Song:
    """Refuse what is no song at all. A fault that only stops a channel is a warning."""

    def problem(message: str, at: int) -> Problem:
        if lines:
            return Problem(message, path, lines[min(at, len(lines) - 1)])
        return Problem(f"byte {at}: {message}", path)

    layout = Layout.of(data)
    if layout is None:
        tracks = data[0] if data else 0
        cause = f"its track count is {tracks} and it has {len(data)} bytes"
        raise ChipsynthError.of([problem(f"this is not a whole ATMlib song: {cause}", 0)])
    flow = Flow(data, layout)
    problems = [problem(*warning) for warning in flow.warnings.items()][-MAX_WARNINGS:]
    if not any(flow.commands):
        refusal = Problem("this is not an ATMlib song: none of its channels can start", path)
        raise ChipsynthError.of([refusal, *problems[-atm.CHANNELS :]])
    return Song(name, data, flow.commands, problems, frozenset(flow.faults))


def _choose(header: Header, name: str | None, path: Path) -> Array:
    for array in header.arrays:
        if array.name == name:
            _refuse_atmlib2(header, array)
            return array
    songs = [array for array in header.arrays if _is_song(header, array)]
    if not songs or name in header.texts:
        _refuse_atmlib2(header, None)
    choices = songs or header.arrays
    if name is None:
        choices = [array for array in choices if not array.is_bare_track] or choices
    if not choices:
        raise ChipsynthError(
            "there is no ATMlib song in this file",
            path,
            remedy="a song is an array of bytes, such as Song music[] = { ... };",
        )
    if name is None and len(choices) == 1:
        _refuse_atmlib2(header, choices[0])
        return choices[0]
    if name is not None:
        cause = f"there is no song called {name!r}"
    elif songs:
        cause = f"the file holds {len(choices)} songs"
    else:
        cause = "no array in the file reads as an ATMlib song"
    names = ", ".join(array.name for array in choices[:100])
    raise ChipsynthError(cause, path, remedy=f"choose with --song from: {names}")


def _is_song(header: Header, array: Array) -> bool:
    """Tell songs from the pictures and tables that share their type."""
    if array.is_called_a_song:
        return True
    with suppress(SourceError):
        return looks_like_song(header.compile(array)[0], max_misfits=0)
    return False


def looks_like_song(data: bytes, max_misfits: int) -> bool:
    """Whether the header fits the data, but for so many bad addresses and entry tracks."""
    layout = Layout.of(data)
    if layout is None:
        return False
    tracks = len(layout.starts)
    misfits = sum(start >= len(data) for start in layout.starts)
    misfits += sum(entry >= tracks for entry in layout.entries)
    return (
        misfits <= max_misfits
        and min(layout.starts) == layout.size
        and tracks <= 2 * len(set(layout.starts))
        and any(byte >= atm.STOP_CHAN for byte in data[layout.size :])
    )


def _refuse_atmlib2(header: Header, array: Array | None) -> None:
    for token in array.body if array else header.tokens:
        if _ATMLIB2.fullmatch(token.text):
            raise SourceError(
                f"this is an ATMlib2 score ({token.text}), whose format is different",
                token.line,
                "only songs for ATMlib version 1 can be played",
            )
