"""The one view of the selected link."""

from collections.abc import Mapping
from typing import Any

from hopscope.errors import InputError
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Tiles
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.link.headline import free_space_table
from hopscope.reports.writers.html import to_html
from hopscope.web.page.links.cures import Cures
from hopscope.web.page.links.drawers.drawers import Drawers
from hopscope.web.page.links.link_figures import LoadedResult, faults_html, figures_html, guesses_html, no_figures_html
from hopscope.web.page.links.link_heading import LinkHeading
from hopscope.web.page.links.main_form import MainForm
from hopscope.web.page.links.profile import ProfileChart
from hopscope.web.page.online.terrain_offer import TerrainOffer
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_RESULTS = ("#link-verdict", "#link-cause", "#link-checks", "#link-instead", "#link-figures", "#link-guesses")
_ON_MAIN_FORM = {"gain_a_dbi": "dish_a", "gain_b_dbi": "dish_b", "rx_threshold_dbm": "radio_model"}
"""The list that is the usual way to set each of these columns."""


class LinkView:
    """The verdict, the cures, the profile, the main inputs and the result. All else is in the drawers under them."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._project = project = page.project
        self._within = within
        self._asked: object = None
        self._free_space: Mapping[str, Any] | None = None
        self._written: dict[str, Html] = {}
        dom.use_styles("link-view.css")
        dom.show(within, _layout())
        project.on("selection results verdicts full tab units", self._render)  # first, because it unhides the rest
        project.on("changed", self._mark_stale)
        self._heading = LinkHeading(page, "#link-heading")
        self._loaded = LoadedResult(page)
        self._form = MainForm(page, "#link-form")
        self._drawers = Drawers(page, "#link-drawers", ProfileChart(page, "#link-chart"), self._loaded)
        Cures(page, "#link-cures")
        TerrainOffer(page, "#terrain-offer")
        dom.on("#link-more", "click", lambda _button: self._drawers.reveal())
        dom.on("#delete-link", "click", lambda _button: self._delete())
        dom.on(within, "click", lambda button: self._go_to(button.dataset.set), within="[data-set]")
        dom.on(within, "click", lambda button: self._drawers.open(button.dataset.opens), within="[data-opens]")

    def _render(self) -> None:
        entry = self._project.selected
        dom.find(self._within).hidden = not entry
        if entry is None or not dom.in_sight(self._within):
            return
        self._follow_free_space(entry)
        self._heading.show(entry, self._free_space)
        figures = figures_html(entry, self._loaded.of(entry)) if entry.result else no_figures_html(self._free_space)
        self._write("#link-figures", figures)
        self._write("#link-guesses", faults_html(entry) if entry.error else guesses_html(entry.full))
        self._write("#link-instead", _without_terrain(entry, self._free_space) if _lacks_terrain(entry) else Html())
        self._mark_stale()

    def _write(self, selector: str, markup: Html) -> None:
        """Show markup if it is new, so that a button keeps the focus and a click is not lost."""
        if self._written.get(selector) != markup:
            self._written[selector] = markup
            dom.show(selector, markup)

    def _mark_stale(self) -> None:
        entry = self._project.selected
        for selector in _RESULTS:
            dom.find(selector).classList.toggle("stale", bool(entry and entry.stale and entry.result))

    def _follow_free_space(self, entry: Entry) -> None:
        async def compute() -> None:
            try:
                self._free_space = (await self._page.pool.run("links.free_space", row=entry.row_json())).value
            except InputError as error:
                self._page.activity.tell("error", [sentence(error)])
            self._form.use_values_of(self._free_space)
            self._render()

        asked = (entry, entry.row, self._project.file_keys()) if _lacks_terrain(entry) else None
        if asked == self._asked or (asked and entry.stale and self._free_space):
            return
        self._asked = asked
        self._free_space = None
        if asked:
            self._page.activity.start("free space", "Computing links", compute())
        else:
            self._page.activity.stop("free space")
            self._form.use_values_of(None)

    def _go_to(self, column: str) -> None:
        """Put the focus on the control that sets a column, and open its drawer if it has one."""
        control = dom.find(f"#link-form [name={_ON_MAIN_FORM.get(column, column)}]")
        if control:
            control.focus()
        else:
            self._drawers.go_to(column)

    def _delete(self) -> None:
        project = self._project
        if project.selected and dom.confirm(f"Delete the link {project.selected.name}?"):
            project.entries.remove(project.selected)
            project.selected = next(iter(project.entries), None)
            project.touch()
            project.announce("results")


def _layout() -> Html:
    more = tag("button", "All details", id="link-more", class_="quiet")
    names = ("link-heading", "link-cures", "terrain-offer", "link-instead", "link-chart")
    return join(
        [
            tag("div", *(tag("div", id=name) for name in names), id="link-top"),
            tag("form", id="link-form", autocomplete="off"),
            tag("dl", id="link-figures"),
            tag("div", tag("div", id="link-guesses"), more, id="link-foot"),
            tag("div", id="link-drawers"),
        ]
    )


def _lacks_terrain(entry: Entry) -> bool:
    return bool(entry.error and entry.tiles)


def _without_terrain(entry: Entry, budget: Mapping[str, Any] | None) -> Html:
    """Write what stands in the profile's place: the geometry, the free-space budget, and the terrain that is needed."""
    declare = tag("button", "Missing terrain is sea", data_missing_is_sea=True, class_="edits")
    words = f"The profile needs terrain for {', '.join(entry.tiles)}. If you have the files, drop them here."
    needed = [tag("p", words, class_="muted"), declare]
    if budget is None:
        return tag("div", *needed)
    geometry = Tiles(
        [
            ("Length", units.figure(budget["distance_km"], "km"), units.name("km")),
            ("Azimuth at A", units.text(budget["azimuth_a_deg"], "°", 1), ""),
            ("Azimuth at B", units.text(budget["azimuth_b_deg"], "°", 1), ""),
        ]
    )
    return join([tag("div", to_html([geometry]), *needed), tag("div", to_html([free_space_table(budget)]))])
