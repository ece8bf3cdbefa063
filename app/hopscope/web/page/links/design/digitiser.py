"""Digitising a profile from a scanned map, by clicking where the path crosses its contours."""

from collections.abc import Callable
from typing import Any

import js
from pyodide.ffi import JsException, create_proxy

from hopscope.errors import InputError
from hopscope.formats.tables.quantities import parse_value
from hopscope.notes import Note
from hopscope.project.field import Field
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, tag
from hopscope.studies.profile.digitise import STEPS, Tracing
from hopscope.web.page.links.design.profile_file import ProfileFile
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_LABELS = {
    "interval": "Contour interval",
    "ground_a": "Ground at A",
    "ground_b": "Ground at B",
    "spot": "Spot height",
    "first": "First mark at",
    "second": "Second mark at",
}
_KEYS = {"u": "up", "d": "down", "s": "same", "h": "spot"}


class Digitiser:
    """The dialog in which the user traces a profile on a scanned map."""

    def __init__(self, page: Page, file: ProfileFile) -> None:
        self._page = page
        self._file = file
        self._entry: Entry | None = None
        self._tracing = Tracing(1.0)
        self._step = "up"
        self._zoom = 1.0
        js.document.body.insertAdjacentHTML("beforeend", str(_dialog()))
        self._dialog = dom.find("#digitiser")
        self._image = dom.find("#digitiser-sheet img")
        # Not in the page, whose one file input takes the project's files. The scan is only traced, not kept.
        self._picker = js.document.createElement("input")
        self._picker.type = "file"
        self._picker.accept = "image/*"
        self._picker.onchange = create_proxy(
            lambda _event: page.activity.start("scan", "Opening the map", self._load())
        )
        dom.find("#digitiser-sheet").onclick = create_proxy(lambda event: self._guarded(lambda: self._click(event)))
        self._dialog.onkeydown = create_proxy(self._key)
        dom.on(
            "#digitiser", "click", lambda button: self._guarded(lambda: self._do(button.dataset.do)), within="button"
        )

    async def open(self, entry: Entry) -> list[Note]:
        """Open the dialog for a link. Unfinished work on the same link is kept."""
        length_km = (await self._page.pool.run("profile.length_km", **self._file.about(entry))).value
        if entry is not self._entry or length_km != self._tracing.length_km:
            self._entry = entry
            self._tracing = Tracing(length_km)
            for name in ("ground_a", "ground_b", "first", "second"):
                _input(name).value = ""
        for name, words in (("first", "0, site A"), ("second", f"{units.shown(length_km, 'km'):.3f}, site B")):
            _input(name).placeholder = words
            _input(name).previousSibling.textContent = units.label(_LABELS[name], "km")
        self._dialog.showModal()
        self._render()
        return []

    async def _load(self) -> None:
        js.URL.revokeObjectURL(self._image.src)
        self._image.src = js.URL.createObjectURL(self._picker.files[0])
        self._picker.value = ""
        self._tracing.new_sheet()
        try:
            await self._image.decode()
            self._render()
        except JsException:
            self._render("The browser cannot show this file. Save the scan as PNG or JPEG.")

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
            self._render()
        except InputError as error:
            self._render(units.words(sentence(error)))

    def _key(self, event: Any) -> None:
        if event.target.tagName not in ("INPUT", "SELECT") and (
            action := (_KEYS | {"backspace": "undo"}).get(event.key.lower())
        ):
            self._guarded(lambda: self._do(action))

    def _do(self, action: str) -> None:
        if action == "open":
            self._picker.click()
        elif action == "undo":
            self._tracing.undo()
        elif action in ("in", "out"):
            self._zoom = min(max(self._zoom * (1.5 if action == "in" else 1 / 1.5), 0.3), 30)
            dom.find("#digitiser-sheet").style.width = f"{100 * self._zoom}%"
        elif action == "finish":
            points = self._tracing.finished(_number("ground_a"), _number("ground_b"))
            text = f"distance_km,ground_{_input('unit').value}\n" + "".join(
                f"{km:.6f},{height:.4f}\n" for km, height in points
            )
            self._file.attempt(
                "#terrain-said", lambda entry: self._file.rewrite(entry, "profile.typed", {}, text=text, units="km-m")
            )
            self._dialog.close()
        elif action == "close":
            self._dialog.close()
        else:
            self._step = action

    def _click(self, event: Any) -> None:
        box = self._image.getBoundingClientRect()
        tracing = self._tracing
        if not self._image.naturalWidth:
            return
        scale = self._image.naturalWidth / box.width
        pixel = (event.clientX - box.left) * scale, (event.clientY - box.top) * scale
        dom.find("#digitiser-frame").focus(dom.plain({"preventScroll": True}))
        if tracing.sheet is None:
            name, usual_km = ("second", tracing.length_km) if tracing.first else ("first", 0.0)
            tracing.mark(pixel, _number(name) / units.shown(1.0, "km") if _input(name).value.strip() else usual_km)
        elif self._step == "spot":
            tracing.spot(pixel, _number("spot"))
        else:
            tracing.contour(pixel, self._step, _number("interval"), _number("ground_a"))

    def _render(self, fault: str | None = None) -> None:
        tracing = self._tracing
        image = self._image
        if not image.naturalWidth:
            advice = "Open a scan or a photograph of the map, as PNG or JPEG."
        elif tracing.sheet is None:
            advice = "Click site B, or the second mark." if tracing.first else "Click site A, or the first mark."
        else:
            advice = (
                f"Going from A to B, choose Up, Down or Same and click the next contour. {len(tracing.points)} so far."
            )
        dom.find("#digitiser-advice").textContent = fault or advice
        dom.find("#digitiser-advice").className = "fault" if fault else ""
        for button in dom.find_all("#digitiser [aria-pressed]"):
            button.setAttribute("aria-pressed", str(button.dataset.do == self._step).lower())

        def place(pixel: tuple[float, float], x: str, y: str) -> dict[str, str]:
            return {x: f"{100 * pixel[0] / image.naturalWidth}%", y: f"{100 * pixel[1] / image.naturalHeight}%"}

        shapes = [tag("circle", r=4, **place(tracing.first[0], "cx", "cy"))] if tracing.first else []
        if sheet := tracing.sheet:
            shapes.append(tag("line", **place(sheet.first, "x1", "y1"), **place(sheet.second, "x2", "y2")))
            for km, height in tracing.points:
                pixel = sheet.pixel(km)
                shapes.append(tag("circle", r=3, **place(pixel, "cx", "cy")))
                shapes.append(tag("text", f"{height:g}", dx=-10, dy=-8, **place(pixel, "x", "y")))
        dom.show("#digitiser-marks", tag("svg", *shapes))


def _input(name: str) -> Any:
    return dom.find(f'#digitiser [name="{name}"]')


def _number(name: str) -> float:
    value = parse_value(Field(_LABELS[name], "It", "", (-2000, 30_000)), _input(name).value)
    if not isinstance(value, float):
        raise InputError(f"fill in “{_LABELS[name]}” first")
    return value


def _dialog() -> Html:
    def button(words: str, action: str, **attributes: object) -> Html:
        return tag("button", words, data_do=action, **attributes)

    unit = tag("select", tag("option", "metres", value="m"), tag("option", "feet", value="ft"), name="unit")
    hint = "For a path across several sheets: mark two points of known distance on each."
    inputs = [
        dom.labelled(words, "", tag("input", name=name), hint if name in ("first", "second") else "")
        for name, words in _LABELS.items()
    ]
    keys = {step: f" ({key.upper()})" for key, step in _KEYS.items()}
    steps = (button(step.capitalize() + keys.get(step, ""), step, aria_pressed="false") for step in (*STEPS, "spot"))
    ending = button("Use this profile", "finish", class_="exports"), button("Close", "close")
    zoom = button("+", "in", aria_label="Zoom in"), button("−", "out", aria_label="Zoom out")
    sheet = tag("div", tag("img", alt=""), tag("div", id="digitiser-marks"), id="digitiser-sheet")
    return tag(
        "dialog",
        tag(
            "div",
            button("Open a scanned map…", "open"),
            dom.labelled("Heights in", "", unit),
            *inputs,
            class_="toolbar",
        ),
        tag("div", *steps, button("Undo", "undo"), *zoom, *ending, class_="toolbar"),
        tag("p", id="digitiser-advice", role="status"),
        tag("div", sheet, id="digitiser-frame", tabindex=0, aria_label="The scanned map"),
        id="digitiser",
        aria_label="Digitise a scanned map",
    )
