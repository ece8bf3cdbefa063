"""Asking for a link's relays, and accepting one. The view Find a relay and the cures share this."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hopscope.formats.tables.table import csv_text
from hopscope.project.options.network import STUDY_KEY, cell_texts, check_is_on, stored_texts
from hopscope.web.page.interference.network.run import study_row
from hopscope.web.page.storage.project import Entry, Project
from hopscope.web.page.storage.sites import add_design
from hopscope.web.page.widgets.wording import unused_name


def relay_study(project: Project, entry: Entry, options: Mapping[str, str]) -> dict[str, Any]:
    """Describe a link among the others, with the search's options as typed, for a worker."""
    limits = stored_texts(project.settings, STUDY_KEY) if check_is_on(project.settings) else None
    rows = [study_row(other.row) for other in project.entries]
    return {"row": entry.row_json(), "rows": rows, "options": dict(options), "limits": limits}


def use_hops(project: Project, entry: Entry, route: Mapping[str, Any]) -> None:
    """Put a route's hops in place of a link, as one step of undo. They keep the columns that Hopscope does not know."""
    hops = [hop["columns"] for hop in route["hops"]]
    for added, columns in zip(add_design(project, hops, replacing=[entry]), hops, strict=True):
        # The project's targets for new links would make the hops differ from those that were tested.
        cells = {name: text for name, text in added.row.cells.items() if name in columns}
        added.row = replace(added.row, cells=cells, extra=entry.row.extra)
    project.edit({})


def use_passive(project: Project, entry: Entry, passive: Mapping[str, Any]) -> None:
    """Give a link a passive repeater, in a table of its own, as one step of undo."""
    cells = cell_texts(passive["row"])
    name = unused_name("passive-repeater", (file.name for file in project.files), ".csv")
    project.put_file(name, "\ufeff" + csv_text([list(cells), list(cells.values())]))
    if passive["changes"]:
        project.edit({entry: cell_texts(passive["changes"])})
