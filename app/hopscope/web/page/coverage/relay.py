"""The view Find a relay: the places that see both ends of the selected link, and the best routes as previews."""

import math
import time
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from hopscope.phrases import words_in
from hopscope.project.field import ENDS
from hopscope.project.options.sight import RELAY_FIELDS, usual_margin_km
from hopscope.project.verdict import VERDICTS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Paragraph, Strong
from hopscope.reports.core.colours import ACCENT, MUTED
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import headline_availability
from hopscope.reports.sight import tables
from hopscope.reports.writers.html import to_html
from hopscope.web.page.coverage.mast_map_forms import export_buttons, option_field
from hopscope.web.page.coverage.relay_choice import relay_study, use_hops, use_passive
from hopscope.web.page.links.site_editor import site_of
from hopscope.web.page.page import Page
from hopscope.web.page.shell.map_view import Overlay, preview_hop, preview_mark
from hopscope.web.page.shell.pool import STUDIES, Answer
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import parsed
from hopscope.web.page.widgets.study_tab import StudyTab, end_marks

_RESULT, _LINKS = "#relay-result", "#relay-link"
_KM_PER_DEGREE = 111.2
_COUNTS = {2: "two", 3: "three"}


class View(StudyTab):
    """The view in the element `within`."""

    tab, title = "relay", "Finding a relay"
    advice = "Add the link that needs a relay. It does not have to be clear."

    def __init__(self, page: Page, within: str) -> None:
        dom.use_styles("sight.css")
        self._page = page
        self._middle_lon = 0.0
        self._listed: object = None
        choice = dom.labelled("Link", "", tag("select", id="relay-link"))
        dom.show(within, join([tag("h2", "Find a relay"), choice, tag("div", id="relay-pane")]))
        fields = option_field(RELAY_FIELDS["height_m"]), option_field(RELAY_FIELDS["margin_km"], "by its length")
        super().__init__(page, "#relay-pane", tag("div", *fields, class_="fields"), export_buttons(self.tab))
        dom.find("#relay-pane").prepend(dom.find("#relay-form"), dom.find("#relay-terrain"))
        page.project.on("selection restored", self._update)
        dom.on(_LINKS, "change", lambda select: page.project.select(page.project.entry(select.value)))
        dom.on(_RESULT, "click", self._accept, within="[data-use]")
        for event in ("pointerover", "focusin"):
            dom.on(_RESULT, event, lambda card: self._preview(int(card.dataset.route)), within="[data-route]")
        dom.on("#relay-exports", "click", self._export, within="[data-export]")

    def _update(self) -> None:
        project = self._project
        listed = [(entry.id, entry.name, entry is project.selected) for entry in project.entries]
        if project.tab == self.tab and listed != self._listed:
            self._listed = listed
            dom.show(_LINKS, join(tag("option", name, value=key, selected=chosen) for key, name, chosen in listed))
        super()._update()

    def roles(self) -> Sequence[str]:
        return []

    def places(self) -> list[list[float]]:
        entry = self._project.selected
        ends = [list(place) for end in ENDS if entry and (place := site_of(entry, end))]
        return ends if len(ends) == len(ENDS) else []

    def margin_km(self) -> float:
        typed_km = parsed(RELAY_FIELDS["margin_km"], self._form.values().get("margin_km", ""))
        if isinstance(typed_km, float):
            return typed_km
        (lat_a, lon_a), (lat_b, lon_b) = self.places() or [[0, 0], [0, 0]]
        east_deg = ((lon_b - lon_a + 180) % 360 - 180) * math.cos(math.radians((lat_a + lat_b) / 2))
        return usual_margin_km(_KM_PER_DEGREE * math.hypot(lat_b - lat_a, east_deg))

    def study(self) -> dict[str, Any]:
        entry = self._project.selected
        options = {"margin_km": f"{self.margin_km():g}"} | self._form.values()  # the area that Get terrain fetches
        return relay_study(self._project, entry, options) if entry else {}

    def is_placed(self, study: dict[str, Any]) -> bool:
        return bool(study)

    def report_title(self, result: dict[str, Any]) -> str:
        return f"Relays for {result['link']}"

    def section(self) -> tuple[str, dict[str, Any]]:
        rows = [entry.row_json() for entry in self._project.entries]  # a saved study knows whole rows by their ids
        return "design.relay.section", {"study": self.study() | {"rows": rows}}

    async def compute(self, study: dict[str, Any]) -> None:
        start_s = time.monotonic()
        found, blobs = await self._pool.run("design.relay.places", STUDIES, self.progress, study=study | {"rows": []})
        self._middle_lon = found["middle_lon"]
        ends = [self._on_map(*place) for place in self.places()]
        sites = [self._on_map(site["lat"], site["lon"]) for route in found["routes"] for site in route]
        self.frame([*ends, *sites])
        self.draw(Overlay(Answer(found["layer"], blobs), end_marks(ends, "AB"), on_click=self._mark_clicked))
        dom.find(_RESULT).dataset.mapS = time.monotonic() - start_s

        tasks = (self._pool.run("design.relay.route", study=study, sites=sites) for sites in found["routes"])
        answers = await self._activity.each(self.tab, "Designing the hops", tasks)
        routes = sorted((one.value for one in answers if one.value), key=lambda route: VERDICTS.index(route["verdict"]))
        kinds = {"relays": 1, "pairs": 2}
        result = found["result"] | {key: [one for one in routes if len(one["sites"]) == n] for key, n in kinds.items()}
        self.keep_answer({"result": result})
        cards = tag("ol", *(_card(number, route) for number, route in enumerate(routes)), aria_label="Best first")
        headline = to_html([Paragraph(Strong(tables.relays_headline(result)))])
        dom.show(_RESULT, join([headline, cards if routes else None, to_html(tables.note_blocks(result))]))
        self._preview(0)
        self.reveal()
        dom.find(_RESULT).dataset.computeS = time.monotonic() - start_s

    def _on_map(self, lat: float, lon: float) -> list[float]:
        return [lat, self._middle_lon + (lon - self._middle_lon + 180) % 360 - 180]

    def _routes(self) -> Sequence[Any]:
        """List the routes on show, unless they are for other inputs."""
        is_live = self._answer and not dom.find(_RESULT).classList.contains("stale")
        return tables.routes_of(self._answer["result"]) if self._answer and is_live else []

    def _preview(self, chosen: int) -> None:
        """Mark every route's relays on the map, and draw the hops of one."""
        routes = self._routes()
        cards = dom.find_all(f"{_RESULT} [data-route]")
        if not routes or cards[chosen].classList.contains("chosen"):
            return
        numbers_at: dict[tuple[float, ...], list[int]] = {}  # routes with two relays may share one
        for number, route in enumerate(routes):
            cards[number].classList.toggle("chosen", number == chosen)
            for site in route["sites"]:
                numbers_at.setdefault(tuple(self._on_map(site["lat"], site["lon"])), []).append(number)
        a, b = (self._on_map(*place) for place in self.places())
        stops = (self._on_map(site["lat"], site["lon"]) for site in routes[chosen]["sites"])
        previews = [preview_hop(*ends, key=chosen) for ends in pairwise([a, *stops, b])]
        for place, numbers in numbers_at.items():
            ranks = ", ".join(str(number + 1) for number in numbers)
            colour = ACCENT if chosen in numbers else MUTED
            previews.append(preview_mark(place, ranks, f"Route {ranks}", numbers[0], colour))
        self._overlay.previews = previews
        self._map.show_shapes("previews", previews, self._mark_clicked)  # the layer stays as it is

    def _mark_clicked(self, number: Any) -> None:
        if self._routes():
            self._preview(int(number))
            dom.find(f'{_RESULT} [data-route="{int(number)}"]').scrollIntoView(dom.plain({"block": "nearest"}))

    def _accept(self, button: Any) -> None:
        self._update()
        routes, entry = self._routes(), self._project.selected
        if routes and entry:
            route = routes[int(button.closest("[data-route]").dataset.route)]
            self._page.show("link")
            if button.dataset.use == "passive":
                use_passive(self._project, entry, route["passive"])
            else:
                use_hops(self._project, entry, route)

    def _export(self, button: Any) -> None:
        async def export(suffix: str) -> None:
            if await self.brought_up_to_date() and self._answer:
                asked = {"study": self.study(), "result": self._answer["result"], "suffix": suffix}
                dom.download(f"relays{suffix}", (await self._pool.run("design.relay.export", STUDIES, **asked)).blobs)

        self._activity.start("export", "Exporting", export(button.dataset.export))


def _card(number: int, route: dict[str, Any]) -> Html:
    text = units.words(words_in(route, "text"))
    whole = f"{headline_availability(route['availability_annual_pct'])} % end to end"
    parts = [
        tag("p", tag("b", str(number + 1)), " ", text),
        to_html([tables.hop_table(route)]),
        tag("p", units.words(remarks), class_="muted") if (remarks := tables.route_remarks(route)) else None,
        _offer(route, whole, f"Use {_COUNTS[len(route['hops'])]} hops", "hops", number),
    ]
    if passive := route["passive"]:
        parts.append(_offer(passive, units.words(tables.passive_words(passive)), "Use the passive", "passive", number))
    return tag("li", *parts, data_route=number)


def _offer(offer: dict[str, Any], words: str, action: str, kind: str, number: int) -> Html:
    badge = tag("span", offer["verdict"].capitalize(), class_=f"badge {offer['verdict']}")
    button = tag("button", action, type="button", class_="edits", data_use=kind, aria_label=f"{action}: {number + 1}")
    return tag("div", badge, tag("span", words), button, class_="offer")
