"""Drives a beeper source's compiled song player with no engine around it."""

import numpy as np

from chipsynthd.model.beeper import LOG_ENTRY, SONG_CORE, Fault, song_image
from chipsynthd.model.rack import RACK, Call
from chipsynthd.model.sources import SOURCES
from chipsynthd.native.loader import load

ORIGIN = 0x9000
ONE_STEP = 16  # a log of this size is nearly full as soon as anything is in it


def words(*values):
    return np.array(values, "<u2").tobytes()


class Player:
    def __init__(self, engine, data, origin=ORIGIN, loop_address=ORIGIN, loops=0, checked=False):
        unit = load(SOURCES[engine].unit, checked)
        self._image = np.frombuffer(song_image(origin, loop_address, data), np.uint8)
        self._rack, self._state = np.zeros(1, RACK), np.zeros(1, SOURCES[engine].state)
        self._addresses = (self._rack.ctypes.data, self._state.ctypes.data)
        self._trace = unit.function("trace", 4)
        self.rack, self.player = self._rack[0], self._state[0]["player"]
        self.core = self._state[0]["cores"][SONG_CORE]
        self.registers = self._state[0]["cores"][SONG_CORE : SONG_CORE + 1].view(np.uint8)
        song = self.rack["song"]
        song["address"], song["size"] = self._image.ctypes.data, len(self._image)
        song["loops"] = loops
        unit.function("call_song", 4)(*self._addresses, Call.PLAY_MUSIC, 0)

    def run(self, log_size=ONE_STEP):
        log = np.zeros(log_size, LOG_ENTRY)
        self._trace(*self._addresses, log.ctypes.data, log_size)
        return log[: self.player["speaker"]["logged"]]

    @property
    def fault(self):
        return Fault(self.player["fault"])
