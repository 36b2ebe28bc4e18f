"""The one WebSocket of a page, through which it reads and changes everything.

A request is `{"id": 1, "call": "show", "fields": {...}}`, and its reply has the `id` and either
`result` or `errors`. Unasked come `{"status": ...}`, and sound as binary messages.
"""

import asyncio
import json
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from tornado.websocket import WebSocketClosedError, WebSocketHandler

from chipsynthd.editor.bank_file import BankFile
from chipsynthd.editor.banks import Checker
from chipsynthd.editor.guard import Guarded
from chipsynthd.editor.player import Player, Standby
from chipsynthd.editor.session import Session
from chipsynthd.editor.views import problems_view
from chipsynthd.model.errors import ChipsynthError, Problem

_LOOK_SECONDS = 0.4
_MAX_WAITING = 64  # requests of one page
# Pictures have a thread of their own, so that no edit waits for one.
_EDITS, _PICTURES = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
_SESSION_CALLS = dict.fromkeys(("describe", "read", "show", "save"), _EDITS)
_SESSION_CALLS |= dict.fromkeys(("measure", "gallery", "trial"), _PICTURES)
_PLAYER_CALLS = ("key", "listen", "insist", "start")


class Conversation(Guarded, WebSocketHandler):
    def initialize(self, checker: Checker, standby: Standby) -> None:
        self._checker, self._standby = checker, standby
        self._tasks: set[asyncio.Task[None]] = set()

    def check_origin(self, origin: str) -> bool:
        return True  # `Guarded` has

    def open(self, *args: str, **kwargs: str) -> None:
        self.set_nodelay(True)
        self._player = Player(self._standby, self._send)
        self._session = Session(self._checker, self._player.take)
        self._tasks.add(asyncio.create_task(self._report()))

    def on_close(self) -> None:
        if self._tasks:
            self._player.close()
        for task in self._tasks:
            task.cancel()

    def on_message(self, message: str | bytes) -> None:
        try:
            request = json.loads(message)
            number, call, fields = int(request["id"]), str(request["call"]), dict(request["fields"])
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            self.close(reason="that is not a request")
            return
        if len(self._tasks) > _MAX_WAITING and call not in _PLAYER_CALLS:
            self.close(reason="too many requests are waiting")
            return
        task = asyncio.create_task(self._answer(number, call, fields))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _answer(self, number: int, call: str, fields: dict[str, Any]) -> None:
        try:
            reply = {"result": await self._result(call, fields)}
        except ChipsynthError as error:
            reply = {"errors": problems_view(error.problems, self._checker.path)}
        except Exception as error:  # neither a malformed request nor a fault of ours loses the work
            logging.getLogger(__name__).debug("a request failed", exc_info=True)
            problem = Problem(f"the editor cannot do that: {error!r:.200}")
            reply = {"errors": problems_view([problem], self._checker.path)}
        await self._send(json.dumps({"id": number, **reply}))

    async def _result(self, call: str, fields: dict[str, Any]) -> Any:
        if call in _PLAYER_CALLS:
            return getattr(self._player, call)(**fields)
        thread = _SESSION_CALLS[call]
        work: Callable[[], Any] = partial(getattr(self._session, call), **fields)
        return await asyncio.wrap_future(thread.submit(work))

    async def _report(self) -> None:
        told, file = None, BankFile(self._checker.path)
        while True:
            status = await self._player.status()
            with suppress(ChipsynthError):  # the page hears why when it reads or saves
                status["stamp"] = file.stamp()
            if status != told:
                await self._send(json.dumps({"status": (told := status)}))
            await asyncio.sleep(_LOOK_SECONDS)

    async def _send(self, message: str | bytes) -> None:
        with suppress(WebSocketClosedError):
            await self.write_message(message, binary=isinstance(message, bytes))
