"""What each tab that studies a pair does: recompute when its inputs change, and show no result for other inputs."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from hopscope.errors import InputError
from hopscope.fetching import FetchError
from hopscope.project.options.network import STUDY_KEY, stored_texts
from hopscope.reports.core import units
from hopscope.reports.core.colours import INK
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.interference.saved_studies import save_study
from hopscope.web.page.online.terrain_offer import TerrainOffer
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.shell.map_view import Overlay
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.saved_form import KeptForm
from hopscope.web.page.widgets.station_picker import ROLES, station_picker

_NO_TERRAIN = "This study needs terrain. Get it here, or choose Add files and give SRTM tiles or GeoTIFF."


class StudyTab(ABC):
    """The base of a tab that studies a pair of stations.

    It fills `within` with `#TAB-verdict`, `#TAB-result`, `#TAB-form`, and `#TAB-more` with a map's `#TAB-layer`.
    """

    tab: str
    title: str
    advice = "Choose a link's end above, or fill in a station of your own."

    def __init__(self, page: Page, within: str, form: Html, more: Html) -> None:
        add = tag("button", "Add to report", id=f"{self.tab}-add", type="button")
        adding = tag("p", add, " ", tag("span", id=f"{self.tab}-added", role="status", class_="muted"))
        parts = [
            tag("div", id=f"{self.tab}-verdict"),
            tag("div", id=f"{self.tab}-result"),
            tag("div", id=f"{self.tab}-terrain"),
            tag("form", form, id=f"{self.tab}-form", autocomplete="off"),
            tag("div", more, adding, id=f"{self.tab}-more", hidden=True),
        ]
        dom.show(within, join(parts))
        self._project = page.project
        self._pool = page.pool
        self._activity = page.activity
        self._map = page.map
        self._picker = station_picker(page.project)
        self._asked: object = None
        self._answer: dict[str, Any] | None = None
        self._overlay = Overlay()
        self._framed: list[list[float]] = []
        self._away = False
        self._form = KeptForm(page.project, self.tab, f"#{self.tab}-form")
        self._form.fill()
        if dom.find(f"#{self.tab}-layer"):
            KeptForm(page.project, f"{self.tab}-layer", f"#{self.tab}-layer", but=("low", "high")).fill()
        page.project.on("opened", self._forget)
        page.project.on("results stations tab units", self._update)
        page.project.on("tab", self._frame_again)
        self._offer = TerrainOffer(page, f"#{self.tab}-terrain", self.area)
        page.activity.on_cancel.append(self._cancelled)
        dom.on(f"#{self.tab}-form", "change", lambda _target: self._update())
        dom.on(f"#{self.tab}-add", "click", lambda _button: self._add_to_report())
        dom.on(within, "submit", lambda _form: None)
        dom.on(f"#{self.tab}-result", "click", lambda _target: self._update(), within="button")

    @abstractmethod
    async def compute(self, study: dict[str, Any]) -> None:
        """Run the study, call `keep_answer`, show it, and call `reveal`."""

    @abstractmethod
    def section(self) -> tuple[str, dict[str, Any]]:
        """Name the task that builds this study's section of the report, and give its arguments."""

    def roles(self) -> Sequence[str]:
        """List the stations that the study needs: `tx`, `rx` or both."""
        return list(ROLES)

    def margin_km(self) -> float:
        """Give how far around its stations the study looks at the terrain. With 0 it needs only their path."""
        return 0.0

    def places(self) -> list[list[float]]:
        """Give the latitude and longitude of each station. The list is empty while any of them lacks one."""
        places = [place for role in self.roles() if (place := self._picker.position(role))]
        return places if len(places) == len(self.roles()) else []

    def is_placed(self, study: dict[str, Any]) -> bool:
        """Tell whether the user has said where the study is. If not, the tab shows its `advice`."""
        return all(study[role]["row"] or study[role]["settings"]["lat"] for role in self.roles())

    def area(self) -> tuple[list[list[float]], float] | None:
        """Give the stations and the margin whose terrain the study needs. The sample makes do with its own."""
        places = self.places()
        if self._project.tab != self.tab or not places:
            return None
        if any(file.sample for file in self._project.files) and all(map(self._is_on_terrain, places)):
            return None
        return places, self.margin_km()

    def _is_on_terrain(self, place: list[float]) -> bool:
        box = self._project.terrain_box
        return bool(box and box[0] <= place[0] <= box[2] and box[1] <= place[1] <= box[3])

    def study(self) -> dict[str, Any]:
        """Describe the chosen stations, the form's options and the network's limits, for a worker."""
        texts = {"options": self._form.values(), "limits": stored_texts(self._project.settings, STUDY_KEY)}
        return {role: self._picker.spec(role) for role in self.roles()} | texts

    def report_title(self, result: dict[str, Any]) -> str:
        """Name the study with its stations."""
        return f"{self.title} from {result['tx']} into {result['rx']}"

    def keep_answer(self, answer: dict[str, Any]) -> dict[str, Any]:
        """Keep a worker's answer, show its verdict, and give it back."""
        self._answer = answer
        dom.show(f"#{self.tab}-verdict", Html(answer.get("verdict", "")))
        dom.show(f"#{self.tab}-added")
        return answer

    def _add_to_report(self) -> None:
        async def add() -> None:
            if await self.brought_up_to_date() and self._answer:
                title = self.report_title(self._answer["result"])
                save_study(self._project, title, *self.section())
                dom.show(f"#{self.tab}-added", join([f"Report now offers “{title}”."]))

        self._activity.start("add to report", "Adding to the report", add())

    async def brought_up_to_date(self) -> bool:
        """Wait for the study that is running, and tell whether there is a result."""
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
        if places[:2] != self._framed[:2] and self._project.tab == self.tab:
            self._framed = places
            self._map.frame(places)

    def _frame_again(self) -> None:
        """Bring the study back into view after another view has had the map."""
        if self._away and self._project.tab == self.tab and self._answer and self._framed:
            self._map.frame(self._framed)
        self._away = self._project.tab != self.tab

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

    def _update(self) -> None:
        if self._project.tab != self.tab:
            return
        study = self.study()
        question = study, self._project.file_keys(), units.system()
        if question == self._asked:
            return
        self._asked = question
        self._offer.refresh()
        placed = self.is_placed(study)
        if self._project.terrain_box and placed:
            dom.dim(f"#{self.tab}-verdict", f"#{self.tab}-result", f"#{self.tab}-more")
            self._activity.start(self.tab, self.title, self._run(study))
        else:
            self._activity.stop(self.tab)
            self._clear(tag("p", _NO_TERRAIN if placed else self.advice))

    async def _run(self, study: dict[str, Any]) -> None:
        try:
            await self.compute(study)
            self._project.findings[self.tab] = self._answer and self._answer["result"]
        except FetchError as error:
            self._asked = None
            self._clear(join([error_note(error), tag("button", "Try again")]))
        except InputError as error:
            self._clear(error_note(error))

    def _forget(self) -> None:
        self._asked = None
        self._activity.stop(self.tab)
        self._clear(Html())

    def _clear(self, message: Html) -> None:
        self._answer = self._project.findings[self.tab] = None
        dom.show(f"#{self.tab}-verdict")
        dom.show(f"#{self.tab}-result", message)
        self.reveal()
        dom.find(f"#{self.tab}-more").hidden = True
        self.draw(Overlay())

    def _cancelled(self) -> None:
        if dom.find(f"#{self.tab}-more").classList.contains("stale"):
            self._asked = None
            self._clear(tag("p", "Cancelled. ", tag("button", "Compute again")))


def layer_form(tab: str, first: Html, exports: Mapping[str, str]) -> Html:
    """Make the form that styles and exports a map. `exports` has the words for each file's suffix."""
    bounds = (
        tag("label", tag("span", words), tag("input", name=name, type="number", step="any"), class_="narrow")
        for name, words in (("low", "Colours from"), ("high", "to"))
    )
    buttons = (tag("button", words, type="button", data_export=suffix) for suffix, words in exports.items())
    parts = first, *bounds, tag("span", *buttons, class_="exports")
    return tag("form", *parts, id=f"{tab}-layer", class_="toolbar", autocomplete="off")


def end_marks(places: Sequence[Sequence[float]], names: Sequence[str] = ("TX", "RX")) -> list[dict[str, Any]]:
    """Make the map's marks for the stations, which are the first of `places`."""
    return [
        {"lat": lat, "lon": lon, "text": name, "title": name, "kind": "end"}
        for (lat, lon), name in zip(places, names, strict=False)
    ]


def axis_lines(paths: Sequence[Any]) -> list[dict[str, Any]]:
    """Make the map's dashed lines along the beams."""
    return [{"path": path, "color": INK, "weight": 1, "dashArray": "6 6", "opacity": 0.7} for path in paths]
