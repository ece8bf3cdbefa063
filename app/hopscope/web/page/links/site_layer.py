"""The project's sites on the map, and what a click on one offers."""

from collections.abc import Callable, Sequence
from itertools import count

import js
from pyodide.ffi import create_proxy

from hopscope.formats.projects.project_sites import SiteEntry
from hopscope.web.page.shell.places import place_of
from hopscope.web.page.storage.project import Project
from hopscope.web.page.storage.sites import add_rows, change_site, site_entries
from hopscope.web.page.widgets import dom

_MENU = {"mast-map": "What can this mast see?", "new-link": "Plan a link from here", "sites": "Edit this site"}
_STUDIES_WITH_MENU = ("find-links", "hubs")


class SiteLayer:
    """Draws the sites. In the Sites view they can be dragged, and clicks can add more."""

    def __init__(self, project: Project, frame: Callable[[Sequence[Sequence[float]]], None]) -> None:
        self._project = project
        self._frame = frame
        self._layer = js.hopscope.map.siteLayer
        self._drawn: list[dict[str, object]] = []
        self._framed: set[str] = set()
        self.adding = False
        """Whether a click on the map adds a site."""
        self.on_edit: Callable[[int], None] = lambda _index: None
        """Gets the index of a site that the user wants to edit."""
        self._layer.onAction = create_proxy(self.act)
        self._layer.onMove = create_proxy(self._moved)
        self._layer.onAdd = create_proxy(self._added)
        project.on("sites", self._draw)
        project.on("files", self._frame_lists)
        project.on("tab", lambda: self.set_adding(False))

    def set_adding(self, adding: bool) -> None:
        """Say whether clicks add sites, and offer what suits the open view."""
        self.adding = adding
        tab = self._project.tab
        editable = not js.hopscope.readOnly
        has_menu = editable and (place_of(tab) == "links" or tab in _STUDIES_WITH_MENU)
        self._layer.offer(dom.plain(_MENU if has_menu else {}), editable and tab == "sites", adding)

    def point(self, index: int) -> None:
        """Mark a site, and bring it into view."""
        self._layer.point(index)

    def act(self, key: str, index: int) -> None:
        """Open the view `key` for a site."""
        entry = site_entries(self._project)[index]
        if key == "mast-map" and entry.site:
            self._project.chosen_site = entry.site
            js.hopscope.show(key)
            self._project.announce("site")
        elif key == "new-link" and entry.place:
            js.hopscope.show(key)
            js.hopscope.planner.clear()
            dom.find("#plan-from").value = entry.name if self._is_unique(entry) else "{}, {}".format(*entry.place)
            js.hopscope.planner.pin("a", dom.plain(list(entry.place)))
            dom.find("#plan-to").focus()
        else:  # a site that cannot be studied shows its fault there
            js.hopscope.show("sites")
            self.on_edit(index)

    def _is_unique(self, entry: SiteEntry) -> bool:
        names = [other.name.casefold() for other in site_entries(self._project)]
        return entry.is_named and names.count(entry.name.casefold()) == 1

    def _draw(self) -> None:
        sites: list[dict[str, object]] = [
            {"id": index, "name": entry.name, "place": entry.place, "lone": not entry.ends}
            for index, entry in enumerate(site_entries(self._project))
            if entry.place
        ]
        if sites != self._drawn:
            self._drawn = sites
            self._layer.set(dom.through_json(sites))

    def _frame_lists(self) -> None:
        """Show the sites of a new list, unless there are links to look at."""
        lists = {file.key for file in self._project.files if file.rows}
        is_new = bool(lists - self._framed)
        self._framed = lists
        places = [entry.place for entry in site_entries(self._project) if entry.place]
        if is_new and places and (not self._project.entries or self._project.tab in ("sites", *_STUDIES_WITH_MENU)):
            self._frame(places)

    def _moved(self, index: int, lat: float, lon: float) -> None:
        change_site(self._project, site_entries(self._project)[index], {"lat": f"{lat:.6f}", "lon": f"{lon:.6f}"})

    def _added(self, lat: float, lon: float) -> None:
        add_rows(self._project, "sites", [{"site": new_name(self._project), "lat": f"{lat:.6f}", "lon": f"{lon:.6f}"}])


def new_name(project: Project) -> str:
    """Find a name for a new site."""
    taken = {entry.name.casefold() for entry in site_entries(project)}
    return next(name for number in count(1) if (name := f"Site {number}").casefold() not in taken)
