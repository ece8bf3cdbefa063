"""The sites that a project keeps in its settings. No numpy: the page imports this.

A list of sites stays an ordinary file. The settings hold the sites that the user has added, and what has been changed
in the lists' rows.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from hopscope.formats.tables.records import Row

KEY = "sites"


class SiteChanges(NamedTuple):
    """The setting: the cells of each site by its key, and the keys of the lists' rows that were deleted."""

    cells: dict[str, dict[str, str]]
    deleted: list[str]

    def to_json(self) -> dict[str, Any]:
        """Give the setting's value."""
        return {"cells": list(self.cells.items()), "deleted": self.deleted}


def changes_in(settings: Mapping[str, Any]) -> SiteChanges:
    """Copy the setting out of a project's settings. Parts of the wrong shape are passed over."""
    setting = settings.get(KEY)
    cells = {}
    for item in _list_in(setting, "cells"):
        if isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[1], dict):
            cells[str(item[0])] = {name: text for name, text in item[1].items() if isinstance(text, str)}
    return SiteChanges(cells, [str(key) for key in _list_in(setting, "deleted")])


def _list_in(setting: object, name: str) -> list[Any]:
    value = setting.get(name) if isinstance(setting, dict) else None
    return value if isinstance(value, list) else []


def key_of(row: Row) -> str:
    """Make the key of a list's row. It stays the same when other rows are added to the file."""
    return "\n".join([row.file or "", *(row.cells.get(name, "") for name in ("site", "lat", "lon"))])


def listed_sites(rows: Iterable[Row], changes: SiteChanges) -> dict[str, Row]:
    """Give the project's listed sites by key: the rows of its lists as they were changed, and then its own."""
    sites: dict[str, Row] = {}
    for row in rows:
        sites.setdefault(key_of(row), row)
    for key in changes.deleted:
        sites.pop(key, None)
    for key, cells in changes.cells.items():
        row = sites.get(key, Row(None, None, {}))
        sites[key] = replace(row, cells=cells, units={}, fault=None)
    return sites
