"""The page's places, and the keys that open their views."""

from collections.abc import Callable

import js
from pyodide.ffi import create_proxy

from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets import dom

_VIEWS = {
    "links": ("link", "reliability", "design", "all-links", "sites", "new-link"),
    "interference": ("network", "earth", "scatter", "clear-air", "rain"),
    "coverage": ("loss-map", "mast-map", "relay", "find-links", "hubs"),
    "report": ("report",),
    "project": ("files", "equipment", "table", "project-settings"),
}
_PLACES = {view: place for place, views in _VIEWS.items() for view in views}
_OWN_CONTAINERS = {"all-links": "all-links", "sites": "sites", "report": "report-pane"}
KEYS = tuple(dict.fromkeys([*_VIEWS, *_PLACES]))
"""What `Places.show` takes. A place's own name opens its first view."""


def place_of(view: str) -> str:
    """Name the place that holds a view."""
    return _PLACES[view]


class Places:
    """Shows one view at a time. Any element with `data-tab="KEY"` is a button that opens that view.

    `fill` gets the selector of each container when it is first shown.
    """

    def __init__(self, project: Project, fill: Callable[[str], None]) -> None:
        self._project = project
        self._fill = fill
        self._filled: set[str] = set()
        js.hopscope.openTab = create_proxy(self.show)

    def show(self, key: str) -> None:
        """Open a place or one of its views, set `project.tab`, and announce `tab`."""
        view = self._project.tab = _VIEWS[key][0] if key in _VIEWS else key
        place = place_of(view)
        container = _OWN_CONTAINERS.get(view, f"{place}-place")
        for each in dom.find_all("#panes > .place"):
            each.hidden = each.id != container
        self._fill_once(f"#{container}")
        js.hopscope.markTab(place, view)
        if place == "project":
            for pane in dom.find_all(f"#{container} > section"):
                pane.hidden = pane.id != f"{view}-pane"
            self._fill_once(f"#{view}-pane")
        self._project.announce("tab")

    def show_first(self) -> None:
        """Open what the user chose while Python was starting, or else what was open before a reload."""
        wanted = js.hopscope.wantedTab, js.hopscope.tabBeforeReload
        self.show(next((key for key in wanted if key in KEYS), "link"))

    def _fill_once(self, selector: str) -> None:
        if selector not in self._filled:
            self._filled.add(selector)
            self._fill(selector)
