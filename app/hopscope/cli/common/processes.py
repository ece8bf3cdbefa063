"""Running a study's tasks on local processes."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from hopscope.errors import InputError

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")
_MOST_ON_WINDOWS = 61  # the most processes that a pool can wait for there
_context: Any = None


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
    with local_processes(work, context, workers, max(len(tasks) // (8 * workers), 1)) as execute:
        yield from execute(tasks)


@contextmanager
def local_processes(
    work: Callable[[Context, Task], Result], context: Context, workers: int, together: int = 1
) -> Iterator[Callable[[Sequence[Task]], Iterator[Result]]]:
    """Start worker processes, and give a function that runs a list of tasks on them.

    The processes and their caches last from one list to the next.
    """
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    method = "fork" if multiprocessing.get_all_start_methods()[0] != "spawn" else "spawn"
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context(method), _keep, (work, context))
    try:
        yield lambda tasks: pool.map(_run, tasks, chunksize=together)
    except BrokenProcessPool:
        raise InputError("a worker process died, perhaps for lack of memory; try fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _keep(*work_and_context: Any) -> None:
    global _context
    _context = work_and_context
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C


def _run(task: Any) -> Any:
    work, context = _context
    return work(context, task)
