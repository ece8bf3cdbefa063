"""A report's flat tables for a workbook. Each has a header and then one row for each thing, with unrounded values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hopscope.phrases import joined
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Table, Text
from hopscope.reports.core.numbers import Figure, availability, downtime_min, number, outage
from hopscope.reports.customer.assumptions import remarks_of
from hopscope.reports.customer.content import Report, ReportedEnd, ReportedLink, exact
from hopscope.reports.customer.cover import masthead
from hopscope.reports.customer.interference import ends_by_name, own_cases
from hopscope.reports.customer.scope import scope_table, sources_table
from hopscope.reports.customer.sheet import methods_of
from hopscope.reports.link.headline import likely_causes
from hopscope.reports.link.summary import state_badge

Record = dict[str, Text]
_CASE_FIGURES = {
    "excess_db": "Over the limit (dB)",
    "threshold_degradation_db": "Threshold degradation (dB)",
    "i_n_db": "I/N (dB)",
    "c_i_db": "C/I (dB)",
    "clear_air_dbm": "Clear air, long term (dBm)",
    "terrain_scatter_dbm": "Terrain scatter (dBm)",
    "total_dbm": "Total, long term (dBm)",
    "clear_air_short_dbm": "Clear air, short term (dBm)",
    "rain_scatter_dbm": "Rain scatter, short term (dBm)",
    "total_short_dbm": "Total, short term (dBm)",
}


def flat_tables(report: Report) -> dict[str, Table]:
    """Build the workbook's tables, by the names of their sheets."""
    return {
        "Links": _table(map(_link_record, report.links)),
        "Sites": _table(map(_site_record, report.sites)),
        "Equipment": _table(_end_record(end) for site in report.sites for end in site),
        "Interference": _cases(report),
        "Assumptions": Table(["Link", "Kind", "Subject", "Value", "Unit"], _assumption_rows(report)),
        "About": Table(["Subject", "Statement", "Detail"], _about_rows(report)),
    }


def _table(records: Iterable[Mapping[str, Text]]) -> Table:
    records = list(records)
    return Table(records[0], (record.values() for record in records))


def _measure(words: str, value: float | None, unit: str, decimals: int = 1) -> Record:
    return {units.label(words, unit): units.figure(value, unit, decimals)}


def _link_record(link: ReportedLink) -> Record:
    result = link.result
    interfered_pct = result.availability_with_interference_pct
    record: Record = {
        "Link": link.name,
        "Site A": result.site_a,
        "Site B": result.site_b,
        "Verdict": state_badge(result.verdict),
        "Cause": joined(" ", [check.message for check in link.causes]),
        "Proposed action": link.action,
        **_measure("Length", result.distance_km, "km", 2),
        **_measure("Least clearance", result.min_clearance_f1, "F1", 2),
        **_measure("Capacity", link.capacity_mbps, "Mbit/s", 0),
        **_measure("Fade margin", link.fade_margin_db, "dB"),
        **_measure("Margin left with interference", link.margin_left_db if link.interference else None, "dB"),
        "Availability alone (%)": availability(result.availability_annual_pct),
        "Availability with interference (%)": None if interfered_pct is None else availability(interfered_pct),
        "Availability target (%)": exact(result.availability_target_pct),
        "Down a year (min)": number(downtime_min(link.availability_pct), 1),
        **{f"{check.check.capitalize()} check": state_badge(check.state) for check in result.checks},
        "Radio": link.columns.radio,
        "Channel": link.columns.channel,
        "Bandwidth (MHz)": exact(link.columns.bandwidth_mhz),
        "Polarisation": result.polarization,
        **_measure("Rain rate", result.a_to_b.figures.get("rain_rate_mm_h"), "mm/h"),
    }
    measured = {one.end: one for one in result.comparisons if one.kind == "measured"}
    for end in link.ends:
        at, heard, found = end.letter.upper(), end.receives, measured.get(end.letter)
        snow_pct = heard.figures.get("wet_snow_annual_pct")
        record |= {
            **_measure(f"Latitude {at}", end.lat, "°", 5),
            **_measure(f"Longitude {at}", end.lon, "°", 5),
            **_measure(f"Ground {at}", end.ground_m, "m", 0),
            **_measure(f"Antenna height {at}", end.height_m, "m"),
            **_measure(f"True azimuth {at}", end.azimuth_deg, "°"),
            **_measure(f"Tilt from the horizontal {at}", end.tilt_deg, "°"),
            f"Frequency {at} (MHz)": exact(end.sends.frequency_mhz),
            **_measure(f"Transmit power {at}", end.sends.tx_power_dbm, "dBm"),
            **_measure(f"Antenna gain {at}", end.sends.tx_gain_dbi, "dBi"),
            **_measure(f"Feeder loss {at}", end.sends.tx_loss_db, "dB"),
            **_measure(f"Free-space loss to {at}", heard.free_space_loss_db, "dB"),
            **_measure(f"Gas loss to {at}", heard.gas_loss_db, "dB"),
            **_measure(f"Diffraction loss to {at}", heard.diffraction_loss_db, "dB"),
            **_measure(f"Received level {at}", heard.rx_level_dbm, "dBm"),
            **_measure(f"Measured level {at}", found.given if found else None, "dBm"),
            **_measure(f"Measured less expected {at}", found.difference if found else None, "dB"),
            **_measure(f"Threshold {at}", heard.rx_threshold_dbm, "dBm"),
            **_measure(f"Fade margin {at}", heard.fade_margin_db, "dB"),
            f"Multipath outage {at} (% of the year)": outage(heard.multipath_annual_pct),
            f"Rain outage {at} (% of the year)": outage(heard.rain_annual_pct),
            f"Of rain, from wet snow {at} (% of the year)": None if snow_pct is None else outage(snow_pct),
        }
    record["Possible causes of the measured difference"] = joined(" ", likely_causes(link.plain))
    return record | {"Assumed": "; ".join(FIELDS[name].label_with_end for name in result.assumed)}


def _site_record(ends: list[ReportedEnd]) -> Record:
    first = ends[0]
    towers_m = [end.columns.tower_m for end in ends if end.columns.tower_m is not None]
    heights_m = [max(end.height_m, end.columns.diversity_height_m or 0) for end in ends]
    return {
        "Site": first.site,
        **_measure("Latitude", first.lat, "°", 5),
        **_measure("Longitude", first.lon, "°", 5),
        **_measure("Ground", first.ground_m, "m", 0),
        **_measure("Tower height", max(towers_m, default=None), "m"),
        **_measure("Highest antenna", max(heights_m), "m"),
        "Links": ", ".join(end.link.name for end in ends),
    }


def _end_record(end: ReportedEnd) -> Record:
    link = end.link
    return {
        "Site": end.site,
        "Link": link.name,
        "End": end.letter.upper(),
        "Toward": end.toward,
        "Antenna": end.antenna,
        **_measure("Antenna gain", end.sends.tx_gain_dbi, "dBi"),
        **_measure("Antenna height", end.height_m, "m"),
        **_measure("Diversity height", end.columns.diversity_height_m, "m"),
        **_measure("True azimuth", end.azimuth_deg, "°"),
        **_measure("Tilt from the horizontal", end.tilt_deg, "°"),
        "Feeder": end.columns.feeder,
        **_measure("Feeder length", end.columns.feeder_length_m, "m"),
        "Radio": link.columns.radio,
        "Channel": link.columns.channel,
        "Transmits (MHz)": exact(end.sends.frequency_mhz),
        "Receives (MHz)": exact(end.receives.frequency_mhz),
        "Bandwidth (MHz)": exact(link.columns.bandwidth_mhz),
        "Polarisation": link.result.polarization,
        **_measure("Transmit power", end.sends.tx_power_dbm, "dBm"),
        **_measure("EIRP", end.sends.eirp_dbm, "dBm"),
        **_measure("Expected level", end.receives.rx_level_dbm, "dBm"),
    }


def _cases(report: Report) -> Table:
    """List every case. The distance and offset would describe a source, so one outside the report has neither."""
    sites = {name: end.columns.site for name, end in ends_by_name(report).items()}
    header = ["Receiver", "Receiver's site", "Source", "Source's site", "Way", *_CASE_FIGURES.values()]
    rows: list[list[Text]] = []
    for case in own_cases(report):
        row: list[Text] = [case.rx, sites.get(case.rx), case.tx, sites.get(case.tx), case.mechanism]
        row += [number(getattr(case, name), 1) for name in _CASE_FIGURES]
        row += [units.figure(case.distance_km, "km"), number(case.offset_mhz)] if case.tx in sites else [None, None]
        rows.append(row)
    return Table([*header, units.label("Distance", "km"), "Offset (MHz)"], rows)


def _assumption_rows(report: Report) -> Iterator[list[Text]]:
    for link in report.links:
        for name, value in link.result.assumed.items():
            field = FIELDS[name]
            shown = value if isinstance(value, str) else units.shown(value, field.unit)
            cell = shown if isinstance(shown, str) else Figure(f"{shown:.6g}", shown)
            yield [link.name, "Assumed value", field.label_with_end, cell, units.name(field.unit)]
        for subject, method in methods_of(link).items():
            yield [link.name, "Method", subject, method, None]
        for remark in remarks_of(link):
            yield [link.name, "Remark", remark, None, None]


def _about_rows(report: Report) -> Iterator[Sequence[Text]]:
    head = masthead(report.options)
    yield from ([name, text, None] for name, text in {"Title": head.title, **head.facts}.items())
    yield from scope_table(report).rows
    yield from ([name, None, text] for name, text in sources_table(report).rows)
    yield from (["Left out", None, units.words(problem)] for problem in report.problems)
