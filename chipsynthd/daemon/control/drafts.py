"""Drafts belong to the connections that sent them, so an editor that dies leaves nothing behind."""

import asyncio
from collections.abc import Collection

from chipsynthd.daemon.playback import Playback, in_thread
from chipsynthd.formats.bank.draft import Draft, read_draft
from chipsynthd.host.orders import Midi
from chipsynthd.model import midi


class Drafts:
    def __init__(self, playback: Playback) -> None:
        self._playback = playback
        self._by_connection: dict[object, Draft] = {}  # the latest comes last

    async def take(self, text: str, name: str, channels: Collection[int]) -> None:
        connection = asyncio.current_task()  # each is served by a task of its own
        assert connection
        async with self._playback.reading:
            draft = await in_thread(lambda: read_draft(text, name, channels))
        if earlier := self._by_connection.pop(connection, None):
            self._release(set(earlier.channels) - set(channels))
        else:
            connection.add_done_callback(self._drop)
        self._by_connection[connection] = draft
        self._playback.set_draft(draft)

    def _drop(self, connection: object) -> None:
        self._release(self._by_connection.pop(connection).channels)
        self._playback.set_draft(next(reversed(self._by_connection.values()), None))

    def _release(self, channels: Collection[int]) -> None:
        for channel in channels:
            message = bytes([midi.CONTROL_CHANGE | channel, midi.ALL_NOTES_OFF, 0])
            self._playback.recovery.send(Midi(message))
