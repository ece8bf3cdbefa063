"""WebKitGTK, which has Safari's engine. Its driver's window is a private one."""

import json
import os
import shutil
import signal
import socket
import subprocess
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

from support.webdriver import WAIT_S, Driven, until

_ROUTES = {
    "Navigate": "url",
    "SetWindowRect": "window/rect",
    "ExecuteScript": "execute/sync",
    "FindElement": "element",
    "ElementClick": "element/{id}/click",
    "ElementSendKeys": "element/{id}/value",
}


def webkit_path():
    if not (shutil.which("WebKitWebDriver") and shutil.which("xvfb-run")):
        return None
    return next((str(path) for path in Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser")), None)


class WebKit(Driven):
    def __init__(self, port):
        self._address = f"http://127.0.0.1:{port}/session"
        self._open = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        options = {"webkitgtk:browserOptions": {"binary": webkit_path(), "args": ["--automation"]}}
        self._address += "/" + self._post("", {"capabilities": {"alwaysMatch": options}})["sessionId"]

    def _post(self, route, body):
        request = urllib.request.Request(self._address + route, json.dumps(body).encode())
        try:
            with self._open(request, timeout=WAIT_S) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(error.read().decode()) from None

    def send(self, command, **parameters):
        return self._post("/" + _ROUTES[command].format(**parameters), parameters)


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


@contextmanager
def launched_webkit(profile):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {"HOME": str(profile), "NO_AT_BRIDGE": "1"}
    command = [
        "xvfb-run",
        "--auto-servernum",
        "--server-args=-screen 0 1280x900x24",
        "WebKitWebDriver",
        f"--port={port}",
    ]
    process = subprocess.Popen(command, env=os.environ | settings, start_new_session=True)
    try:
        until(lambda: _listens(port), "WebKit's driver")
        yield WebKit(port)
    finally:
        os.killpg(process.pid, signal.SIGTERM)  # the display, the driver and the browser
        process.wait()
