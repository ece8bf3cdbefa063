"""Finding and starting Chromium, for the tests and the benchmarks."""

import os
import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

_NOT_ON_PATH = (
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def chromium_path():
    names = [os.environ.get("HOPSCOPE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome", *_NOT_ON_PATH]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise SystemExit(
            "The browser tests need Chromium. Install it (Debian: apt-get install chromium), "
            "or give its path in HOPSCOPE_CHROMIUM."
        )
    return path


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        yield browser
        browser.close()


class _Quiet(SimpleHTTPRequestHandler):
    def end_headers(self):
        for header in self.server.extra_headers.items():
            self.send_header(*header)
        super().end_headers()

    def log_message(self, *_args):
        pass


@contextmanager
def static_server(folder, headers=None, port=0):
    """Python's own file server, with no special headers but those given."""
    with ThreadingHTTPServer(("127.0.0.1", port), partial(_Quiet, directory=folder)) as server:
        server.extra_headers = {} if headers is None else headers
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


if __name__ == "__main__":
    print(chromium_path())
