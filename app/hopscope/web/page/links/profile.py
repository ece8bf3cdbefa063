"""The page's side of the interactive profile in static/profile.js."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import js
from pyodide.ffi import create_proxy

from hopscope.errors import InputError
from hopscope.notes import Note
from hopscope.reports.core import units
from hopscope.reports.core.blocks import NoteList
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.links.design.view import Mark, without_altitudes
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_BUTTONS = (
    ("◂", "Move toward A", "pan", -0.4),
    ("▸", "Move toward B", "pan", 0.4),
    ("+", "Zoom in", "zoom", 2),
    ("−", "Zoom out", "zoom", 0.5),
    ("All", "All of the path", "zoom", 0),
)
_ZOOM_PAUSE_S = 0.05
_NO_PROFILE = tag("p", "There is no profile to show yet.", class_="muted")


class ProfileChart:
    """The selected link's profile. It loads the data, and writes dragged antenna heights into the link."""

    def __init__(self, page: Page, within: str) -> None:
        self.on_choose: Callable[[float, float], None] = lambda _distance_km, _ground_m: None
        self._page = page
        self._within = within
        self._asked: object = None
        self._row: dict[str, Any] = {}
        self._marks: list[Mark] = []
        self._ready = False
        self._for_study = False
        self._hop: int | None = None
        self._drawn_hop: int | None = None
        dom.use_styles("design.css")
        buttons = (
            tag("button", sign, title=words, aria_label=words, data_move=move, data_by=by)
            for sign, words, move, by in _BUTTONS
        )
        bar = tag("div", tag("span", id="profile-clearance"), *buttons, id="profile-bar")
        chart = tag("div", tag("path-profile"), bar, tag("p", id="profile-readout"), id="profile-chart", hidden=True)
        dom.show(within, join([chart, tag("div", id="profile-other", hidden=True), tag("div", id="profile-fault")]))
        self._element = dom.find("path-profile")
        script = js.document.createElement("script")
        script.type = "module"
        script.src = f"static/profile.js?v={js.hopscope.build}"
        js.document.head.append(script)
        dom.on("#profile-bar", "click", self._move, within="button")
        page.project.on("edit results full selection tab units", self._update)
        page.activity.on_cancel.append(self._cancelled)

    def serve(self, for_study: bool, marks: list[Mark], hop: int | None = None) -> None:
        """Draw these marks in place of the earlier ones. With passive repeaters, a path study sees one `hop`."""
        self._hop = hop
        self._for_study = for_study
        self._update()
        self._mark(marks)

    def _mark(self, marks: list[Mark]) -> None:
        self._marks = marks
        if self._ready:
            self._element.setMarks(dom.through_json(marks))

    def _move(self, button: Any) -> None:
        getattr(self._element, button.dataset.move)(float(button.dataset.by))

    def _cancelled(self) -> None:
        self._asked = self._element.wanted = None

    def _update(self) -> None:
        project = self._page.project
        entry = project.selected
        if entry is None or not dom.in_sight(self._within):
            return
        passives = len(entry.full["passives"]) if entry.full else 0
        relayed = bool(passives) and not self._for_study
        hop = self._hop if passives and (self._hop or 0) <= passives + 1 else None
        asked = entry, entry.row, project.file_keys(), units.system(), relayed, hop
        if asked != self._asked:
            self._asked = asked
            job = self._load_route(entry) if relayed else self._load(entry, hop)
            self._page.activity.start("profile", "Reading the profile", job)

    async def _load_route(self, entry: Entry) -> None:
        """Show all hops of a link with passive repeaters, as a picture."""
        try:
            self._show(Html((await self._page.pool.run("charts.profile.profile", CHARTS, row=entry.row_json())).value))
        except InputError:
            self._show(_NO_PROFILE)

    async def _load(self, entry: Entry, hop: int | None) -> None:
        row = entry.row_json()
        try:
            spec, blobs = await self._page.pool.run("profile.view", row=row, hop=hop)
        except InputError:
            self._show(_NO_PROFILE)  # the heading says why
            return
        if not self._ready:
            await js.customElements.whenDefined("path-profile")
            self._element.onHeight = create_proxy(self._set_height)
            self._element.onWindow = create_proxy(self._draw)
            self._element.onChoose = create_proxy(self.on_choose)
            self._ready = True
            self._mark(self._marks)
        self._row = row
        self._drawn_hop = hop
        self._show(None, Note.from_json(spec["fault"]) if spec["fault"] else None)
        spec |= {"id": entry.id, "units": {unit: [units.name(unit), units.shown(1.0, unit)] for unit in ("m", "km")}}
        self._element.show(dom.through_json(spec), *blobs)

    def _show(self, instead: Html | None, fault: Note | None = None) -> None:
        dom.find("#profile-chart").hidden = instead is not None
        dom.find("#profile-other").hidden = instead is None
        dom.show("#profile-other", instead)
        dom.show("#profile-fault", [NoteList([sentence(fault)], "error")] if fault else None)

    def _draw(self, key: str) -> None:
        async def draw() -> None:
            await asyncio.sleep(_ZOOM_PAUSE_S)
            window, layout, *_ = json.loads(key)
            question = {"row": self._row, "window": window, "layout": layout, "hop": self._drawn_hop}
            with suppress(InputError):  # the link or its terrain has gone meanwhile, and the heading says so
                answer = await self._page.pool.run("charts.terrain.backdrop", CHARTS, **question)
                self._element.setPicture(key, *answer.blobs)

        self._page.activity.start("backdrop", "Drawing the profile", draw())

    def _set_height(self, entry_id: str, column: str, height_m: float) -> None:
        if entry := self._page.project.entry(entry_id):
            unit = "" if units.system() == "metric" else f" {units.name('m')}"
            cells = {column: f"{round(units.shown(height_m, 'm'), 2):g}{unit}"}
            self._page.project.edit({entry: without_altitudes(entry, cells)})
