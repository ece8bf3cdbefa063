"""Running a study's tasks on an existing Dask cluster."""

import ctypes
import pickle
import platform
import threading
import uuid
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import Any

from hopscope.cli.common.processes import Context, Result, Task
from hopscope.dealing import Dealer
from hopscope.errors import InputError

_WAIT_S = 30
_QUEUED_A_WORKER = 2
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h
_LARGEST_KEPT_BYTES = 32 << 20  # the most that glibc would choose by itself
_one_at_a_time = threading.Lock()  # the terrain caches are not made for threads


@contextmanager
def dask_cluster(
    work: Callable[[Context, Task], Result], context: Context, address: str, group_of: Callable[[Task], Hashable]
) -> Iterator[Callable[[Sequence[Task]], Iterator[Result]]]:
    """Connect to a Dask cluster, and give a function that runs a list of tasks on it.

    Results come in any order. Tasks of one group go to one worker, to share its caches. Every task carries the small
    pickle of `context`, so nothing is lost if a worker dies.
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
        dealer = Dealer(map(group_of, tasks))
        running = dask.as_completed(loop=client.loop)
        homes: dict[Any, str | None] = {}

        def fill_queues() -> None:
            # Short queues keep the tasks in their order, strongest first. Workers may come and go meanwhile.
            queued = Counter(homes.values())
            workers = list(client.nthreads()) or [None]
            for depth in range(_QUEUED_A_WORKER):
                for worker in workers:
                    if queued[worker] <= depth and (number := dealer.next_for(worker)) is not None:
                        where = {"workers": [worker], "allow_other_workers": True} if worker else {}
                        future = client.submit(_run, recipe, run_id, [tasks[number]], pure=False, **where)
                        homes[future] = worker
                        running.add(future)

        fill_queues()
        for future in running:
            del homes[future]
            fill_queues()
            yield future.result()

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
    _keep_freed_memory()
    return pickle.loads(recipe)


def _keep_freed_memory() -> None:
    """Let glibc reuse the memory of freed arrays.

    Dask starts its workers with a setting that gives it all back at once, and they then spend most of their time on
    page faults.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 2 * _LARGEST_KEPT_BYTES)
