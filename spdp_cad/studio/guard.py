"""Who may talk to the studio: the page that it served, on this computer, and nobody else."""

from __future__ import annotations

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
MOST_BYTES = 16 * 2**20
"""Of a request, be it an upload."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The page is /?token=TOKEN, and all else lies under /TOKEN/.

    A cookie would not do: browsers send it to every port of this computer.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        # Browsers leave out the usual port.
        self._hosts = [name + f":{port}" * (port != 80) for name in (HOST, "localhost")]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if refusal := self._refusal(HTTPConnection(scope)):
            app = JSONResponse({"error": refusal[1]}, refusal[0])
        await app(scope, receive, send_guarded)

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        headers, path = request.headers, request.scope["path"]
        host = headers.get("host")
        if host not in self._hosts:
            return 403, f"The studio answers only at {self._hosts[0]}."
        if headers.get("origin") not in (None, f"http://{host}"):
            return 403, "The studio answers only its own page."
        token = request.query_params.get("token", "") if path == "/" else path[1:].split("/")[0]
        if not secrets.compare_digest(token.encode(errors="replace"), self._token):
            return 403, "Open the whole address that spdp-cad studio printed, with its token."
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        if int(headers.get("content-length", 0)) > MOST_BYTES:
            return 413, f"That is too large: the studio takes {MOST_BYTES // 2**20} MB at most."
        return None
