"""The result under a link's inputs: level, margin, capacity, availability, and the guesses that they rest on."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hopscope.formats.links.cells import cell_text
from hopscope.notes import notes_from_json
from hopscope.project.field import describe
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Paragraph
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import NO_FIGURE, downtime, headline_availability, number
from hopscope.reports.link.headline import (
    NOTICEABLE_DB,
    capacity,
    interference_table,
    is_degraded,
    margins_left_db,
    weighty_guesses,
)
from hopscope.reports.link.working import WAYS
from hopscope.web.page.links.link_rows import availability_pct
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import forms

Result = Mapping[str, Any]
_PAIRS = (("height_a_m", "height_b_m"), ("gain_a_dbi", "gain_b_dbi"))
_TWINS = {own: other for pair in _PAIRS for own, other in (pair, pair[::-1])}
_SHORT_LABELS = {
    **dict.fromkeys(_PAIRS[0], "Height"),
    **dict.fromkeys(_PAIRS[1], "Gain"),
    "tx_power_dbm": "Power",
    "rx_threshold_dbm": "Threshold",
}
_BARE_EARTH = "terrain-bare-earth"  # a note's code
_LEVEL, _MARGIN, _CAPACITY, _AVAILABILITY, _OUTAGE = (
    "Received level",
    "Fade margin",
    "Capacity",
    "Availability",
    "Down a year",
)


def is_interfered(entry: Entry) -> bool:
    """Tell whether the other links take enough of a link's margin to show."""
    return is_degraded(entry.interference)


def others_first(entry: Entry, result: Result) -> Blocks:
    """Build what the other links take from a link, to stand before tables that are of the link alone."""
    if not (entry.interference and is_interfered(entry)):
        return []
    available = headline_availability(availability_pct(entry))
    words = f"With the other links, the availability is {available} %. The figures below are without them."
    return [interference_table(result, entry.interference), Paragraph(words)]


class LoadedResult:
    """The selected link's result with the interference of the other links, which its modulation states need.

    It announces `full` when that has arrived.
    """

    def __init__(self, page: Page) -> None:
        self._page = page
        self._asked: object = None
        self._result: Result | None = None
        page.activity.on_cancel.append(self._forget)

    def of(self, entry: Entry) -> Result | None:
        """Give the result, or None while it is being computed."""
        if not (entry.full and entry.interference and entry.full["a_to_b"]["states"] and is_interfered(entry)):
            return entry.full
        levels_dbm = [*entry.interference["interference_dbm"], *(entry.interference.get("rain_interference_dbm") or ())]
        if not entry.stale and (entry.result, levels_dbm) != self._asked:
            self._asked = entry.result, levels_dbm
            self._result = None
            self._page.activity.start("capacity", "Finding the capacity", self._compute(entry, levels_dbm))
        return self._result

    def _forget(self) -> None:
        self._asked = None

    async def _compute(self, entry: Entry, levels_dbm: list[float | None]) -> None:
        answer = await self._page.pool.run("links.with_levels", row=entry.row_json(), interference_dbm=levels_dbm)
        self._result = answer.value
        self._page.project.announce("full")


def figures_html(entry: Entry, loaded: Result | None) -> Html:
    """Write the five figures of a computed link. `loaded` is what `LoadedResult` gives."""
    result = entry.full
    if result is None:
        return no_figures_html()
    left_db = margins_left_db(result, entry.interference)
    way = min(WAYS, key=left_db.__getitem__)
    own = result[way]
    margin_note = f"over {number(own['rx_threshold_dbm'], 1)} dBm"
    if own["fade_margin_db"] - left_db[way] >= NOTICEABLE_DB:
        margin_note = f"{number(own['fade_margin_db'], 1)} dB alone"
    pct, target_pct = availability_pct(entry), result["availability_target_pct"]
    outage_note = f"{downtime(target_pct)} allowed"
    if is_interfered(entry) and downtime(pct) != downtime(result["availability_annual_pct"]):
        outage_note = f"{downtime(result['availability_annual_pct'])} alone"
    outage = ("Always", "") if pct <= 0 else downtime(pct).rsplit(" ", 1)
    return join(
        [
            _figure(_LEVEL, number(own["rx_level_dbm"], 1), "dBm", f"at {way[-1].upper()}"),
            _figure(_MARGIN, number(left_db[way], 1), "dB", margin_note, left_db[way] < 0),
            _capacity(loaded),
            _figure(_AVAILABILITY, headline_availability(pct), "%", f"target {target_pct:.10g} %", pct < target_pct),
            _figure(_OUTAGE, outage[0], outage[1], outage_note, pct < target_pct),
        ]
    )


def no_figures_html(free_space: Result | None = None) -> Html:
    """Write the figures of a link that has no result. A free-space budget gives the first two."""
    labels = [_LEVEL, _MARGIN, _CAPACITY, _AVAILABILITY, _OUTAGE]
    if free_space is None:
        return join(_figure(label, NO_FIGURE) for label in labels)
    worse = min((free_space[way] for way in WAYS), key=lambda way: way["fade_margin_db"])
    level = _figure(_LEVEL, number(worse["rx_level_dbm"], 1), "dBm", "in free space")
    margin = _figure(_MARGIN, number(worse["fade_margin_db"], 1), "dB", "in free space", worse["fade_margin_db"] < 0)
    return join([level, margin, *(_figure(label, NO_FIGURE, "", "needs terrain") for label in labels[2:])])


def _capacity(result: Result | None) -> Html:
    if result is None:
        return _figure(_CAPACITY, NO_FIGURE)
    mode = capacity(result)
    if mode is None:
        return _figure(_CAPACITY, NO_FIGURE, "", "needs a radio model")
    if mode.availability_pct == 0:
        return _figure(_CAPACITY, "0", "Mbit/s", "no modulation works", True)
    note = f"{mode.modulation} at {headline_availability(mode.availability_pct)} %".strip()
    return _figure(_CAPACITY, number(mode.throughput_mbps, 0), "Mbit/s", note)


def _figure(label: str, value: str, unit: str = "", note: str = "", short: bool = False) -> Html:
    figure = tag("dd", value, " ", tag("small", unit), class_=short and "short")
    return tag("div", tag("dt", label), figure, tag("dd", note, class_="note", title=note or None))


def guesses_html(result: Result | None) -> Html:
    """Write a button for each guess that could change the verdict, and one that counts the rest and the warnings."""
    if result is None:
        return Html()
    weighty = weighty_guesses(result)
    buttons = []
    for name in weighty:
        value = result["assumed"][name]
        field = FIELDS[name]
        twin = _TWINS.get(name)
        if twin in weighty and result["assumed"][twin] == value:
            if field.end == "b":
                continue
            field = replace(field, label=f"{_SHORT_LABELS[name]}s", end=None)
        else:
            field = replace(field, label=_SHORT_LABELS.get(name, field.label))
        buttons.append(
            tag("button", units.words(describe(field, _short(value))), data_set=name, title="Click to set it")
        )
    notes = notes_from_json(result)
    if any(note.code == _BARE_EARTH for note in notes):
        buttons.append(tag("button", "No trees or buildings", data_opens="clutter", title="Click to add land cover"))
    warnings = sum(note.level == "warning" for note in notes)
    counts = {"warning": warnings, "default": len(result["assumed"]) - len(weighty)}
    words = ", ".join(f"{count} {noun}{'s' if count > 1 else ''}" for noun, count in counts.items() if count)
    rest = tag("button", words, data_opens="notes", class_="quiet") if words else None
    return join([tag("span", "Guessed:") if buttons else None, *buttons, rest])


def faults_html(entry: Entry) -> Html:
    """Write a button for each cell that cannot be read, which leads to its control."""
    names = (name for name in entry.row.cells if name in FIELDS)
    faulty = [name for name in names if forms.parsed(FIELDS[name], cell_text(entry.row, name)) is False]
    buttons = [tag("button", FIELDS[name].label_with_end, data_set=name) for name in faulty]
    return join([tag("span", "To correct:") if buttons else None, *buttons])


def _short(value: float | str) -> float | str:
    return value if isinstance(value, str) else float(f"{value:.3g}")
