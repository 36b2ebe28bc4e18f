"""Where one page's keys are heard: from the daemon while it can play, and else in the browser."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, Protocol

from chipsynthd.editor.daemon_link import DaemonLink, Wish
from chipsynthd.editor.playable import Playable
from chipsynthd.editor.session import checked_key
from chipsynthd.editor.stream import Stream
from chipsynthd.model.setup import CHANNELS

ALL_CHANNELS = 0


class Standby(Protocol):
    """Starts a daemon of the editor's own when asked, unless one is running."""

    socket: Path
    is_wanted: bool  # it is starting or running
    problem: str | None  # why it did not start

    def start(self) -> None: ...


class Player:
    def __init__(self, standby: Standby, deliver: Callable[[bytes], Awaitable[None]]) -> None:
        self._standby, self._link, self._stream = (
            standby,
            DaemonLink(standby.socket),
            Stream(deliver),
        )
        # Someone may be playing the other channels of a daemon that is not ours.
        self._channel = ALL_CHANNELS if standby.is_wanted else 1
        self._wish: Wish | None = None

    def take(self, sound: Playable) -> None:
        """Any thread may call this."""
        self._wish = Wish(sound.text, sound.name, self._channels())
        self._link.play(self._wish)
        self._stream.play(sound.image)

    def _channels(self) -> tuple[int, ...]:
        return (self._channel,) if self._channel else tuple(range(1, CHANNELS + 1))

    def listen(self, channel: int) -> None:
        self._channel = range(CHANNELS + 1).index(channel)
        if self._wish:
            self._link.play(self._wish._replace(channels=self._channels()))

    def key(self, key: int, velocity: int) -> None:
        """A key that comes up does so in both, as it may have gone down in the other."""
        key, velocity, has_daemon = checked_key(key), checked_key(velocity), self._link.plays
        if has_daemon or not velocity:
            self._link.key(key, velocity)
        if not has_daemon or not velocity:
            self._stream.key(key, velocity)

    def insist(self) -> None:
        self._link.insist()

    def start(self) -> None:
        self._standby.start()

    async def status(self) -> dict[str, Any]:
        link, standby = self._link, self._standby
        await link.look()
        if link.is_connected:
            state, problem = "playing" if link.plays else "unable", link.obstacle
        else:
            state, problem = "starting" if standby.is_wanted else "absent", standby.problem
        return {"state": state, "problem": problem, "ports": link.ports, "channel": self._channel}

    def close(self) -> None:
        self._link.close()
        self._stream.close()
