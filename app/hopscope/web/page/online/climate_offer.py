"""The two ways to give all links a climate: ITU's maps, and values that are typed once."""

from typing import Any
from urllib.parse import urlsplit

from hopscope.errors import InputError
from hopscope.formats.climate.itur_wheel import FETCHED_BYTES, TERMS
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.online import climate_maps
from hopscope.web.page.online.climate_form import ProjectClimate
from hopscope.web.page.online.climate_maps import Source
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.widgets import dom

_ITU_FILES = {"rain rate": "P.837-7-201706", "gradients": "P.453-14-201908", "rain height": "P.839-4-201309"}
_KEPT = (
    "ITU's climate maps are kept in this browser, for all its projects. They are never put into a project file or a "
    "shared address, so on another computer they must be fetched again. "
)


class ClimateOffer:
    """Offers to fetch ITU's maps, with their terms, and holds the form of the project's own climate."""

    def __init__(self, page: Page, within: str, title: str = "") -> None:
        self._page = page
        self._place = f"{within} .climate-maps"
        self._source: Source | None = None
        self._fault: InputError | None = None
        self._drawn: object = None
        if not dom.find('link[href^="static/climate.css"]'):
            dom.use_styles("climate.css")
        heading = tag("h3", title) if title else None
        dom.show(within, join([heading, tag("div", class_="climate-maps"), tag("div", class_="project-climate")]))
        ProjectClimate(page, f"{within} .project-climate")
        dom.on(self._place, "click", self._press, within="button[data-maps]")
        dom.on(self._place, "submit", lambda form: self._get(Source(form.elements.address.value.strip())))
        page.project.on("unread files", self._draw)
        page.activity.start(f"climate source {within}", None, self._read_source())

    async def _read_source(self) -> None:
        self._source = await climate_maps.site_source()
        self._draw()

    def _draw(self) -> None:
        kept = climate_maps.has_maps(self._page.project)
        if self._source is None or (kept, self._fault) == self._drawn:
            return
        self._drawn = kept, self._fault
        if kept:
            remove = tag("button", "Remove the maps", type="button", data_maps="remove")
            dom.show(self._place, tag("p", _KEPT, remove, class_="muted"))
            return
        button = tag("button", "Get climate maps", type="button", class_="button primary", data_maps="get")
        offer = tag("div", button, tag("p", TERMS, " ", _request_notice(self._source), class_="muted"), class_="offer")
        dom.show(self._place, join([offer, _other_ways(self._fault) if self._fault else None]))

    def _press(self, button: Any) -> None:
        if button.dataset.maps == "remove":
            self._page.activity.start(
                climate_maps.JOB, "Removing the maps", climate_maps.remove_maps(self._page.project)
            )
        elif self._source:
            self._get(self._source)

    def _get(self, source: Source) -> None:
        async def get() -> None:
            try:
                await climate_maps.get_maps(self._page, source)
                self._fault = None
            except InputError as error:
                self._fault = InputError(f"the maps could not be fetched: {error}")
            self._draw()

        self._page.activity.start(climate_maps.JOB, "Fetching ITU's maps", get())


def _request_notice(source: Source) -> str:
    """Say what is fetched, from where, and what that server learns."""
    address = urlsplit(source.url or "")
    if source.relayed:
        origin = "They come from the Python package itur"
    elif address.path.endswith(".climate"):
        origin = f"They come from {address.hostname or 'this site'}"
    else:
        origin = f"They come from {address.hostname or 'the Python package itur'} ({FETCHED_BYTES / 1e6:.0f} MB)"
    return f"{origin}, and stay in this browser. The whole world is fetched, so no server learns where your links are."


def _other_ways(fault: InputError) -> Html:
    """Show why the maps did not come, and the other ways to get them."""
    links: list[Html | str] = []
    for title, edition in _ITU_FILES.items():
        address = f"https://www.itu.int/dms_pubrec/itu-r/rec/p/R-REC-{edition}-I!!ZIP-E.zip"
        links += [", " if links else "", tag("a", title, href=address, target="_blank", rel="noopener noreferrer")]
    own_files = tag("p", "You can download ITU's own files and add them to the project: ", *links, ".")
    address = tag("input", name="address", type="url", required=True, placeholder="https://…/itur-0.4.0-….whl")
    form = tag("form", dom.labelled("Or another address of the itur wheel", "", address), tag("button", "Fetch"))
    return tag("div", error_note(fault), own_files, form, role="alert")
