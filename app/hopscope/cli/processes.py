"""Running a study's tasks on local processes."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")
_context: Any = None


def run_tasks(
    work: Callable[[Context, Task], Result], context: Context, tasks: Sequence[Task], workers: int
) -> Iterator[Result]:
    """Results in the tasks' order. Neighbouring tasks go to the same process, to share its caches.

    Where processes cannot fork, `context` must pickle.
    """
    workers = min(workers, len(tasks))
    if workers <= 1:
        yield from (work(context, task) for task in tasks)
        return
    method = "fork" if multiprocessing.get_all_start_methods()[0] != "spawn" else "spawn"
    with ProcessPoolExecutor(workers, multiprocessing.get_context(method), _keep, (work, context)) as pool:
        yield from pool.map(_run, tasks, chunksize=max(len(tasks) // (8 * workers), 1))


def _keep(*work_and_context: Any) -> None:
    global _context
    _context = work_and_context


def _run(task: Any) -> Any:
    work, context = _context
    return work(context, task)
