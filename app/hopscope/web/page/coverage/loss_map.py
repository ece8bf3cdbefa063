"""The loss map. Each wedge is drawn as its worker finishes."""

import time
from collections.abc import Sequence
from typing import Any

import js

from hopscope.errors import InputError
from hopscope.formats.tables.quantities import typed_numbers
from hopscope.geo.text import format_position
from hopscope.project.field import Field
from hopscope.project.options.network import stored_texts
from hopscope.reports.core.markup import join, tag
from hopscope.reports.core.numbers import number
from hopscope.reports.p452 import tables as p452_tables
from hopscope.web.page.interference import p452_forms
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.shell.map_view import Overlay
from hopscope.web.page.shell.pool import STUDIES, Answer
from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import parsed
from hopscope.web.page.widgets.study_tab import StudyTab, end_marks, layer_form

_REDRAW_EVERY_S = 0.4
_USUAL_RADIUS_KM = 25.0
_RADIUS = Field("radius_km", "Radius", "km", (0, 330))
_KM_PER_DEGREE = 111.2


class View(StudyTab):
    """The loss map in the element `within`. It maps the loss or level around one station."""

    tab, title = "loss-map", "Loss map"

    def __init__(self, page: Page, within: str) -> None:
        parts = tag("h2", "Signal of one station"), tag("div", id="coverage-station"), tag("div", id="loss-map-pane")
        dom.show(within, join(parts))
        _read_old_size(page.project)
        page.project.on("restored", lambda: _read_old_size(page.project))
        page.project.on("tab", self._show_station)
        contours = tag("input", name="contours", title="Numbers with spaces between them")
        first = tag("label", tag("span", id="contours-label"), contours, class_="wide")
        more = layer_form(self.tab, first, {".tif": "GeoTIFF", ".kmz": "KMZ"})
        super().__init__(page, "#loss-map-pane", p452_forms.loss_map_form(_USUAL_RADIUS_KM), more)
        dom.find("#loss-map-pane").prepend(dom.find("#loss-map-form"))
        dom.on('#loss-map-form [name="quantity"]', "change", lambda _select: self._quantity_changed())
        dom.on("#loss-map-layer", "change", lambda _control: self._restyle())
        page.project.on("restored", self._show_station)
        page.project.on("restored", self._restyle)
        dom.on("#loss-map-layer", "click", self._export, within="[data-export]")
        page.map.on_click(self._clicked)

    def _clicked(self, lat: float, lon: float) -> None:
        """Show the value of the clicked place's own path."""

        async def find(unit: str) -> None:
            place = format_position(lat, (lon + 180) % 360 - 180)
            try:
                value = (await self._pool.run("p452.map_place", STUDIES, study=self.study(), lat=lat, lon=lon)).value
            except InputError as error:
                dom.show("#loss-map-place", join([f"{place}: ", sentence(error)]))
            else:
                exact = tag("strong", f"{number(value, 1)} {unit}")
                dom.show("#loss-map-place", join([exact, f" on the exact path to {place}."]))

        if self._project.tab == self.tab and self._overlay.layer and dom.find("#loss-map-place"):
            self._activity.start("place", None, find("dB" if self._quantity() == "loss" else "dBm"))

    def _quantity(self) -> str:
        return dom.form_values("#loss-map-form")["quantity"]

    def _quantity_changed(self) -> None:
        dom.find("#loss-map-layer").reset()
        self._show_station()

    def _show_station(self) -> None:
        if self._project.tab == self.tab:
            self._picker.show_in("#coverage-station", self.roles())
            dom.find("#contours-label").textContent = f"Contours ({'dB' if self._quantity() == 'loss' else 'dBm'})"

    def roles(self) -> Sequence[str]:
        return ["rx" if self._quantity() == "interference" else "tx"]

    def study(self) -> dict[str, Any]:
        study = super().study()
        del study["limits"]
        return study | {"options": {"radius_km": f"{_USUAL_RADIUS_KM:g}"} | study["options"]}

    def margin_km(self) -> float:
        radius_km = parsed(_RADIUS, self._form.values().get("radius_km", ""))
        return radius_km if isinstance(radius_km, float) else _USUAL_RADIUS_KM

    def report_title(self, result: dict[str, Any]) -> str:
        return f"{self.title} around {result['station']} ({result['quantity']})"

    def section(self) -> tuple[str, dict[str, Any]]:
        return "charts.pairs.loss_map_section", {"study": self.study(), "look": self._as_shown()["look"]}

    async def compute(self, study: dict[str, Any]) -> None:
        start_s = drawn_s = time.monotonic()
        plan = (await self._pool.run("p452.map_plan", STUDIES, study=study)).value
        spec = plan["layer"]
        whole = js.hopscope.map.blank(spec["rows"] * spec["cols"])
        overlay = Overlay(Answer(spec, [whole]), end_marks(plan["places"], [role.upper() for role in self.roles()]))
        south, west, north, east = plan["covered"]
        self.frame([[south, west], [north, east]])

        async def wedge(number: int) -> None:
            nonlocal drawn_s
            part = await self._pool.run("p452.map_wedge", study=study, number=number)
            js.hopscope.map.place(whole, *part.blobs)
            spec["limits"] = spec["limits"] or part.value
            if spec["limits"] and time.monotonic() - drawn_s > _REDRAW_EVERY_S:
                self.draw(overlay)
                drawn_s = time.monotonic()

        await self._activity.each(self.tab, self.title, map(wedge, range(plan["wedges"])))
        answer = self.keep_answer((await self._pool.run("p452.map_finish", STUDIES, study=study, blob=whole)).value)
        spec["limits"] = answer["limits"]
        self._overlay = overlay
        dom.show("#loss-map-result", p452_tables.loss_map_heading(answer["result"]))
        advice = tag("p", "Click the map for the exact value of one place.", id="loss-map-place", role="status")
        dom.find("#loss-map-result").insertAdjacentHTML("beforeend", str(advice))
        self.show_limits(spec)
        self._restyle()
        self.reveal()
        dom.find("#loss-map-result").dataset.computeS = time.monotonic() - start_s

    def _restyle(self) -> None:
        text = dom.form_values("#loss-map-layer")["contours"]
        if self._overlay.layer:
            try:
                self._overlay.layer.value["contours"] = typed_numbers(text) if text.strip() else []
            except InputError as error:
                self._activity.tell("error", [sentence(error)])
            self.recolour()

    def _as_shown(self) -> dict[str, Any]:
        assert self._overlay.layer
        spec, (whole,) = self._overlay.layer
        return {"study": self.study(), "look": {name: spec[name] for name in ("limits", "contours")}, "blob": whole}

    def _export(self, button: Any) -> None:
        async def export(suffix: str) -> None:
            if await self.brought_up_to_date():
                dom.download(
                    f"loss-map{suffix}",
                    (await self._pool.run("p452.export", STUDIES, **self._as_shown(), suffix=suffix)).blobs,
                )

        self._activity.start("export", "Exporting", export(button.dataset.export))


def _read_old_size(project: Project) -> None:
    """Turn the side of a square in degrees, which earlier projects hold, into a radius."""
    kept = stored_texts(project.settings, View.tab)
    if "size_deg" in kept:
        size_deg = parsed(Field("size_deg", "Side", "°", (0, 360)), kept.pop("size_deg"))
        radius = {"radius_km": f"{size_deg / 2 * _KM_PER_DEGREE:.3g}"} if isinstance(size_deg, float) else {}
        project.settings[View.tab] = radius | kept
