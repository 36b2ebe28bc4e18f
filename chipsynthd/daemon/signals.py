"""Ctrl-C, SIGTERM and SIGHUP, from the first moment of `run`. It imports nothing slow."""

import os
import signal
from collections.abc import Callable


class Stopped(BaseException):
    """Breaks off the start, such as a compile."""


class Signals:
    """Until `on_stop` is set, the first signal to stop raises `Stopped`."""

    def __init__(self) -> None:
        self.stop_asked = False
        self.on_stop: Callable[[], object] | None = None
        self.on_reload: Callable[[], object] = lambda: None
        self._had_terminal = os.isatty(2)
        signal.signal(signal.SIGINT, self._stop)
        signal.signal(signal.SIGTERM, self._stop)
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, self._hang_up)

    def _stop(self, *_: object) -> None:
        if not self.stop_asked:
            self.stop_asked = True
            if self.on_stop is None:
                raise Stopped
            self.on_stop()

    def _hang_up(self, *_: object) -> None:
        if self._had_terminal and not os.isatty(2):  # its window has been closed
            self._stop()
        else:
            self.on_reload()
