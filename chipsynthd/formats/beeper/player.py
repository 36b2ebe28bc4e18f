"""Our own Z80 players, and the program that one of them makes with a song."""

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.pasmo.assembler import Environment, assemble
from chipsynthd.formats.beeper.pasmo.source import Sources
from chipsynthd.formats.locations import PLAYERS
from chipsynthd.model.beeper import MEMORY_SIZE, SongImage
from chipsynthd.model.errors import ChipsynthError, File
from chipsynthd.model.setup import Song

START = 0x8000  # where a program is loaded, and called
# Each song lies where the original player has it. This much of our player comes after the song.
_BYTES_AFTER_SONG = {"bm1": 109, "pytha": 103, "octode": 247}


def song_room(engine: str) -> int:
    """The most bytes of song that a tape or an .ay file holds."""
    return MEMORY_SIZE - DIALECTS[engine].environment.origin - _BYTES_AFTER_SONG[engine]


def make_program(song: Song, source: File) -> bytes:
    """The song inside its engine's player, from `START` on."""
    header_bytes = SongImage.dtype.itemsize
    header = SongImage.over(bytearray(song.image[:header_bytes]))
    data, room = song.image[header_bytes:], song_room(song.engine)
    if len(data) > room:
        raise ChipsynthError(
            f"the song is {len(data) - room:,} bytes too long for the Spectrum's memory: "
            f"it has {len(data):,}, and {room:,} fit beside the player",
            source,
            remedy="shorten it, or use patterns more than once",
        )
    loop_label = DIALECTS[song.engine].loop_label
    symbols = {loop_label: header.loop_address, "SongEnd": header.origin + len(data)}
    sources = Sources()
    lines = sources.lines(PLAYERS / f"{song.engine}.asm")
    program = bytearray(assemble(lines, Environment(START, symbols), sources).data)
    offset = header.origin - START
    program[offset : offset + len(data)] = data
    return bytes(program)
