"""What the map shows: relief, links, and the open tab's own layer and marks."""

import asyncio
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import js
from pyodide.ffi import create_proxy

from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at
from hopscope.reports.core.colours import ACCENT, FAIL
from hopscope.web.page.links.site_editor import SiteEditor
from hopscope.web.page.links.site_layer import SiteLayer
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.places import place_of
from hopscope.web.page.shell.pool import Answer, Pool
from hopscope.web.page.storage.project import Entry, Project
from hopscope.web.page.storage.sites import site_entries, watch_sites
from hopscope.web.page.widgets import dom

_WHOLE_PIXELS = 700
_SETTLE_S = 0.25
_SITE_COLUMNS = [columns_at(end).site for end in ENDS]
_STUDY_PLACES = ("interference", "coverage")


@dataclass
class Overlay:
    """What one tab draws on the map: an image layer, marks, lines and previews."""

    layer: Answer | None = None
    marks: list[dict[str, Any]] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    previews: list[dict[str, Any]] = field(default_factory=list)
    """Shapes from `preview_hop` and `preview_mark`, or any that `MapView.show_shapes` takes."""
    on_click: Callable[[Any], object] | None = None
    """Gets the `id` of the preview that was clicked."""


def preview_hop(
    a: Sequence[float], b: Sequence[float], label: str = "", key: object = None, colour: str = ACCENT
) -> dict[str, Any]:
    """Make the dashed line of a proposed hop between two positions. `label` is shown under the pointer."""
    far = [b[0], a[1] + (b[1] - a[1] + 180) % 360 - 180]  # the short way round
    return {"kind": "line", "points": [list(a), far], "colour": colour, "dashed": True, "label": label, "id": key}


def preview_mark(
    at: Sequence[float], text: str, label: str = "", key: object = None, colour: str = ACCENT
) -> dict[str, Any]:
    """Make the mark of a proposed place. It bears a short `text`, such as its rank."""
    return {"kind": "mark", "points": [list(at)], "colour": colour, "text": text, "label": label, "id": key}


class MapView:
    """The map, which follows the project's terrain, links and open tab."""

    def __init__(self, project: Project, pool: Pool, activity: Activity) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._map = js.hopscope.map
        self._overlays: dict[str, Overlay] = {}
        self._limits_m: list[float] | None = None
        self._terrain: list[str] = []
        self._framed: set[str] = set()
        self._drawn: object = None
        self._in_study = False
        self._followed: tuple[Entry | None, object] = None, None
        self._map.onOverview = create_proxy(self.frame_links)
        self._map.onSelect = create_proxy(self._link_clicked)
        self._shape_clicks: dict[str, Callable[[Any], object] | None] = {}
        self._map.onShape = create_proxy(self._shape_clicked)
        self._map.onView = create_proxy(lambda: activity.start("detail", None, self._draw_detail()))
        SiteEditor(project, pool, activity)
        watch_sites(project)
        self.sites = SiteLayer(project, self.frame)
        project.on("opened", self._forget)
        project.on("files", self._files_changed)
        project.on("results verdicts", self._draw_links)
        project.on("results selection tab", self._choose)
        project.on("results", self._frame_news)
        project.on("selection", self._follow)
        project.on("tab", self._come_back)
        project.on("tab", self._draw_overlay)

    def set_overlay(self, tab: str, overlay: Overlay) -> None:
        """Set what the map shows while a tab is open."""
        self._overlays[tab] = overlay
        if tab == self._project.tab:
            self._draw_overlay()

    def show_shapes(
        self, key: str, shapes: Sequence[dict[str, Any]], on_click: Callable[[Any], object] | None = None
    ) -> None:
        """Replace the shapes under `key`; an empty list clears them. `on_click` gets the `id` of the one clicked.

        A shape has `kind` (line, polygon, point or mark), `points` as [lat, lon] and `colour`, and may have `dashed`,
        `weight`, `label` and `id`. A point in the colour of failure is drawn as a large ring.
        """
        self._shape_clicks[key] = on_click
        marked = [shape | {"alarm": shape["colour"] == FAIL} for shape in shapes]
        self._map.setShapes(key, dom.through_json(marked), bool(on_click))

    def on_click(self, listener: Callable[[float, float], object]) -> None:
        """Give `listener` the latitude and longitude of each click on the map."""
        self._map.map.on("click", create_proxy(lambda event: listener(event.latlng.lat, event.latlng.lng)))

    def _shape_clicked(self, key: str, shape_id: Any) -> None:
        if on_click := self._shape_clicks.get(key):
            on_click(shape_id)

    def _link_clicked(self, entry_id: str) -> None:
        self._project.select(self._project.entry(entry_id))
        js.hopscope.turnTo("detail")

    def frame(self, points: Sequence[Sequence[float]]) -> None:
        """Move the map so that it shows these latitudes and longitudes."""
        self._map.fit(_box(points))

    def frame_links(self) -> None:
        """Move the map so that it shows every link, or else the sites or the terrain."""
        if drawn := [entry for entry in self._project.entries if entry.path]:
            self._frame_entries(drawn)
        elif places := [entry.place for entry in site_entries(self._project) if entry.place]:
            self.frame(places)
        elif box := self._project.terrain_box:
            self.frame([box[:2], box[2:]])
        else:
            self._map.fitWorld()

    def _frame_entries(self, entries: list[Entry]) -> None:
        """Show these links. Computed ones are preferred, so that a stray one does not zoom the map far out."""
        wanted = [entry for entry in entries if entry.result] or entries
        self.frame([point for entry in wanted for point in entry.path or []])

    def _forget(self) -> None:
        self._framed = set()
        self._followed = None, None

    def _draw_overlay(self) -> None:
        overlay = self._overlays.get(self._project.tab, Overlay())
        self._map.setLayer(*((dom.plain(overlay.layer.value), *overlay.layer.blobs) if overlay.layer else (None,)))
        self._map.setMarks(dom.plain(overlay.marks), dom.plain(overlay.lines))
        self.show_shapes("previews", overlay.previews, overlay.on_click)

    def _files_changed(self) -> None:
        project = self._project
        terrain = [file.key for file in project.files if file.kind == "terrain"]
        if terrain != self._terrain:
            self._terrain = terrain
            self._limits_m = None
            for pane in ("terrain", "detail"):
                self._map.setRelief(pane, None)
            if box := project.terrain_box:
                if not (project.entries or site_entries(project) or js.hopscope.planner.begun):
                    self.frame([box[:2], box[2:]])
                self._activity.start("relief", "Shading the terrain", self._draw_terrain(box))

    async def _draw_terrain(self, box: list[float]) -> None:
        await asyncio.sleep(0.02)  # the links' numbers go first
        shape = (box[3] - box[1]) * math.cos(math.radians((box[0] + box[2]) / 2)) / (box[2] - box[0])
        rows, cols = (max(round(_WHOLE_PIXELS * min(ratio, 1)), 2) for ratio in (1 / shape, shape))
        await self._draw_relief("terrain", {"box": box, "rows": rows, "cols": cols})
        await self._draw_relief("detail", json.loads(self._map.view()))

    async def _draw_detail(self) -> None:
        await asyncio.sleep(_SETTLE_S)
        if self._limits_m:
            await self._draw_relief("detail", json.loads(self._map.view()))

    async def _draw_relief(self, pane: str, view: dict[str, Any]) -> None:
        spec, blobs = await self._pool.run("files.relief", **view, limits_m=self._limits_m)
        if spec:
            self._limits_m = spec["limits_m"]
            self._map.setRelief(pane, dom.plain(spec), *blobs)

    def _frame_news(self) -> None:
        """Move the map to new links, or after the selected one if an edit has moved it."""
        selected = self._project.selected
        new = [entry for entry in self._project.entries if entry.path and entry.id not in self._framed]
        self._framed.update(entry.id for entry in new)
        followed, ends = self._followed
        if len(new) > 1:
            self._frame_entries(new)
        elif new:
            self._map.follow(_box(new[0].path or []))
        elif selected is not followed or _ends(selected) != ends:
            self._follow()
        self._followed = selected, _ends(selected)

    def _follow(self) -> None:
        entry = self._project.selected
        self._followed = entry, _ends(entry)
        if entry and entry.path and place_of(self._project.tab) not in _STUDY_PLACES:
            self._map.follow(_box(entry.path))

    def _come_back(self) -> None:
        """Return to the selected link after a study, which has moved the map to its own stations."""
        was_in_study, self._in_study = self._in_study, place_of(self._project.tab) in _STUDY_PLACES
        if was_in_study:
            self._follow()

    def _choose(self) -> None:
        project = self._project
        faint = place_of(project.tab) in _STUDY_PLACES
        chosen = None if faint or project.tab == "new-link" else project.selected
        self._map.links.choose(chosen.id if chosen else "", faint)

    def _draw_links(self) -> None:
        links = [
            {
                "id": entry.id,
                "name": entry.name,
                "path": entry.path,
                "sites": [entry.row.cells.get(column, "") for column in _SITE_COLUMNS],
                "verdict": entry.verdict,
                "doubt": entry.interference_unchecked,
            }
            for entry in self._project.entries
            if entry.path
        ]
        if links != self._drawn:  # most edits move no site and change no verdict
            self._drawn = links
            self._map.links.set(dom.through_json(links))


def _box(points: Sequence[Sequence[float]]) -> Any:
    lats, lons = zip(*points, strict=True)
    return dom.plain([min(lats), min(lons), max(lats), max(lons)])


def _ends(entry: Entry | None) -> object:
    return (entry.path[0], entry.path[-1]) if entry and entry.path else None
