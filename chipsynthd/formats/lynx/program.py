"""A song as a program for a Lynx: a BS93 file, which a loader or an emulator puts in RAM and runs.

From its load address it holds our player, the picture, the song's block and the samples. The player
moves the block's pointers as it follows them, so the block may have been compiled for any base.
"""

import math
import struct
from collections.abc import Mapping
from fractions import Fraction

from chipsynthd.formats.locations import PLAYERS
from chipsynthd.formats.lynx.bytecode import Memory
from chipsynthd.formats.lynx.ca65.assembler import Assembly, assemble
from chipsynthd.formats.lynx.song_check import MAX_COMMANDS, rehearse
from chipsynthd.formats.lynx.title_screen import PICTURE_BYTES, make_picture
from chipsynthd.formats.writers import Credits
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MEMORY_BYTES, SAMPLE_PERIOD_US, TRACKS
from chipsynthd.model.lynx import Block, SongImage
from chipsynthd.model.setup import Song

LOAD_ADDRESS = 0x0200
_PICTURE_ADDRESS = 0x0780  # the player ends before it
SCREEN_ADDRESS = 0xE000
# The largest song, with its samples, and a base at which a block of that size can be compiled.
SONG_BASE = _PICTURE_ADDRESS + PICTURE_BYTES
MOST_SONG_BYTES = SCREEN_ADDRESS - SONG_BASE

# A branch over the header, the load address, the file's length and a mark.
_HEADER = struct.Struct(">2sHH4s")
_SAMPLE_ENTRY_BYTES = 4
_CLOCK_COUNT_US = 64
_MOST_CLOCK_COUNTS = 255  # of 256, since some periods take one more
_CLOCK_FRACTIONS = 1 << 16


def make_program(song: Song, credits: Credits, warnings: list[Problem]) -> bytes:
    memory = link(song, credits, warnings).code
    return _HEADER.pack(b"\x80\x08", LOAD_ADDRESS, _HEADER.size + len(memory), b"BS93") + memory


def link(song: Song, credits: Credits, warnings: list[Problem]) -> Assembly:
    """All that goes at `LOAD_ADDRESS`, and the player's symbols."""
    image = SongImage.over(song.image)
    if not image.music[0].size:
        raise ChipsynthError("there is no song in it to play", credits.source)
    block = Memory(_bytes_of(image.music[0], song), image.music[0].base)
    samples = _cued_samples(song, block)
    _check_room(block, samples, credits)
    song_end = SONG_BASE + len(block.data)
    defines = {
        "SCREEN": SCREEN_ADDRESS,
        "PICTURE": _PICTURE_ADDRESS,
        "SONG": SONG_BASE,
        "SONG_END": song_end,
        "SONG_MOVED": (SONG_BASE - block.base) % MEMORY_BYTES,
        "LAST_INSTRUMENT": max(image.instrument_counts[0] - 1, 0),
        "SAMPLE_TABLE": song_end,
        "SAMPLE_COUNT": len(samples),
        "SAMPLE_PERIOD_US": SAMPLE_PERIOD_US,
        **_clock(image.tick_hz),
    }
    player = assemble(PLAYERS / "lynx.s", LOAD_ADDRESS, defines)
    padding = bytes(_PICTURE_ADDRESS - LOAD_ADDRESS - len(player.code))
    data = make_picture(credits, warnings) + block.data + _packed_samples(samples, song_end)
    return Assembly(player.code + padding + data, player.symbols)


def _bytes_of(block: Block, song: Song) -> bytes:
    return song.image[block.offset : block.offset + block.size]


def _cued_samples(song: Song, block: Memory) -> list[bytes]:
    """By number. Those that only a game's own calls would play are left empty."""
    image = SongImage.over(song.image)
    samples = {n: _bytes_of(sample, song) for n, sample in enumerate(image.samples) if sample.size}
    if samples:
        addresses = block.table(block.base + TRACKS, block.base + 2 * TRACKS, TRACKS)
        starts = list(zip(block.read(block.base, TRACKS), addresses, strict=True))
        rehearsal = rehearse(block, starts, image.instrument_counts[0], played_ticks=0)
        if rehearsal.commands < MAX_COMMANDS:
            samples = {n: data for n, data in samples.items() if n in rehearsal.samples}
    return [samples.get(number, b"") for number in range(max(samples, default=-1) + 1)]


def _check_room(block: Memory, samples: list[bytes], credits: Credits) -> None:
    sample_bytes = sum(_SAMPLE_ENTRY_BYTES + len(sample) for sample in samples)
    excess = len(block.data) + sample_bytes - MOST_SONG_BYTES
    if excess <= 0:
        return
    sizes, remedy = f"the song takes {len(block.data):,} bytes", "shorten it"
    if samples:
        sizes += f" and its samples {sample_bytes:,}"
    if excess < sample_bytes:
        seconds = math.ceil(excess * SAMPLE_PERIOD_US / 1e4) / 100
        remedy = f"cut {seconds:g} s from the samples"
    raise ChipsynthError(
        f"{sizes}, which is {excess:,} more than the {MOST_SONG_BYTES:,} that a Lynx program holds",
        credits.source,
        remedy=f"{remedy}, or write a VGM file",
    )


def _packed_samples(samples: list[bytes], address: int) -> bytes:
    """The player's table, and then the samples."""
    entries = []
    start = address + _SAMPLE_ENTRY_BYTES * len(samples)
    for sample in samples:
        entries.append(struct.pack("<HH", start if sample else 0, start + len(sample)))
        start += len(sample)
    return b"".join([*map(bytes, zip(*entries, strict=True)), *samples])


def _clock(tick_hz: int) -> Mapping[str, int]:
    counts = Fraction(1_000_000, tick_hz * _CLOCK_COUNT_US)
    periods = math.ceil(counts / _MOST_CLOCK_COUNTS)
    whole, fraction = divmod(round(counts / periods * _CLOCK_FRACTIONS), _CLOCK_FRACTIONS)
    return {"CLOCK_PERIODS": periods, "CLOCK_COUNTS": whole, "CLOCK_FRACTION": fraction}
