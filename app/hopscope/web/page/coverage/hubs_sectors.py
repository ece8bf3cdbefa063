"""Making hubs of the project's sites, and editing their sectors."""

from collections.abc import Mapping
from typing import Any

from hopscope.formats.projects.project_sites import whole_cells
from hopscope.formats.tables.records import Row
from hopscope.project.hubs import KIND, SECTOR_FIELDS
from hopscope.reports.core.markup import join, tag
from hopscope.web.page.storage.project import Project
from hopscope.web.page.storage.sites import add_rows, changing, sector_rows, site_entries
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import Form

_FIELDS = {name: field for name, field in SECTOR_FIELDS.items() if field.group != "place" and name != "hub"}
_OWN = ("sector", "azimuth_deg", "frequency_mhz", "uplink_mhz")
"""What tells the sectors of one hub apart."""
_FIRST_CHANNELS_MHZ = {0: 5745, 90: 5785, 180: 5765, 270: 5805}
"""The sectors of a new hub, by azimuth. They are four channels of 20 MHz at 5.8 GHz."""


class _SectorForm(Form):
    """A form whose texts are the chosen sector's cells."""

    def __init__(self, project: Project, editor: "SectorEditor") -> None:
        self._editor = editor
        super().__init__(project, "", "#sector-form", _FIELDS, lambda: None, {"more": "Radio, pattern and limits"})

    def values(self) -> dict[str, str]:
        return self._editor.cells

    def set(self, texts: Mapping[str, str]) -> None:
        self._editor.write(texts)

    def refill(self) -> None:
        self._fill()


class SectorEditor:
    """The controls that add, choose, edit and remove sectors, in the element `within`."""

    def __init__(self, project: Project, within: str) -> None:
        self._project = project
        self._within = within
        self._key = ""
        self._names: list[str] | None = None
        make = tag(
            "div",
            tag("div", dom.labelled("Site", "", tag("select", id="hub-site")), class_="wide"),
            tag("button", "Make it a hub", id="hub-make", type="button"),
            tag("button", "Sites", type="button", data_tab="sites"),
            class_="toolbar edits",
        )
        choose = tag(
            "div",
            tag("div", dom.labelled("Sector", "", tag("select", id="sector-choice")), class_="wide"),
            tag("button", "Add", id="sector-add", type="button", class_="edits"),
            tag("button", "Remove", id="sector-remove", type="button", class_="edits"),
            class_="toolbar",
        )
        box = tag("input", type="checkbox", id="sector-all", checked=True)
        every = tag("label", box, " Change every sector of this hub, but for azimuth and channel", class_="muted")
        sector = tag("div", choose, every, tag("form", id="sector-form", autocomplete="off"), id="sector")
        dom.show(within, join([make, sector]))
        self._form = _SectorForm(project, self)
        dom.on("#hub-make", "click", lambda _button: self._make_hub())
        dom.on("#sector-choice", "change", self._choose)
        dom.on("#sector-add", "click", lambda _button: self._add())
        dom.on("#sector-remove", "click", lambda _button: self._remove())
        project.on("sites tab", self._render)

    @property
    def cells(self) -> dict[str, str]:
        """The chosen sector's cells that are not empty."""
        row = sector_rows(self._project).get(self._key)
        return whole_cells(row) if row else {}

    def write(self, texts: Mapping[str, str]) -> None:
        """Change cells of the chosen sector, and of the others at its hub if that is asked for."""
        rows = sector_rows(self._project)
        keys = [self._key]
        if dom.find("#sector-all").checked and texts.keys().isdisjoint(_OWN):
            keys = next((entry.sectors for entry in site_entries(self._project) if self._key in entry.sectors), keys)
        with changing(self._project, KIND) as changes:
            changes.cells.update({key: whole_cells(rows[key]) | dict(texts) for key in keys})
        self._project.touch()

    def _choose(self, select: Any) -> None:
        self._key = list(sector_rows(self._project))[select.selectedIndex]
        self._form.refill()

    def _make_hub(self) -> None:
        entry = site_entries(self._project)[int(dom.find("#hub-site").value)]
        place = {"hub": entry.name, "lat": entry.row.cells["lat"], "lon": entry.row.cells["lon"]}
        beam = {"beamwidth_deg": "90", "bandwidth_mhz": "20"}
        channels = ({"azimuth_deg": str(deg), "frequency_mhz": str(mhz)} for deg, mhz in _FIRST_CHANNELS_MHZ.items())
        self._append([place | beam | channel for channel in channels])

    def _add(self) -> None:
        self._append([{name: text for name, text in self.cells.items() if name not in _OWN}])
        dom.find("#sector-form [name=azimuth_deg]").focus()

    def _append(self, rows: list[dict[str, str]]) -> None:
        add_rows(self._project, KIND, rows)
        self._key = list(sector_rows(self._project))[-len(rows)]
        self._render()

    def _remove(self) -> None:
        with changing(self._project, KIND) as changes:
            changes.delete(self._key)
        self._project.touch()

    def _render(self) -> None:
        if not dom.in_sight(self._within):
            return
        free = {str(i): e.name for i, e in enumerate(site_entries(self._project)) if e.place and not e.sectors}
        if (names := [*free, *free.values()]) != self._names:
            self._names = names
            dom.show("#hub-site", join(tag("option", name, value=index) for index, name in free.items()))
        dom.find("#hub-site").disabled = dom.find("#hub-make").disabled = not free
        rows = sector_rows(self._project)
        if self._key not in rows:
            self._key = next(iter(rows), "")
        options = (tag("option", _label(row), selected=key == self._key) for key, row in rows.items())
        dom.show("#sector-choice", join(options))
        dom.find("#sector").hidden = not rows
        self._form.refill()


def _label(row: Row) -> str:
    azimuth = row.cells.get("azimuth_deg", "").removesuffix("°")
    return f"{row.cells.get('hub', '')} {row.cells.get('sector') or (f'{azimuth}°' if azimuth else 'all round')}"
