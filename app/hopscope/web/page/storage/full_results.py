"""Links' full results, which a worker writes only when a link is opened or exported."""

import asyncio
from collections.abc import Sequence
from typing import Any

from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage.project import Entry

_BATCH = 250


async def full_results(pool: Pool, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """Give the full result of each link that has one, with its interference check, as `report --json` does."""
    found = {entry: entry.full for entry in entries if entry.result}

    async def fetch(batch: list[Entry]) -> None:
        listed = [None if entry.stale else entry.result for entry in batch]
        answer = await pool.run("links.full", rows=[entry.row_json() for entry in batch])
        for entry, result, full in zip(batch, listed, answer.value, strict=True):
            found[entry] = full
            if result and entry.result is result:  # or it was edited meanwhile
                entry.full = full

    lacking = [entry for entry, full in found.items() if full is None]
    if lacking:
        await asyncio.gather(*(fetch(lacking[i : i + _BATCH]) for i in range(0, len(lacking), _BATCH)))
    return [entry.with_interference(full) for entry, full in found.items() if full]
