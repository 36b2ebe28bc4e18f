"""Serves the page's files and its WebSocket, on loopback only."""

import asyncio
import logging
import secrets
import socket
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application, HTTPError

from chipsynthd.editor.banks import Checker
from chipsynthd.editor.conversation import Conversation
from chipsynthd.editor.guard import HOST, Guarded
from chipsynthd.editor.player import Standby
from chipsynthd.formats.files import MAX_TEXT_BYTES
from chipsynthd.model.errors import ChipsynthError

# An editor that is started again takes the same one, where a page that was left open can find it.
USUAL_PORTS = range(8470, 8490)
MAX_MESSAGE_BYTES = 2 * MAX_TEXT_BYTES  # the largest bank, as JSON
_MAX_HEADER_BYTES = 65_536
_PING_SECONDS = 20
_PAGE = Path(__file__).parent / "page"
# Not from `mimetypes`, which on Windows repeats whatever the registry says.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class _PageFile(Guarded):
    def initialize(self, files: dict[str, Path]) -> None:
        self._files = files

    def get(self) -> None:
        _, slash, name = self.request.path.removeprefix("/").partition("/")
        if not slash:
            self.redirect(f"{self.request.path}/")
        elif file := self._files.get(name or "index.html"):
            self.set_header("Content-Type", f"{_TYPES[file.suffix]}; charset=utf-8")
            self.write(file.read_bytes())
        else:
            raise HTTPError(HTTPStatus.NOT_FOUND)


def listen(port: int | None) -> list[socket.socket]:
    for candidate in [*USUAL_PORTS, 0] if port is None else [port]:
        try:
            return bind_sockets(candidate, HOST, socket.AF_INET)
        except OSError as error:
            cause = error.strerror
    raise ChipsynthError(
        f"cannot listen on port {candidate}: {cause}", remedy="give another --port"
    )


async def serve(
    sockets: list[socket.socket],
    checker: Checker,
    standby: Standby,
    on_ready: Callable[[str], None],
) -> None:
    """For ever. `on_ready` gets the page's address."""
    logging.getLogger("tornado").setLevel(logging.CRITICAL)  # its lines would show the secret
    port, secret = sockets[0].getsockname()[1], secrets.token_urlsafe(24)
    files = {p.relative_to(_PAGE).as_posix(): p for p in _PAGE.rglob("*") if p.suffix in _TYPES}
    application = Application(
        [
            (r"/[^/]*/socket", Conversation, {"checker": checker, "standby": standby}),
            (r".*", _PageFile, {"files": files}),
        ],
        secret=secret,
        port=port,
        websocket_max_message_size=MAX_MESSAGE_BYTES,
        websocket_ping_interval=_PING_SECONDS,
    )
    server = HTTPServer(application, max_header_size=_MAX_HEADER_BYTES, max_body_size=1)
    server.add_sockets(sockets)
    on_ready(f"http://{HOST}:{port}/{secret}/")
    await asyncio.Event().wait()
