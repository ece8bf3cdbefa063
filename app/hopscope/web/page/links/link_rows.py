"""What a row of the link list says, and the orders that the rows can have."""

import math
from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

from hopscope.phrases import Phrase, parts_from_json
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.project.verdict import Check
from hopscope.reports.core import units
from hopscope.reports.core.numbers import downtime, headline_availability, number
from hopscope.reports.lettering.direction import with_ends_marked
from hopscope.reports.link.headline import margins_left_db
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets.wording import in_labels

_SITE_COLUMNS = [columns_at(end).site for end in ENDS]
_RANKS = {"fail": 0, "unchecked": 1, "caution": 2, "pass": 3}
_UNCHECKED_HTML = ' <span class="unchecked">Interference not checked</span>'


def is_foreign(entry: Entry) -> bool:
    """Tell whether a link is another operator's. It counts for interference, but is not judged."""
    return bool(entry.row.cells.get("other_operator", "").strip())


def availability_pct(entry: Entry) -> float:
    """Give a computed link's availability, with the interference of the other links if that is known."""
    assert entry.result
    pct = entry.interference and entry.interference.get("availability_with_interference_pct")
    return float(pct if isinstance(pct, float | int) else entry.result["availability_annual_pct"])


def _margin_db(entry: Entry) -> float:
    assert entry.result
    return min(margins_left_db(entry.result, entry.interference).values())


def _listed(name: str) -> Callable[[Entry], float]:
    return lambda entry: (entry.result or {})[name]


def _frequency_mhz(entry: Entry) -> float:
    return float((entry.result or {})["a_to_b"]["frequency_mhz"])


class Order(NamedTuple):
    """One way to sort the list, with the figure that each row then shows."""

    title: str
    value: Callable[[Entry], float] = _listed("distance_km")
    shown: Callable[[float], str] = lambda km: f"{units.shown(km, 'km'):.2f} {units.name('km')}"


ORDERS = {
    "problems": Order("Problems first"),
    "table": Order("As in the table"),
    "name": Order("Name"),
    "length": Order("Length"),
    "frequency": Order("Frequency", _frequency_mhz, lambda mhz: f"{mhz:.10g} MHz"),
    "clearance": Order("Clearance", _listed("min_clearance_f1"), lambda f1: f"{number(f1, 1)} F1"),
    "margin": Order("Margin", _margin_db, lambda db: f"{number(db, 1)} dB"),
    "availability": Order("Availability", availability_pct, lambda pct: f"{headline_availability(pct)} %"),
}


def in_order(entries: list[Entry], order: str, descending: bool) -> list[Entry]:
    """Sort links by a key of `ORDERS`. Sorted by a figure, those that have none come first."""
    if order == "table":
        return entries[::-1] if descending else list(entries)
    if order == "problems":
        return sorted(entries, key=_worst_first, reverse=descending)
    if order == "name":  # by length first, so that L2 comes before L10
        return sorted(entries, key=lambda entry: (len(entry.name), entry.name.lower()), reverse=descending)
    computed = sorted((entry for entry in entries if entry.result), key=ORDERS[order].value, reverse=descending)
    return [entry for entry in entries if not entry.result] + computed


def _worst_first(entry: Entry) -> tuple[float, ...]:
    """Rank the failures by their availability and then their margin. The others keep the table's order."""
    if is_foreign(entry):
        return (len(_RANKS),)
    verdict = entry.verdict
    return (0, availability_pct(entry), _margin_db(entry)) if verdict == "fail" else (_RANKS[verdict],)


def badge(entry: Entry) -> tuple[str, str]:
    """Give the word and the style of a link's badge. A link without a result has no verdict."""
    if is_foreign(entry) and (entry.result or entry.tiles):
        return "Not judged", ""
    if entry.result:
        return entry.verdict.capitalize(), entry.verdict
    if entry.is_draft:
        return "Draft", ""
    if entry.error:
        return ("No terrain", "") if entry.tiles else ("Error", "error")
    return "Not run", ""


def cause(entry: Entry) -> str:
    """Say in a few words why a link has its verdict, or why it has none."""
    if is_foreign(entry) and (entry.result or entry.tiles):
        return f"Other operator: {entry.row.cells['other_operator']}"
    if not entry.result:
        if entry.error is None:
            return ""
        if entry.tiles:
            return f"Needs terrain: {', '.join(entry.tiles)}"
        words = in_labels(entry.error, FIELDS)
        return units.words(words if entry.is_draft else sentence(words))
    verdict = entry.verdict
    if verdict == "pass":
        return f"Down {downtime(availability_pct(entry))} a year"
    if verdict != entry.result["verdict"]:
        check = Check.from_json((entry.interference or {})["check"])
        return units.words(check.brief or check.message)
    parts = entry.result["brief_parts"]
    return units.words(
        Phrase(parts_from_json(parts)) if parts and units.system() != "metric" else entry.result["brief"]
    )


def _is_measured_cause(entry: Entry, difference_db: float) -> bool:
    """Tell whether the cause in a link's row is the measured difference, which then need not be repeated."""
    result = entry.result or {}
    is_own = entry.verdict == result["verdict"] != "pass"
    amounts = (part for part in result["brief_parts"] or () if isinstance(part, dict))
    return is_own and any(math.isclose(amount["value"], abs(difference_db), abs_tol=1e-6) for amount in amounts)


def keywords(entry: Entry) -> str:
    """Give the text in which Find looks."""
    sites = (entry.row.cells.get(column, "") for column in _SITE_COLUMNS)
    return "\n".join([entry.name, *sites, badge(entry)[0], cause(entry)]).casefold()


def facts(entry: Entry) -> tuple[Any, ...]:
    """Give all that a row is made from. While they stay the same, it need not be written again."""
    return entry.row, entry.result, entry.error, entry.interference


def row_html(entry: Entry, order: Order) -> str:
    """Write a link's row. It does without `tag`, which would take half a second for a thousand rows."""
    name = escape(entry.name)
    sites = escape(with_ends_marked(" – ".join(filter(None, map(entry.row.cells.get, _SITE_COLUMNS)))))
    word, style = badge(entry)
    figure = escape(order.shown(order.value(entry))) if entry.result else ""
    why = escape(cause(entry))
    difference_db = (entry.result or {}).get("measured_difference_db")
    if difference_db is not None and not _is_measured_cause(entry, difference_db):
        why += f" · Measured {'+' if difference_db > 0 else ''}{number(difference_db, 1)} dB"
    unchecked = _UNCHECKED_HTML if entry.interference_unchecked and style in ("pass", "caution") else ""
    return (
        f'<tr data-id="{entry.id}" data-link="{name}" data-verdict="{entry.verdict}" tabindex="-1">'
        f'<td title="{name} {sites}">{name} <span dir="ltr">{sites}</span></td><td class="badge {style}">{word}</td>'
        f'<td class="num">{figure}</td><td title="{why}">{why}{unchecked}</td></tr>'
    )
