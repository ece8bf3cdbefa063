"""Forms that edit columns of the selected link."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from hopscope.formats.links.cells import cell_text
from hopscope.project.field import ENDS, default_text
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import change_site, shared_site, site_entries
from hopscope.web.page.widgets import dom, forms

_TYPING_PAUSE_S = 0.35
_AS_AT_A = ("frequency_b_mhz", "tx_power_b_dbm", "rx_threshold_b_dbm")
# What is assumed for these depends on the link, so without its result the placeholder gives only the rule.
_WITHIN_A_LIMIT = ("height_a_m", "height_b_m", "gain_a_dbi", "gain_b_dbi")
_AIR = ("temperature_c", "pressure_hpa", "water_vapour_g_m3")
_LISTS = ("antenna", "feeder", "radio", "modulation", "pattern", "profile", "rain_file")
_SITE_NAMES = {columns_at(end).site: end for end in ENDS}
_NO_RESULT: dict[str, Any] = {"inputs": {}, "assumed": {}, "sources": {}}


def _rivals() -> dict[str, tuple[str, tuple[str, ...]]]:
    """Give, for each column that can lose to others, what it would supply, and the columns that win, in order."""
    rivals: dict[str, tuple[str, tuple[str, ...]]] = {
        "radio": ("value", ("tx_power_dbm", "rx_threshold_dbm", "bandwidth_mhz", "noise_figure_db")),
    }
    for names in map(columns_at, ENDS):
        rivals[names.altitude_m] = "height", (names.height_m,)
        rivals[names.antenna] = "gain", (names.gain_dbi,)
        rivals[names.diameter_m] = "gain", (names.gain_dbi, names.antenna)
        rivals[names.feeder] = "loss", (names.loss_db,)
        rivals[names.feeder_length_m] = "loss", (names.loss_db,)
        rivals[names.tilt_deg] = rivals[names.aim_deg] = "loss", (names.orientation_db,)
    return rivals


_RIVALS = _rivals()
_MODELS = ("radio", "antenna_a", "antenna_b", "feeder_a", "feeder_b")


def column_control(name: str, label: str = "") -> Html:
    """Make a column's control with its label. `label` replaces the column's own."""
    field = FIELDS[name]
    if label:
        named = {"aria_label": units.label(f"{label} {field.end.upper()}", field.unit)} if field.end else {}
        return dom.labelled(label, units.name(field.unit), forms.control(field, name=name, **named), field.help)
    control = forms.control(field, name=name)
    if name in _RIVALS:
        control = join([control, tag("small", data_beaten=name)])
    return dom.labelled(field.label_with_end, units.name(field.unit), control, field.help)


def column_grid(names: Iterable[str]) -> Html:
    """Lay out columns, with those of end A on the left, those of end B on the right, and the rest under them."""
    names = list(names)
    grids = {end: [column_control(name) for name in names if FIELDS[name].end == end] for end in (*ENDS, None)}
    at_a, at_b, shared = (tag("div", *grid, class_="fields") if grid else None for grid in grids.values())
    return join([at_a and tag("div", at_a, at_b, class_="both-ends"), shared])


class LinkForm:
    """A form for the selected link. `layout` gives its markup, in which a control named as a column edits it."""

    def __init__(self, page: Page, selector: str, layout: Callable[[], Html]) -> None:
        self.page = page
        self.selector = selector
        self._layout = layout
        self._filled: object = None
        self._unfinished: Mapping[str, Any] = _NO_RESULT
        page.project.on("selection edit results full tab", self.refresh)
        page.project.on("restored", self._refill)
        page.project.on("units", self._build)
        dom.on(selector, "input", lambda control: self._edit(control, _TYPING_PAUSE_S))
        dom.on(selector, "change", lambda control: self._edit(control, 0))
        dom.on(selector, "focusin", lambda _box: page.activity.start("suggest", None, self._suggest()), within="[list]")
        dom.on(selector, "submit", lambda _form: None)
        self._build()

    def refresh(self) -> None:
        """Show the selected link's values. What the user is typing stays, unless the link was changed elsewhere."""
        entry = self.page.project.selected
        if entry and dom.in_sight(self.selector):
            self.fill(entry, entry.row is not self._filled)
            self._filled = entry.row

    def use_values_of(self, result: Mapping[str, Any] | None) -> None:
        """Take the values for empty fields from this result, while the link has none of its own."""
        self._unfinished = result or _NO_RESULT
        self.refresh()

    def result_of(self, entry: Entry) -> Mapping[str, Any]:
        """Give the result that says which values are used for empty fields."""
        return entry.full or self._unfinished

    def fill(self, entry: Entry, rewritten: bool) -> None:
        """Put a link into the controls. Their texts change only if its row has been `rewritten`."""
        result = self.result_of(entry)
        for name, control in self._controls.items():
            field = FIELDS[name]
            text = cell_text(entry.row, name)
            if rewritten:
                control.value = forms.shown_text(field, text)
            value = forms.parsed(field, text)
            control.setAttribute("aria-invalid", str(value is False or (value is None and field.required)).lower())
            control.classList.toggle("guessed", name in result["assumed"])
            if not field.choices:
                control.placeholder = _placeholder(name, result, entry.row.cells)
        for name, note in self._notes.items():
            note.textContent = _beaten(entry, name)

    def cells_for(self, entry: Entry, name: str, text: str) -> dict[str, str]:
        """Give the cells to write when a text is typed for a column."""
        # A channel's name would be wrong for another frequency.
        renamed = name in ("frequency_mhz", "frequency_b_mhz") and entry.row.cells.get("channel")
        return {name: text, "channel": ""} if renamed else {name: text}

    def _build(self) -> None:
        dom.show(self.selector, join([self._layout(), tag("div", class_="lists")]))
        named = dom.find_all(f"{self.selector} [name]")
        self._controls = {control.name: control for control in named if control.name in FIELDS}
        self._notes = {note.dataset.beaten: note for note in dom.find_all(f"{self.selector} [data-beaten]")}
        for name, control in self._controls.items():
            if kind := _list_of(name):
                control.setAttribute("list", f"{self.selector[1:]}-{kind}")
        self._refill()

    def _refill(self) -> None:
        self._filled = None
        self.refresh()

    async def _suggest(self) -> None:
        names = (await self.page.pool.run("reliability.suggestions")).value
        lists = (
            tag("datalist", *(tag("option", name) for name in names[kind]), id=f"{self.selector[1:]}-{kind}")
            for kind in _LISTS
        )
        dom.show(f"{self.selector} .lists", join(lists))

    def _edit(self, control: Any, pause_s: float) -> None:
        entry = self.page.project.selected
        if entry is None or control.name not in FIELDS:
            return
        field = FIELDS[control.name]
        if field.name in _SITE_NAMES and self._renames_site(entry, control, is_finished=not pause_s):
            return
        if control.value != forms.shown_text(field, cell_text(entry.row, field.name)):
            cells = self.cells_for(entry, field.name, forms.stored_text(field, control.value))
            entry.write(cells)
            for name in cells.keys() & self._controls.keys() - {field.name}:
                self._controls[name].value = cells[name]
            self._filled = entry.row
            self.page.project.touch()
        if entry.stale:
            self.page.activity.start("links", "Computing links", self._after(pause_s))

    def _renames_site(self, entry: Entry, control: Any, is_finished: bool) -> bool:
        """Rename a shared site for all its links, once the name is typed. No name takes this end off the site."""
        project = self.page.project
        site = shared_site(project, entry, _SITE_NAMES[control.name])
        name = control.value.strip()
        if site is None:
            return False
        if not is_finished:
            return True
        if not name or any(other.name == name for other in site_entries(project)):
            return False
        change_site(project, site, {"site": name})
        return True

    async def _after(self, pause_s: float) -> None:
        await asyncio.sleep(pause_s)
        self.page.project.announce("edit")


def _list_of(name: str) -> str | None:
    """Name the list of suggestions that a column has, if it has one."""
    field = FIELDS[name]
    return None if field.limits or field.choices else next((kind for kind in _LISTS if kind in name), None)


def _beaten(entry: Entry, name: str) -> str:
    """Say which other columns win over this one. Gives an empty text if it is empty, or if none does."""
    what, rivals = _RIVALS[name]
    winners = [FIELDS[rival].label for rival in rivals if entry.row.cells.get(rival)]
    if not (winners and entry.row.cells.get(name)):
        return ""
    if name == "radio":
        return f"Typed in its place: {', '.join(winners).lower()}."
    return f"The {what} comes from {winners[0]} instead."


def _placeholder(name: str, result: Mapping[str, Any], cells: Mapping[str, str]) -> str:
    """Say which value is used for an empty field, and where it comes from."""
    field = FIELDS[name]
    known = name in result["sources"] or name in result["assumed"]
    if not known and any(cells.get(model) and name in _RIVALS[model][1] for model in _MODELS):
        return "as the model"
    if not known and name in _AIR:
        return "for the altitude"
    value = result["inputs"].get(name, field.default) if known else field.default
    if value is None:
        return "as A" if name in _AS_AT_A else "choose or type" if _list_of(name) else ""
    text = value if isinstance(value, str) else default_text(replace(field, default=_rounded(value, field.unit)))
    if not known and name in _WITHIN_A_LIMIT:
        text += " or less"
    return f"{text}, {result['sources'].get(name, 'assumed' if known else 'default')}"


def _rounded(value: float, unit: str) -> float:
    """Convert a value to the chosen units, with one decimal if it is a measure of some size."""
    shown = float(units.shown(value, unit))
    return round(shown, 1) if unit not in ("", "%", "F1") and abs(shown) >= 2 else shown
