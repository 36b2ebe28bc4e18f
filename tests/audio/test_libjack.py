"""Finding JACK's library."""

import ctypes.util
import sys
from unittest.mock import Mock

from chipsynthd.audio import libjack


def test_on_windows_it_is_looked_for_along_the_path(monkeypatch):
    installed, jack = r"C:\Windows\libjack64.dll", Mock()

    def load(name):
        if name != installed:
            raise FileNotFoundError(name)
        return jack

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(libjack, "_LIBRARY", "libjack64.dll")
    monkeypatch.setattr(ctypes, "CDLL", load)
    monkeypatch.setattr(ctypes.util, "find_library", {"libjack64.dll": installed}.get)
    assert libjack.library.__wrapped__() is jack
