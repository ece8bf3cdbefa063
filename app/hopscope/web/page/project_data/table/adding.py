"""New links: from cells pasted out of a spreadsheet, or between two sites."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.projects.project_sites import SiteEntry
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row
from hopscope.project.link.link import FIELDS
from hopscope.reports.core.markup import join, tag
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import site_entries
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.wording import unused_name

_EXAMPLE = "Name\tLat A\tLon A\tLat B\tLon B\tFrequency (GHz)\nL1\t52.245\t8.90\t52.520\t8.65\t7.5"
_NO_SITES = "Add a table of sites (name, latitude, longitude), points as KML or GeoJSON, or SPLAT! .qth files."


class Adding:
    """The view that adds links from pasted cells, or between two sites."""

    def __init__(self, page: Page, within: str, show_file: Callable[[str], None]) -> None:
        self._page = page
        self._within = within
        self._show_file = show_file
        self._sites: list[SiteEntry] = []
        self._names: list[str] | None = None
        box = tag("textarea", name="cells", rows=7, required=True, spellcheck="false", wrap="off", placeholder=_EXAMPLE)
        words = "Copy links or sites in a spreadsheet, with their header row, and paste them here"
        button = tag("div", tag("button", "Read the cells", class_="primary"), class_="toolbar")
        paste = tag("form", dom.labelled(words, "", box), button, id="table-paste", class_="edits")
        sites = tag("form", id="table-join", class_="edits", autocomplete="off")
        parts = [tag("h3", "Paste cells"), paste, tag("h3", "Join two sites"), sites]
        dom.show(within, join([*parts, tag("div", id="table-joined", role="status")]))
        dom.on("#table-paste", "submit", self._paste)
        dom.on("#table-join", "submit", lambda _form: page.activity.start("table-join", "Adding a link", self._join()))
        page.project.on("tab sites", self._refresh)

    def _paste(self, form: Any) -> None:
        taken = {file.name for file in self._page.project.files}
        name = next(name for n in count(1) if (name := f"pasted-{n}.txt") not in taken)
        self._page.activity.dismiss()
        self._page.project.put_file(name, form.elements.cells.value)
        form.elements.cells.value = ""
        self._show_file(name)

    def _refresh(self) -> None:
        if not dom.in_sight(self._within):
            return
        self._sites = [entry for entry in site_entries(self._page.project) if entry.place]
        names = [entry.name for entry in self._sites]
        if names == self._names:
            return
        self._names = names
        if len(names) < 2:
            dom.show("#table-join", tag("p", _NO_SITES, class_="muted"))
            return
        controls = [
            dom.labelled(
                f"Site {end.upper()}",
                "",
                tag("select", *(tag("option", n, value=i, selected=i == first) for i, n in enumerate(names)), name=end),
            )
            for first, end in enumerate("ab")
        ]
        frequency = dom.labelled("Frequency", "MHz", tag("input", name="frequency"))
        dom.show("#table-join", tag("div", *controls, frequency, tag("button", "Add the link"), class_="toolbar"))

    async def _join(self) -> None:
        project = self._page.project
        typed = dom.form_values("#table-join")
        try:
            if typed["a"] == typed["b"]:
                raise InputError("choose two different sites")
            first, second = (vars(self._sites[int(typed[end])].row) for end in "ab")
            joined = await self._page.pool.run("link_files.join", first=first, second=second)
            row = Row(**joined.value)
            frequency = typed["frequency"].strip() or row.cells.get("frequency_mhz", "")
            if parse_value(FIELDS["frequency_mhz"], frequency) is None:
                raise InputError("enter the link's frequency")
        except InputError as error:
            dom.show("#table-joined", error_note(error))
            return
        name = unused_name(row.cells["link"], (entry.name for entry in project.entries), joint=" ")
        entry = Entry(replace(row, cells=row.cells | {"link": name, "frequency_mhz": frequency}), edited=True)
        project.entries.append(entry)
        project.select(entry)
        project.edit({})
        dom.show("#table-joined", tag("p", f"{name} was added."))
