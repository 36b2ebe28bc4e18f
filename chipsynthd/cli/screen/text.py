"""Lines for the screen. Everything passes through `line`, so no name can be markup or an escape."""

from collections.abc import Iterable

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from chipsynthd.model.errors import printable

DIM = "#8a93a0"
HEADING = "bold #c9d1dc"
GOOD = "#5fd38d"
WARNING = "#f2c14e"
BAD = "#ff6b6b"

Piece = str | tuple[str, str]  # text, or text and its style


def line(*pieces: Piece) -> Text:
    text = Text(no_wrap=True, overflow="ellipsis")
    for piece in pieces:
        words, style = (piece, "") if isinstance(piece, str) else piece
        text.append(printable(words), style)
    return text


def lines(rows: Iterable[Text]) -> Text:
    return Text("\n", no_wrap=True, overflow="ellipsis").join(rows)


def fit(words: str, cells: int) -> str:
    """Exactly so wide."""
    words, cells = printable(words), max(cells, 1)
    if cell_len(words) > cells:
        return set_cell_size(words, cells - 1) + "…"
    return set_cell_size(words, cells)
