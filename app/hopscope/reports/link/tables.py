"""The tables of a link's result, from its JSON form. No numpy: the page imports this."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hopscope.geo.text import format_position
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag
from hopscope.reports.core.numbers import availability, number, outage
from hopscope.reports.core.prose import with_chosen_units
from hopscope.reports.link import glossary
from hopscope.reports.link.glossary import Term
from hopscope.reports.link.working import (
    MARK,
    WAYS,
    Result,
    explain,
    is_assumed,
    openable,
    shown,
    source_of,
    term_of,
    value_of,
)

_TOTALS = ("rx_level_dbm", "fade_margin_db", "availability_annual_pct")
_ONLY_IN_DETAIL = {"erp_dbm", "field_strength_dbuv_m", "net_path_loss_db", "rain_worst_month_pct", "critical_k"}
_EQUIPMENT = ("diversity_height_{}_m", "antenna_{}", "diameter_{}_m", "feeder_{}", "feeder_length_{}_m", "radio")
_DIRECTIONS = ("A → B", "B → A")

_SIDE_ROWS = (
    ("azimuth_deg", "Beam azimuth", "°"),
    ("elevation_deg", "Beam elevation", "°"),
    ("height_m", "Centre height", "m"),
    ("included_angle_deg", "Included angle", "°"),
    ("face_azimuth_deg", "Face azimuth", "°"),
    ("face_tilt_deg", "Face tilt, upward", "°"),
    ("effective_area_m2", "Effective area", "m²"),
    ("gain_dbi", "One-way gain", "dBi"),
)
_GAIN_ROWS = (
    ("far_field_gain_db", "Far-field gain", 1),
    ("near_field_db", "Near-field effect", 1),
    ("coupling_db", "Close coupling", 1),
    ("loss_db", "Surface or feeder loss", -1),
    ("gain_db", "Passive gain", 1),
)


def _rows(result: Result, terms: Mapping[str, Term], opens: bool, ways: Iterable[str] = WAYS) -> list[list[object]]:
    rows: list[list[object]] = []
    for key, term in terms.items():
        values = {way: value_of(result, way, key) for way in ways}
        if term.method and any(value is not None for value in values.values()):
            label = tag("b", term.label) if key in _TOTALS else term.label
            cells = (
                join([shown(term, value), MARK if value is not None and is_assumed(result, way, key) else None])
                for way, value in values.items()
            )
            rows.append([openable(result, key, label) if opens else label, units.name(term.unit), *cells])
    return rows


def _both_ways(result: Result, title: str, terms: Mapping[str, Term], opens: bool = True) -> Html:
    return table([title, "", *_DIRECTIONS], _rows(result, terms, opens), 2)


def _outage_title(result: Result) -> str:
    kinds = sorted({result[way]["diversity"] for way in WAYS} - {"none"})
    methods = [result["multipath_method"]]
    if (rain := result["inputs"]["rain_method"]) != methods[0]:
        methods.append(f"rain by {rain}")
    return ", ".join(["Outage", *methods, result["polarization"], *(f"{kind} diversity" for kind in kinds)])


def _sites(result: Result, opens: bool) -> Html:
    places = (format_position(result[f"lat_{end}"], result[f"lon_{end}"]).replace(", ", ",\n") for end in "ab")
    rows: list[list[object]] = [["Position", "", *places], *_rows(result, glossary.SITES, opens)]
    for column in _EQUIPMENT:
        field, values = FIELDS[column.format("a")], [result["inputs"].get(column.format(end)) for end in "ab"]
        if any(value is not None for value in values):
            term = Term(field.label, field.unit, "1")
            rows.append([term.label, units.name(term.unit), *(shown(term, value) for value in values)])
    return table(["Sites", "", "A", "B"], rows, 2)


def _columns(*columns: Iterable[Html]) -> Html:
    return tag("div", *(tag("div", *column) for column in columns), class_="columns")


def link_tables(result: Result, opens: bool = True) -> Html:
    """The summary. With `opens`, each row opens to show its working."""
    budget, lost = (
        {key: term for key, term in terms.items() if key not in _ONLY_IN_DETAIL}
        for terms in (glossary.BUDGET, glossary.OUTAGE)
    )
    budget["threshold_degradation_db"] = glossary.MARGINS["threshold_degradation_db"]
    lost = {"diversity_improvement": glossary.MULTIPATH["diversity_improvement"], **lost}
    right = _both_ways(result, _outage_title(result), lost, opens), _sites(result, opens)
    return join(
        [
            _columns([_both_ways(result, "Budget", budget, opens)], right),
            passive_table(result["passives"]),
            notes(result["warnings"]),
        ]
    )


def detailed_tables(result: Result) -> Html:
    path = table(["Path", "", ""], _rows(result, glossary.PATH, True, WAYS[:1]), 2)
    left = (
        _both_ways(result, "Budget", glossary.BUDGET),
        _both_ways(result, "Margins", glossary.MARGINS),
        _sites(result, True),
    )
    right = (
        _both_ways(result, _outage_title(result), glossary.OUTAGE),
        _both_ways(result, "Multipath", glossary.MULTIPATH),
        _both_ways(result, "Error performance", glossary.ERRORS),
        path,
    )
    return join(
        [
            _columns(left, right),
            _states(result),
            passive_table(result["passives"]),
            notes(result["warnings"]),
            _inputs(result),
        ]
    )


def _states(result: Result) -> Html:
    if not result["a_to_b"]["states"]:
        return Html()
    mark = MARK if is_assumed(result, "a_to_b", "availability_two_way_pct") else None
    margin_marks = {way: MARK if is_assumed(result, way, "net_path_loss_db") else None for way in WAYS}
    header = ["Mbit/s", "Power (dBm)", "Threshold (dBm)", "Margin (dB)", "Availability (%)", "Time in state (%)"]
    tables = [
        table(
            [title, *header],
            (
                [
                    state["modulation"],
                    number(state["throughput_mbps"], 1),
                    *(number(state[name], 1) for name in ("tx_power_dbm", "rx_threshold_dbm")),
                    join([number(state["fade_margin_db"], 1), margin_marks[way]]),
                    join([availability(state["availability_annual_pct"]), mark]),
                    join([outage(state["time_in_state_pct"]), mark]),
                ]
                for state in result[way]["states"]
            ),
        )
        for way, title in zip(WAYS, _DIRECTIONS, strict=True)
    ]
    rule = result["inputs"]["power_rule"]
    if rule == "ANSI":
        pairs = zip(result["a_to_b"]["states"], result["states_two_way_pct"], strict=True)
        rows = ([state["modulation"], join([availability(pct), mark])] for state, pct in pairs)
        tables.append(table(["Two-way", "Availability (%)"], rows))
    how = (
        "Each state's margin is its power less the net path loss less its threshold, and its availability follows as "
        "the link's does. Time in a state is its availability less that of the next faster one."
    )
    return join([tag("h3", f"Adaptive modulation, {rule} power rule"), tag("p", how, class_="muted"), *tables])


def _inputs(result: Result) -> Html:
    rows = (
        [
            term_of(name).label,
            with_chosen_units(source_of(result, name)),
            units.name(FIELDS[name].unit),
            shown(term_of(name)._replace(style=_digits(result, name)), value),
        ]
        for name in FIELDS
        if (value := result["inputs"].get(name)) is not None
    )
    return join([tag("h3", "Inputs, and where they come from"), table(["Input", "Source", "", "Value"], rows, 3)])


def _digits(result: Result, name: str) -> str:
    """In full if it is shown as it was typed."""
    return "10g" if name in result["typed"] and units.name(FIELDS[name].unit) == FIELDS[name].unit else "6g"


def methods_table(result: Result) -> Html:
    """For paper, where nothing opens."""
    ways = {key: next((way for way in WAYS if value_of(result, way, key) is not None), None) for key in glossary.TERMS}
    told = (
        explain(result, key, way)
        for key, way in ways.items()
        if way and glossary.TERMS[key].method not in ("", "Input", "Sum")
    )
    rows = ([item["label"], item["method"], item["equation"]] for item in told if item["method"] != "Input")
    return join([tag("h3", "Methods"), table(["Figure", "Method", "Equation"], rows, 3)])


def passive_table(passives: Sequence[dict[str, Any]]) -> Html:
    """From `PassiveGain.to_json()` of each. Their warnings belong with the link's."""
    if not passives:
        return Html()
    gains = [
        [f"{words} (dB)", *(units.figure(sign * passive[key], "dB") for passive in passives)]
        for key, words, sign in _GAIN_ROWS
        if key != "coupling_db" or any(passive["type"] == "double" for passive in passives)
    ]
    names = [f"{passive['name']} ({passive['type']})" for passive in passives]
    header = [f"At {passives[0]['frequency_mhz']:.10g} MHz", *names]
    return join([tag("h3", "Passive repeaters"), table(header, gains), *map(_aim_table, passives)])


def _aim_table(passive: dict[str, Any]) -> Html:
    sides = passive["sides"]
    rows = (
        [units.label(words, unit), *(units.figure(side[key], unit) for side in sides)]
        for key, words, unit in _SIDE_ROWS
        if sides[0][key] is not None
    )
    return table([passive["name"], *(f"Toward {side['toward']}" for side in sides)], rows)
