"""Terrain data: where the profile comes from, and the tools that change it."""

from collections.abc import Callable
from typing import Any

from hopscope.notes import Note
from hopscope.project.profile_edits import EDITS, UNIT_CHOICES
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.profile.tables import terrain_tables
from hopscope.web.page.links.design.digitiser import Digitiser
from hopscope.web.page.links.design.profile_file import ProfileFile
from hopscope.web.page.links.design.view import DesignView, Mark
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import field_grid, stored_text

_SAID, _TEXT_SAID = "#terrain-said", "#terrain-text-said"


class View(DesignView):
    """The tables of the link's profile, with the forms that edit it."""

    key = "terrain"
    title = "Terrain data"
    section_task = "charts.terrain.section"

    def __init__(self, page: Page, within: str, draw: Callable[[str, list[Mark]], None]) -> None:
        super().__init__(page, within, draw)
        dom.find(within).insertAdjacentHTML("afterbegin", str(_tools()))
        self._file = ProfileFile(page)
        self._entry = page.project.selected
        self._chosen_hop = 1
        digitiser = Digitiser(page, self._file)
        dom.on("#terrain-source", "change", lambda choice: self._use(choice.value))
        dom.on("#terrain-hop", "change", lambda choice: self._choose_hop(int(choice.value)))
        dom.on("#terrain-edit", "change", lambda _choice: self._show_fields())
        dom.on("#terrain-edit-form", "submit", lambda _form: self._apply())
        dom.on("#terrain-load", "click", lambda _button: self._file.attempt(_TEXT_SAID, self._load_text))
        dom.on("#terrain-use-text", "click", lambda _button: self._file.attempt(_TEXT_SAID, self._use_text))
        dom.on("#terrain-digitise", "click", lambda _button: self._file.attempt(_SAID, digitiser.open))
        dom.on("#terrain-save", "click", lambda _button: self._file.attempt(_SAID, self._download))
        dom.on(self.result, "click", self._remove, within="[data-structure]")
        page.project.on("files results selection", self._show_sources)
        page.project.on("units", self._show_fields)
        dom.find("#terrain-hop").closest("label").hidden = True
        self._show_sources()
        self._show_fields()

    def question(self) -> dict[str, Any] | None:
        entry = self.page.project.selected
        hop = self._chosen_hop if entry is self._entry else 1
        return {"row": entry.row_json(), "hop": hop} if entry else None

    async def compute(self, question: dict[str, Any]) -> None:
        def remove(number: int) -> Html:
            return tag(
                "button", "Remove", data_structure=number, aria_label=f"Remove structure {number}", class_="screen"
            )

        pool = self.page.pool
        relayed = any(file.kind == "passives" for file in self.page.project.files)
        self._show_hops((await pool.run("profile.hops", row=question["row"])).value if relayed else [])
        summary = await pool.run("profile.summary", row=question["row"], hop=self.hop)
        dom.show(self.result, terrain_tables(summary.value, remove))

    def _choose_hop(self, number: int) -> None:
        self._chosen_hop = self._file.hop = number
        dom.show(_SAID)
        self.update()

    def _show_hops(self, hops: list[dict[str, Any]]) -> None:
        """Offer the hops of a link with passive repeaters, and turn the tools and the profile to the chosen one."""
        self._chosen_hop = max(min(self._chosen_hop, len(hops)), 1)
        self.hop = self._file.hop = self._chosen_hop if hops else None
        self._file.hop_files = [hop["profile"] for hop in hops]
        options = (
            tag("option", f"{number}: {' to '.join(hop['sites'])}", value=number, selected=number == self.hop)
            for number, hop in enumerate(hops, 1)
        )
        dom.show("#terrain-hop", join(options))
        dom.find("#terrain-hop").closest("label").hidden = not hops
        self._show_sources()
        self.mark([])

    def point_chosen(self, distance_km: float, ground_m: float) -> None:
        """Put a clicked point into the open form. For a stretch, two clicks give its start and its end."""
        inputs = {element.name: element for element in dom.find_all("#terrain-fields [name]")}
        name = "distance_km" if "distance_km" in inputs else "start_km"
        if name == "start_km" and name in inputs:
            name = "end_km" if inputs[name].value and not inputs["end_km"].value else name
            inputs["end_km"].value = ""
        if name in inputs:
            inputs[name].value = f"{units.shown(distance_km, 'km'):.4f}"
        if "ground_m" in inputs:
            inputs["ground_m"].value = f"{units.shown(ground_m, 'm'):.1f}"

    def _show_sources(self) -> None:
        project = self.page.project
        entry = self.page.project.selected
        if entry is not self._entry:
            self._entry = entry
            self._chosen_hop = 1
            self.hop = self._file.hop = None
            dom.show(_SAID)
        current = self._file.name(entry) if entry else ""
        names = dict.fromkeys(filter(None, [*(file.name for file in project.files if file.kind == "profile"), current]))
        options = (tag("option", name, value=name, selected=name == current) for name in names)
        dom.show("#terrain-source", join([tag("option", "The terrain files", value=""), *options]))
        terrain = (tag("option", value=file.name) for file in project.files if file.kind == "terrain")
        dom.show("#terrain-files", join(terrain))

    def _show_fields(self) -> None:
        edit = EDITS[dom.find("#terrain-edit").value]
        dom.show("#terrain-fields", field_grid(edit.fields))
        dom.find("#terrain-help").textContent = edit.help
        dom.show(_SAID)
        if surface := dom.find('#terrain-fields [name="file"]'):
            surface.setAttribute("list", "terrain-files")

    def _use(self, name: str) -> None:
        self._file.attempt(_SAID, lambda entry: self._file.use(entry, name))

    def _apply(self) -> None:
        name = dom.find("#terrain-edit").value
        typed = dom.form_values("#terrain-fields")
        self._file.edit(
            _SAID, name, {field.name: stored_text(field, typed[field.name]) for field in EDITS[name].fields}
        )

    def _remove(self, button: Any) -> None:
        self._file.edit(_SAID, "remove_structure", {"number": button.dataset.structure})

    async def _points(self, entry: Entry) -> str:
        return str((await self.page.pool.run("profile.points", **self._file.about(entry))).value)

    async def _load_text(self, entry: Entry) -> list[Note]:
        dom.find("#terrain-text").value = await self._points(entry)
        return []

    async def _download(self, entry: Entry) -> list[Note]:
        stem = f"{entry.name}-hop-{self.hop}" if self.hop else entry.name
        dom.download(f"{stem}.profile.csv", [await self._points(entry)], "text/csv")
        return []

    async def _use_text(self, entry: Entry) -> list[Note]:
        text = dom.find("#terrain-text").value
        chosen = dom.find("#terrain-units").value
        return await self._file.rewrite(entry, "profile.typed", {}, text=text, units=chosen)


def _tools() -> Html:
    def toolbar(*parts: Html) -> Html:
        return tag("div", *parts, class_="toolbar")

    source = toolbar(
        dom.labelled("Hop", "", tag("select", id="terrain-hop"), "Each hop has a profile of its own."),
        dom.labelled("Profile from", "", tag("select", id="terrain-source"), "Add a profile file to choose it here."),
        tag("button", "Digitise a map…", id="terrain-digitise"),
        tag("button", "Save as CSV", id="terrain-save"),
    )
    edits = (tag("option", edit.title, value=name) for name, edit in EDITS.items() if name != "remove_structure")
    form = tag(
        "form",
        toolbar(
            dom.labelled("Edit", "", tag("select", *edits, id="terrain-edit")),
            tag("button", "Apply", id="terrain-apply"),
        ),
        tag("p", id="terrain-help", class_="muted"),
        tag("div", id="terrain-fields"),
        tag("datalist", id="terrain-files"),
        id="terrain-edit-form",
        autocomplete="off",
    )
    usual = "km-m" if units.system() == "metric" else "mi-ft"
    choices = (tag("option", pair.replace("-", " and "), value=pair, selected=pair == usual) for pair in UNIT_CHOICES)
    example = "Distance from A and ground height, a point to a line:\n0  212\n4.5  260\n11.2  198"
    typing = tag(
        "details",
        tag("summary", "Type or paste points"),
        tag("textarea", id="terrain-text", aria_label="Points", placeholder=example, spellcheck="false"),
        toolbar(
            dom.labelled("Units, unless a header gives them", "", tag("select", *choices, id="terrain-units")),
            tag("button", "Show the current points", id="terrain-load"),
            tag("button", "Use these points", id="terrain-use-text"),
        ),
        tag("div", id=_TEXT_SAID[1:], role="status"),
    )
    return tag("div", source, form, tag("div", id=_SAID[1:], role="status"), typing, id="terrain-tools")
