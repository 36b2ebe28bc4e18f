"""A figure that looks the same whatever the user's matplotlib settings, and needs no display."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure

from chipsynthd.formats import kinds
from chipsynthd.formats.writing import Delivery, Output
from chipsynthd.model.errors import printable

INK = "#22262b"
_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a `$` in a name is a dollar
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "grid.color": "#e3e5e8",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "chipsynthd",
}
_DOTS_PER_INCH = 110
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's settings are global


def label(text: str, most: int = 100) -> str:
    """Text from a file, short enough to leave room for the picture."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


@contextmanager
def picture(
    output: Output, delivery: Delivery, width_inches: float, height_inches: float
) -> Iterator[Figure]:
    with _ONE_AT_A_TIME, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((width_inches, height_inches), _DOTS_PER_INCH, layout="constrained")
        yield figure
        data = io.BytesIO()
        if output.kind is kinds.SVG:
            figure.savefig(data, format="svg", metadata={"Date": None})
        else:
            figure.savefig(data, format="png")
    delivery.write(output, data.getvalue())
