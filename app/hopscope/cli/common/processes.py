"""Running a study's tasks on local processes."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from traceback import format_exc
from typing import Any, TypeVar

from hopscope.dealing import Dealer
from hopscope.errors import InputError

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")
_MOST_ON_WINDOWS = 61  # the most processes that one can wait for there


def run_tasks(
    work: Callable[[Context, Task], Result], context: Context, tasks: Sequence[Task], workers: int
) -> Iterator[Result]:
    """Run tasks on up to `workers` processes, and yield their results in the tasks' order.

    Neighbouring tasks go to the same process, to share its caches. Where processes cannot fork, `context` must pickle.
    """
    workers = min(workers, len(tasks))
    if workers <= 1:
        yield from (work(context, task) for task in tasks)
        return
    together = max(len(tasks) // (8 * workers), 1)
    early: dict[int, Result] = {}
    with _started(work, context, workers) as pipes:
        results = _dealt(pipes, tasks, Dealer(number // together for number in range(len(tasks))))
        for number in range(len(tasks)):
            while number not in early:
                early.update([next(results)])
            yield early.pop(number)


@contextmanager
def local_processes(
    work: Callable[[Context, Task], Result], context: Context, workers: int, group_of: Callable[[Task], Hashable]
) -> Iterator[Callable[[Sequence[Task]], Iterator[Result]]]:
    """Start worker processes, and give a function that runs a list of tasks on them.

    Results come in any order. Tasks of one group go to one process, whose caches last from one list to the next.
    """
    with _started(work, context, workers) as pipes:
        yield lambda tasks: (result for _, result in _dealt(pipes, tasks, Dealer(map(group_of, tasks))))


@contextmanager
def _started(work: Callable[[Context, Task], Result], context: Context, workers: int) -> Iterator[list[Any]]:
    """Start processes that do `work`, and give a pipe to each."""
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    method = "fork" if multiprocessing.get_all_start_methods()[0] != "spawn" else "spawn"
    maker: Any = multiprocessing.get_context(method)
    processes, pipes = [], []
    try:
        for _ in range(workers):
            ours, theirs = maker.Pipe()
            process = maker.Process(target=_serve, args=(theirs, work, context), daemon=True)
            process.start()
            theirs.close()
            processes.append(process)
            pipes.append(ours)
        yield pipes
    finally:
        for process, pipe in zip(processes, pipes, strict=False):
            process.terminate()
            process.join()
            pipe.close()


def _dealt(pipes: list[Any], tasks: Sequence[Task], dealer: Dealer) -> Iterator[tuple[int, Any]]:
    """Keep every process busy, and yield each task's number with its result."""
    busy: dict[Any, int] = {}

    def feed(pipe: Any) -> None:
        if (number := dealer.next_for(pipe)) is not None:
            pipe.send(tasks[number])
            busy[pipe] = number

    try:
        for pipe in pipes:
            feed(pipe)
        while busy:
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                number = busy.pop(pipe)
                result, error = pipe.recv()
                if error is not None:
                    raise error
                feed(pipe)
                yield number, result
    except (EOFError, ConnectionError):
        raise InputError("a worker process died, perhaps for lack of memory; try fewer --workers") from None


def _serve(pipe: Any, work: Callable[[Any, Any], Any], context: Any) -> None:
    """Answer the tasks that come through a pipe, for as long as the parent lives."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    parent: Any = multiprocessing.parent_process()
    with suppress(EOFError, ConnectionError):
        while parent.sentinel not in wait([pipe, parent.sentinel]):
            task = pipe.recv()
            try:
                answer: tuple[Any, Exception | None] = work(context, task), None
            except Exception as error:
                error.add_note(format_exc())
                answer = None, error
            pipe.send(answer)
