"""The page as a user works it, in the browsers that take WebDriver's commands."""

import json
import os
import time

WAIT_S = float(os.environ.get("HOPSCOPE_TEST_WAIT_S", 180))


def until(found, what):
    deadline = time.monotonic() + WAIT_S
    while not (value := found()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return value


class Driven:
    def send(self, command, **parameters):
        """Commands have the names that Firefox gives them."""
        raise NotImplementedError

    def value(self, expression):
        return self.send("ExecuteScript", script=f"return {expression}", args=[])

    def text(self, selector):
        return self.value(f"document.querySelector({json.dumps(selector)}).textContent")

    def wait_for(self, selector):
        until(lambda: self.value(f"document.querySelector({json.dumps(selector)}) !== null"), selector)

    def _element(self, selector):
        return next(iter(self.send("FindElement", using="css selector", value=selector).values()))

    def settle(self):
        self.wait_for("body[data-state=ready], body[data-state=error]")
        assert self.value("document.body.dataset.state") == "ready", self.text("#status")

    def click(self, selector):
        self.send("ElementClick", id=self._element(selector))
        self.settle()

    def type(self, selector, text):
        """For a file input, `text` is paths, one a line."""
        self.send("ElementSendKeys", id=self._element(selector), text=text)
        self.settle()
