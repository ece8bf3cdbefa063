"""The cures under a link's failure or caution, each with its outcome and a button that applies it."""

import asyncio
from collections.abc import Callable
from functools import cache
from typing import Any

from hopscope.errors import InputError
from hopscope.phrases import words_in
from hopscope.project.options.network import (
    STUDY_KEY,
    cell_texts,
    check_is_on,
    stored_texts,
)
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import headline_availability
from hopscope.reports.link.study_tables import cure_outcome
from hopscope.reports.sight.tables import route_remarks
from hopscope.web.page.interference.network import live
from hopscope.web.page.interference.network.run import study_row
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.shell.pool import CHARTS, STUDIES
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_WORDS, _RELAY_WORDS = "Looking for cures", "Looking for a relay"
_MANY_LINKS = 200
_PAUSE_S = 0.15  # after an edit, in case another follows


class Cures:
    """The cures of the selected link, or of the one that `chosen` gives. It takes no room while the link passes.

    The cures on show can be applied only while nothing that they rest on has changed.
    """

    def __init__(self, page: Page, within: str, chosen: Callable[[], Entry | None] | None = None) -> None:
        self._page = page
        self._within = within
        self._job = f"cures {within}"
        self._chosen = chosen or (lambda: page.project.selected)
        self._live = live.live_check(page.project, page.pool, page.activity)
        self._asked: object = None
        self._entry: Entry | None = None
        self._found: dict[str, Any] | None = None
        """The answer to what was last asked, once it has come."""
        self._seeks_relay = False
        _use_styles()
        dom.find(within).classList.add("cures")
        page.project.on("edit unread files results verdicts selection tab changed restored opened", self.update)
        page.project.on("units", self._draw)
        page.activity.on_cancel.append(self._cancelled)
        dom.on(within, "click", self._apply, within="[data-cure]")
        dom.on(within, "click", lambda _button: self._use_relay(), within="[data-relay]")
        dom.on(within, "click", lambda _button: self._open_relays(), within="[data-relays]")
        dom.on(within, "click", lambda _button: self._again(), within="[data-again]")
        self.update()

    def update(self) -> None:
        """Look for cures again, if anything that they rest on has changed."""
        entry = self._chosen()
        asked = self._question(entry)
        if asked == self._asked:
            return
        self._page.activity.stop(self._job)
        self._asked = None
        self._found = None
        self._seeks_relay = False
        is_new = entry is not self._entry
        if is_new or not entry or not dom.in_sight(self._within):
            self._show(None)
        self._entry = entry
        if not entry or not dom.in_sight(self._within):
            return
        self._asked = asked
        if entry.stale or entry.verdict in ("fail", "caution"):
            self._dim(entry)
        else:
            self._show(None)
        if not entry.stale and entry.verdict in ("fail", "caution"):
            self._page.activity.start(self._job, _WORDS, self._search(entry, 0 if is_new else _PAUSE_S))

    def _question(self, entry: Entry | None) -> object:
        """Give all that a link's cures rest on."""
        project = self._page.project
        if entry is None:
            return None
        own = entry, entry.stale, entry.verdict in ("fail", "caution"), self._live.is_hurt_by_scatter(entry)
        return (
            own,
            [other.row for other in project.entries],
            project.file_keys(),
            self._page.pool.sea(),
            self._options(),
        )

    def _options(self) -> dict[str, str] | None:
        settings = self._page.project.settings
        return stored_texts(settings, STUDY_KEY) if check_is_on(settings) else None

    async def _search(self, entry: Entry, pause_s: float) -> None:
        page = self._page
        await asyncio.sleep(pause_s)
        await page.activity.finished("links")
        if self._live.ends_soon:  # the verdicts come first, unless they take long
            await page.activity.finished(live.JOB)
        options = self._options()
        try:
            answer = await page.pool.run(
                "cures.cures",
                CHARTS if len(page.project.entries) > _MANY_LINKS else None,  # not where the live check runs
                row=study_row(entry.row),
                rows=[] if options is None else [study_row(other.row) for other in page.project.entries],
                options=options,
                scatter=self._live.is_hurt_by_scatter(entry),
            )
        except InputError as error:
            self._show(tag("p", "No cure could be tested. ", units.words(sentence(error))))
            return
        found = self._found = answer.value
        self._seeks_relay = found["blocked"] and not found["cures"]
        self._draw()
        if self._seeks_relay:
            found["relay"] = await self._relay(entry)
            self._seeks_relay = False
            self._draw()

    async def _relay(self, entry: Entry) -> Any:
        """Find the best relay. It takes some seconds, so it follows the other cures."""
        from hopscope.web.page.coverage.relay_choice import relay_study  # the page starts sooner without it

        activity = self._page.activity
        activity.report(self._job, None, _RELAY_WORDS)
        try:
            answer = await self._page.pool.run(
                "design.relay.cure",
                STUDIES,
                lambda done, _words: activity.report(self._job, done, _RELAY_WORDS),
                study=relay_study(self._page.project, entry, {}),
            )
        except InputError as error:
            activity.tell("error", [sentence(error)])
            return None
        return answer.value

    def _draw(self) -> None:
        if self._found is None:
            return
        cards = [_card(number, cure) for number, cure in enumerate(self._found["cures"])]
        if tall := self._found["with_tall_masts"]:
            cards = [_card(0, tall, "Use anyway")]
        if relay := self._found["relay"]:
            cards.insert(0, _relay_card(relay))
        elif self._seeks_relay:
            cards.insert(0, tag("li", tag("p", f"{_RELAY_WORDS}…"), class_="waiting"))
        advice = units.words(words_in(self._found, "advice"))
        more = None
        if self._found["blocked"]:
            more = tag("button", "More relays" if relay else "Find a relay", type="button", data_relays=True)
        parts = [
            tag("ol", *cards, aria_label="Cures, best first") if cards else None,
            tag("p", advice, " " if advice and more else None, more) if advice or more else None,
        ]
        self._show(join(parts))

    def _show(self, markup: Html | None) -> None:
        dom.show(self._within, markup)
        dom.find(self._within).inert = False

    def _dim(self, entry: Entry) -> None:
        """Keep the old cures in their place, so that nothing below them jumps, but let none be used."""
        box = dom.find(self._within)
        if not box.firstChild and not entry.stale:
            self._show(tag("p", f"{_WORDS}…", class_="waiting"))
        dom.dim(self._within)
        box.inert = True

    def _cancelled(self) -> None:
        if self._seeks_relay:
            self._seeks_relay = False
            self._draw()
        elif dom.find(self._within).inert:
            self._show(tag("p", tag("button", "Look for cures", data_again=True)))

    def _again(self) -> None:
        _keep_focus()
        self._asked = None
        self._show(None)
        self.update()

    def _apply(self, button: Any) -> None:
        self.update()
        if self._found and self._entry:
            offered = self._found["cures"] or [self._found["with_tall_masts"]]
            changes = offered[int(button.dataset.cure)]["changes"]
            _keep_focus()
            self._page.project.edit({self._entry: cell_texts(changes)})

    def _use_relay(self) -> None:
        from hopscope.web.page.coverage.relay_choice import use_hops

        self.update()
        if self._found and self._found["relay"] and self._entry:
            _keep_focus()
            use_hops(self._page.project, self._entry, self._found["relay"])

    def _open_relays(self) -> None:
        self._page.project.select(self._entry)
        self._page.show("relay")


def _keep_focus() -> None:
    """Give the keyboard to the view, because the button that has it is about to go."""
    dom.find("#panes").focus(dom.plain({"preventScroll": True}))


def _card(number: int, cure: dict[str, Any], action: str = "Apply") -> Html:
    return _offer(cure, cure_outcome(cure), action, data_cure=number)


def _relay_card(route: dict[str, Any]) -> Html:
    outcome = f"{headline_availability(route['availability_annual_pct'])} % end to end"
    names = {check["check"]: None for hop in route["hops"] for check in hop["checks"] if check["state"] == "caution"}
    outcome += f"; see {', '.join(names)}" if names else ""
    return _offer(route, outcome, "Apply", units.words(route_remarks(route)), data_relay=True)


def _offer(offer: dict[str, Any], outcome: str, action: str, remarks: str = "", **attributes: object) -> Html:
    text = units.words(words_in(offer, "text"))
    verdict = tag("span", offer["verdict"].capitalize(), class_=f"badge {offer['verdict']}")
    button = tag("button", action, **attributes, aria_label=f"{action}: {text}")
    return tag("li", tag("p", f"{text} {remarks}".strip()), tag("div", verdict, tag("span", outcome), button))


@cache
def _use_styles() -> None:
    dom.use_styles("cures.css")
