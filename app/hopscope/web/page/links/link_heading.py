"""The top of a link's view: its name, its verdict with the cause, and its five checks."""

from collections.abc import Mapping
from typing import Any

from hopscope.formats.links.cells import cell_text
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.project.verdict import CHECKS, Check, checks_of, not_judged
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.lettering.direction import with_ends_marked
from hopscope.reports.link.headline import degradations_db
from hopscope.reports.writers.html import text_html
from hopscope.web.page.interference.network.live import live_check
from hopscope.web.page.interference.network.study import network_study
from hopscope.web.page.links import link_rows
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom, forms
from hopscope.web.page.widgets.wording import in_labels

_ALL_PASS = "All five checks pass."
_NO_SCATTER = "Scatter from the other links is not included yet: see Interference."
_BY_SCATTER = "Scatter makes it worse than the direct paths alone."
_TELLING_DB = 1.0  # a smaller degradation does not explain a check
_NO_TERRAIN = "Without terrain, the path is not known to be clear, so the link has no verdict."


class LinkHeading:
    """The heading. It gives the cause of the verdict, or of whichever check has been clicked."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._entry: Entry | None = None
        self._checks: list[Check] = []
        self._clicked: str | None = None
        buttons = (tag("button", name.capitalize(), tag("span"), data_check=name) for name in CHECKS)
        actions = (
            tag("button", "Rename", data_set="link", class_="quiet edits"),
            tag("button", "Delete", id="delete-link", aria_label="Delete link", class_="quiet"),
        )
        title = tag("div", tag("span", id="link-verdict"), tag("h2"), *actions, class_="title")
        checks = tag("div", *buttons, id="link-checks", role="group", aria_label="Checks")
        dom.show(within, join([title, tag("p", id="link-cause"), checks]))
        self._title = f"{within} h2"
        dom.on("#link-checks", "click", self._explain, within="button")

    def show(self, entry: Entry, free_space: Mapping[str, Any] | None) -> None:
        """Show a link. `free_space` is its budget, if it lacks terrain."""
        if entry is not self._entry or entry.stale:
            self._clicked = None
        self._entry = entry
        result = entry.shown
        self._checks = checks_of(result) if result and "checks" in result else []
        word, style = link_rows.badge(entry)
        verdict = dom.find("#link-verdict")
        verdict.textContent = word
        verdict.className = f"badge {style}"
        dom.show(self._title, join([entry.name, " ", tag("small", _facts(entry, result or free_space))]))
        self._show_checks()

    def _explain(self, button: Any) -> None:
        self._clicked = None if self._clicked == button.dataset.check else button.dataset.check
        self._show_checks()

    def _show_checks(self) -> None:
        assert self._entry
        by_name = {check.check: check for check in self._checks}
        told = by_name.get(self._clicked or "") or _most_telling(self._checks)
        for button in dom.find_all("#link-checks button"):
            check = by_name.get(button.dataset.check)
            button.dataset.state = check.state if check else "unchecked"
            is_alone = button.dataset.check == "availability" and _is_met_only_alone(self._entry)
            button.firstChild.textContent = button.dataset.check.capitalize() + (" alone" if is_alone else "")
            button.lastChild.textContent = f": {button.dataset.state}"
            button.title = units.words(check.message) if check else ""
            button.disabled = check is None
            button.setAttribute("aria-pressed", str(check is not None and check is told).lower())
        dom.show("#link-cause", self._cause(self._entry, told))
        dom.find("#link-cause").className = "fault" if link_rows.badge(self._entry)[1] == "error" else ""

    def _cause(self, entry: Entry, told: Check | None) -> Html:
        page = self._page
        if told is None:
            if entry.full and len(page.project.entries) > 1 and not network_study(page).scatter_done:
                return text_html(f"{_ALL_PASS} {_NO_SCATTER}")
            return _without_check(entry)
        if told.check == "interference" and self._clicked is None:
            by_scatter = live_check(page.project, page.pool, page.activity).is_hurt_by_scatter(entry)
            return text_html(_interference_in_short(entry, told, by_scatter))
        return text_html(told.message)


def _is_met_only_alone(entry: Entry) -> bool:
    """Tell whether a link meets its availability target without the other links, but not with them."""
    if entry.result is None:
        return False
    target_pct = entry.result["availability_target_pct"]
    return bool(link_rows.availability_pct(entry) < target_pct <= entry.result["availability_annual_pct"])


def _interference_in_short(entry: Entry, check: Check, by_scatter: bool) -> str:
    """Give the source and the harm. The check's own message, with every level, can fill four lines."""
    way, lost_db = max(degradations_db(entry.interference).items(), key=lambda item: item[1])
    if not check.brief or lost_db <= _TELLING_DB:
        return check.message
    missed = ", so it misses its availability target" if check.state == "fail" else ""
    harm = f"The link loses {lost_db:.1f} dB of fade margin at {way[-1].upper()}{missed}."
    scatter = [_BY_SCATTER] if by_scatter else []
    return " ".join([f"{units.words(check.brief)}.", harm, *scatter, "Click the check for more."])


def _most_telling(checks: list[Check]) -> Check | None:
    """Choose the first check of the worst state. Gives None if all pass."""
    return next((check for state in ("fail", "caution", "unchecked") for check in checks if check.state == state), None)


def _without_check(entry: Entry) -> Html:
    if entry.result:
        return text_html(_ALL_PASS if entry.full else link_rows.cause(entry))
    if entry.error is None:
        return Html()
    if entry.tiles and link_rows.is_foreign(entry):
        return text_html(not_judged(entry.row.cells["other_operator"])[0].message)
    if entry.tiles:
        return text_html(_NO_TERRAIN)
    return text_html(sentence(entry.problem if entry.row.file else in_labels(entry.error, FIELDS)))


def _facts(entry: Entry, result: Mapping[str, Any] | None) -> str:
    sites = [entry.row.cells.get(columns_at(end).site) for end in ENDS]
    facts = [f"{sites[0] or 'A'} – {sites[1] or 'B'}"] if any(sites) else []
    if result:
        facts.append(units.text(result["distance_km"], "km"))
    mhz = forms.parsed(FIELDS["frequency_mhz"], cell_text(entry.row, "frequency_mhz"))
    if isinstance(mhz, float):
        facts.append(f"{mhz / 1000:.1f} GHz" if mhz >= 1000 else f"{mhz:.0f} MHz")
    return with_ends_marked(" · ".join(facts))
