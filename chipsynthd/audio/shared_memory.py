"""The memory that the two processes share. It has no name in the file system to leave behind."""

import mmap
import os
import sys
import tempfile

import numpy as np

from chipsynthd.audio.records import CHUNK_FRAMES, TAP_FRAMES, CallbackState
from chipsynthd.host.state import STATE_BYTES, CoreState
from chipsynthd.model.stream import Samples

_CALLBACKS_OFFSET = STATE_BYTES + -STATE_BYTES % mmap.PAGESIZE
SHARED_BYTES = _CALLBACKS_OFFSET + CallbackState.dtype.itemsize
# The audio thread may be writing this far beyond the frame count that it has published.
READABLE_FRAMES = TAP_FRAMES - CHUNK_FRAMES


class Shared:
    """The core's state and the callbacks' record, both zero at first."""

    def __init__(self, handle: str | None = None) -> None:
        """Make the memory, or open it by the `handle` that its maker passed on."""
        if sys.platform == "win32":
            self.handle, self.descriptors = handle or f"chipsynthd-{os.urandom(16).hex()}", []
            self.buffer = mmap.mmap(-1, SHARED_BYTES, tagname=self.handle)
        else:
            descriptor = _nameless_file() if handle is None else int(handle)
            self.handle, self.descriptors = str(descriptor), [descriptor]
            self.buffer = mmap.mmap(descriptor, SHARED_BYTES)
        self.state = CoreState(self.buffer)
        self.callbacks = CallbackState.over(self.buffer, _CALLBACKS_OFFSET)

    def close_descriptors(self) -> None:
        """The mapping itself lasts as long as anything refers to it."""
        while self.descriptors:
            os.close(self.descriptors.pop())

    def output(self, first: int, end: int) -> Samples:
        """A copy of those frames of the sound, if they are among the last READABLE_FRAMES."""
        return self.callbacks.tap.numpy.reshape(-1, 2).take(
            np.arange(first, end) % TAP_FRAMES, axis=0
        )


def _nameless_file() -> int:
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("chipsynthd")
    else:
        with tempfile.TemporaryFile() as file:
            descriptor = os.dup(file.fileno())
    os.ftruncate(descriptor, SHARED_BYTES)
    return descriptor
