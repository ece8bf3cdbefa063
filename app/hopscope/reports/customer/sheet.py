"""A link's sheet, which is one page, and its calculations."""

import math

from hopscope.project.options.diffraction import METHOD_TITLES
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Columns, NoteList, Paragraph, Section, Strong, Table, Text, Tiles
from hopscope.reports.core.numbers import downtime, headline_availability, number
from hopscope.reports.customer.content import ReportedLink
from hopscope.reports.customer.end_rows import ends_table
from hopscope.reports.customer.options import SECTIONS
from hopscope.reports.link import headline, tables
from hopscope.reports.link.charts import transmission_charts
from hopscope.reports.link.profile_sketch import profile_sketch
from hopscope.reports.link.summary import checks_table
from hopscope.reports.link.working import WAYS, budget_terms, value_of, way_label, working_of

_OF_ENDS = (
    *("lat", "lon", "ground", "tower", "height", "diversity_height", "antenna", "feeder", "azimuth", "tilt"),
    *("radio", "channel", "transmits", "more_channels", "bandwidth", "polarisation"),
)
_NOT_IN_BUDGET = ("frequency_mhz", "erp_dbm", "field_strength_dbuv_m", "net_path_loss_db")
_TOTALS = ("rx_level_dbm", "fade_margin_db")
_OUTAGES = {"multipath_annual_pct": "Multipath", "rain_annual_pct": "Rain", "obstruction_annual_pct": "Earth's bulge"}
_MOST_MODES_IN_ROW = 10
_LEAST_WET_SNOW_PCT = 1e-4  # half a minute a year


def link_sheet(link: ReportedLink) -> Section:
    """Build a link's sheet: its verdict with the causes, its profile, its two ends, its budget and its outage."""
    action = NoteList([(Strong("Proposed action: "), link.action)] if link.action else [])
    figures = Columns([ends_table(link, "Ends", _OF_ENDS), _outages(link)], [_budget(link)])
    blocks: Blocks = [link.heading(), _tiles(link), checks_table(link.plain), action, profile_sketch(link.result)]
    blocks += [figures, *_modes(link), *_compared(link), *_remarks(link)]
    return Section(blocks, link.anchor("sheets"), SECTIONS["sheets"], one_page=True)


def calculations(link: ReportedLink) -> Section:
    """Build the section with every figure of a link, its inputs, and each figure's method and equation."""
    blocks: Blocks = [link.heading("Calculations for "), *tables.detailed_tables(link.plain, with_notes=False)]
    blocks += [*transmission_charts(link.result), *tables.methods_table(link.plain)]
    return Section(blocks, link.anchor("calculations"), SECTIONS["calculations"])


def _tiles(link: ReportedLink) -> Tiles:
    tiles: list[tuple[str, Text, str]] = [("Length", units.figure(link.result.distance_km, "km"), units.name("km"))]
    available = headline_availability(link.availability_pct)
    is_interfered = available != headline_availability(link.result.availability_annual_pct)
    if mode := headline.capacity(link.for_modes):
        words = f"Capacity at {headline_availability(mode.availability_pct)} %"
        tiles.append(("Capacity, alone" if link.has_modes_alone else words, number(link.capacity_mbps, 0), "Mbit/s"))
    margin = link.marked(number(link.margin_left_db, 1), "fade_margin_db")
    tiles += [
        (_margin_title(link), margin, "dB"),
        ("Availability with interference" if is_interfered else "Availability", link.marked(available), "%"),
        ("Down a year", downtime(link.availability_pct), ""),
    ]
    return Tiles(tiles)


def _margin_title(link: ReportedLink) -> str:
    if link.fade_margin_db - link.margin_left_db >= headline.NOTICEABLE_DB:
        return "Margin left"
    return "Fade margin, alone" if link.is_interfered and not link.interference else "Fade margin"


def _budget(link: ReportedLink) -> Table:
    rows: list[list[Text]] = []
    for key, term in budget_terms(link.plain).items():
        values = {way: value_of(link.plain, way, key) for way in WAYS}
        if key in _NOT_IN_BUDGET or all(value is None for value in values.values()):
            continue
        row = [units.label(term.label, term.unit), *(link.marked(number(values[way], 1), key, way) for way in WAYS)]
        rows.append([Strong(cell) for cell in row] if key in _TOTALS else row)
    left_db = link.margins_left_db
    lost_db = [link.plain[way]["fade_margin_db"] - left_db[way] for way in WAYS]
    if max(lost_db) >= headline.NOTICEABLE_DB:
        rows.append(["Lost to interference (dB)", *(number(db, 1) for db in lost_db)])
        margins = (link.marked(number(left_db[way], 1), "fade_margin_db", way) for way in WAYS)
        rows.append([Strong(cell) for cell in ("Margin left (dB)", *margins)])
    return Table(["Budget", *map(way_label, WAYS)], rows)


def _outages(link: ReportedLink) -> Table:
    rows: list[list[Text]] = []
    for key, cause in _OUTAGES.items():
        outages_pct = {way: value_of(link.plain, way, key) for way in WAYS}
        if None not in outages_pct.values():
            rows.append([cause, *(link.marked(downtime(100 - pct), key, way) for way, pct in outages_pct.items())])
        if key == "rain_annual_pct":
            rows += _wet_snow(link)
    alone = (downtime(getattr(link.result, way).availability_annual_pct) for way in WAYS)
    rows.append(["All, without other links", *alone])
    return Table(["Down a year", *map(way_label, WAYS)], rows)


def _wet_snow(link: ReportedLink) -> list[list[Text]]:
    """Give the row for the part of the rain outage that wet snow adds, if it adds any."""
    added_pct = [value_of(link.plain, way, "wet_snow_annual_pct") or 0.0 for way in WAYS]
    if max(added_pct) < _LEAST_WET_SNOW_PCT:
        return []
    return [["Of rain, from wet snow", *(downtime(100 - max(pct, 0)) for pct in added_pct)]]


def _compared(link: ReportedLink) -> Blocks:
    """Show the measured levels, and the figures that another program found, beside those of this report."""
    return headline.comparison_blocks(link.plain) if link.plain["comparisons"] else []


def _modes(link: ReportedLink) -> Blocks:
    """Show each modulation's capacity, and its availability in the worse direction, from the slowest up."""
    modes = headline.modes(link.for_modes)[::-1]
    title = "Modulation"
    if steps := (link.loaded or link.result).capacity[::-1]:  # all carriers' states are too long for one row
        title = "Carriers at work"
        modes = [mode._replace(modulation=str(step.carriers)) for mode, step in zip(modes, steps, strict=True)]
    blocks: Blocks = []
    count = math.ceil(len(modes) / _MOST_MODES_IN_ROW)
    for place in range(count):  # tables of equal length, so that no modulation stands alone
        some = modes[place * len(modes) // count : (place + 1) * len(modes) // count]
        rows: list[list[Text]] = [
            ["Mbit/s", *(number(mode.throughput_mbps, 0) for mode in some)],
            ["% of the year", *(link.marked(headline_availability(mode.availability_pct)) for mode in some)],
        ]
        blocks.append(Table([title, *(mode.modulation for mode in some)], rows))
    return blocks


def _remarks(link: ReportedLink) -> Blocks:
    result = link.result
    sentences = []
    if result.passives:
        passives = (f"{one['name']} ({one['type']}, {number(one['gain_db'], 1)} dB)" for one in result.passives)
        sentences.append(f"The path goes by these passive repeaters: {', '.join(passives)}.")
    if range_db := result.diffraction_range_db:
        low, high = (number(loss_db, 0) for loss_db in range_db)
        sentences.append(f"The diffraction loss is uncertain, and may be from {low} to {high} dB.")
    if result.carriers:
        sentences.append("The capacity is that of all carriers. The budget is that of the first.")
    if link.loaded:
        sentences.append("The modulations' figures include the interference of other links.")
    elif link.has_modes_alone:
        sentences.append("The modulations' figures leave out the interference of other links.")
    if kinds := sorted({end.receives.diversity for end in link.ends} - {"none"}):
        sentences.append(f"Diversity: {', '.join(kinds)}.")
    sentences += [f"{subject}: {method}." for subject, method in methods_of(link).items()]
    if result.assumed:
        sentences.append("An asterisk marks a figure that rests on an assumed value.")
    return [Paragraph(" ".join(sentences), muted=True)]


def methods_of(link: ReportedLink) -> dict[str, str]:
    """Name the methods that a link has chosen, by subject."""
    inputs = link.result.inputs
    is_typed = "obstruction_loss_db" in inputs
    return {
        "Diffraction": "a given loss" if is_typed else METHOD_TITLES[str(inputs["diffraction_method"])],
        "Multipath": working_of(link.plain, "a_to_b", "multipath_worst_month_pct")["method"],
        "Rain": link.result.rain_method,
    }
