"""The list of links, which can be searched and sorted."""

import asyncio
from collections import Counter
from contextlib import suppress
from typing import Any

import js
from pyodide.ffi import JsException

from hopscope.project.verdict import VERDICTS
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.interference.network import live
from hopscope.web.page.links import link_rows
from hopscope.web.page.links.link_rows import ORDERS
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_FEW = 25  # rows, which are drawn again in place
_BLOCK, _ROWS_AT_ONCE = 25, 1000
_MENU_PX = 290
_WORTH_FINDING = 12
_FIRST_ORDER = "problems"
_ORDER_ITEM = "hopscope-list-order"


class LinkList:
    """The list in `#list`, with its controls in `#list-bar`. The worst link is on top until another order is chosen."""

    def __init__(self, page: Page) -> None:
        self._project = project = page.project
        self._activity = page.activity
        self._order = _FIRST_ORDER
        self._descending = False
        self._rows: dict[Entry, tuple[tuple[Any, ...], str]] = {}
        """Each link's HTML, with the facts that it was made from."""
        self._listed: list[Entry] = []
        self._marked: Entry | None = None
        self._all_drawn = True
        self._holding = False
        dom.use_styles("link-list.css")
        dom.show("#list-bar", _bar())
        project.on("results verdicts", self._render)
        project.on("edit", self._hold_order)
        project.on("units", self._redraw)
        project.on("leaving", self._forget_order)
        project.on("selection", self._mark_selected)
        for event in ("click", "focusin"):
            dom.on("#list", event, self._choose, within="tbody tr")
        dom.on("#sort", "click", lambda _target: _place_menu())
        dom.on("#sort-menu", "click", self._sort_by, within="button")
        dom.on("#find", "input", lambda _target: self._render())
        self._set_order(*_kept_order())

    def _forget_order(self) -> None:
        if self._project.entries:  # an empty project gives way to the saved one at each reload
            self._set_order(_FIRST_ORDER, descending=False)

    def _choose(self, row: Any) -> None:
        entry = self._project.entry(row.dataset.id)
        if entry is not self._project.selected:
            self._project.select(entry)

    def _sort_by(self, button: Any) -> None:
        order = button.dataset.order
        self._set_order(order, descending=order == self._order and not self._descending)
        dom.find("#sort-menu").hidePopover()
        self._holding = False
        self._redraw()
        dom.find("#list").scrollTop = 0

    def _set_order(self, order: str, descending: bool) -> None:
        self._order = order
        self._descending = descending
        with suppress(JsException):  # storage may be blocked
            js.sessionStorage.setItem(_ORDER_ITEM, f"-{order}" if descending else order)
        dom.find("#sort").textContent = ORDERS[order].title + (", reversed" if descending else "")
        for button in dom.find_all("#sort-menu button"):
            button.setAttribute("aria-pressed", str(button.dataset.order == order).lower())

    def _hold_order(self) -> None:
        """Keep the rows in place until the interference is checked again, or each edit would shuffle them twice."""

        async def release() -> None:
            for job in ("links", live.JOB):
                await self._activity.finished(job)
            self._holding = False
            self._render()

        self._holding = True
        self._activity.start("list order", None, release())

    def _ordered(self) -> list[Entry]:
        box = dom.find("#find")
        entries = self._project.entries
        box.hidden = len(entries) < _WORTH_FINDING
        if box.hidden:
            box.value = ""
        if wanted := box.value.strip().casefold():
            entries = [entry for entry in entries if wanted in link_rows.keywords(entry)]
        if self._holding and set(entries) == set(self._listed):
            return self._listed
        return link_rows.in_order(entries, self._order, self._descending)

    def _redraw(self) -> None:
        self._rows = {}
        self._render()

    def _render(self) -> None:
        """Draw the tally and the list. It scrolls only if another link has become the selected one."""
        entries = self._project.entries
        dom.find("#tally").textContent = _tally(entries)
        dom.find("#sort").disabled = not entries
        ordered = self._ordered()
        changed = [entry for entry in ordered if not self._is_drawn(entry)]
        had_focus = dom.find("#list tr:focus")
        if ordered and ordered == self._listed and self._all_drawn and len(changed) < _FEW:
            rows = dom.find("#list table").rows
            for entry in changed:
                rows.item(ordered.index(entry)).outerHTML = self._row(entry)
        else:
            self._draw_all(ordered)
        self._mark_selected(scroll=self._marked in ordered and self._marked is not self._project.selected)
        if had_focus and not had_focus.isConnected and (row := dom.find("#list [aria-selected]")):
            row.focus(dom.plain({"preventScroll": True}))

    def _draw_all(self, ordered: list[Entry]) -> None:
        self._activity.stop("list")
        self._rows = {entry: self._rows[entry] for entry in ordered if entry in self._rows}
        self._listed = ordered
        self._all_drawn = len(ordered) <= _ROWS_AT_ONCE
        if not ordered:
            dom.show("#list", tag("p", "No link matches.", class_="muted") if self._project.entries else None)
            return
        # The table has its full height at once, so the list stays scrolled to where it was.
        named = {"role": "grid", "aria_label": "Links"}
        dom.show("#list", tag("table", self._html(ordered[:_ROWS_AT_ONCE]), data_rows=len(ordered), **named))
        _size_blocks()
        if not self._all_drawn:
            self._activity.start("list", "Listing links", self._append_rest(ordered))

    async def _append_rest(self, ordered: list[Entry]) -> None:
        """Add the remaining rows in turns, so that the page keeps answering."""
        for start in range(_ROWS_AT_ONCE, len(ordered), _ROWS_AT_ONCE):
            await asyncio.sleep(0.001)
            rows = self._html(ordered[start : start + _ROWS_AT_ONCE])
            dom.find("#list table").insertAdjacentHTML("beforeend", str(rows))
            _size_blocks()
        self._all_drawn = True
        self._mark_selected(scroll=False)

    def _is_drawn(self, entry: Entry) -> bool:
        return entry in self._rows and self._rows[entry][0] == link_rows.facts(entry)

    def _html(self, entries: list[Entry]) -> Html:
        """Write rows in blocks. The browser skips a block that is out of sight, and each block costs it time."""
        blocks = (entries[start : start + _BLOCK] for start in range(0, len(entries), _BLOCK))
        return join(tag("tbody", Html("".join(map(self._row, rows))), data_rows=len(rows)) for rows in blocks)

    def _row(self, entry: Entry) -> str:
        if not self._is_drawn(entry):
            self._rows[entry] = link_rows.facts(entry), link_rows.row_html(entry, ORDERS[self._order])
        return self._rows[entry][1]

    def _mark_selected(self, scroll: bool = True) -> None:
        selected = self._project.selected
        row = selected and dom.find(f'#list [data-id="{selected.id}"]')
        self._marked = selected
        for old in dom.find_all("#list [aria-selected]"):
            old.removeAttribute("aria-selected")
        if row:
            row.setAttribute("aria-selected", "true")
            if scroll:
                row.scrollIntoView(dom.plain({"block": "nearest"}))


def _place_menu() -> None:
    """Put the menu of orders under its button, or above it if there is no room.

    A CSS anchor would do this, but WebKit 2.50 never ends its layout once an anchor is hidden.
    """
    box, height_px = dom.find("#sort").getBoundingClientRect(), js.window.innerHeight
    fits_below = height_px - box.bottom > _MENU_PX
    top, bottom = (f"{box.bottom + 2}px", "auto") if fits_below else ("auto", f"{height_px - box.top + 2}px")
    dom.find("#sort-menu").style.setProperty("inset", f"{top} auto {bottom} {box.left}px")


def _kept_order() -> tuple[str, bool]:
    """Give the order that this tab had before it was reloaded, and whether that was reversed."""
    kept = ""
    with suppress(JsException):
        kept = js.sessionStorage.getItem(_ORDER_ITEM) or ""
    order = kept.removeprefix("-")
    return (order, order != kept) if order in ORDERS else (_FIRST_ORDER, False)


def _bar() -> Html:
    orders = (tag("button", order.title, data_order=key) for key, order in ORDERS.items())
    hint = tag("p", "Choose the same order again to reverse it.", class_="muted")
    return join(
        [
            tag("button", id="sort", popovertarget="sort-menu", title="Sort the links", disabled=True),
            tag("div", *orders, hint, id="sort-menu", popover=True, role="group", aria_label="Sort the links"),
            tag("input", id="find", type="search", placeholder="Find", aria_label="Find links", hidden=True),
            tag("button", "Table", id="open-all-links", data_tab="all-links", title="Edit all links in one table"),
            tag("button", "Sites", id="open-sites", data_tab="sites", title="List and edit the sites"),
            tag("button", "Add link", id="add-link", data_tab="new-link"),
            tag("span", id="tally", class_="muted"),
            tag("button", "Compute the rest", id="resume", hidden=True),
        ]
    )


def _tally(entries: list[Entry]) -> str:
    """Count the links of each verdict."""
    if not entries:
        return "No links yet"
    count = len(entries)
    entries = [entry for entry in entries if not link_rows.is_foreign(entry)]
    verdicts = Counter(entry.verdict for entry in entries)
    counts = [f"{verdicts[state]} {state}" for state in VERDICTS if verdicts[state] or state != "caution"]
    if errors := sum(bool(entry.error) for entry in entries):
        counts.append(f"{errors} not computed")
    if unchecked := sum(entry.interference_unchecked for entry in entries):
        counts.append(f"{unchecked} with interference unchecked")
    if count > len(entries):
        counts.append(f"{count - len(entries)} of other operators")
    return " · ".join(counts)


def _size_blocks() -> None:
    """Give the style sheet each new block's count of rows. A content security policy forbids that in the markup."""
    for block in dom.find_all("#list [data-rows]:not([style])"):
        block.style.setProperty("--rows", block.dataset.rows)
