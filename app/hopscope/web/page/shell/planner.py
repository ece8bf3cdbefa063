"""Making a new link from the form of the first screen. static/planner.js fills that form from the map."""

import json
import math
from itertools import count
from typing import Any, NamedTuple

import js
from pyodide.ffi import create_proxy

from hopscope.errors import InputError
from hopscope.formats.projects.project_sites import AT_END
from hopscope.formats.tables.records import Row
from hopscope.geo.pairs import parse_position, position_in
from hopscope.project.bands import BANDS, band_cells, starting_cells
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at
from hopscope.reports.core import units
from hopscope.web.page.page import Page
from hopscope.web.page.project_data.defaults import default_cells
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import site_entries
from hopscope.web.page.widgets import dom

_FIELDS = {"a": "#plan-from", "b": "#plan-to"}
_LABELS = {"a": "From", "b": "To"}
_EARTH_RADIUS_KM = 6371
_SAME_SITE_KM = 0.001
_MOST_TOWNS = 4


class _Site(NamedTuple):
    lat: float
    lon: float
    name: str = ""


class Planner:
    """Shows the form while the project has no link or one is being added, and makes the link."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._project = project = page.project
        self._form = js.hopscope.planner
        self._form.wake = create_proxy(self.take)
        self._count = 0
        project.on("opened", self._opened)
        project.on("read edit results tab sites", self._render)
        project.on("selection", self._leave)
        dom.on("#plan", "change", self._typed, within="input")

    def take(self) -> None:
        """Make the link if the user has asked for it, even before Python started."""
        if self._form.waiting:
            self._page.activity.start("plan", "Checking the path", self._plan())

    def _opened(self) -> None:
        """Keep the form in sight if a stored project arrives while the user is typing."""
        self._count = len(self._project.entries)
        if self._form.open and self._form.begun and self._project.entries:
            self._page.show("new-link")
        self._render()

    def _leave(self) -> None:
        if self._project.tab == "new-link":
            self._page.show("link")

    def _render(self) -> None:
        project = self._project
        has_grown = len(project.entries) > self._count
        self._count = len(project.entries)
        if has_grown:
            self._leave()
        asked = project.tab == "new-link"
        is_open = asked or (not project.entries and project.tab in ("link", "design", "reliability"))
        js.document.body.classList.toggle("empty", not (project.entries or site_entries(project)))
        dom.find("#plan-cancel").hidden = not project.entries
        if is_open != self._form.open:
            self._form.show(is_open)
            if asked:
                dom.find("#plan-from").focus()

    def _typed(self, field: Any) -> None:
        async def mark(end: str) -> None:
            try:
                site = await self._site(end)
            except InputError:
                return  # it may be unfinished, and Check path says what is wrong
            self._form.found(end, dom.plain([site.lat, site.lon]))

        if not self._form.waiting:
            self._page.activity.start(f"plan {field.name}", None, mark(field.dataset.end))

    async def _plan(self) -> None:
        for name in ("from", "to"):
            self._page.activity.stop(f"plan {name}")
        await self._page.activity.finished("files")  # the link joins the project that is being opened
        self._form.waiting = False
        sites = {}
        for end in ENDS:
            try:
                sites[end] = await self._site(end)
            except InputError as error:
                self._form.refuse(end, f"{_LABELS[end]}: {units.words(sentence(error))}")
                return
        if _apart_km(sites["a"], sites["b"]) < _SAME_SITE_KM:
            self._form.refuse("b", "From and To are the same place.")
            return
        self._add(sites["a"], sites["b"], dom.find("#plan-band").value)

    def _add(self, a: _Site, b: _Site, band: str) -> None:
        project = self._project
        names = {entry.name for entry in project.entries}
        cells = {"link": next(name for n in count(len(names) + 1) if (name := f"L{n}") not in names)}
        used = {site.name for site in self._own_sites()}
        unused = (name for n in count(1) if (name := f"Site {n}") not in used)
        for end, site in zip(ENDS, (a, b), strict=True):
            columns = columns_at(end)
            cells[columns.site] = site.name or next(unused)
            cells[columns.lat] = f"{round(site.lat, 8):.12g}"
            cells[columns.lon] = f"{round(site.lon, 8):.12g}"
            cells |= self._heights(site, end)
        cells = _equipment(_apart_km(a, b), band) | default_cells(project) | cells
        entry = Entry(Row(None, None, cells), edited=True)
        self._form.clear()
        project.entries.append(entry)
        project.select(entry)
        project.touch()
        project.announce("edit")
        js.hopscope.turnTo("detail")
        if not js.hopscope.embedded:
            dom.find("#panes").focus()

    def _heights(self, site: _Site, end: str) -> dict[str, str]:
        """Give an end the tower of its site, and the antenna height that a list gives there."""
        for entry in site_entries(self._project):
            if entry.place == site[:2] and site.name in (entry.name, ""):
                names = ("tower_m", "height_m", "altitude_m") if entry.keys else ("tower_m",)
                return {AT_END[end][name]: entry.row.cells[name] for name in names if name in entry.row.cells}
        return {}

    def _own_sites(self) -> list[_Site]:
        entries = site_entries(self._project)
        return [_Site(*entry.place, entry.name if entry.is_named else "") for entry in entries if entry.place]

    async def _site(self, end: str) -> _Site:
        """Find the place that a field names: one of the project's sites, a position, or a town."""
        text = dom.find(_FIELDS[end]).value.strip()
        if not text:
            raise InputError("give a position, such as 42.50, 1.52, or click the map")
        own = self._own_sites()
        named = {site for site in own if site.name.casefold() == text.casefold()}
        if len(named) > 1:
            raise InputError(f"{len(named)} sites are named {text}. Click the one that you mean on the map")
        if named:
            return named.pop()
        if not position_in(text) and (town := await _town(text)):
            return town
        typed = _Site(*parse_position(text))
        return next((site for site in own if _apart_km(site, typed) < _SAME_SITE_KM), typed)


async def _town(text: str) -> _Site | None:
    towns = json.loads(await js.hopscope.findTowns(text)) if hasattr(js.hopscope, "findTowns") else []
    if len(towns) > 1:
        labels = "; ".join(town["label"] for town in towns[:_MOST_TOWNS])
        raise InputError(f"several towns have this name. Choose one from the list, such as {labels}")
    return _Site(towns[0]["lat"], towns[0]["lon"], towns[0]["name"]) if towns else None


def _equipment(length_km: float, band: str) -> dict[str, str]:
    """Give the channel, radio and dishes with which the link starts. With no band, its length chooses one."""
    if band not in BANDS:
        return starting_cells(length_km)
    middle_mhz = (BANDS[band].low_mhz + BANDS[band].high_mhz) / 2
    cells = starting_cells(length_km, middle_mhz) | band_cells(BANDS[band])
    return {column: text for column, text in cells.items() if text}


def _apart_km(a: _Site, b: _Site) -> float:
    """Find the distance on a sphere. It only chooses the first equipment, and is never shown."""
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    across = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + across * math.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))
