"""A .tap file: a BASIC program that loads the code, shows the credits and calls the player."""

import struct
import textwrap
from enum import Enum, IntEnum
from functools import reduce
from operator import xor

from chipsynthd.formats.beeper.player import START, make_program
from chipsynthd.formats.titles import ascii_text
from chipsynthd.formats.writers import Credits
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Song

_HEADER, _DATA = 0x00, 0xFF  # a block's flag
_PROGRAM, _CODE = 0, 3  # a header's type
_CODE_MARK = 0x8000  # the last field of a code header
_NAME_CHARACTERS = 10
_LINE_STEP = 10
_ENTER = b"\r"

_COLUMNS = 32
_TEXT_COLUMNS = 28
_TITLE_CHARACTERS, _COMPOSER_CHARACTERS = 3 * _TEXT_COLUMNS, 2 * _TEXT_COLUMNS
_MIDDLE_ROW, _FOOT_ROW = 10, 20
# The Spectrum shows a pound sign for this one.
_SHOWN = str.maketrans("`", "'")


class _Word(Enum):
    """BASIC's keywords, each of which is stored as one byte."""

    AT = 0xAC
    CODE = 0xAF
    VAL = 0xB0
    USR = 0xC0
    INK = 0xD9
    PAPER = 0xDA
    BRIGHT = 0xDC
    BORDER = 0xE7
    LOAD = 0xEF
    PRINT = 0xF5
    RANDOMIZE = 0xF9
    CLS = 0xFB
    CLEAR = 0xFD


class _Colour(IntEnum):
    BLACK = 0
    CYAN = 5
    YELLOW = 6
    WHITE = 7


def make_tape(song: Song, credits: Credits, warnings: list[Problem]) -> bytes:
    code = make_program(song, credits.source)
    title, composer = (
        ascii_text(text, what, longest, credits.source, warnings).translate(_SHOWN)
        for text, what, longest in (
            (credits.title, "title", _TITLE_CHARACTERS),
            (credits.composer, "composer", _COMPOSER_CHARACTERS),
        )
    )
    loader = _loader(title, composer, ENGINES[song.engine].title)
    name = title or song.engine
    return _file(_PROGRAM, name, loader, _LINE_STEP, len(loader)) + _file(
        _CODE, name, code, START, _CODE_MARK
    )


def _loader(title: str, composer: str, engine: str) -> bytes:
    """The player colours the border as it goes, so that is set again after it."""
    border = _basic(_Word.BORDER, _Colour.BLACK)
    colours = _basic(_Word.PAPER, _Colour.BLACK, ":", _Word.INK, _Colour.WHITE)
    lines = (
        _basic(border, ":", colours, ":", _Word.CLEAR, START - 1),
        _basic(_Word.LOAD, '""', _Word.CODE),
        _basic(_Word.CLS, ":", _screen(title, composer, engine)),
        _basic(_Word.RANDOMIZE, _Word.USR, START, ":", border),
    )
    return b"".join(
        struct.pack(">H", number * _LINE_STEP) + _with_length(line + _ENTER)
        for number, line in enumerate(lines, 1)
    )


def _screen(title: str, composer: str, engine: str) -> bytes:
    titles, composers = (textwrap.wrap(text, _TEXT_COLUMNS) for text in (title, composer))
    return b":".join(
        (
            *_centred(titles, _MIDDLE_ROW - len(titles), _Colour.YELLOW, is_bright=True),
            *_centred(composers, _MIDDLE_ROW + 1, _Colour.WHITE),
            *_centred([engine, "Hold any key to stop"], _FOOT_ROW, _Colour.CYAN),
        )
    )


def _centred(texts: list[str], top: int, ink: _Colour, is_bright: bool = False) -> list[bytes]:
    style = _basic(_Word.INK, ink, ";", _Word.BRIGHT, is_bright, ";")
    return [
        _basic(
            _Word.PRINT, style, _Word.AT, row, ",", (_COLUMNS - len(text)) // 2, ";", _quoted(text)
        )
        for row, text in enumerate(texts, top)
    ]


def _basic(*parts: _Word | int | str | bytes) -> bytes:
    return b"".join(map(_stored, parts))


def _stored(part: _Word | int | str | bytes) -> bytes:
    if isinstance(part, _Word):
        return bytes([part.value])
    if isinstance(part, int):  # a bare number would need its hidden binary form too
        return _basic(_Word.VAL, _quoted(f"{part:d}"))
    return part.encode("ascii") if isinstance(part, str) else part


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _file(kind: int, name: str, data: bytes, first: int, second: int) -> bytes:
    """A header and its data. What the header's last two fields mean depends on `kind`."""
    padded = name[:_NAME_CHARACTERS].ljust(_NAME_CHARACTERS).encode("ascii")
    header = bytes([kind]) + padded + struct.pack("<3H", len(data), first, second)
    return _block(_HEADER, header) + _block(_DATA, data)


def _block(flag: int, data: bytes) -> bytes:
    return _with_length(bytes([flag, *data, reduce(xor, data, flag)]))


def _with_length(data: bytes) -> bytes:
    return struct.pack("<H", len(data)) + data
