"""Files that this browser keeps apart from its projects, in a database of their own."""

import asyncio
from collections.abc import Callable
from typing import Any

import js
from pyodide.ffi import JsException, create_proxy

_DATABASE, _STORE = "hopscope-shelf", "files"


class ShelfError(Exception):
    """The browser denies storage, or has no room."""


async def shelved(name: str) -> Any:
    """Give the Blob that is kept under a name, or None."""
    kept = await _transact("readonly", lambda store: store.get(name))
    return js.Blob.new(js.Array.of(kept)) if kept else None


async def shelve(name: str, blob: Any) -> None:
    """Keep a Blob under a name. None deletes it."""
    data = await blob.arrayBuffer() if blob else None  # WebKit refuses a Blob in a private window
    await _transact("readwrite", lambda store: store.put(data, name) if blob else store.delete(name))


async def _transact(mode: str, ask: Callable[[Any], Any]) -> Any:
    try:
        opening = js.indexedDB.open(_DATABASE, 1)
        opening.onupgradeneeded = create_proxy(lambda _event: opening.result.createObjectStore(_STORE))
        await _outcome(opening, "success", "error")
        database = opening.result
        try:
            transaction = database.transaction(_STORE, mode)
            request = ask(transaction.objectStore(_STORE))
            await _outcome(transaction, "complete", "abort")
            return request.result
        finally:
            database.close()
    except (JsException, AttributeError):
        raise ShelfError from None


async def _outcome(target: Any, good: str, bad: str) -> None:
    """Wait for one of two events, and raise `ShelfError` if it is the bad one."""
    happened: asyncio.Queue[str] = asyncio.Queue()
    listener = create_proxy(lambda event: happened.put_nowait(event.type))
    for event in (good, bad):
        target.addEventListener(event, listener)
    if await happened.get() == bad:
        raise ShelfError
