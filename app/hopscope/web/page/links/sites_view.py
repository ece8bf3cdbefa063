"""The Sites view: a table of the project's sites that edits them."""

from typing import Any

import js

from hopscope.errors import InputError, problem_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.projects.project_sites import AT_END, SiteEntry, check_new_name
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.sheet import counted
from hopscope.formats.tables.table import csv_text
from hopscope.geo.pairs import parse_position, position_in
from hopscope.phrases import joined
from hopscope.project.field import Field
from hopscope.project.site import SITE_FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import NoteList, Table
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.writers.html import to_html
from hopscope.web.page.links.site_layer import new_name
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import add_rows, change_site, delete_site, site_entries
from hopscope.web.page.widgets import dom, forms
from hopscope.web.page.widgets.wording import in_labels, unused_name

_FIELDS = {"site": Field("site", "Name")} | {name: SITE_FIELDS[name] for name in ("lat", "lon", "height_m", "tower_m")}
_PAGE_ROWS = 50
_MOST_FAULTS = 5
_EXAMPLE = "Name\tLat\tLon\tHeight (m)\nNorth hill\t52.245\t8.90\t30"
_NONE_YET = "There are no sites yet. Add one, place some on the map, paste them, or drop a list such as name,lat,lon."
_HELP = (
    "A site's name, position and tower hold for all its links. A new antenna height goes to the links that had the old "
    "one. Drag a site on the map to move it."
)


class View:
    """The Sites view in the element `within`."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._project = page.project
        self._within = within
        self._first = 0
        self._listed: object = None
        dom.use_styles("sites.css")
        dom.show(within, _markup())
        page.map.sites.on_edit = self._edit
        dom.on("#sites-add", "click", lambda _button: self._add())
        dom.on("#sites-place", "click", lambda _button: self._place(not page.map.sites.adding))
        dom.on("#sites-csv", "click", lambda _button: self._download())
        dom.on("#sites-paste", "submit", self._paste)
        dom.on("#sites-find", "input", lambda _box: self._turn(0))
        dom.on("#sites-pages", "click", lambda button: self._turn(int(button.value)), within="button")
        dom.on("#sites-notes", "click", lambda _button: self._give_towers(), within="button")
        dom.on("#sites-table", "change", self._typed, within="input")
        dom.on("#sites-table", "focusin", lambda row: page.map.sites.point(int(row.dataset.site)), within="[data-site]")
        dom.on("#sites-table", "click", self._pressed, within="button")
        dom.on("#list", "click", lambda _row: page.project.tab == "sites" and page.show("link"), within="[data-link]")
        page.project.on("sites tab units", self._render)
        page.project.on("tab", lambda: self._place(False))

    def _render(self) -> None:
        if not dom.in_sight(self._within):
            return
        entries = site_entries(self._project)
        wanted = dom.find("#sites-find").value.strip().casefold()
        found = [index for index, entry in enumerate(entries) if wanted in entry.name.casefold()]
        self._first = min(self._first, max(len(found) - 1, 0) // _PAGE_ROWS * _PAGE_ROWS)
        shown = found[self._first : self._first + _PAGE_ROWS]
        dom.find("#sites-count").textContent = f"{len(entries):,}" if entries else ""
        dom.find("#sites-find").hidden = len(entries) < _PAGE_ROWS // 5 and not wanted
        dom.find("#sites-csv").disabled = not entries
        # The controls stay while the same rows are listed, so that an edit does not take the focus away.
        if (listed := (shown, units.system())) != self._listed:
            self._listed = listed
            header = [*(units.label(field.label, field.unit) for field in _FIELDS.values()), "Used by", ""]
            rows = [_controls(index) for index in shown]
            empty = tag("p", "No site has that name." if entries else _NONE_YET, class_="muted")
            dom.show("#sites-table", [Table(header, rows, len(header))] if rows else empty)
        for index in shown:
            _fill(index, entries[index])
        dom.show("#sites-pages", _pages(self._first, len(found)))
        self._show_notes()

    def _show_notes(self, refusal: str = "") -> None:
        faults: list[str] = [
            joined(": ", [entry.name or "A site with no name", sentence(in_labels(problem, _FIELDS))])
            for entry in site_entries(self._project)
            if (problem := entry.problem)
        ]
        if len(faults) > _MOST_FAULTS:
            faults[_MOST_FAULTS:] = [f"{len(faults) - _MOST_FAULTS:,} more sites cannot be used."]
        parts = [to_html([NoteList([refusal] if refusal else [], "error"), NoteList(faults)])]
        if lacking := self._without_tower():
            words = f"The tower of a site is not yet in {counted(len(lacking), 'link')}, or differs there. "
            parts.append(tag("p", words, tag("button", "Use the sites' towers", class_="edits"), class_="notes"))
        dom.show("#sites-notes", join(parts))

    def _without_tower(self) -> dict[Entry, dict[str, str]]:
        """Find the links that are not checked against their site's tower, with the cells that would mend that."""
        found: dict[Entry, dict[str, str]] = {}
        for entry in site_entries(self._project):
            if entry.site and entry.site.tower_m is not None:
                for index, end in entry.ends:
                    link, column = self._project.entries[index], AT_END[end]["tower_m"]
                    if forms.parsed(_FIELDS["tower_m"], cell_text(link.row, column)) != entry.site.tower_m:
                        found.setdefault(link, {})[column] = entry.row.cells["tower_m"]
        return found

    def _give_towers(self) -> None:
        self._project.edit(self._without_tower())
        self._show_notes()

    def _turn(self, first: int) -> None:
        self._first = first
        self._render()

    def _edit(self, index: int, name: str = "site") -> None:
        dom.find("#sites-find").value = ""
        self._turn(index // _PAGE_ROWS * _PAGE_ROWS)
        js.hopscope.turnTo("detail")
        dom.find(f'#sites-table [data-site="{index}"][name={name}]').select()

    def _typed(self, box: Any) -> None:
        entries = site_entries(self._project)
        entry = entries[int(box.dataset.site)]
        try:
            if box.name == "site":
                check_new_name(entries, entry, box.value.strip())
            change_site(self._project, entry, _texts(entry, _FIELDS[box.name], box.value.strip()))
        except InputError as error:
            box.setAttribute("aria-invalid", "true")
            fault = sentence(in_labels(problem_of(error), _FIELDS))
            self._show_notes(joined(" ", [f"{entry.name} is not changed.", fault]))
        else:
            self._render()

    def _pressed(self, button: Any) -> None:
        index = int(button.dataset.site)
        entry = site_entries(self._project)[index]
        if button.value != "delete":
            self._page.map.sites.act(button.value, index)
        elif not (entry.ends or entry.sectors) or dom.confirm(f"Delete {entry.name} with its {_uses(entry)}?"):
            delete_site(self._project, entry)

    def _add(self) -> None:
        name = new_name(self._project)
        add_rows(self._project, "sites", [{"site": name}])
        self._edit([entry.name for entry in site_entries(self._project)].index(name))

    def _place(self, adding: bool) -> None:
        self._page.map.sites.set_adding(adding)
        dom.find("#sites-place").setAttribute("aria-pressed", str(adding).lower())
        dom.find("#sites-said").textContent = "Each click on the map adds a site." if adding else ""
        if adding:
            js.hopscope.turnTo("map")

    def _paste(self, form: Any) -> None:
        name = unused_name("pasted-sites", (file.name for file in self._project.files), ".txt")
        self._page.activity.dismiss()
        self._project.put_file(name, form.elements.cells.value)
        form.elements.cells.value = ""
        form.closest("details").open = False

    def _download(self) -> None:
        rows = [entry.row for entry in site_entries(self._project)]
        names = list(dict.fromkeys([*_FIELDS, *(name for row in rows for name in row.cells)]))
        extra = list(dict.fromkeys(name for row in rows for name in row.extra))
        lines = ([*(row.cells.get(n, "") for n in names), *(row.extra.get(n, "") for n in extra)] for row in rows)
        dom.download("hopscope-sites.csv", ["\ufeff" + csv_text([["name", *names[1:], *extra], *lines])], "text/csv")


def _texts(entry: SiteEntry, field: Field, typed: str) -> dict[str, str]:
    """Give the cells for what was typed. Raises `InputError` if links or sectors would get a bad value."""
    if field.name == "lat" and forms.parsed(field, typed) is False and position_in(typed):
        return {axis: f"{value:.10g}" for axis, value in zip(("lat", "lon"), parse_position(typed), strict=True)}
    text = forms.stored_text(field, typed)
    if entry.ends or entry.sectors:
        value = parse_value(field, text)
        if value is None and field.name in ("site", "lat", "lon"):
            raise InputError(f"it needs a {field.label.lower()}")
    return {field.name: text}


def _markup() -> Html:
    buttons = (
        tag("button", "Add a site", id="sites-add", type="button", class_="edits"),
        tag("button", "Place on the map", id="sites-place", type="button", class_="edits", aria_pressed="false"),
        tag("button", "Find links", type="button", data_tab="find-links"),
        tag("button", "Hubs", type="button", data_tab="hubs"),
        tag("input", id="sites-find", type="search", placeholder="Find", aria_label="Find sites"),
        tag("button", "CSV", id="sites-csv", type="button", class_="exports", title="Download the sites"),
    )
    box = tag("textarea", name="cells", rows=5, required=True, spellcheck="false", wrap="off", placeholder=_EXAMPLE)
    label = dom.labelled("Copy sites in a spreadsheet, with their header row, and paste them here", "", box)
    paste = tag("form", label, tag("button", "Read the cells"), id="sites-paste")
    return join(
        [
            tag("h2", "Sites ", tag("span", id="sites-count", class_="muted")),
            tag("div", *buttons, class_="toolbar"),
            tag("p", id="sites-said", role="status", class_="muted"),
            tag("details", tag("summary", "Paste sites"), paste, class_="edits"),
            tag("div", id="sites-notes", role="status"),
            tag("div", id="sites-table", class_="editor"),
            tag("div", id="sites-pages", class_="toolbar"),
            tag("p", _HELP, class_="muted"),
        ]
    )


def _controls(index: int) -> list[Html]:
    boxes = (
        tag("input", name=name, data_site=index, aria_label=f"{field.label}, site {index + 1}", autocomplete="off")
        for name, field in _FIELDS.items()
    )
    see = tag("button", "See", value="mast-map", data_site=index, title="What can this mast see?")
    delete = tag("button", "×", value="delete", data_site=index, aria_label=f"Delete site {index + 1}", class_="edits")
    return [*boxes, tag("span", data_site=index, class_="muted"), join([see, delete])]


def _fill(index: int, entry: SiteEntry) -> None:
    *boxes, uses = dom.find_all(f'#sites-table :is(input, span)[data-site="{index}"]')
    for box, field in zip(boxes, _FIELDS.values(), strict=True):
        text = entry.row.cells.get(field.name, "")
        if box.value != (shown := forms.shown_text(field, text)):
            box.value = shown
        box.setAttribute("aria-invalid", forms.aria_invalid(field, text))
    uses.textContent = _uses(entry)


def _uses(entry: SiteEntry) -> str:
    counts = {"link": len(entry.ends), "sector": len(entry.sectors)}
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def _pages(first: int, count: int) -> Html | None:
    if count <= _PAGE_ROWS:
        return None
    last = min(first + _PAGE_ROWS, count)
    back = tag("button", "Previous", value=first - _PAGE_ROWS, disabled=not first)
    return join(
        [
            back,
            tag("span", f"{first + 1:,} to {last:,} of {count:,}"),
            tag("button", "Next", value=last, disabled=last == count),
        ]
    )
