"""The view What a mast sees: one click on a site, or on any place, maps the mast that every other place needs."""

import time
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import js

from hopscope.formats.projects.project_sites import SiteEntry
from hopscope.project.options.sight import MAST_FIELDS, USUAL_RADIUS_KM
from hopscope.project.site import SITE_FIELDS, Site
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.sight.tables import mast_map_summary
from hopscope.web.page.coverage.mast_map_forms import export_buttons, option_field
from hopscope.web.page.page import Page
from hopscope.web.page.shell.map_view import Overlay
from hopscope.web.page.shell.pool import Answer
from hopscope.web.page.storage.sites import site_entries
from hopscope.web.page.widgets import dom, unit_inputs
from hopscope.web.page.widgets.forms import parsed
from hopscope.web.page.widgets.study_tab import StudyTab, end_marks
from hopscope.web.page.widgets.wording import unused_name

_FORM = "#mast-map-form"
_ANYWHERE = "anywhere"
_NEAR_PX = 12
_OF_LINK = ("frequency_mhz", "clearance_target_f1", "k_factor")


class View(StudyTab):
    """The view in the element `within`."""

    tab, title = "mast-map", "Mast map"
    advice = "Click the map where the mast stands, or type its latitude and longitude."

    def __init__(self, page: Page, within: str) -> None:
        dom.use_styles("sight.css")
        self._sites: dict[str, SiteEntry] = {}
        hint = tag("p", "Click a site on the map, or any other place.", class_="muted")
        dom.show(within, join([tag("h2", "What can this mast see?"), hint, tag("div", id="mast-map-pane")]))
        fields = (
            dom.labelled("Site", "", tag("select", _anywhere(), name="site")),
            option_field(MAST_FIELDS["radius_km"]),
            *(option_field(SITE_FIELDS[name]) for name in ("lat", "lon")),
            option_field(MAST_FIELDS["height_m"], "site's, or {}"),
            *(option_field(MAST_FIELDS[name], "link's, or {}") for name in _OF_LINK),
        )
        super().__init__(page, "#mast-map-pane", tag("div", *fields, class_="fields"), export_buttons(self.tab))
        dom.find("#mast-map-pane").prepend(dom.find(_FORM))
        page.project.on("sites restored", self._update)
        page.project.on("site", self._site_chosen)
        dom.on("#mast-map-exports", "click", self._export, within="[data-export]")
        page.map.on_click(self._clicked)

    def _list_sites(self) -> None:
        """Read the project's sites again, and list them if their names have changed."""
        before = list(self._sites)
        self._sites = {}
        options = []
        for entry in site_entries(self._project):
            if entry.site:
                key = f"site {entry.site.name}"
                key = unused_name(key, self._sites, joint=" ") if key in self._sites else key
                self._sites[key] = entry
                options.append(tag("option", entry.site.name, value=key))
        if list(self._sites) != before:
            dom.show(f"{_FORM} select", join([*options, _anywhere()]))
            self._form.fill()

    def _site_chosen(self) -> None:
        if site := self._project.chosen_site:
            self._list_sites()
            key = next((key for key, entry in self._sites.items() if entry.site == site), None)
            self._choose(key, site.lat, site.lon)

    def _clicked(self, lat: float, lon: float) -> None:
        if self._project.tab != self.tab:
            return
        leaflet = js.hopscope.map.map

        def away_px(site: Site) -> float:
            beside = [site.lat, lon + (site.lon - lon + 180) % 360 - 180]
            here, there = (leaflet.latLngToLayerPoint(dom.plain(place)) for place in ([lat, lon], beside))
            return float(here.distanceTo(there))

        gaps_px = {key: away_px(entry.site) for key, entry in self._sites.items() if entry.site}
        near = (key for key, gap_px in gaps_px.items() if gap_px <= _NEAR_PX)
        self._choose(min(near, key=gaps_px.__getitem__, default=None), lat, (lon + 180) % 360 - 180)

    def _choose(self, key: str | None, lat: float, lon: float) -> None:
        """Map the site with this key, or else this place."""
        place = {"site": key} if key else {"site": _ANYWHERE, "lat": f"{lat:.5f}", "lon": f"{lon:.5f}"}
        self._project.keep(self.tab, self._form.values() | place)
        self._form.fill()
        self._update()

    def _update(self) -> None:
        if self._project.tab != self.tab:
            return
        self._list_sites()
        for name in ("lat", "lon"):
            dom.find(f'{_FORM} [name="{name}"]').closest("label").hidden = self._chosen() is not None
        super()._update()

    def _chosen(self) -> SiteEntry | None:
        return self._sites.get(unit_inputs.read(dom.find(f"{_FORM} select")))

    def roles(self) -> Sequence[str]:
        return []

    def study(self) -> dict[str, Any]:
        entry = self._chosen()
        site = asdict(entry.site) if entry and entry.site else None
        row = self._project.entries[entry.ends[0][0]].row_json() if entry and entry.ends else None
        return {"site": site, "row": row, "options": self._form.values()}

    def is_placed(self, study: dict[str, Any]) -> bool:
        return bool(study["site"]) or {"lat", "lon"} <= study["options"].keys()

    def places(self) -> list[list[float]]:
        if (entry := self._chosen()) and entry.site:
            return [[entry.site.lat, entry.site.lon]]
        typed = self._form.values()
        lat, lon = (parsed(SITE_FIELDS[name], typed.get(name, "")) for name in ("lat", "lon"))
        return [[lat, lon]] if isinstance(lat, float) and isinstance(lon, float) else []

    def margin_km(self) -> float:
        radius_km = parsed(MAST_FIELDS["radius_km"], self._form.values().get("radius_km", ""))
        return 1.01 * (radius_km if isinstance(radius_km, float) else USUAL_RADIUS_KM)

    def report_title(self, result: dict[str, Any]) -> str:
        return f"What {result['site']} sees"

    def section(self) -> tuple[str, dict[str, Any]]:
        return "design.mast_map.section", {"study": self.study()}

    async def compute(self, study: dict[str, Any]) -> None:
        start_s = time.monotonic()
        answer, blobs = await self._pool.run("design.mast_map.compute", None, self.progress, study=study)
        self.keep_answer(answer)
        south, west, north, east = answer["layer"]["box"]
        bounds = js.hopscope.map.map.getBounds()
        if not self._overlay.layer or not bounds.contains(dom.plain(answer["places"][0])):  # a click keeps the view
            self.frame([[south, west], [north, east]])
        self.draw(Overlay(Answer(answer["layer"], blobs), end_marks(answer["places"], ["▲"])))
        dom.show("#mast-map-result", mast_map_summary(answer["result"]))
        highest = f"{answer['layer']['limits'][1]} {units.name('m')}"
        key = f"Yellow needs no mast, and dark blue needs {highest} or more. Point at a place to read its value."
        dom.find("#mast-map-result").insertAdjacentHTML("beforeend", str(tag("p", key, class_="muted")))
        self.reveal()
        dom.find("#mast-map-result").dataset.computeS = time.monotonic() - start_s

    def _export(self, button: Any) -> None:
        async def export(suffix: str) -> None:
            if await self.brought_up_to_date():
                answer = await self._pool.run("design.mast_map.export", study=self.study(), suffix=suffix)
                dom.download(f"mast-map{suffix}", answer.blobs)

        self._activity.start("export", "Exporting", export(button.dataset.export))


def _anywhere() -> Html:
    return tag("option", "Another place", value=_ANYWHERE)
