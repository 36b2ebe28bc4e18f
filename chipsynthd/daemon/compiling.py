"""Fills the cache before an audio process needs it."""

import asyncio
import threading
from concurrent.futures import Future

from chipsynthd.audio.records import CALLBACKS
from chipsynthd.daemon.notify import Notifier
from chipsynthd.host.handle import UNITS
from chipsynthd.native import loader


def compile_missing(notifier: Notifier) -> None:
    if missing := [unit for unit in (*UNITS, CALLBACKS) if not loader.is_cached(unit)]:
        notifier.compiling()
        loader.compile_all(missing)


async def compile_meanwhile(notifier: Notifier) -> None:
    """In a thread that, unlike those of `asyncio.to_thread`, does not hold up the daemon's end."""
    done = Future[None]()
    done.set_running_or_notify_cancel()

    def work() -> None:
        try:
            compile_missing(notifier)
        except Exception as error:
            done.set_exception(error)
        else:
            done.set_result(None)

    threading.Thread(target=work, daemon=True).start()
    await asyncio.wrap_future(done)
