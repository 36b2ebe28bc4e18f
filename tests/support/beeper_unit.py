"""Drives a beeper engine's compiled song player with no core around it."""

import numpy as np

from chipsynthd.model.beeper import SONG_CPU, Fault, LogEntry, song_image
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.rack import Call, Rack
from chipsynthd.native.loader import load

ORIGIN = 0x9000
ONE_STEP = 16  # a log of this size is nearly full as soon as anything is in it


def words(*values):
    return np.array(values, "<u2").tobytes()


class Player:
    def __init__(self, engine, data, origin=ORIGIN, loop_address=ORIGIN, loops=0, checked=False):
        unit = load(ENGINES[engine].unit, checked)
        self._image = np.frombuffer(song_image(origin, loop_address, data), np.uint8)
        self._rack, self._state = np.zeros(1, Rack.dtype), np.zeros(1, ENGINES[engine].state.dtype)
        self._addresses = (self._rack.ctypes.data, self._state.ctypes.data)
        self._trace = unit.function("trace", 4)
        self.rack, self.state, self.player = self._rack[0], self._state[0], self._state[0]["player"]
        self.cpu = self._state[0]["cpus"][SONG_CPU]
        self.registers = self._state[0]["cpus"][SONG_CPU : SONG_CPU + 1].view(np.uint8)
        song = self.rack["song"]
        song["address"], song["size"] = self._image.ctypes.data, len(self._image)
        song["loops"] = loops
        unit.function("call_song", 4)(*self._addresses, Call.PLAY_MUSIC, 0)

    def run(self, log_size=ONE_STEP):
        log = np.zeros(log_size, LogEntry.dtype)
        self._trace(*self._addresses, log.ctypes.data, log_size)
        return log[: self.player["speaker"]["logged"]]

    @property
    def fault(self):
        return Fault(self.player["fault"])
