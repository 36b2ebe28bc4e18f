"""Who may make a request: only this editor's own page, on this computer, with the secret."""

from hmac import compare_digest
from http import HTTPStatus
from typing import Any

from tornado.web import HTTPError, RequestHandler

HOST = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Referrer-Policy": "no-referrer",  # the address holds the secret
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guarded(RequestHandler):
    """The secret is the first part of every path."""

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        headers, secret = self.request.headers, self.settings["secret"]
        hosts = [
            f"{name}:{self.settings['port']}".removesuffix(":80") for name in (HOST, "localhost")
        ]
        host, given = headers.get("Host"), self.request.path.removeprefix("/").partition("/")[0]
        is_socket = "Upgrade" in headers
        origin = headers.get("Origin", None if is_socket else f"http://{host}")
        knows_secret = compare_digest(given.encode(errors="replace"), secret.encode())
        if not (knows_secret and host in hosts and origin == f"http://{host}"):
            raise HTTPError(HTTPStatus.FORBIDDEN)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"{status_code}: open the whole address that `chipsynthd edit` printed.\n")
