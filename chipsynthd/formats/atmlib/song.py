"""Reading an ATMlib song from a C header or a raw binary."""

from dataclasses import dataclass
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.atmlib.bare_track import channel_constant, song_header
from chipsynthd.formats.atmlib.c.header import Header
from chipsynthd.formats.atmlib.c.preprocessor import cautions
from chipsynthd.formats.atmlib.choosing import choose, is_effect, is_raw_effect
from chipsynthd.formats.atmlib.song_check import Command, Flow, Layout, is_delay, looks_like_song
from chipsynthd.formats.content import content_of
from chipsynthd.formats.files import read_bytes, read_text
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem
from chipsynthd.model.setup import Song, SongOptions

MAX_WARNINGS = 20


@dataclass(frozen=True)
class CheckedSong:
    name: str
    data: bytes
    commands: list[list[Command]]  # what each channel runs, with repeats cut short
    warnings: list[Problem]
    faults: frozenset[tuple[int, int]]  # as `Flow.faults`

    @property
    def takes_time(self) -> bool:
        return any(is_delay(command.opcode) for channel in self.commands for command in channel)


def recognises(path: Path) -> bool:
    if path.suffix.lower() in kinds.C_SOURCE.endings:
        return True
    try:
        data = read_bytes(path, atm.MAX_SONG_BYTES)
    except ChipsynthError:
        return False
    return looks_like_song(data, max_misfits=2) or is_raw_effect(data)


def load_song(path: Path, options: SongOptions) -> Song:
    song = read_song(path, options.name)
    if not (song.takes_time or song.faults):
        message = f"{song.name} ends before it makes a sound, as no channel reaches a delay"
        raise ChipsynthError.of([Problem(message, path), *song.warnings])
    return Song(atm.ENGINE.name, song.data, warnings=tuple(song.warnings), foreseen=song.faults)


def read_song(path: Path, name: str | None = None) -> CheckedSong:
    """Read the song or effect of that name, or the only one."""
    content = kinds.C_SOURCE if path.suffix.lower() in kinds.C_SOURCE.endings else content_of(path)
    if content is None or content is kinds.BYTES:
        return _read_binary(path, name)
    is_other_text = content is kinds.TEXT
    if content is kinds.TRACKER_PROJECT or (is_other_text and path.suffix.lower() == ".atm"):
        remedy = "export song.h from the tracker, and give that"
        raise ChipsynthError("this is a tracker project, not a song", path, remedy=remedy)
    if content is kinds.C_SOURCE or is_other_text:
        return _read_source(path, name)
    remedy = "give C source, or the raw bytes of a song's array"
    raise ChipsynthError(f"this is {content.name}, not an ATMlib song", path, remedy=remedy)


def _read_binary(path: Path, name: str | None) -> CheckedSong:
    if name not in (None, path.stem):
        raise ChipsynthError("a raw binary holds one song", path, remedy="leave out --song")
    data = read_bytes(path, atm.MAX_SONG_BYTES)
    if is_raw_effect(data):
        data = song_header(data) + data
    song = check_song(path.stem, data, path)
    _refuse_other_data(song, path)
    return song


def _read_source(path: Path, name: str | None) -> CheckedSong:
    try:
        header = Header(read_text(path))
        array = choose(header, name, path)
        data, lines, doubts = header.compile(array)
    except CodeError as error:
        raise ChipsynthError(error.message, path, error.where, error.remedy) from None
    if is_effect(array, data):
        start = song_header(data, header.constants.get(channel_constant(array.name)))
        data = start + data + (bytes([atm.STOP_CHAN]) if array.is_sfx_track else b"")
        lines = [array.line] * len(start) + lines
    song = check_song(array.name, data, path, lines or [array.line])
    if not array.is_called_a_song:
        _refuse_other_data(song, path)
    doubts = [*cautions(array.body), *doubts[:MAX_WARNINGS]]
    song.warnings.extend(Problem(message, path, line) for message, line in doubts)
    return song


def _refuse_other_data(song: CheckedSong, path: Path) -> None:
    """Almost any bytes make a channel or two start, and would be played as noise."""
    if song.warnings and not looks_like_song(song.data, max_misfits=2):
        message = "this is not an ATMlib song, or not all of one: its header does not fit its data"
        raise ChipsynthError.of([Problem(message, path), *song.warnings[-atm.CHANNELS :]])


def check_song(name: str, data: bytes, path: Path, lines: list[int] | None = None) -> CheckedSong:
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
    return CheckedSong(name, data, flow.commands, problems, frozenset(flow.faults))
