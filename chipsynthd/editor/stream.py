"""With no daemon to play, the core runs here, and its sound goes to the page as it is made."""

import asyncio
import time
from collections.abc import Awaitable, Callable

from chipsynthd.editor.takes import RATE, key_message
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Load
from chipsynthd.model.events import EventKind

_BLOCK_FRAMES = 960
_LONGEST_LAG_SECONDS = 0.2  # after which what was missed is left out


class Stream:
    def __init__(self, deliver: Callable[[bytes], Awaitable[None]]) -> None:
        """`deliver` takes stereo frames of 32-bit floats."""
        self._deliver = deliver
        self._core: CoreHandle | None = None
        self._image: bytes | None = None  # that the core has yet to get
        self._flow: asyncio.Task[None] | None = None

    def play(self, image: bytes) -> None:
        self._image = image

    def key(self, key: int, velocity: int) -> None:
        if self._image and velocity:
            if self._core:
                self._core.send(Load(EventKind.SETUP, self._image))
            self._core, self._image = self._core or CoreHandle(RATE, self._image), None
        if self._core:
            self._core.send(key_message(key, velocity))
            if velocity and (self._flow is None or self._flow.done()):
                self._flow = asyncio.create_task(self._run(self._core))

    def close(self) -> None:
        if self._flow:
            self._flow.cancel()

    async def _run(self, core: CoreHandle) -> None:
        due = time.monotonic()
        while True:
            await self._deliver(core.render(_BLOCK_FRAMES).tobytes())
            due = max(due + _BLOCK_FRAMES / RATE, time.monotonic() - _LONGEST_LAG_SECONDS)
            await asyncio.sleep(due - time.monotonic())
            end = core.state.finished_at
            if end is not None and end <= core.state.frame and not core.state.voices:
                return
