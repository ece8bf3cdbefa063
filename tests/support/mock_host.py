"""A web host on loopback with the bad habits of real ones."""

import threading
from collections import Counter
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import PurePosixPath
from urllib.parse import urlsplit

# An old server's whole list. It has no .wasm, .json, .zip, .whl, .toml, .mjs, .svg, .csv, .tif or .webmanifest.
FEW_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".txt": "text/plain",
    ".bin": "application/octet-stream",
}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host = self.server
        path = urlsplit(self.path).path
        name = (f"{path}index.html" if path.endswith("/") else path).lstrip("/")
        host.asked[name] += 1
        fault = host.take_fault(name)
        file = host.folder / name
        kind = host.types.get(PurePosixPath(name).suffix, host.other_type)
        if fault == "page" or (host.fallback_page and not (kind and file.is_file())):
            self._send(200, "text/html", b"<!doctype html><h1>Welcome</h1>")
        elif isinstance(fault, int):
            self._send(fault, "text/html", b"<h1>Sorry</h1>")
        elif not (kind and file.is_file()):
            self._send(404, "text/html", b"<h1>Not found</h1>")
        elif fault == "other version":
            self._send(200, kind, file.read_bytes() + b"\n")
        else:
            self._send(200, kind, file.read_bytes(), cut=fault == "cut")

    def _send(self, status, kind, data, cut=False):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Cache-Control", self.server.cache_control if status == 200 else "no-store")
        with suppress(ConnectionError):  # the tab has closed
            self.end_headers()
            self.wfile.write(data[: len(data) // 2] if cut else data)

    def log_message(self, *_args):
        pass


class Host(ThreadingHTTPServer):
    """A file of a type that is not in `types` is sent as `other_type`, or refused if that is None."""

    def __init__(self, folder, port, other_type="application/octet-stream", fallback_page=False, max_age_s=0):
        super().__init__(("127.0.0.1", port), _Handler)
        self.folder, self.other_type, self.fallback_page = folder, other_type, fallback_page
        self.cache_control = f"max-age={max_age_s}"
        self.address = f"http://127.0.0.1:{self.server_port}/"
        self.types = dict(FEW_TYPES)
        self.asked = Counter()
        self.faults = {}
        self._lock = threading.Lock()

    def spoil(self, part, fault, times=10**6):
        """Answer for the files with `part` in their names by a status, a `page`, a `cut` or an `other version`."""
        self.faults[part] = [fault, times]

    def take_fault(self, name):
        with self._lock:
            for part, rule in list(self.faults.items()):
                if part in name and rule[1]:
                    rule[1] -= 1
                    return rule[0]
        return None


@contextmanager
def mock_host(folder, port=0, **habits):
    with Host(folder, port, **habits) as host:
        threading.Thread(target=host.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()
