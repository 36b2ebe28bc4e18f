"""The picture that a Lynx program shows: the title, the composer, and how to start again."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.locations import PLAYERS
from chipsynthd.formats.titles import ascii_text
from chipsynthd.formats.writers import Credits
from chipsynthd.model.errors import Problem

WIDTH, HEIGHT = 160, 102
PICTURE_BYTES = HEIGHT * (1 + WIDTH // 8)

_TEXT_WIDTH = WIDTH - 8
_GLYPH_ROWS = 9  # two of them below the line
_SPACE_COLUMNS = 2
_LINE_GAP_ROWS = 1
_RULE_WIDTH = 96
_RULE_GAP_ROWS = 4
_FOOTER = "Press A to play again"
_FOOTER_ROW = HEIGHT - _GLYPH_ROWS - 3
_LARGE = 2
_LARGE_TITLE_LINES, _TITLE_LINES, _COMPOSER_LINES = 2, 4, 2
_MOST_CHARACTERS = 200  # more than the lines can hold, unless the letters are very narrow
_TITLE_INK, _COMPOSER_INK, _FAINT_INK = 1, 2, 3  # the player's palette has their colours

Pixels = NDArray[np.bool_]


class _Strip(NamedTuple):
    pixels: Pixels
    ink: int = 0


def make_picture(credits: Credits, warnings: list[Problem]) -> bytes:
    """For each row, its colour in both nibbles and then a bit for each pixel."""
    title = _fitted(credits.title, "title", _TITLE_LINES, credits, warnings)
    composer = _fitted(credits.composer, "composer", _COMPOSER_LINES, credits, warnings)
    strips = _title_strips(title)
    if title and composer:
        gap = _Strip(np.zeros((_RULE_GAP_ROWS, 0), bool))
        strips += [gap, _Strip(np.ones((1, _RULE_WIDTH), bool), _FAINT_INK), gap, gap]
    strips += [_Strip(_drawn(line), _COMPOSER_INK) for line in _wrapped(composer, _TEXT_WIDTH)]

    pixels, inks = np.zeros((HEIGHT, WIDTH), bool), np.zeros((HEIGHT, 1), np.uint8)

    def paint(strip: _Strip, top: int) -> None:
        rows, columns = strip.pixels.shape
        left = (WIDTH - columns) // 2
        pixels[top : top + rows, left : left + columns] = strip.pixels
        inks[top : top + rows] = strip.ink << 4 | strip.ink

    row = (_FOOTER_ROW - sum(len(strip.pixels) for strip in strips)) // 2
    for strip in strips:
        paint(strip, row)
        row += len(strip.pixels)
    paint(_Strip(_drawn(_FOOTER), _FAINT_INK), _FOOTER_ROW)
    return np.hstack([inks, np.packbits(pixels, axis=1)]).tobytes()


def _fitted(text: str, what: str, lines: int, credits: Credits, warnings: list[Problem]) -> str:
    whole = ascii_text(text, what, _MOST_CHARACTERS, credits.source, [])
    rest = whole
    for line in _wrapped(whole, _TEXT_WIDTH)[:lines]:
        rest = rest.lstrip().removeprefix(line)
    longest = len(whole) - len(rest) if rest else _MOST_CHARACTERS
    return ascii_text(text, what, longest, credits.source, warnings)


def _title_strips(title: str) -> list[_Strip]:
    """In large letters, if that takes few lines and splits no word."""
    lines, scale = _wrapped(title, _TEXT_WIDTH // _LARGE), _LARGE
    if len(lines) > _LARGE_TITLE_LINES or " ".join(lines) != title:
        lines, scale = _wrapped(title, _TEXT_WIDTH), 1
    return [_Strip(_drawn(line).repeat(scale, 0).repeat(scale, 1), _TITLE_INK) for line in lines]


def _wrapped(text: str, width: int) -> list[str]:
    lines = []
    while text:
        ends = np.cumsum([_font()[character].shape[1] for character in text])
        count = int(np.searchsorted(ends, width, side="right"))
        if count < len(text) and " " in text[: count + 1]:
            count = text.rindex(" ", 0, count + 1)
        lines.append(text[:count])
        text = text[count:].lstrip()
    return lines


def _drawn(line: str) -> Pixels:
    return np.hstack([_font()[character] for character in line])


@cache
def _font() -> Mapping[str, Pixels]:
    """Each line of the file is a character and its rows from the top. The gaps are added here."""
    glyphs = {" ": ["." * _SPACE_COLUMNS]}
    for line in (PLAYERS / "lynx_font.txt").read_text("ascii").splitlines():
        character, *rows = line.split()
        glyphs[character] = rows
    return {
        character: np.pad(
            [[dot == "#" for dot in row] for row in rows],
            ((0, _GLYPH_ROWS + _LINE_GAP_ROWS - len(rows)), (0, 1)),
        )
        for character, rows in glyphs.items()
    }
