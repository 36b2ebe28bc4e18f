"""A progress bar, shown only on a terminal."""

import shutil
import sys
import time

from chipsynthd.model.errors import printable

_BAR_CELLS = 24
_REDRAW_SECONDS = 0.1


def clock(seconds: float) -> str:
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"


class Progress:
    def __init__(self, name: str, total_seconds: float | None, shown: bool = True) -> None:
        self._name, self._total = printable(name), total_seconds
        self._shown = shown and sys.stderr.isatty()
        self._next_draw = 0.0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("")

    def update(self, seconds: float) -> None:
        if self._shown and time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + _REDRAW_SECONDS
            bar = ""
            if self._total:
                share = min(seconds / self._total, 1.0)
                bar = f"[{'#' * round(share * _BAR_CELLS):{_BAR_CELLS}}] {share:4.0%} "
            self._draw(f"{bar}{clock(seconds)} {self._name}")

    def _draw(self, text: str) -> None:
        if self._shown:
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
