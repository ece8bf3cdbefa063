"""The view of hubs and subscribers: the sectors, the options, and a preview of who is served by which."""

import math
from typing import Any

from hopscope.formats.projects.project_sites import (
    SUBSCRIBER_LIST,
    SiteEntry,
    hub_option_texts,
    hub_rows,
    subscriber_entries,
)
from hopscope.formats.tables.sheet import counted
from hopscope.project.hubs import HUB_OPTION_FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Fold, Interactive, Paragraph, Table
from hopscope.reports.core.colours import ACCENT, FAIL, MUTED, VERDICT_LINES
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.hubs import tables
from hopscope.reports.writers.html import text_html
from hopscope.web.page.coverage.hubs_sectors import SectorEditor
from hopscope.web.page.online.terrain_offer import TerrainOffer
from hopscope.web.page.page import Page
from hopscope.web.page.shell.map_view import Overlay
from hopscope.web.page.shell.pool import STUDIES
from hopscope.web.page.storage.sites import add_design, sector_rows, site_entries, write_listed
from hopscope.web.page.widgets import dom, forms
from hopscope.web.page.widgets.panel import Panel

Plain = dict[str, Any]
_PAGE_ROWS = 100
_MOST_LABELLED = 400
_MARGIN_KM = 1.0
_DEGREE_KM = 110.0
_OF_LINKS = ("link", "site_a", "site_b", "lat_a", "lon_a", "lat_b", "lon_b", "frequency_mhz", "frequency_b_mhz")


class View(Panel):
    """The view in the element `within`."""

    key = "hubs"
    title = "Serving the subscribers"
    fields = HUB_OPTION_FIELDS
    folds = {"more": "Range, power and targets"}  # noqa: RUF012
    section_task = "design.hubs.section"
    advice = (
        "This needs a hub and subscribers. Drop a list of subscribers (name, lat, lon), or add them under Sites. Then "
        "make one of the sites a hub, or drop a table of sectors (hub, lat, lon, azimuth, beamwidth, frequency)."
    )

    def __init__(self, page: Page, within: str) -> None:
        dom.use_styles("hubs.css")
        source = dom.labelled("Subscribers", "", tag("select", id="hubs-list"))
        sectors = tag("details", tag("summary", "Hubs and sectors"), tag("div", id="hubs-sectors"), open=True)
        dom.show(within, join([sectors, source, tag("div", id="hubs-study"), tag("div", id="hubs-terrain")]))
        self._answer: Plain | None = None
        self._entries: list[SiteEntry] = []
        """The subscribers that the answer is about."""
        self._first = 0
        self._chosen: int | None = None
        super().__init__(page, "#hubs-study")
        dom.find(self.result).before(dom.find("#hubs-terrain"))
        SectorEditor(page.project, "#hubs-sectors")
        self._offer = TerrainOffer(page, "#hubs-terrain", self._area)
        page.project.on("sites files restored", self.update)
        dom.on("#hubs-list", "change", self._choose_list)
        dom.on(self.result, "click", self._press, within="[data-do]")

    def question(self) -> Plain | None:
        project = self.page.project
        lists = [file.name for file in project.files if file.kind == "sites"]
        options = (
            tag("option", name, value=name, selected=name == project.settings.get(SUBSCRIBER_LIST)) for name in lists
        )
        dom.show("#hubs-list", join([tag("option", "All listed sites that are not hubs", value=""), *options]))
        entries = site_entries(project)
        sectors, subscribers = hub_rows(entries, sector_rows(project)), subscriber_entries(entries, project.settings)
        if not (sectors and subscribers):
            return None
        links = (entry.row for entry in project.entries if entry.path)
        return {
            "sectors": [vars(row) for row in sectors.values()],
            "subscribers": [vars(entry.row) | {"extra": {}} for entry in subscribers],
            "links": [
                vars(row)
                | {"cells": {name: row.cells.get(name, "") for name in (*_OF_LINKS, "bandwidth_mhz")}, "extra": {}}
                for row in links
            ],
            "options": hub_option_texts(project.settings),
        }

    def report_title(self) -> str:
        return "Hubs and subscribers"

    async def compute(self, question: Plain) -> None:
        def progress(done: float, words: str) -> None:
            self.page.activity.report(self.key, done, words)

        project = self.page.project
        entries = subscriber_entries(site_entries(project), project.settings)
        self._offer.refresh()
        self.page.map.set_overlay(self.key, Overlay())
        await self.page.activity.finished("files")
        self._answer = (await self.page.pool.run("design.hubs.numbers", STUDIES, progress, **question)).value
        if [entry.keys for entry in entries] != [entry.keys for entry in self._entries]:
            self._first, self._chosen = 0, None
            self.page.map.frame(self._places())
        self._entries = entries
        self._show()
        self._draw()

    def cleared(self) -> None:
        self._answer = None
        self.page.map.set_overlay(self.key, Overlay())

    def _choose_list(self, select: Any) -> None:
        self.page.project.keep(SUBSCRIBER_LIST, select.value)
        self.update()

    def _places(self) -> list[list[float]]:
        """List the positions of the hubs, and of the subscribers that may be in their range."""
        project = self.page.project
        entries = site_entries(project)
        hubs = [entry.place for entry in entries if entry.sectors and entry.place]
        field = HUB_OPTION_FIELDS["max_km"]
        reach_deg = float(forms.parsed(field, self.form.values().get("max_km", "")) or field.default or 0) / _DEGREE_KM

        def is_near(lat: float, lon: float) -> bool:
            across = math.cos(math.radians(lat))
            return any(math.hypot(lat - a, ((lon - b + 180) % 360 - 180) * across) <= reach_deg for a, b in hubs)

        others = (entry.place for entry in subscriber_entries(entries, project.settings) if entry.place)
        return [list(place) for place in (*hubs, *(place for place in others if is_near(*place)))]

    def _area(self) -> tuple[list[list[float]], float] | None:
        places = self._places() if dom.in_sight("#hubs-terrain") else []
        corners = [pick(places, key=lambda place: place[axis]) for axis in (0, 1) for pick in (min, max) if places]
        return (corners, _MARGIN_KM) if places else None

    @property
    def _subscribers(self) -> list[Plain]:
        return self._answer["subscribers"] if self._answer else []

    def _changes(self, one: Plain) -> dict[str, str]:
        """Give the cells that accepting would write into a subscriber's site."""
        if not one["served"]:
            return {}
        cells = {"serving_hub": one["hub"], "serving_sector": one["sector"]}
        if one["height_m"] == one["mast_m"]:
            cells["height_m"] = f"{one['height_m']:.10g}"
        present = self._entries[one["row"]].row.cells
        return {name: text for name, text in cells.items() if present.get(name) != text}

    def _show(self) -> None:
        assert self._answer
        subscribers = self._subscribers
        waiting = sum(bool(self._changes(one)) for one in subscribers)
        accept = tag("button", f"Accept {counted(waiting, 'subscriber')}", data_do="accept", class_="primary edits")
        words = "A preview: nothing changes until you accept it." if waiting else "Nothing is left to accept."
        bar = tag("div", accept if waiting else None, tag("button", "CSV", data_do="csv"), class_="toolbar")
        order = sorted(range(len(subscribers)), key=lambda index: subscribers[index]["served"])
        blocks: Blocks = [
            Html(self._answer["errors"]),
            *tables.headline(subscribers),
            bar,
            Paragraph(words, muted=True),
            tag("div", id="hubs-one", role="status"),
            _short_table({index: subscribers[index] for index in order[self._first : self._first + _PAGE_ROWS]}),
            _pages(self._first, len(subscribers)),
            Fold("Load of the sectors", [tables.sectors_table(self._answer["sectors"])]),
            Html(self._answer["notes"]),
            tables.SCOPE,
        ]
        dom.show_keeping_folds(self.result, blocks)
        if self._chosen is not None and self._chosen < len(subscribers):
            dom.show("#hubs-one", _details(subscribers[self._chosen]))

    def _open(self, index: int) -> None:
        self._chosen = index
        dom.show("#hubs-one", _details(self._subscribers[index]))
        dom.find("#hubs-one").scrollIntoView(dom.plain({"block": "nearest"}))
        self._draw()

    def _press(self, button: Any) -> None:
        if button.closest(".stale"):
            return
        action, project = button.dataset.do, self.page.project
        if action == "open":
            self._open(int(button.value))
        elif action == "turn":
            self._first = int(button.value)
            self._show()
        elif action == "accept":
            changes = ((self._entries[one["row"]], self._changes(one)) for one in self._subscribers)
            write_listed(project, [(entry, cells) for entry, cells in changes if cells])
            project.touch()
        elif action == "link" and self._chosen is not None:
            add_design(project, [self._subscribers[self._chosen]["link"]])
            self.page.show("link")
        elif action == "csv":
            self.page.activity.start("export", "Writing the file", self._export())

    async def _export(self) -> None:
        answer = await self.page.pool.run("design.hubs.export", STUDIES, **self.section()[1])
        dom.download("hopscope-subscribers.csv", answer.blobs, "text/csv")

    def _draw(self) -> None:
        """Draw the beams and the hops. A hop is dashed until it is accepted."""
        assert self._answer
        shapes = [
            {"kind": "polygon", "points": outline, "colour": ACCENT, "weight": 1}
            for _, outline in self._answer["wedges"]
        ]
        is_few = len(self._subscribers) <= _MOST_LABELLED
        bundles: dict[tuple[str, str, bool], list[Any]] = {}
        for index, one in enumerate(self._subscribers):
            shape = _shape(one, is_preview=bool(self._changes(one)))
            if is_few or index == self._chosen:
                label = f"{one['name']}: {tables.sector_of(one) if one['served'] else tables.badge(one).content}"
                shapes.append(shape | {"label": label, "id": index, "weight": 4 if index == self._chosen else 2})
            else:
                points = shape["points"] if one["served"] else shape["points"] * 2  # a line of no length is a dot
                bundles.setdefault((shape["kind"], shape["colour"], shape["dashed"]), []).append(points)
        for (kind, colour, dashed), lines in bundles.items():
            weight = 1 if kind == "line" else 6
            shapes.insert(0, {"kind": "line", "points": lines, "colour": colour, "dashed": dashed, "weight": weight})
        self.page.map.set_overlay(self.key, Overlay(previews=shapes, on_click=self._open if is_few else None))


def _shape(one: Plain, is_preview: bool) -> Plain:
    place = [one["lat"], one["lon"]]
    if not one["served"]:
        return {
            "kind": "point",
            "points": [place],
            "colour": FAIL if one["verdict"] == "fail" else MUTED,
            "dashed": False,
        }
    hub = [one["link"]["lat_a"], one["lon"] + (one["link"]["lon_a"] - one["lon"] + 180) % 360 - 180]
    return {"kind": "line", "points": [hub, place], "colour": VERDICT_LINES[one["verdict"]], "dashed": is_preview}


def _short_table(subscribers: dict[int, Plain]) -> Table:
    header = ["Subscriber", "Sector", units.label("Mast", "m"), "Down (dBm)", "Up (dBm)", "Mbit/s"]
    rows = (
        [
            Interactive(one["name"], tag("button", one["name"], data_do="open", value=index, class_=one["verdict"])),
            tables.sector_of(one) if one["served"] else tables.badge(one),
            units.figure(one["mast_m"], "m", 1),
            tables.marked(one, "level_down_dbm"),
            tables.marked(one, "level_up_dbm"),
            tables.marked(one, "capacity_down_mbps"),
        ]
        for index, one in subscribers.items()
    )
    return Table(header, rows, 2, id="hubs-table")


def _details(one: Plain) -> Blocks:
    nearest = "" if one["served"] else "nearest miss: "
    title = (one["name"], " ", tables.badge(one), f" {nearest}{tables.sector_of(one)}" if one["hub"] else "")
    pairs = (
        tag("div", tag("dt", label), tag("dd", text_html(figure))) for label, figure in tables.figures(one).items()
    )
    link = tag("button", "Add as a link, to see its profile", data_do="link", class_="edits") if one["link"] else None
    return [Paragraph(title), Paragraph(one["message"]), join([tag("dl", *pairs) if one["hub"] else None, link])]


def _pages(first: int, count: int) -> Html:
    if count <= _PAGE_ROWS:
        return Html()
    last = min(first + _PAGE_ROWS, count)
    back = tag("button", "Previous", data_do="turn", value=first - _PAGE_ROWS, disabled=not first)
    on = tag("button", "Next", data_do="turn", value=last, disabled=last == count)
    return tag("p", back, f" {first + 1:,} to {last:,} of {count:,} ", on)
