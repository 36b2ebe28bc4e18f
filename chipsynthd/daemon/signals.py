"""The signals to stop and to reload, from the first moment of `run`. It imports nothing slow."""

import os
import signal
import sys
import time
from collections.abc import Callable
from functools import cache

_WINDOW_CLOSED = 2
_CLOSING_SECONDS = 5  # all that Windows allows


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
        if sys.platform == "win32":
            signal.signal(signal.SIGBREAK, self._stop)
            break_when_window_closes()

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


if sys.platform == "win32":

    @cache  # which keeps the handler alive
    def break_when_window_closes() -> object:
        """Windows ends the process once the handler returns, so that waits for us to finish."""
        import ctypes

        def on_console_event(event: int) -> bool:
            if event == _WINDOW_CLOSED:
                signal.raise_signal(signal.SIGBREAK)
                time.sleep(_CLOSING_SECONDS)
            return event == _WINDOW_CLOSED

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        return handler
