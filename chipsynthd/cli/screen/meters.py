"""The level meter and the oscilloscope."""

import math
from collections.abc import Sequence

from rich.text import Text

from chipsynthd.cli.screen.text import BAD, DIM, GOOD, WARNING, Piece, line

_RANGE_DB = 60
_ZONES = ((-12, GOOD), (-3, WARNING), (0, BAD))  # each colour's upper end
_BRAILLE = 0x2800
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))  # by column, then row
_LEAST_SWING = 0.01  # the scope magnifies a quiet wave, but not silence


def meter(side: str, peak: float, cells: int) -> Text:
    decibels = 20 * math.log10(max(peak, 1e-9))
    bar_cells = max(cells - 9, 1)

    def cell_of(level: float) -> int:
        return round(min(max(1 + level / _RANGE_DB, 0), 1) * bar_cells)

    pieces: list[Piece] = []
    lit = 0
    for top, colour in _ZONES:
        end = cell_of(min(decibels, top))
        pieces.append(("■" * (end - lit), colour))
        lit = end
    figure = f"{decibels:4.0f}" if decibels > -_RANGE_DB else "   -"
    return line((f"{side} ", DIM), *pieces, ("·" * (bar_cells - lit), DIM), figure, (" dB", DIM))


def oscilloscope(points: Sequence[float], cells: int, rows: int) -> list[Text]:
    """In Braille, which gives each cell two dots across and four down."""
    if cells < 1 or rows < 1:
        return []
    points = points or [0.0]
    across, down = 2 * cells, 4 * rows
    scale = (down - 1) / 2 / max(*map(abs, points), _LEAST_SWING)
    heights = [round((down - 1) / 2 - point * scale) for point in points]
    grid = [[0] * cells for _ in range(rows)]
    for x in range(across):
        first, last = x * len(heights) // across, (x + 1) * len(heights) // across
        passed = heights[first : last + 1]
        for y in range(min(passed), max(passed) + 1):
            grid[y // 4][x // 2] |= _DOTS[x % 2][y % 4]
    return [line(("".join(chr(_BRAILLE + d) if d else " " for d in row), GOOD)) for row in grid]
