"""Game Music Emu, the library behind most chip music players."""

import ctypes
import ctypes.util

import numpy as np

from chipsynthd.model.beeper import CLOCK_HZ
from tests.support.reference import require

GME_CLOCK_HZ = 3_546_900


class Info(ctypes.Structure):
    _fields_ = (
        ("length_ms", ctypes.c_int),
        ("other_numbers", ctypes.c_int * 15),
        *((name, ctypes.c_char_p) for name in ("system", "game", "song", "author")),
    )


class AyPlayer:
    """It plays an .ay file at `rate` as if it had the 48K's clock."""

    def __init__(self, data, rate):
        self._gme = gme = ctypes.CDLL(require(ctypes.util.find_library("gme"), "libgme"))
        gme.gme_warning.restype = ctypes.c_char_p
        self._player, size = ctypes.c_void_p(), ctypes.c_long(len(data))
        rate = round(rate * GME_CLOCK_HZ / CLOCK_HZ)
        assert not gme.gme_open_data(data, size, ctypes.byref(self._player), rate)
        assert not gme.gme_start_track(self._player, 0)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._gme.gme_delete(self._player)

    def shown(self):
        """The length in milliseconds, the title and the composer."""
        info = ctypes.POINTER(Info)()
        assert not self._gme.gme_track_info(self._player, ctypes.byref(info), 0)
        shown = info.contents.length_ms, info.contents.song.decode(), info.contents.author.decode()
        self._gme.gme_free_info(info)
        return shown

    def play(self, frames):
        samples = np.zeros((frames, 2), np.int16)
        address = ctypes.c_void_p(samples.ctypes.data)
        assert not self._gme.gme_play(self._player, samples.size, address)
        assert self._gme.gme_warning(self._player) is None
        return samples
