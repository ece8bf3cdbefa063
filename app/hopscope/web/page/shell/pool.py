"""The pool of web workers."""

import asyncio
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import js
from pyodide.ffi import create_proxy

from hopscope.errors import InputError
from hopscope.fetching import FetchError
from hopscope.reports.core import units
from hopscope.web.page.widgets.dom import plain

CHARTS, STUDIES = 0, -1
"""Workers for tasks that build on a worker's caches or packages."""
_GRACE_S = 1.0
_SILENT_GRACE_S = 3.0  # longer, because a worker that has reported no progress may only be loading a package
_LOAD_TRIES = 2


class Answer(NamedTuple):
    """A task's answer: its JSON value, and any blobs of bytes."""

    value: Any
    blobs: list[Any]


@dataclass(eq=False)
class _Task:
    name: str
    text: str
    blob: Any
    worker: int | None
    progress: Callable[[float, str], None] | None
    answer: "asyncio.Future[Answer]" = field(default_factory=asyncio.Future)
    reports: int = 0
    """How often its worker has reported progress."""


@dataclass(eq=False)
class _Worker:
    handle: Any = None
    ready: bool = False
    task: _Task | None = None
    failed_loads: int = 0

    @property
    def given_up(self) -> bool:
        return self.failed_loads >= _LOAD_TRIES


class Pool:
    """Runs tasks on web workers, which start when there is work for them."""

    def __init__(self, size: int, files: Callable[[], list[dict[str, Any]]]) -> None:
        self._workers = [_Worker() for _ in range(size)]
        self._files = files
        self.sea: Callable[[], dict[str, str]] = dict
        """Gives what the project declares about the sea, which goes with every task."""
        self._queue: list[_Task] = []
        self.on_replaced: Callable[[InputError], None] = lambda _error: None
        """Told of each worker that dies, whichever task it had."""
        self.on_fewer: Callable[[str], None] = lambda _words: None
        """Told of each worker that cannot be loaded, and whose tasks the others take."""
        self.started: asyncio.Future[None] = asyncio.Future()
        self._attach(self._workers[0], js.hopscope.firstWorker)

    @property
    def size(self) -> int:
        return len(self._workers)

    async def run(
        self,
        task: str,
        on: int | None = None,
        progress: Callable[[float, str], None] | None = None,
        /,
        **arguments: Any,
    ) -> Answer:
        """Run a task and wait for its answer.

        `task` names a function of `hopscope.web.worker`, and `on` chooses a worker. An argument named `blob` goes as
        bytes.
        """
        blob = arguments.pop("blob", None)
        queued = _Task(task, json.dumps(arguments), blob, None if on is None else on % self.size, progress)
        self._queue.append(queued)
        self._dispatch()
        return await queued.answer

    async def stop_abandoned(self) -> None:
        """After Cancel, replace each worker that does not come back, because a worker cannot be interrupted."""
        awaited = {self._place(task) for task in self._queue}
        suspects = [
            (worker, worker.handle, worker.task, worker.task.reports if worker.task else 0)
            for index, worker in enumerate(self._workers)
            if worker.handle and (index in awaited or None in awaited or (worker.task and worker.task.answer.done()))
        ]
        await asyncio.sleep(_GRACE_S)
        for worker in self._workers:
            if worker.task and worker.task.answer.cancelled() and worker.task.reports:
                self._replace(worker)
        await asyncio.sleep(_SILENT_GRACE_S - _GRACE_S)
        for worker, handle, task, reports in suspects:
            if worker.handle is not handle or worker.task is not task:
                continue
            if task and (task.answer.done() or task.reports == reports):
                self._queue.insert(0, task)  # it runs again, unless it was cancelled
                self._replace(worker)
            elif not worker.ready:
                self._replace(worker)

    def _attach(self, worker: _Worker, handle: Any) -> None:
        def listen(message: Any) -> None:
            if worker.handle is handle:
                self._receive(worker, message)

        worker.handle = handle
        worker.ready = False
        worker.task = None
        handle.listener = create_proxy(listen)
        for message in handle.inbox:
            listen(message)

    def _replace(self, worker: _Worker) -> None:
        worker.handle.worker.terminate()
        self._attach(worker, js.hopscope.spawn())

    def _place(self, task: _Task) -> int | None:
        """Give the index of the worker that must run a task, or None if any may."""
        if task.worker is None or not self._workers[task.worker].given_up:
            return task.worker
        return next(index for index, worker in enumerate(self._workers) if worker.handle)

    def _not_loaded(self, worker: _Worker, cause: str) -> None:
        """Try a worker again, and then go on without it."""
        worker.failed_loads += 1
        if not worker.given_up:
            self._replace(worker)
            return
        worker.handle.worker.terminate()
        worker.handle = None
        if any(other.handle for other in self._workers):
            self.on_fewer(f"A worker did not load: {cause}. Hopscope goes on with the others, more slowly.")
            return
        for other in self._workers:
            other.failed_loads = 0  # the next task tries again
        if not self.started.done():
            js.hopscope.fail(cause)
        for task in self._queue:
            if not task.answer.done():
                task.answer.set_exception(FetchError(f"no worker could be loaded: {cause}. Your work is kept"))

    def _dispatch(self) -> None:
        self._queue = [task for task in self._queue if not task.answer.done()]
        for index, worker in enumerate(self._workers):
            task = next((task for task in self._queue if self._place(task) in (None, index)), None)
            if task and worker.ready and not worker.task:
                self._queue.remove(task)
                worker.task = task
                files = self._files()
                setups = {file["key"]: file.pop("setup") for file in files}
                text = f'[{task.text}, {json.dumps(setups)}, "{units.system()}", {json.dumps(self.sea())}]'
                worker.handle.worker.postMessage(
                    plain({"task": task.name, "text": text, "blob": task.blob, "files": files})
                )
        # Workers start when there is work for them: each costs seconds and memory.
        places = [self._place(task) for task in self._queue]
        spare = places.count(None) - sum(bool(worker.handle and not worker.ready) for worker in self._workers)
        for index, worker in enumerate(self._workers):
            none_runs = not any(other.handle for other in self._workers)
            wanted = spare > 1 or index in places or (spare > 0 and none_runs)
            if wanted and not worker.handle and not worker.given_up:
                spare -= 1
                self._attach(worker, js.hopscope.spawn())

    def _receive(self, worker: _Worker, message: Any) -> None:
        task = worker.task
        if message.kind == "progress":
            assert task
            task.reports += 1
            if task.progress and not task.answer.done():
                task.progress(*json.loads(message.text))
            return
        if message.kind == "ready":
            worker.ready = True
            worker.failed_loads = 0
            if not self.started.done():
                self.started.set_result(None)
        elif message.kind == "dead" and not worker.ready:
            self._not_loaded(worker, message.text)
        elif message.kind == "dead":
            self._replace(worker)
            reason = "ran out of memory" if "MemoryError" in message.text else f"stopped ({message.text})"
            words = f"a worker {reason} and was replaced. Your work is kept. Try again, or with less terrain"
            self.on_replaced(InputError(words))
            if task and not task.answer.done():
                task.answer.set_exception(InputError(words))
        elif task:
            worker.task = None
            if not task.answer.done() and message.kind == "done":
                task.answer.set_result(Answer(json.loads(message.text), list(message.blobs)))
            elif not task.answer.done():
                kind = FetchError if message.kind == "not fetched" else InputError
                task.answer.set_exception(kind(json.loads(message.text)))
        self._dispatch()
