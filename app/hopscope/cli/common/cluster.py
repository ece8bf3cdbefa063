"""Running a study's tasks on an existing Dask cluster."""

import pickle
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from itertools import islice
from typing import Any

from hopscope.cli.common.processes import Context, Result, Task
from hopscope.errors import InputError

_WAIT_S = 30
_QUEUED_A_WORKER = 3
_one_at_a_time = threading.Lock()  # the terrain caches are not made for threads


@contextmanager
def dask_cluster(
    work: Callable[[Context, Task], Result], context: Context, address: str
) -> Iterator[Callable[[Sequence[Task]], Iterator[Result]]]:
    """Connect to a Dask cluster, and give a function that runs a list of tasks on it.

    Results come in any order. Every task carries the small pickle of `context`, so nothing is lost if a worker dies.
    """
    try:
        dask = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: in Hopscope's folder, run pip install '.[dask]'") from None
    recipe = pickle.dumps((work, context))
    run_id = uuid.uuid4().hex
    try:
        client = dask.Client(address, timeout=_WAIT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def execute(tasks: Sequence[Task]) -> Iterator[Result]:
        # A short queue keeps the tasks in their order, strongest first.
        futures = (client.submit(_run, recipe, run_id, [task], pure=False) for task in tasks)
        running = dask.as_completed(loop=client.loop)
        running.update(islice(futures, _QUEUED_A_WORKER * max(len(client.nthreads()), 1)))
        for future in running:
            yield future.result()
            running.update(islice(futures, 1))

    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_S)
            yield execute
        except TimeoutError:
            raise InputError(f"the Dask cluster at {address} has no workers") from None
        except dask.KilledWorker:
            raise InputError("a task killed every Dask worker that tried it, perhaps for lack of memory") from None


def _run(recipe: bytes, run_id: str, task: list[Any]) -> Any:
    with _one_at_a_time:
        work, context = _opened(recipe, run_id)
        return work(context, task[0])


@lru_cache(maxsize=1)
def _opened(recipe: bytes, _run_id: str) -> Any:
    """Unpickle the work and its context, once for each run. The files may have changed since the last run."""
    return pickle.loads(recipe)
