"""The terrain-scatter tab."""

from typing import Any

from hopscope.errors import InputError
from hopscope.reports import scatter_html
from hopscope.reports.colours import INK
from hopscope.reports.markup import Html, join, notes, table, tag
from hopscope.web.page import dom
from hopscope.web.page.activity import Activity, sentence
from hopscope.web.page.map_view import MapView, Overlay
from hopscope.web.page.pool import CHARTS, STUDIES, Pool
from hopscope.web.page.project import Project
from hopscope.web.page.scatter_batches import ScatterBatches
from hopscope.web.page.station_picker import StationPicker

_TAB = "scatter"
_MARKED = 5
_AXIS = {"color": INK, "weight": 1, "dashArray": "6 6", "opacity": 0.7}


class ScatterView:
    def __init__(self, project: Project, pool: Pool, activity: Activity, map_view: MapView) -> None:
        self._project, self._pool, self._activity, self._map = project, pool, activity, map_view
        self._picker = StationPicker(project, "#scatter-stations", self._update)
        self._batches = ScatterBatches(project, pool, activity, self._picker, self.study)
        self._asked: object = None
        self._answer: dict[str, Any] | None = None
        self._overlay = Overlay()
        self._class_codes: list[int] = []
        project.on("results tab", self._update)
        activity.on_cancel.append(self._cancelled)
        dom.on("#scatter-form", "change", lambda _target: self._update())
        for form in ("#scatter-form", "#scatter-layer"):
            dom.on(form, "submit", lambda _form: None)
        dom.on("#scatter-result", "click", lambda _target: self._update(), within="button")
        dom.on("#scatter-layer", "change", self._layer_changed)
        dom.on("#scatter-layer", "click", self._export, within="[data-export]")
        dom.on("#scatterers", "click", self._zoom, within="[data-kind] tbody tr")

    def study(self) -> dict[str, Any]:
        typed = dom.form_values("#scatter-form")
        options = {name: text for name, text in typed.items() if text and not name.startswith(("tx", "rx"))}
        return {"tx": self._picker.spec("tx"), "rx": self._picker.spec("rx"), "options": options}

    def report_task(self) -> tuple[str, dict[str, Any]] | None:
        """How to draw this tab's section of the report, once it has a result."""
        if self._answer is None:
            return None
        current = self._asked == self._question()
        return "charts.scatter_section", {"study": self.study(), "what_if": self._batches.what_if if current else None}

    def _question(self) -> object:
        return self.study(), [file.key for file in self._project.files]

    def _update(self) -> None:
        self._picker.refresh()
        if self._project.tab != _TAB or self._asked == self._question():
            return
        self._asked = self._question()
        self._batches.clear()
        if self._project.terrain_box and self._picker.complete():
            dom.dim("#scatter-result", "#scatter-more")
            self._activity.start(_TAB, "Terrain scatter", self._compute(self.study()))
        else:
            self._clear(
                tag(
                    "p", "Add terrain and links, or type in two stations, to see what the ground scatters between them."
                )
            )

    def _clear(self, message: Html) -> None:
        self._answer = None
        dom.show("#scatter-result", message)
        dom.find("#scatter-more").hidden = True
        self._map.set_overlay(_TAB, Overlay())

    def _cancelled(self) -> None:
        if dom.find("#scatter-more").classList.contains("stale"):
            self._asked = None
            self._clear(tag("p", "Cancelled. ", tag("button", "Compute again")))

    def _progress(self, done: float, words: str) -> None:
        self._activity.report(_TAB, done, words)

    async def _compute(self, study: dict[str, Any]) -> None:
        before = self._answer and self._answer["places"][:2]
        try:
            preview = await self._pool.run("scatter.preview", STUDIES, study=study)
            if preview.value:
                self._map.set_overlay(_TAB, Overlay(preview))
            answer = (await self._pool.run("scatter.compute", STUDIES, self._progress, study=study)).value
        except InputError as error:
            dom.find("#scatter-more").classList.remove("stale")
            self._clear(notes([sentence(error)], "error"))
            return
        self._answer, result = answer, answer["result"]
        dom.show("#scatter-result", scatter_html.scatter_heading(result))
        dom.show("#scatterers", join([scatter_html.scatterer_table(result), scatter_html.gamma_table(result)]))
        dom.show("#delay-chart")
        dom.find("#scatter-result").dataset.computeS = result["compute_s"]
        dom.find("#scatter-more").hidden = False
        self._show_classes(answer["classes"])

        names = ["TX", "RX", *map(str, range(1, _MARKED + 1))]
        titles = [
            result["tx"],
            result["rx"],
            *(f"{item['name']}, {item['level_dbm']:.1f} dBm" for item in result["scatterers"]),
        ]
        marks = [
            {"lat": lat, "lon": lon, "text": name, "title": title, "kind": "rank" if name.isdigit() else "end"}
            for (lat, lon), name, title in zip(answer["places"], names, titles, strict=False)
        ]
        self._overlay = Overlay(None, marks, [{"path": path} | _AXIS for path in answer["axes"]])
        if before != answer["places"][:2]:
            self._map.frame(answer["places"][: 2 + _MARKED])
        await self._draw_layer()
        dom.find("#scatter-more").classList.remove("stale")
        if result["delay_profile"]:
            self._activity.report(_TAB, None, "Drawing the delays")
            chart = Html((await self._pool.run("charts.delays", CHARTS, result=result)).value)
            dom.show(
                "#delay-chart", join([tag("h3", "Power-delay profile"), chart, scatter_html.delay_caption(result)])
            )

    async def _draw_layer(self) -> None:
        name = dom.form_values("#scatter-layer")["layer"]
        layer = self._overlay.layer = await self._pool.run("scatter.layer", STUDIES, study=self.study(), name=name)
        self._map.set_overlay(_TAB, self._overlay)
        for bound, value in zip(("low", "high"), layer.value["limits"], strict=True):
            control = dom.find(f'#scatter-layer [name="{bound}"]')
            control.value, control.disabled = value, bool(layer.value["categories"])

    def _layer_changed(self, control: Any) -> None:
        typed = dom.form_values("#scatter-layer")
        if control.name == "layer":
            self._activity.start("scatter layer", "Drawing the map", self._draw_layer())
        elif typed["low"] and typed["high"] and float(typed["low"]) < float(typed["high"]):
            self._map.set_colour_range(_TAB, float(typed["low"]), float(typed["high"]))

    def _show_classes(self, classes: list[list[Any]]) -> None:
        """The γ table. It is rebuilt only for another legend, so that typing in it is not disturbed."""
        if [row[0] for row in classes] != self._class_codes:
            self._class_codes = [row[0] for row in classes]
            rows = (
                [f"{code}  {name}", "", tag("input", name=f"class_{code}", aria_label=f"γ of {name}")]
                for code, name, *_ in classes
            )
            dom.show("#gamma-editor", table(["Land cover", "Source", "γ (dB)"], rows, 2) if classes else None)
        for (_, _, gamma_db, source), row in zip(classes, dom.find_all("#gamma-editor tbody tr"), strict=True):
            row.cells[1].textContent, row.querySelector("input").placeholder = source, f"{gamma_db:g}"

    def _zoom(self, row: Any) -> None:
        if self._answer:
            lat, lon = self._answer["places"][2 + row.sectionRowIndex]
            self._map.frame([(lat - 0.015, lon), (lat + 0.015, lon)])

    def _export(self, button: Any) -> None:
        async def export(suffix: str, name: str) -> None:
            answer = await self._pool.run("scatter.export", STUDIES, study=self.study(), suffix=suffix, name=name)
            dom.download(f"scatter-{'ranked' if suffix == '.csv' else name}{suffix}", answer.blobs)

        self._activity.start(
            "export", "Exporting", export(button.dataset.export, dom.form_values("#scatter-layer")["layer"])
        )
