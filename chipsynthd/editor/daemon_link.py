"""One page's connection to the daemon. Closing it lifts the page's keys and ends its draft."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from chipsynthd.daemon.control.client import Client, DaemonGone
from chipsynthd.daemon.control.terms import MAX_REQUEST_BYTES
from chipsynthd.model.errors import ChipsynthError

_PATIENCE_SECONDS = 5.0
# As JSON within JSON, a text may grow to twice its length, but a preset's stays well below that.
_LONGEST_TEXT = MAX_REQUEST_BYTES * 3 // 4


class Wish(NamedTuple):
    """The fields of a `draft` request."""

    text: str
    name: str
    channels: tuple[int, ...]


class DaemonLink:
    """Requests go out in order from a thread, so a daemon that hangs holds up no edit."""

    def __init__(self, socket: Path) -> None:
        self._socket, self._thread = socket, ThreadPoolExecutor(1)
        self._client: Client | None = None
        self._wish: Wish | None = None
        self._sent: Wish | None = None
        self._refusal: str | None = None
        self._status: dict[str, Any] | None = None

    @property
    def is_connected(self) -> bool:
        return self._status is not None

    @property
    def obstacle(self) -> str | None:
        """Why a daemon that is connected cannot play the draft."""
        return self._refusal or (self._status or {}).get("problem")

    @property
    def plays(self) -> bool:
        return self.is_connected and not self.obstacle

    @property
    def ports(self) -> list[str]:
        return list((self._status or {}).get("ports", ()))

    def play(self, wish: Wish) -> None:
        self._wish = wish
        self._thread.submit(self._send_wish)

    def insist(self) -> None:
        """Another page may have sent a draft since."""
        self._sent = None
        self._thread.submit(self._send_wish)

    def key(self, key: int, velocity: int) -> None:
        if self._wish:
            fields = {"key": key, "velocity": velocity, "channel": self._wish.channels[0]}
            self._thread.submit(self._request, "note", seconds=0, **fields)

    async def look(self) -> None:
        """Connects again if need be."""
        await asyncio.wrap_future(self._thread.submit(self._look))

    def close(self) -> None:
        self._wish = None
        self._thread.submit(self._disconnect)
        self._thread.shutdown(wait=False)

    def _look(self) -> None:
        with suppress(ChipsynthError):
            self._client = self._client or Client(self._socket, _PATIENCE_SECONDS)
            status = self._request("status")
            self._send_wish()
            self._status = status if self._client else None

    def _send_wish(self) -> None:
        wish = self._wish
        if not self._client or wish is None or wish == self._sent:
            return
        try:
            if len(wish.text) > _LONGEST_TEXT:
                raise ChipsynthError("this preset is too large to send before it is saved")
            self._request("draft", **wish._asdict())
            self._sent, self._refusal = wish, None
        except DaemonGone:
            pass
        except ChipsynthError as error:
            self._sent, self._refusal = wish, str(error)

    def _request(self, command: str, **fields: Any) -> dict[str, Any] | None:
        try:
            return self._client.request(command, **fields) if self._client else None
        except DaemonGone:
            self._disconnect()
            raise

    def _disconnect(self) -> None:
        if self._client:
            self._client.close()
        self._client = self._sent = self._status = self._refusal = None
