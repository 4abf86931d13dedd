"""One studio, listening on this computer alone."""

from __future__ import annotations

import os
import secrets
import socket
from pathlib import Path

import uvicorn

from spdp_cad.errors import InputError
from spdp_cad.studio.desk import Desk
from spdp_cad.studio.follower import Explain
from spdp_cad.studio.guard import HOST, Guard
from spdp_cad.studio.routes import application


class Studio:
    """It listens once it is made, and answers while `serve` runs."""

    def __init__(
        self, drawing: Path, edits: Path, port: int, explain: Explain, mask: str | None = None
    ) -> None:
        if not os.path.isfile(drawing):  # noqa: PTH113 (it never raises)
            message = f"Cannot read '{drawing}': there is no such file. Name a drawing or a map."
            raise InputError("unreadable-file", message)
        self._socket = _listening(port)
        try:
            self.desk = Desk(drawing, edits, explain, mask)
        except BaseException:
            self._socket.close()
            raise
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/?token={token}"
        config = uvicorn.Config(
            Guard(application(self.desk, token), token, port),
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="critical",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)

    def serve(self) -> None:
        """Until Ctrl-C, or `close`."""
        # Not before the address is printed: stdout is diverted while ezdxf and plugins load.
        self.desk.follower.start()
        with self._socket:
            try:
                self._server.run([self._socket])
            finally:
                self.desk.cancel()

    def close(self) -> None:
        self._server.should_exit = True


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(
            "port-busy",
            f"Cannot listen on port {port}: {cause}. Choose another with --port, or leave that "
            "out to get any free one.",
        ) from error
