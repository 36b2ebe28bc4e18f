"""MIDI Port meta events, with which a file gets more than 16 channels."""

from array import array

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile.score import Bytes, Mask

_UNNAMED = -1


class Ports:
    """Which port each message is for. They are numbered as they are read, track after track."""

    def __init__(self) -> None:
        self._firsts, self._ports = array("q"), array("h")
        self.is_named = False  # in the present track

    def begin_track(self, first: int) -> None:
        self._firsts.append(first)
        self._ports.append(_UNNAMED)
        self.is_named = False

    def name(self, first: int, port: int) -> None:
        self._firsts.append(first)
        self._ports.append(port)
        self.is_named = True

    @property
    def are_all_first(self) -> bool:
        return max(self._ports, default=0) <= 0

    def of_messages(self, is_voiced: Mask) -> tuple[Bytes, NDArray[np.uint8]]:
        """Each message's port, and the ports that are in use, in rising order.

        A track that names none is on port 0. But what a conductor's track sends to the whole
        synthesizer goes to the lowest port that has music.
        """
        counts = np.diff(self._firsts, append=len(is_voiced)).astype(np.int64)
        ports = np.repeat(np.array(self._ports, np.int16), counts)
        ports[is_voiced & (ports == _UNNAMED)] = 0
        used = np.unique(ports[ports != _UNNAMED]).astype(np.uint8)
        ports[ports == _UNNAMED] = used[0] if len(used) else 0
        return ports.astype(np.uint8), used
