"""Dealing tasks to workers, so that tasks which share cached work go to the same worker."""

from collections import deque
from collections.abc import Hashable, Iterable


class Dealer:
    """Hands out the numbers of tasks, in their order as far as their groups allow.

    A group belongs to the first worker that takes one of its tasks. Any worker may take a task whose group is None.
    A worker with nothing else to do takes over the later half of the longest group.
    """

    def __init__(self, groups: Iterable[Hashable]) -> None:
        queues: dict[Hashable, deque[int]] = {None: deque()}
        for number, group in enumerate(groups):
            queues.setdefault(group, deque()).append(number)
        self._queues = list(queues.values())
        self._owners: dict[int, Hashable] = {}

    def next_for(self, worker: Hashable) -> int | None:
        """Give a worker its next task, or None if none is left."""
        waiting = [index for index, queue in enumerate(self._queues) if queue]
        if not waiting:
            return None
        allowed = [index for index in waiting if self._owners.get(index, worker) == worker]
        chosen = min(allowed, key=lambda index: self._queues[index][0]) if allowed else self._split_longest()
        if chosen:
            self._owners[chosen] = worker
        return self._queues[chosen].popleft()

    def _split_longest(self) -> int:
        """Move the later half of the longest queue into a new one, and give the new one's index."""
        longest = max(self._queues, key=len)
        later = [longest.pop() for _ in range((len(longest) + 1) // 2)]
        self._queues.append(deque(reversed(later)))
        return len(self._queues) - 1
