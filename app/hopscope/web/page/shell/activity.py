"""Running jobs: the progress bar, Cancel, `<body data-state>`, and messages to the user."""

import asyncio
import traceback
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from typing import Any, TypeVar

import js

from hopscope.errors import InputError, Problem
from hopscope.phrases import Phrase, parts_of
from hopscope.reports.core.blocks import NoteList
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.writers.html import to_html
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.widgets import dom

T = TypeVar("T")


class Activity:
    """The page's running jobs, by name, and its messages to the user."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        pool.on_replaced = lambda error: self.tell("error", [sentence(error)])
        pool.on_fewer = lambda words: self.tell("warning", [words])
        self._jobs: dict[str, asyncio.Task[None]] = {}
        self._status: dict[str, tuple[float | None, str]] = {}
        self._messages: dict[str, list[str]] = {"error": [], "warning": []}
        self._topics: dict[str, list[str]] = {}
        self.on_cancel: list[Callable[[], None]] = []
        dom.on("#cancel", "click", lambda _target: self.cancel())
        dom.on("#messages", "click", lambda _target: self._close(), within="button")
        pool.started.add_done_callback(lambda _future: self._refresh())

    def start(self, name: str, words: str | None, job: Coroutine[Any, Any, None]) -> None:
        """Start a job, in place of any of the same name. With no words, the progress bar does not show it."""
        self.stop(name)
        task = self._jobs[name] = asyncio.ensure_future(job)
        if words:
            self._status[name] = (None, words)
        task.add_done_callback(lambda _task: self._finished(name, task))
        self._refresh()

    def stop(self, name: str) -> None:
        """Cancel the job of this name, if it is running."""
        self._status.pop(name, None)
        if job := self._jobs.pop(name, None):
            job.cancel()

    async def finished(self, name: str) -> None:
        """Wait until no job of this name is running."""
        while job := self._jobs.get(name):
            await asyncio.wait([job])

    def report(self, name: str, done: float | None, words: str) -> None:
        """Show a job's progress. `done` is from 0 to 1, or None if it is not known."""
        if name in self._status:
            self._status[name] = (done, words)
            self._refresh()

    async def each(self, name: str, words: str, steps: Iterable[Awaitable[T]]) -> list[T]:
        """Run the steps together, with a bar for how many have finished."""
        tasks = [asyncio.ensure_future(step) for step in steps]
        try:
            for count, finished in enumerate(asyncio.as_completed(tasks), 1):
                await finished
                self.report(name, count / len(tasks), words)
        finally:
            for task in tasks:
                task.cancel()
        return [task.result() for task in tasks]

    def cancel(self) -> None:
        """Stop every job that the progress bar shows."""
        for name in list(self._status):
            self.stop(name)
        for listener in self.on_cancel:
            listener()
        self.start("stop", None, self._pool.stop_abandoned())

    def tell(self, kind: str, messages: Iterable[str]) -> None:
        """Add messages of the kind `error` or `warning`. Each is shown once."""
        self._messages[kind] = list(dict.fromkeys([*self._messages[kind], *messages]))
        self.redraw()

    def redraw(self) -> None:
        """Show the messages again, in the chosen units."""
        lists = [_counted(texts, kind) for kind, texts in self._messages.items() if texts]
        dom.show("#messages", join([tag("button", "×", aria_label="Dismiss"), *lists]) if lists else None)

    def retell(self, topic: str, kind: str, messages: list[str]) -> None:
        """Replace the messages about a topic. One that the user has closed is not shown again."""
        old = self._topics.get(topic, [])
        self._topics[topic] = messages
        if messages != old:
            self._messages[kind] = [text for text in self._messages[kind] if text in messages or text not in old]
            self.tell(kind, (text for text in messages if text not in old))

    def dismiss(self) -> None:
        """Close all messages, and forget which ones were shown."""
        self._topics = {}
        self._close()

    def _close(self) -> None:
        self._messages = {"error": [], "warning": []}
        dom.show("#messages")

    def _finished(self, name: str, task: "asyncio.Task[None]") -> None:
        error = None if task.cancelled() else task.exception()
        if error:
            if not isinstance(error, InputError):
                traceback.print_exception(error)
            self.tell("error", [sentence(error)])
        if self._jobs.get(name) is task:
            self.stop(name)
        self._refresh()

    def _refresh(self) -> None:
        if js.document.body.dataset.state == "error":
            return
        state = "loading" if not self._pool.started.done() else "busy" if self._status else "ready"
        done, words = next(reversed(self._status.values()), (None, ""))
        js.document.body.dataset.state = state
        dom.find("#status").textContent = "Loading numpy…" if state == "loading" else words and f"{words}…"
        dom.find("#cancel").hidden = state != "busy"
        if done is None:
            dom.find("#progress").removeAttribute("value")
        else:
            dom.find("#progress").value = done


def _counted(texts: list[str], kind: str) -> Html:
    """List messages. A long list scrolls, so it gets a count."""
    count = tag("b", f"{len(texts)} {kind}s") if len(texts) > 2 else None
    return join([count, to_html([NoteList(texts, kind)])])


def error_note(error: InputError) -> Html:
    """Show one error as a sentence in a red box."""
    return to_html([NoteList([sentence(error)], "error")])


def sentence(fault: object) -> Phrase:
    """Give an error, a problem or a message a capital and a full stop. Its amounts are kept."""
    parts = [part for part in parts_of(fault.phrase() if isinstance(fault, Problem) else fault) if part]
    text = Phrase(parts)
    # A column's name or a file's must keep its spelling.
    plain_word = text.split(" ")[0].isalpha() and not text.startswith(("link ", "polarization "))
    if plain_word and isinstance(first := parts[0], str):
        parts[0] = first[:1].upper() + first[1:]
    if not text.endswith((".", "?")):
        parts.append(".")
    return Phrase(parts)
