"""What each tab that studies a pair does: recompute when its inputs change, and show no result for other inputs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from hopscope.errors import InputError
from hopscope.reports.core import units
from hopscope.reports.core.colours import INK
from hopscope.reports.core.markup import Html, tag
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.shell.map_view import Overlay
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.saved_form import KeptForm
from hopscope.web.page.widgets.station_picker import ROLES

_NO_TERRAIN = (
    "This study needs terrain round both stations. Choose Add files, and give SRTM tiles or GeoTIFF. "
    "Add the links first, and the list names the tiles that they need."
)


class StudyTab(ABC):
    """The base of a tab that studies a pair of stations.

    Its pane holds `#TAB-form`, `#TAB-result`, `#TAB-more`, and for a map `#TAB-layer`.
    """

    tab: str
    title: str

    def __init__(self, page: Page) -> None:
        self._project = page.project
        self._pool = page.pool
        self._activity = page.activity
        self._map = page.map
        self._picker = page.picker
        page.reported.append(self)
        self._asked: object = None
        self._answer: dict[str, Any] | None = None
        self._overlay = Overlay()
        self._framed: object = None
        self._form = KeptForm(page.project, self.tab, f"#{self.tab}-form")
        if dom.find(f"#{self.tab}-layer"):
            KeptForm(page.project, f"{self.tab}-layer", f"#{self.tab}-layer", but=("low", "high"))
        page.project.on("opened", self._forget)
        page.project.on("results stations tab units", self._update)
        page.activity.on_cancel.append(self._cancelled)
        dom.on(f"#{self.tab}-form", "change", lambda _target: self._update())
        dom.on(f"#{self.tab}-pane", "submit", lambda _form: None)
        dom.on(f"#{self.tab}-result", "click", lambda _target: self._update(), within="button")

    @abstractmethod
    async def compute(self, study: dict[str, Any]) -> None:
        """Run the study, set `_answer`, show it, and call `reveal`."""

    @abstractmethod
    def section(self) -> tuple[str, dict[str, Any]]:
        """Name the task that builds this study's section of the report, and give its arguments."""

    def roles(self) -> Sequence[str]:
        """List the stations that the study needs: `tx`, `rx` or both."""
        return list(ROLES)

    def study(self) -> dict[str, Any]:
        """Describe the chosen stations and the form's options, for a worker."""
        return {role: self._picker.spec(role) for role in self.roles()} | {"options": self._form.values()}

    async def brought_up_to_date(self) -> bool:
        """Compute an outdated result again, and tell whether there is a result to report."""
        if self._answer:
            self._update(unseen=True)
        await self._activity.finished(self.tab)
        return self._answer is not None

    def progress(self, done: float, words: str) -> None:
        """Show how far the study has come."""
        self._activity.report(self.tab, done, words)

    def reveal(self) -> None:
        """Show the details under the headline result."""
        more = dom.find(f"#{self.tab}-more")
        more.hidden = False
        more.classList.remove("stale")

    def draw(self, overlay: Overlay) -> None:
        """Put this tab's layer, marks and lines on the map."""
        self._overlay = overlay
        self._map.set_overlay(self.tab, overlay)

    def frame(self, places: list[list[float]]) -> None:
        """Fit the map to the places if the first two have moved. A change of settings keeps the user's view."""
        if places[:2] != self._framed and self._project.tab == self.tab:
            self._framed = places[:2]
            self._map.frame(places)

    def show_limits(self, spec: dict[str, Any]) -> None:
        """Write a layer's colour range into the form."""
        for bound, value in zip(("low", "high"), spec["limits"], strict=True):
            control = dom.find(f'#{self.tab}-layer [name="{bound}"]')
            control.value, control.disabled = value, bool(spec["categories"])

    def recolour(self) -> None:
        """Draw the layer again with the colour range in the form."""
        typed = dom.form_values(f"#{self.tab}-layer")
        if self._overlay.layer and typed["low"] and typed["high"] and float(typed["low"]) < float(typed["high"]):
            self._overlay.layer.value["limits"] = [float(typed["low"]), float(typed["high"])]
        self.draw(self._overlay)

    def _update(self, unseen: bool = False) -> None:
        if self._project.tab != self.tab and not unseen:
            return
        study = self.study()
        question = study, self._project.file_keys(), units.system()
        if question == self._asked:
            return
        self._asked = question
        placed = all(study[role]["row"] or study[role]["settings"]["lat"] for role in self.roles())
        if self._project.terrain_box and placed:
            dom.dim(f"#{self.tab}-result", f"#{self.tab}-more")
            self._activity.start(self.tab, self.title, self._run(study))
        else:
            self._activity.stop(self.tab)
            advice = "Choose a link's end above, or fill in a station of your own."
            self._clear(tag("p", advice if self._project.terrain_box else _NO_TERRAIN))

    async def _run(self, study: dict[str, Any]) -> None:
        try:
            await self.compute(study)
            self._project.findings[self.tab] = self._answer and self._answer["result"]
        except InputError as error:
            self._clear(error_note(error))

    def _forget(self) -> None:
        self._asked = None
        self._activity.stop(self.tab)
        self._clear(Html())

    def _clear(self, message: Html) -> None:
        self._answer = self._project.findings[self.tab] = None
        dom.show(f"#{self.tab}-result", message)
        self.reveal()
        dom.find(f"#{self.tab}-more").hidden = True
        self.draw(Overlay())

    def _cancelled(self) -> None:
        if dom.find(f"#{self.tab}-more").classList.contains("stale"):
            self._asked = None
            self._clear(tag("p", "Cancelled. ", tag("button", "Compute again")))


def end_marks(places: Sequence[Sequence[float]], names: Sequence[str] = ("TX", "RX")) -> list[dict[str, Any]]:
    """Make the map's marks for the stations, which are the first of `places`."""
    return [
        {"lat": lat, "lon": lon, "text": name, "title": name, "kind": "end"}
        for (lat, lon), name in zip(places, names, strict=False)
    ]


def axis_lines(paths: Sequence[Any]) -> list[dict[str, Any]]:
    """Make the map's dashed lines along the beams."""
    return [{"path": path, "color": INK, "weight": 1, "dashArray": "6 6", "opacity": 0.7} for path in paths]
