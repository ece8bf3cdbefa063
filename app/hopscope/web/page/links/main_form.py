"""The twelve inputs that a link always shows: end A on the left, the radio in the middle, and end B on the right."""

from collections.abc import Mapping
from typing import Any

import js

from hopscope.errors import InputError
from hopscope.formats.links.cells import cell_text
from hopscope.geo.pairs import parse_position
from hopscope.project import bands
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.links.design.view import without_altitudes
from hopscope.web.page.links.link_form import LinkForm, column_control
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import change_site, shared_site
from hopscope.web.page.widgets import dom, forms

Options = dict[str, str]
"""The words of a list's choices, by their values. The value of what the link has now may be empty."""
_POSITION_HELP = "Latitude and longitude in WGS84, typed or pasted in any usual notation."
_NUMBERS = ("height_a_m", "height_b_m", "tx_power_dbm")


class MainForm(LinkForm):
    """The form under the profile. A choice from one of its lists empties the columns that would win over it."""

    def __init__(self, page: Page, selector: str) -> None:
        self._models: Mapping[str, list[str]] = {"radio": [], "antenna": []}
        self._had_tables = False
        super().__init__(page, selector, _layout)
        page.project.on("files", self._files_changed)
        dom.on(selector, "change", self._place, within="[data-position]")
        dom.on(selector, "input", self._forget_fault, within="[data-position]")
        dom.on(selector, "change", self._choose, within="[data-choice]")

    def fill(self, entry: Entry, rewritten: bool) -> None:
        super().fill(entry, rewritten)
        result = self.result_of(entry)
        for name in _NUMBERS:  # the boxes are narrow, so a source goes into the tooltip
            control = self._control(name)
            control.title = control.placeholder
            control.placeholder = control.placeholder.partition(",")[0]
        self._control("polarization").options.item(0).textContent = f"{FIELDS['polarization'].default}?"
        mhz = _mhz(entry, "frequency_mhz")
        band = bands.band_at(mhz) if mhz else None
        self._offer("band", {name: name for name in bands.BANDS}, band.name if band else "", "Other")
        radios = [*self._models["radio"], *(choice.name for choice in bands.RADIO_CHOICES if choice.band is band)]
        radio = entry.row.cells.get("radio", "")
        self._offer("radio_model", {name: _radio_words(name, band) for name in radios}, radio, radio or "No model")
        dishes = {bands.dish_name(m): f"{_size(m)} dish" for m in (band.dishes_m if band else bands.DISHES_M)}
        antennas = {name: name for name in self._models["antenna"]} | dishes
        for end in ENDS:
            self._offer(f"dish_{end}", antennas, *_present_antenna(entry, end, result))
            self._control(f"dish_{end}").classList.toggle("guessed", columns_at(end).gain_dbi in result["assumed"])
            self._fill_end(entry, end, rewritten)

    def cells_for(self, entry: Entry, name: str, text: str) -> dict[str, str]:
        return without_altitudes(entry, super().cells_for(entry, name, text))

    def _control(self, name: str) -> Any:
        return dom.find(f"{self.selector} [name={name}]")

    def _fill_end(self, entry: Entry, end: str, rewritten: bool) -> None:
        names = columns_at(end)
        rename = dom.find(f"#end-{end} button")
        rename.textContent = entry.row.cells.get(names.site) or "Name this site"
        rename.classList.toggle("unnamed", not entry.row.cells.get(names.site))
        result = self.result_of(entry)
        ground_m, azimuth_deg = result.get(f"ground_{end}_m"), result.get(f"azimuth_{end}_deg")
        ground, azimuth = dom.find_all(f"#end-{end} .facts")
        ground.textContent = "" if ground_m is None else f"ground {units.text(ground_m, 'm', 0)}"
        azimuth.textContent = "" if azimuth_deg is None else f"true azimuth {units.text(azimuth_deg, '°', 1)}"
        if rewritten:
            texts = {name: cell_text(entry.row, name) for name in (names.lat, names.lon)}
            box = self._control(f"position_{end}")
            joint = "; " if "," in "".join(texts.values()) else ", "
            box.value = joint.join(filter(None, texts.values()))
            usable = all(isinstance(forms.parsed(FIELDS[name], text), float) for name, text in texts.items())
            self._show_fault(box, "")
            box.setAttribute("aria-invalid", str(not usable).lower())

    def _offer(self, name: str, options: Options, present: str, words: str) -> None:
        """Fill a list. What the link has now comes first, in `words`, if it is none of the options."""
        listed = options if present in options else {present: words} | options
        select = self._control(name)
        markup = str(join(tag("option", text, value=value) for value, text in listed.items()))
        if select.getAttribute("data-listed") != str(hash(markup)):  # or a list that is open would close
            select.innerHTML = markup
            select.setAttribute("data-listed", str(hash(markup)))
        select.value = present

    def _files_changed(self) -> None:
        async def read() -> None:
            self._models = (await self.page.pool.run("links.models")).value
            self.refresh()

        has_tables = any(file.kind in ("radios", "antennas") for file in self.page.project.files)
        if has_tables or self._had_tables:
            self.page.activity.start("models", "Reading the equipment", read())
        self._had_tables = has_tables

    def _place(self, box: Any) -> None:
        entry = self.page.project.selected
        if entry is None:
            return
        try:
            position = parse_position(box.value)
        except InputError as error:
            self._show_fault(box, f"{units.words(sentence(error))} The site has not moved.")
            return
        names = columns_at(box.dataset.position)
        lat, lon = (f"{degrees:.7f}".rstrip("0").rstrip(".") for degrees in position)
        project = self.page.project
        if site := shared_site(project, entry, box.dataset.position):
            change_site(project, site, {"lat": lat, "lon": lon})
            if len(site.ends) > 1:
                js.hopscope.say(f"The {len(site.ends)} links at {site.name} moved with it.")
        else:
            project.edit({entry: {names.lat: lat, names.lon: lon}})

    def _forget_fault(self, box: Any) -> None:
        self._show_fault(box, "")

    def _show_fault(self, box: Any, words: str) -> None:
        box.setAttribute("aria-invalid", str(bool(words)).lower())
        dom.find(f"#end-{box.dataset.position} [role=alert]").textContent = words

    def _choose(self, select: Any) -> None:
        entry = self.page.project.selected
        if entry is None or not select.value:
            return
        if select.name == "band":
            cells = _band_cells(entry, bands.BANDS[select.value])
        elif select.name == "radio_model":
            cells = _radio_cells(entry, select.value)
        else:
            names = columns_at(select.dataset.choice)
            cells = {names.antenna: select.value, names.gain_dbi: "", names.diameter_m: ""}
        self.page.project.edit({entry: {name: text for name, text in cells.items() if text or name in entry.row.cells}})


def _mhz(entry: Entry, name: str) -> float | None:
    mhz = forms.parsed(FIELDS[name], cell_text(entry.row, name))
    return mhz if isinstance(mhz, float) else None


def _radio_cells(entry: Entry, name: str) -> dict[str, str]:
    """Give the cells that put a radio on a link. A built-in one of another width also brings a channel that fits."""
    choice, mhz = bands.radio_choice(name), _mhz(entry, "frequency_mhz")
    if choice and mhz:
        return bands.width_cells(choice, mhz, _mhz(entry, "frequency_b_mhz"))
    return dict.fromkeys(bands.RADIO_OVERRIDES, "") | {"radio": name}


def _band_cells(entry: Entry, band: bands.Band) -> dict[str, str]:
    """Give the cells that move a link to a band. A built-in radio keeps its class, and its width as far as it can."""
    old = bands.radio_choice(entry.row.cells.get("radio"))
    return bands.band_cells(band, old.width_mhz, old.radio_class) if old else bands.band_cells(band)


def _radio_words(name: str, band: bands.Band | None) -> str:
    choice = bands.radio_choice(name)
    return f"{choice.radio_class}, {choice.width_mhz:g} MHz" if choice and choice.band is band else name


def _size(diameter_m: float) -> str:
    return f"{units.shown(diameter_m, 'm'):.2g} {units.name('m')}"


def _present_antenna(entry: Entry, end: str, result: Mapping[str, Any]) -> tuple[str, str]:
    """Give the value and the words for whichever of an end's gain, model and diameter sets its gain."""
    names = columns_at(end)
    gain, model, diameter = (cell_text(entry.row, name) for name in (names.gain_dbi, names.antenna, names.diameter_m))
    if gain:
        gain_dbi = forms.parsed(FIELDS[names.gain_dbi], gain)
        return "", f"{units.text(gain_dbi, 'dBi', 1)}, typed" if isinstance(gain_dbi, float) else gain
    if model:
        return model, model
    if diameter:
        diameter_m = forms.parsed(FIELDS[names.diameter_m], diameter)
        return "", f"{_size(diameter_m)}, typed" if isinstance(diameter_m, float) else diameter
    assumed_dbi = result["assumed"].get(names.gain_dbi)
    return "", "Choose…" if assumed_dbi is None else f"{assumed_dbi:g} dBi?"


def _layout() -> Html:
    def choice(words: str, name: str, hint: str, end: str = "") -> Html:
        select = tag("select", name=name, data_choice=end or True, aria_label=f"{words} {end.upper()}".strip())
        return dom.labelled(words, "", select, hint)

    def panel(end: str) -> Html:
        letter = end.upper()
        names = columns_at(end)
        rename = tag("button", type="button", data_set=names.site, title=f"Rename site {letter}")
        box = {"name": f"position_{end}", "data_position": end, "placeholder": "latitude, longitude"}
        position = tag("input", **box, aria_label=f"Position {letter}", spellcheck="false")
        return tag(
            "div",
            tag("h3", tag("b", letter), rename, tag("span", class_="facts")),
            tag("label", tag("span", "Position", tag("span", class_="facts")), position, title=_POSITION_HELP),
            tag("p", role="alert"),
            column_control(names.height_m, "Height"),
            choice("Antenna", f"dish_{end}", "For a gain or a pattern, open Antennas below.", end),
            id=f"end-{end}",
            role="group",
            aria_label=f"End {letter}",
        )

    radio = tag(
        "div",
        tag("h3", "Radio"),
        choice("Band", "band", "Another band brings a channel and a radio of that band."),
        choice("Model", "radio_model", "It gives the power, the threshold and the capacity."),
        column_control("polarization", "Polarisation"),
        column_control("frequency_mhz", "A sends"),
        column_control("frequency_b_mhz", "B sends"),
        column_control("tx_power_dbm", "Power"),
        id="between-ends",
        role="group",
        aria_label="Radio",
    )
    return join([panel("a"), radio, panel("b")])
