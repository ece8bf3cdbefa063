"""What a link delivers, from its result's JSON: margins, capacity and the guesses behind them. No numpy."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from hopscope.project.verdict import checks_of
from hopscope.reports.core.blocks import Badge, Blocks, Heading, NoteList, Paragraph, Strong, Table, Text
from hopscope.reports.core.numbers import downtime, headline_availability, number
from hopscope.reports.link.working import WAYS, way_label

Result = Mapping[str, Any]
_HEIGHTS = ("height_a_m", "height_b_m")
_COMPARED = {
    "rx_level_dbm": ("level", "dBm", 1),
    "fade_margin_db": ("fade margin", "dB", 1),
    "availability_two_way_pct": ("two-way availability", "%", 4),
}
_FREE_SPACE_ROWS = (
    ("Transmit power", "dBm", "tx_power_dbm", 1),
    ("Antenna gains", "dB", "antenna_gains_db", 1),
    ("Feeder and other losses", "dB", "other_losses_db", -1),
    ("Free-space loss", "dB", "free_space_loss_db", -1),
    ("Gas loss", "dB", "gas_loss_db", -1),
    ("Received level", "dBm", "rx_level_dbm", 1),
)
NOTICEABLE_DB = 0.05
"""A smaller loss of margin would be shown as 0.0 dB."""


class Mode(NamedTuple):
    """One modulation state, in the worse direction. Its margin is what any interference in the result leaves."""

    modulation: str
    throughput_mbps: float | None
    fade_margin_db: float
    availability_pct: float


def _typed_degradation_db(result: Result, way: str) -> float:
    return result[way].get("figures", {}).get("threshold_degradation_db") or 0.0


def modes(result: Result) -> list[Mode]:
    """List a link's modulation states, from the fastest down. A link without a radio model has none.

    For a link with several carriers, they are the steps of its total capacity.
    """
    lost_db = [_typed_degradation_db(result, way) for way in WAYS]
    if steps := result.get("capacity"):
        return [
            Mode(
                _states_of(step),
                step["throughput_mbps"],
                step["fade_margin_db"] - max(lost_db),
                step["availability_annual_pct"],
            )
            for step in steps
        ]
    return [
        Mode(
            pair[0]["modulation"],
            pair[0]["throughput_mbps"],
            min(state["fade_margin_db"] - db for state, db in zip(pair, lost_db, strict=True)),
            min(state["availability_annual_pct"] for state in pair),
        )
        for pair in zip(*(result[way]["states"] for way in WAYS), strict=True)
    ]


def _states_of(step: Result) -> str:
    if len(step["modulations"]) < step["carriers"]:
        return "1 carrier" if step["carriers"] == 1 else f"{step['carriers']} carriers"
    counts = Counter[str](step["modulations"])
    return " + ".join(f"{count} × {name}" for name, count in counts.items())


def carrier_blocks(result: Result) -> Blocks:
    """Build the tables of a link's carriers and of their total capacity. A link with one carrier has neither."""
    if not result.get("carriers"):
        return []
    rows: list[list[Text]] = [
        [
            f"{one['number']}, protection" if one["protects"] else str(one["number"]),
            f"{one['frequency_mhz']:.10g}/{one['frequency_b_mhz']:.10g} {one['polarization']}",
            Badge(one["verdict"].capitalize(), one["verdict"]),
            number(one["throughput_mbps"], 0),
            number(one["fade_margin_db"], 1),
            headline_availability(one["availability_annual_pct"]),
        ]
        for one in result["carriers"]
    ]
    header = ["Carrier", "A/B (MHz)", "Alone", "Most Mbit/s", "Margin (dB)", "Availability (%)"]
    words = "Every carrier counts in the verdict. The other tables are for the first."
    return [Heading("Carriers"), Paragraph(words, muted=True), Table(header, rows, 3), modes_table(result)]


def capacity(result: Result) -> Mode | None:
    """Choose the fastest state that meets the availability target, or else the slowest. None if no rate is known."""
    rated = [mode for mode in modes(result) if mode.throughput_mbps is not None]
    meeting = (mode for mode in rated if mode.availability_pct >= result["availability_target_pct"])
    return next(meeting, rated[-1] if rated else None)


def modes_table(result: Result) -> Table:
    """Build the table of capacity against availability. The state that `capacity` chooses is in bold."""
    chosen = capacity(result)
    rows: list[list[Text]] = [
        [
            Strong(mode.modulation) if mode == chosen else mode.modulation,
            number(mode.throughput_mbps, 0),
            number(mode.fade_margin_db, 1),
            headline_availability(mode.availability_pct),
            downtime(mode.availability_pct),
        ]
        for mode in modes(result)
    ]
    title = "All carriers together" if result.get("capacity") else "Modulation"
    return Table([title, "Mbit/s", "Margin (dB)", "Availability (%)", "Slower or down, a year"], rows)


def degradations_db(interference: Result | None) -> dict[str, float]:
    """Give, for each direction, how far the other links raise its receiver's threshold."""
    at_a_db, at_b_db = (interference or {}).get("degradation_db") or (0.0, 0.0)
    return {"a_to_b": at_b_db, "b_to_a": at_a_db}


def is_degraded(interference: Result | None) -> bool:
    """Tell whether the other links take enough of a link's margin to show."""
    return max(degradations_db(interference).values()) >= NOTICEABLE_DB


def margins_left_db(result: Result, interference: Result | None) -> dict[str, float]:
    """Give each direction's fade margin, less what typed interference and the other links take from it."""
    left_db = {}
    for way, lost_db in degradations_db(interference).items():
        left_db[way] = result[way]["fade_margin_db"] - _typed_degradation_db(result, way) - lost_db
    return left_db


def interference_table(result: Result, interference: Result) -> Table:
    """Build the rows of the budget that the other links add."""
    rows: list[list[Text]] = [
        ["Fade margin, alone", "dB", *(number(result[way]["fade_margin_db"], 1) for way in WAYS)],
        ["Interference", "dB", *(number(-lost_db, 1) for lost_db in degradations_db(interference).values())],
        [Strong("Margin left"), "dB", *(number(db, 1) for db in margins_left_db(result, interference).values())],
    ]
    return Table(["With the other links", "", *map(way_label, WAYS)], rows, 2)


def weighty_guesses(result: Result) -> list[str]:
    """Name the assumed columns that could change the verdict: the antenna heights, and those that a check names."""
    named = (name for check in checks_of(result) for name in check.guesses)
    weighty = [*_HEIGHTS, *named]
    # A guessed climate can also fail a link that would pass in its own.
    worse = min((result[way] for way in WAYS), key=lambda way: way["availability_annual_pct"])
    if worse["fade_margin_db"] > 0 and worse["availability_annual_pct"] < result["availability_target_pct"]:
        weighty.append("rain_rate_mm_h" if worse["rain_annual_pct"] > worse["multipath_annual_pct"] else "dn1")
    return [name for name in dict.fromkeys(weighty) if name in result["assumed"]]


def comparison_blocks(result: Result) -> Blocks:
    """Build the table of measured and listed figures beside the predicted ones, with the likely causes of a gap."""
    rows = []
    for item in result["comparisons"]:
        words, unit, decimals = _COMPARED[item["quantity"]]
        where = f" at {item['end'].upper()}" if item["end"] else ""
        figures = (number(item[name], decimals) for name in ("given", "predicted", "difference"))
        rows.append([f"{item['kind'].capitalize()} {words}{where}", unit, *figures])
    return [Table(["Figure", "Unit", "Given", "Predicted", "Difference"], rows, 2), NoteList(likely_causes(result))]


def likely_causes(result: Result) -> list[str]:
    """List what may explain the measured levels that are far from the prediction, each cause once."""
    return list(dict.fromkeys(cause for item in result["comparisons"] for cause in item["causes"]))


def free_space_table(budget: Result) -> Table:
    """Build the table of a free-space budget, from its JSON."""
    rows = (
        [words, unit, *(number(sign * budget[way][key], 1) for way in WAYS)]
        for words, unit, key, sign in _FREE_SPACE_ROWS
    )
    return Table(["Free-space budget", "", *map(way_label, WAYS)], rows, 2)
