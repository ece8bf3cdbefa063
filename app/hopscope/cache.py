"""A least-recently-used cache with a size in bytes: the browser's heap is small."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar


class Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


T = TypeVar("T", bound=Sized)


class ByteCache(Generic[T]):
    def __init__(self, limit_bytes: int, keep: int = 1) -> None:
        """The newest `keep` entries stay even when they exceed the limit."""
        self._limit_bytes = limit_bytes
        self._keep = keep
        self._entries: OrderedDict[Hashable, T] = OrderedDict()
        self._bytes = 0

    def get(self, key: Hashable, make: Callable[[], T], expected_bytes: int = 0) -> T:
        """Room for `expected_bytes` is freed before `make` runs, which lowers the peak."""
        if key in self._entries:
            self._entries.move_to_end(key)
            return self._entries[key]
        self._shrink(self._limit_bytes - expected_bytes, self._keep - 1)
        value = self._entries[key] = make()
        self._bytes += value.nbytes
        self._shrink(self._limit_bytes, self._keep)
        return value

    def values(self) -> list[T]:
        return list(self._entries.values())

    def clear(self) -> None:
        self._shrink(-1, 0)

    def _shrink(self, limit_bytes: int, keep: int) -> None:
        while self._bytes > limit_bytes and len(self._entries) > keep:
            self._bytes -= self._entries.popitem(last=False)[1].nbytes
