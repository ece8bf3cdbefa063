"""Firefox, driven by its own Marionette protocol, because Playwright cannot drive a stock build."""

import json
import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

from support.webdriver import WAIT_S, Driven, until

_PREFERENCES = {
    "marionette.port": 0,
    # Only the test's server is to be reached, and its address is a number.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "app.normandy.enabled": False,
    "app.shield.optoutstudies.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


def firefox_path():
    return next(filter(None, map(shutil.which, [os.environ.get("HOPSCOPE_FIREFOX", "firefox-esr"), "firefox"])), None)


class Firefox(Driven):
    """Each message is JSON after its length and a colon."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()
        self.send("NewSession")

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)) != b":":
            assert byte, "Firefox has closed"
            length += byte
        return json.loads(self._stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, answer = self._receive()
        assert error is None, error
        return answer.get("value") if isinstance(answer, dict) else answer


@contextmanager
def launched_firefox(profile):
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in _PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [firefox_path(), "--headless", "--marionette", "--no-remote", "--profile", profile]
    process = subprocess.Popen(command, env=os.environ | {"HOME": str(profile)})
    try:
        port_file = profile / "MarionetteActivePort"
        port = until(lambda: port_file.exists() and port_file.read_text().strip(), "Firefox")
        with socket.create_connection(("127.0.0.1", int(port)), WAIT_S) as link, link.makefile("rwb") as stream:
            yield Firefox(stream)
    finally:
        process.terminate()
        process.wait()
