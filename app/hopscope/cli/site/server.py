"""The server of `hopscope serve`, which listens on this machine only."""

import socket
import sys
from http.server import ThreadingHTTPServer
from typing import Any

from hopscope.cli.site.climate_source import ClimateHandler

# Windows takes types from its registry, where they are often wrong.
_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
}


class Handler(ClimateHandler):
    """Serves the built site, with the right content types and without caching."""

    extensions_map = _TYPES

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """Do not log requests."""


class Server(ThreadingHTTPServer):
    """A server that raises `OSError` if its port is taken, on every system."""

    request_queue_size = 128  # Windows refuses the connections that do not fit, and the page opens many at once

    def __init__(self, port: int, handler: Any) -> None:
        # Elsewhere this option only skips the wait after a restart. On Windows it would share another program's port.
        self.allow_reuse_address = sys.platform != "win32"
        if port and sys.platform != "linux":
            self._check_all_addresses(port)
        super().__init__(("127.0.0.1", port), handler)

    def _check_all_addresses(self, port: int) -> None:
        """Look for a program that has the port on all addresses. Windows and macOS would let us hide it."""
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, self.allow_reuse_address)
            probe.bind(("", port))  # it never listens

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Say nothing when a browser drops a request, as it does on each reload."""
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)
