"""An .ay file, in which a chip music player finds a Z80 program and runs it."""

import math
import struct
from typing import NamedTuple

from chipsynthd.formats.beeper.player import START
from chipsynthd.formats.titles import ascii_text
from chipsynthd.formats.writers import Credits
from chipsynthd.model.errors import Problem

_FRAME_HZ = 50
_MOST_FRAMES = 0xFFFF
LONGEST_SECONDS = _MOST_FRAMES / _FRAME_HZ

_MOST_CHARACTERS = 255  # what libgme shows
_SIGNATURE = b"ZXAYEMUL\0\3"  # with the versions of the file and of the player that it needs
_CHANNEL_ORDER = bytes([0, 1, 2, 3])  # only an Amiga uses it
_STACK = 0x7FF0
_WORD = struct.Struct(">H")
_NONE = 0


class _Pointer(NamedTuple):
    """To a part of the file. It is stored as a word that counts from its own place."""

    part: str


_Field = bytes | int | _Pointer  # a number is a word


def encode_ay(program: bytes, seconds: float, credits: Credits, warnings: list[Problem]) -> bytes:
    title, composer = (
        ascii_text(text, what, _MOST_CHARACTERS, credits.source, warnings).encode("ascii")
        for text, what in ((credits.title, "title"), (credits.composer, "composer"))
    )
    if seconds > LONGEST_SECONDS:
        message = (
            f"an .ay file can state a length of at most {int(LONGEST_SECONDS):,} s, "
            "so players will end this song early"
        )
        warnings.append(Problem(message, credits.source, remedy="make a .tap, or shorten it"))
    frames = min(math.ceil(seconds * _FRAME_HZ), _MOST_FRAMES)
    special_player = further_songs = fade = registers = interrupt = further_block = _NONE
    return _join(
        header=(_SIGNATURE, special_player, _Pointer("composer"), _Pointer("comment")),
        songs=(further_songs, _Pointer("song")),
        song=(_Pointer("title"), _Pointer("data")),
        data=(_CHANNEL_ORDER, frames, fade, registers, _Pointer("entry"), _Pointer("blocks")),
        entry=(_STACK, START, interrupt),
        blocks=(START, len(program), _Pointer("program"), further_block),
        title=(title, b"\0"),
        composer=(composer, b"\0"),
        comment=(b"Made with chipsynthd\0",),
        program=(program,),  # last, since a pointer reaches only 32 KB
    )


def _join(**parts: tuple[_Field, ...]) -> bytes:
    data = bytearray()
    starts: dict[str, int] = {}
    pointers: dict[int, str] = {}
    for name, fields in parts.items():
        starts[name] = len(data)
        for field in fields:
            if isinstance(field, _Pointer):
                pointers[len(data)], field = field.part, _NONE
            data += field if isinstance(field, bytes) else _WORD.pack(field)
    for place, name in pointers.items():
        _WORD.pack_into(data, place, starts[name] - place)
    return bytes(data)
