"""Find links: the clear paths among the project's sites, and under them the proposal of a network."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

from hopscope.errors import InputError, problem_from_json
from hopscope.project.options.mesh import FIND_FIELDS
from hopscope.reports.core.blocks import NoteList
from hopscope.reports.core.colours import ACCENT
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.writers.html import to_html
from hopscope.web.page.coverage.find_links_proposal import Checked, Proposal
from hopscope.web.page.online.terrain_offer import TerrainOffer
from hopscope.web.page.page import Page
from hopscope.web.page.project_data.defaults import default_cells
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.shell.map_view import Overlay, preview_hop
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.storage.sites import sites_of
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.panel import Panel

_USUAL_MHZ = 11000.0
_MOST_WITHOUT_RANGE = 500
_MOST_BOLD = 300
_MARGIN_KM = 1.0


class View:
    """The two steps in the element `within`, and what they draw on the map."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        dom.use_styles("find-links.css")
        parts = (tag("div", id=name) for name in ("find-links-pane", "proposal-pane"))
        dom.show(within, join([tag("h2", "Clear paths among your sites"), *parts]))
        self._paths = _Paths(page, "#find-links-pane", self._paths_changed)
        self._proposal = Proposal(page, "#proposal-pane", lambda: self._paths.checked, self._draw)
        dom.find("#proposal-pane").hidden = True

    def _paths_changed(self) -> None:
        dom.find("#proposal-pane").hidden = not (self._paths.checked and self._paths.lines)
        self._proposal.refresh()
        self._draw()

    def _draw(self) -> None:
        """Show the proposal on the map if there is one, and else the clear paths."""
        shapes = self._proposal.shapes
        if not shapes and (lines := self._paths.lines):
            shapes = [
                {"kind": "line", "points": lines, "colour": ACCENT, "weight": 1.5 if len(lines) < _MOST_BOLD else 0.5}
            ]
        self._page.map.set_overlay(_Paths.key, Overlay(previews=shapes))


class _Paths(Panel):
    """The search for clear paths. All workers share its pairs."""

    key, title = "find-links", "Clear paths"
    fields: ClassVar = {
        name: replace(field, default=_USUAL_MHZ) if name == "frequency_mhz" else field
        for name, field in FIND_FIELDS.items()
    }
    folds: ClassVar = {"criteria": "Clearance"}
    section_task = "design.find_links.paths_section"
    advice = (
        "This needs two sites or more. Drop a list with the columns name, lat, lon and height_m, "
        "or add sites under Links."
    )

    def __init__(self, page: Page, within: str, changed: Callable[[], None]) -> None:
        self.checked: Checked | None = None
        self.lines: list[list[list[float]]] = []
        self._changed = changed
        self._lacking: list[list[float]] = []
        self._framed: object = None
        super().__init__(page, within)
        dom.find(self.result).insertAdjacentHTML("beforebegin", str(tag("div", id="find-links-terrain")))
        self._offer = TerrainOffer(page, "#find-links-terrain", lambda: (self._lacking, _MARGIN_KM))
        button = tag("button", "CSV", id="find-links-csv")
        dom.find("#find-links-exports [data-document]").insertAdjacentHTML("beforebegin", str(button))
        dom.on("#find-links-csv", "click", lambda _button: page.activity.start("export", "Exporting", self._save_csv()))
        dom.on(self.result, "click", lambda _button: dom.find("#propose").focus(), within="#find-links-onward")
        page.project.on("sites files restored", self.update)

    def question(self) -> dict[str, Any] | None:
        sites = sites_of(self.page.project)
        if len(sites) < 2:
            return None
        targets = {name: text for name, text in default_cells(self.page.project).items() if name in FIND_FIELDS}
        options = {"frequency_mhz": f"{_USUAL_MHZ:g}"} | targets | self.form.values()
        # An accepted proposal gives each site a tower of its own height, which changes no path.
        sites = [replace(site, tower_m=None) if site.tower_m == site.height_m else site for site in sites]
        return {"sites": [list(vars(site).values()) for site in sites], "options": options}

    def report_title(self) -> str:
        return "Clear paths among the sites"

    def cleared(self) -> None:
        self.checked = None
        self.lines = []
        self._lacking = []
        self._offer.refresh()
        self._changed()

    async def compute(self, question: dict[str, Any]) -> None:
        start_s = time.monotonic()
        pool = self.page.pool
        self.checked = None
        self._changed()
        places = [site[1:3] for site in question["sites"]]
        if len(places) > _MOST_WITHOUT_RANGE and "max_km" not in question["options"]:
            raise InputError(f"{len(places):,} sites have very many pairs, so give the longest hop")
        pairs, batches = await pool.run("design.find_links.plan", **question)
        steps = (pool.run("design.find_links.check", **question, blob=batch) for batch in batches)
        answers = await self.page.activity.each(self.key, "Checking paths", steps)
        checked = Checked(question, pairs, b"".join(answer.blobs[0].to_bytes() for answer in answers))
        found = (await pool.run("design.find_links.finish", **question, **checked.arguments())).value

        self._show(found)
        if (places, self.page.project.terrain_box) != self._framed:
            self._framed = places, self.page.project.terrain_box
            self.page.map.frame(places)
        dom.find(self.result).dataset.computeS = time.monotonic() - start_s
        self.checked = checked
        self.lines = [preview_hop(places[a], places[b])["points"] for a, b in found["clear"]]
        self._lacking = places if found["unknown"] else []
        self._offer.refresh()
        self._changed()
        if self.lines:
            self.page.activity.start("warm proposal", None, self._warm())

    def _show(self, found: dict[str, Any]) -> None:
        if found["unknown"] and not self.page.project.terrain_box:
            dom.show(self.result, tag("p", "There is no terrain yet. Get it, or drop your own files.", class_="muted"))
            return
        errors = [sentence(problem_from_json(error)) for error in found["errors"]]
        onward = tag("p", tag("button", "Join them in a network ↓", type="button", id="find-links-onward"))
        parts = [Html(found["figures"]), onward if found["clear"] else None, Html(found["details"])]
        dom.show(self.result, join([to_html([NoteList(errors, "error")]), *parts]))

    async def _warm(self) -> None:
        await self.page.pool.run("design.find_links.warm", CHARTS)

    async def _save_csv(self) -> None:
        if checked := self.checked:
            answer = await self.page.pool.run("design.find_links.table", **checked.question, **checked.arguments())
            dom.download("hopscope-clear-paths.csv", answer.blobs, "text/csv")
