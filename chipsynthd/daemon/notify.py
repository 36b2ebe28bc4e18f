"""Tells systemd how the daemon is doing. Without `$NOTIFY_SOCKET` it does nothing."""

import os
import socket
import time
from contextlib import suppress

COMPILE_SECONDS = 1800  # ample for a first compile on a small ARM board
_MICROSECONDS = 1_000_000


class Notifier:
    def __init__(self) -> None:
        """Takes its variables out of the environment, so that no child process speaks for us."""
        address = os.environ.pop("NOTIFY_SOCKET", "")
        period, pid = os.environ.pop("WATCHDOG_USEC", ""), os.environ.pop("WATCHDOG_PID", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        watched = period.isdecimal() and pid in ("", str(os.getpid()))
        self._feed_seconds = int(period) / _MICROSECONDS / 4 if watched else None
        self._next_feed = 0.0

    @property
    def is_supervised(self) -> bool:
        return bool(self._address)

    def _send(self, *lines: str) -> None:
        if self._address and hasattr(socket, "AF_UNIX"):
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                sender.settimeout(0.1)
                sender.sendto("\n".join(lines).encode(errors="replace"), self._address)

    def compiling(self) -> None:
        extension = f"EXTEND_TIMEOUT_USEC={COMPILE_SECONDS * _MICROSECONDS}"
        self._send(extension, "STATUS=compiling the sound engines")

    def status(self, text: str) -> None:
        self._send(f"STATUS={text}")

    def ready(self) -> None:
        self._send("READY=1")

    def reloading(self) -> None:
        self._send("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")

    def stopping(self) -> None:
        self._send("STOPPING=1")

    def feed_watchdog(self) -> None:
        """Call it as often as all is well."""
        if self._feed_seconds and time.monotonic() >= self._next_feed:
            self._next_feed = time.monotonic() + self._feed_seconds
            self._send("WATCHDOG=1")
