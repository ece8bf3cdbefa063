"""What a project's settings hold of its sites, or of its sectors. No numpy: the page imports this.

A list stays an ordinary file. The settings hold the rows that the user has added, and the changes to the lists' rows.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from hopscope.formats.tables.records import Row

_NAMING = ("site", "hub", "sector", "azimuth_deg", "lat", "lon")


class RowChanges(NamedTuple):
    """The cells of each added or changed row by its key, and the keys of the lists' rows that were deleted."""

    cells: dict[str, dict[str, str]]
    deleted: list[str]

    @classmethod
    def of(cls, settings: Mapping[str, Any], kind: str) -> "RowChanges":
        """Copy the changes to `sites` or `sectors` out of the settings. Parts of the wrong shape are passed over."""
        cells = {}
        for item in _list_in(settings.get(kind), "cells"):
            if isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[1], dict):
                cells[str(item[0])] = {name: text for name, text in item[1].items() if isinstance(text, str)}
        return cls(cells, [str(key) for key in _list_in(settings.get(kind), "deleted")])

    def to_json(self) -> dict[str, Any]:
        """Give the setting's value."""
        return {"cells": [list(item) for item in self.cells.items()], "deleted": self.deleted}

    def delete(self, key: str) -> None:
        """Take a row away."""
        self.cells.pop(key, None)
        if file_of(key):
            self.deleted.append(key)

    def applied_to(self, rows: Iterable[Row]) -> dict[str, Row]:
        """Give the lists' rows as they were changed, and then the added ones, by key."""
        found = {}
        seen = Counter[str]()
        for row in rows:
            # The key stays the same when other rows are added to the file.
            stem = "\n".join([row.file or "", *(row.cells.get(name, "") for name in _NAMING)])
            seen[stem] += 1
            found[f"{stem}\n{seen[stem]}"] = row
        for key in self.deleted:
            found.pop(key, None)
        for key, cells in self.cells.items():
            found[key] = replace(found.get(key, Row(None, None, {})), cells=cells, units={}, fault=None)
        return found


def file_of(key: str) -> str:
    """Name the file that a key's row is from. An added row has none."""
    return key.partition("\n")[0] if "\n" in key else ""


def _list_in(setting: object, name: str) -> list[Any]:
    value = setting.get(name) if isinstance(setting, dict) else None
    return value if isinstance(value, list) else []
