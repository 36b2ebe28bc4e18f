"""The memory that the two processes share. It has no name in the file system to leave behind."""

import mmap
import os
import sys
import tempfile

import numpy as np

from chipsynthd.daemon.layout import CHUNK_FRAMES, LIVE, TAP_FRAMES
from chipsynthd.engine.state import STATE_BYTES, EngineState
from chipsynthd.model.layout import Array, Record

_LIVE_OFFSET = STATE_BYTES + -STATE_BYTES % mmap.PAGESIZE
SHARED_BYTES = _LIVE_OFFSET + LIVE.itemsize
# The audio thread may be writing this far beyond the frame count that it has published.
READABLE_FRAMES = TAP_FRAMES - CHUNK_FRAMES


class Shared:
    """The engine's state and the callbacks' record, both zero at first."""

    def __init__(self, handle: str | None = None) -> None:
        """Make the memory, or open it by the `handle` that its maker passed on."""
        if sys.platform == "win32":
            self.handle, self.descriptors = handle or f"chipsynthd-{os.urandom(16).hex()}", []
            self.buffer = mmap.mmap(-1, SHARED_BYTES, tagname=self.handle)
        else:
            descriptor = _nameless_file() if handle is None else int(handle)
            self.handle, self.descriptors = str(descriptor), [descriptor]
            self.buffer = mmap.mmap(descriptor, SHARED_BYTES)
        whole = np.frombuffer(self.buffer, LIVE, count=1, offset=_LIVE_OFFSET)
        self.state = EngineState(self.buffer)
        self.live: Record = whole[0]
        self.live_address = int(whole.ctypes.data)

    def close_descriptors(self) -> None:
        """The mapping itself lasts as long as anything refers to it."""
        while self.descriptors:
            os.close(self.descriptors.pop())

    def output(self, first: int, end: int) -> Array:
        """A copy of those frames of the sound, if they are among the last READABLE_FRAMES."""
        return self.live["tap"].reshape(-1, 2).take(np.arange(first, end) % TAP_FRAMES, axis=0)


def _nameless_file() -> int:
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("chipsynthd")
    else:
        with tempfile.TemporaryFile() as file:
            descriptor = os.dup(file.fileno())
    os.ftruncate(descriptor, SHARED_BYTES)
    return descriptor
