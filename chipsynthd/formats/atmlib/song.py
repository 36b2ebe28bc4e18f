"""Reading an ATMlib song from a C header or a raw binary."""

from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats.atmlib import SOURCE_SUFFIXES
from chipsynthd.formats.atmlib.bare_track import song_header
from chipsynthd.formats.atmlib.c.header import Header
from chipsynthd.formats.atmlib.c.preprocessor import cautions
from chipsynthd.formats.atmlib.choosing import choose, is_effect, is_raw_effect
from chipsynthd.formats.atmlib.song_check import Command, Flow, Layout, is_delay, looks_like_song
from chipsynthd.formats.content import Content, content_of
from chipsynthd.formats.files import read_bytes, read_text
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem

MAX_WARNINGS = 20


@dataclass(frozen=True)
class Song:
    name: str
    data: bytes
    commands: list[list[Command]]  # what each channel runs, with repeats cut short
    warnings: list[Problem]
    faults: frozenset[tuple[int, int]]  # as `Flow.faults`

    @property
    def takes_time(self) -> bool:
        return any(is_delay(command.opcode) for channel in self.commands for command in channel)


def read_song(path: Path, name: str | None = None) -> Song:
    """Read the song or effect of that name, or the only one."""
    content = Content.C if path.suffix.lower() in SOURCE_SUFFIXES else content_of(path)
    if content in (Content.BYTES, None):
        return _read_binary(path, name)
    is_other_text = content is Content.TEXT
    if content is Content.TRACKER_PROJECT or (is_other_text and path.suffix.lower() == ".atm"):
        remedy = "export song.h from the tracker, and give that"
        raise ChipsynthError("this is a tracker project, not a song", path, remedy=remedy)
    if content is Content.C or is_other_text:
        return _read_source(path, name)
    remedy = "give C source, or the raw bytes of a song's array"
    raise ChipsynthError(f"this is {content.value}, not an ATMlib song", path, remedy=remedy)


def is_raw_song(data: bytes) -> bool:
    return looks_like_song(data, max_misfits=2) or is_raw_effect(data)


def _read_binary(path: Path, name: str | None) -> Song:
    if name not in (None, path.stem):
        raise ChipsynthError("a raw binary holds one song", path, remedy="leave out --song")
    data = read_bytes(path, atm.MAX_SONG_BYTES)
    if is_raw_effect(data):
        data = song_header(data) + data
    song = check_song(path.stem, data, path)
    _refuse_other_data(song, path)
    return song


def _read_source(path: Path, name: str | None) -> Song:
    try:
        header = Header(read_text(path))
        array = choose(header, name, path)
        data, lines, doubts = header.compile(array)
    except CodeError as error:
        raise ChipsynthError(error.message, path, error.where, error.remedy) from None
    if is_effect(array, data):
        start = song_header(data)
        data = start + data + (bytes([atm.STOP_CHAN]) if array.is_sfx_track else b"")
        lines = [array.line] * len(start) + lines
    song = check_song(array.name, data, path, lines or [array.line])
    if not array.is_called_a_song:
        _refuse_other_data(song, path)
    doubts = [*cautions(array.body), *doubts[:MAX_WARNINGS]]
    song.warnings.extend(Problem(message, path, line) for message, line in doubts)
    return song


def _refuse_other_data(song: Song, path: Path) -> None:
    """Almost any bytes make a channel or two start, and would be played as noise."""
    if song.warnings and not looks_like_song(song.data, max_misfits=2):
        message = "this is not an ATMlib song, or not all of one: its header does not fit its data"
        raise ChipsynthError.of([Problem(message, path), *song.warnings[-atm.CHANNELS :]])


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
