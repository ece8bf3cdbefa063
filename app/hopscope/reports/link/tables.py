"""The tables of a link's result, from its JSON form. No numpy: the page imports this."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hopscope.geo.text import format_position
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.project.options.diffraction import METHOD_TITLES
from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Blocks,
    Columns,
    Heading,
    Paragraph,
    Strong,
    Table,
    Text,
    notes_of,
)
from hopscope.reports.core.numbers import headline_availability, number, time_share
from hopscope.reports.link import glossary
from hopscope.reports.link.glossary import Term
from hopscope.reports.link.headline import carrier_blocks, comparison_blocks
from hopscope.reports.link.working import (
    WAYS,
    Result,
    budget_terms,
    is_assumed,
    marked,
    openable,
    shown,
    source_of,
    term_of,
    value_of,
    way_label,
    working_of,
)

_TOTALS = ("rx_level_dbm", "fade_margin_db", "availability_annual_pct")
_ONLY_IN_DETAIL = {"erp_dbm", "field_strength_dbuv_m", "net_path_loss_db", "rain_worst_month_pct", "critical_k"}
_DIRECTIONS = tuple(map(way_label, WAYS))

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


def _rows(result: Result, terms: Mapping[str, Term], opens: bool, ways: Iterable[str] = WAYS) -> list[list[Text]]:
    rows: list[list[Text]] = []
    for key, term in terms.items():
        values = {way: value_of(result, way, key) for way in ways}
        if term.method and any(value is not None for value in values.values()):
            label = Strong(term.label) if key in _TOTALS else term.label
            cells = (
                marked(shown(term, value), value is not None and is_assumed(result, way, key))
                for way, value in values.items()
            )
            rows.append([openable(result, key, label) if opens else label, units.name(term.unit), *cells])
    return rows


def _both_ways(result: Result, title: str, terms: Mapping[str, Term], opens: bool = True) -> Table:
    return Table([title, "", *_DIRECTIONS], _rows(result, terms, opens), 2)


def _budget_title(result: Result) -> str:
    """Name the diffraction method in the title, because on paper the rows do not open."""
    if "obstruction_loss_db" in result["inputs"]:
        return "Budget"
    return f"Budget, {METHOD_TITLES[result['inputs']['diffraction_method']]}"


def _outage_title(result: Result) -> str:
    kinds = sorted({result[way]["diversity"] for way in WAYS} - {"none"})
    methods = [result["multipath_method"]]
    if (rain := result["inputs"]["rain_method"]) != methods[0]:
        methods.append(f"rain by {rain}")
    return ", ".join(["Outage", *methods, result["polarization"], *(f"{kind} diversity" for kind in kinds)])


def _equipment_columns(end: str) -> tuple[str, ...]:
    names = columns_at(end)
    return names.diversity_height_m, names.antenna, names.diameter_m, names.feeder, names.feeder_length_m, "radio"


def _sites(result: Result, opens: bool) -> Table:
    positions = (format_position(result[names.lat], result[names.lon]) for names in map(columns_at, ENDS))
    rows: list[list[Text]] = [["Position", "", *(position.replace(", ", ",\n") for position in positions)]]
    rows += _rows(result, glossary.SITES, opens)
    for at_a, at_b in zip(_equipment_columns("a"), _equipment_columns("b"), strict=True):
        values = [result["inputs"].get(at_a), result["inputs"].get(at_b)]
        if any(value is not None for value in values):
            term = Term(FIELDS[at_a].label, FIELDS[at_a].unit, "1")
            rows.append([term.label, units.name(term.unit), *(shown(term, value) for value in values)])
    return Table(["Sites", "", "A", "B"], rows, 2)


def link_tables(result: Result, opens: bool = True) -> Blocks:
    """Build a link's main tables and its warnings. With `opens`, each row opens in HTML to show its working."""
    budget = {key: term for key, term in budget_terms(result).items() if key not in _ONLY_IN_DETAIL}
    budget["threshold_degradation_db"] = glossary.MARGINS["threshold_degradation_db"]
    outages = {"diversity_improvement": glossary.MULTIPATH["diversity_improvement"]}
    outages |= {key: term for key, term in glossary.OUTAGE.items() if key not in _ONLY_IN_DETAIL}
    left = [_both_ways(result, _budget_title(result), budget, opens)]
    right = [_both_ways(result, _outage_title(result), outages, opens), _sites(result, opens)]
    return [Columns(left, right), *carrier_blocks(result), *passive_tables(result["passives"]), notes_of(result)]


def detailed_tables(result: Result, with_notes: bool = True) -> Blocks:
    """Build the tables of every figure of a link, with its inputs, and with its warnings unless `with_notes` is off."""
    left = [
        _both_ways(result, _budget_title(result), budget_terms(result)),
        _both_ways(result, "Margins", glossary.MARGINS),
        _sites(result, opens=True),
    ]
    right = [
        _both_ways(result, _outage_title(result), glossary.OUTAGE),
        _both_ways(result, "Multipath", glossary.MULTIPATH),
        _both_ways(result, "Error performance", glossary.ERRORS),
        Table(["Path", "", ""], _rows(result, glossary.PATH, opens=True, ways=["a_to_b"]), 2),
    ]
    return [
        Columns(left, right),
        *(comparison_blocks(result) if result["comparisons"] else []),
        *carrier_blocks(result),
        *_states(result),
        *passive_tables(result["passives"]),
        *([notes_of(result)] if with_notes else []),
        *_inputs(result),
    ]


def _states(result: Result) -> Blocks:
    if not result["a_to_b"]["states"]:
        return []
    rule = result["inputs"]["power_rule"]
    how = (
        "Each state's margin is its power less the net path loss less its threshold, and its availability follows as "
        "the link's does. Time in a state is its availability less that of the next faster one."
    )
    blocks: Blocks = [Heading(f"Adaptive modulation, {rule} power rule"), Paragraph(how, muted=True)]
    time_assumed = is_assumed(result, "a_to_b", "availability_two_way_pct")
    header = ["Mbit/s", "Power (dBm)", "Threshold (dBm)", "Margin (dB)", "Availability (%)", "Time in state (%)"]
    for way in WAYS:
        margin_assumed = is_assumed(result, way, "net_path_loss_db")
        rows = [
            [
                state["modulation"],
                number(state["throughput_mbps"], 1),
                number(state["tx_power_dbm"], 1),
                number(state["rx_threshold_dbm"], 1),
                marked(number(state["fade_margin_db"], 1), margin_assumed),
                marked(headline_availability(state["availability_annual_pct"]), time_assumed),
                marked(time_share(state["time_in_state_pct"]), time_assumed),
            ]
            for state in result[way]["states"]
        ]
        blocks.append(Table([way_label(way), *header], rows))
    if rule == "ANSI":
        pairs = zip(result["a_to_b"]["states"], result["states_two_way_pct"], strict=True)
        rows = [[state["modulation"], marked(headline_availability(pct), time_assumed)] for state, pct in pairs]
        blocks.append(Table(["Two-way", "Availability (%)"], rows))
    return blocks


def _inputs(result: Result) -> Blocks:
    rows = (
        [
            term_of(name).label,
            source_of(result, name),
            units.name(FIELDS[name].unit),
            shown(term_of(name)._replace(style=_digits(result, name)), value),
        ]
        for name in FIELDS
        if (value := result["inputs"].get(name)) is not None
    )
    return [Heading("Inputs, and where they come from"), Table(["Input", "Source", "", "Value"], rows, 3)]


def _digits(result: Result, name: str) -> str:
    """Choose an input's style: all its digits if it is shown as it was typed, and otherwise four or six."""
    unit = FIELDS[name].unit
    value = result["inputs"][name]
    if name in result["typed"] and units.name(unit) == unit:
        return "10g"
    is_rough = unit not in ("MHz", "°", "%") and not isinstance(value, str) and abs(units.shown(value, unit)) < 1000
    return "4g" if is_rough else "6g"


def methods_table(result: Result) -> Blocks:
    """List the method and equation of each figure. This is for paper, where the rows cannot open."""
    rows = []
    for key, term in glossary.TERMS.items():
        way = next((way for way in WAYS if value_of(result, way, key) is not None), None)
        if way and term.method not in ("", "Input", "Sum"):
            working = working_of(result, way, key)
            if working["method"] != "Input":
                rows.append([working["label"], working["method"], working["equation"]])
    return [Heading("Methods"), Table(["Figure", "Method", "Equation"], rows, 3)]


def passive_tables(passives: Sequence[dict[str, Any]]) -> Blocks:
    """Build the tables of passive repeaters' gains and aims, from their JSON. Their warnings are with the link's."""
    if not passives:
        return []
    gains = [
        [f"{words} (dB)", *(units.figure(sign * passive[key], "dB", 1) for passive in passives)]
        for key, words, sign in _GAIN_ROWS
        if key != "coupling_db" or any(passive["type"] == "double" for passive in passives)
    ]
    names = [f"{passive['name']} ({passive['type']})" for passive in passives]
    header = [f"At {passives[0]['frequency_mhz']:.10g} MHz", *names]
    return [Heading("Passive repeaters"), Table(header, gains), *map(_aim_table, passives)]


def _aim_table(passive: dict[str, Any]) -> Table:
    sides = passive["sides"]
    rows = (
        [units.label(words, unit), *(units.figure(side[key], unit) for side in sides)]
        for key, words, unit in _SIDE_ROWS
        if sides[0][key] is not None
    )
    return Table([passive["name"], *(f"Toward {side['toward']}" for side in sides)], rows)
