"""A network study as HTML, without its chart."""

from collections.abc import Sequence

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import availability, number
from hopscope.studies.network.results import Case, NetworkResult, Receiver

_IN_SUMMARY = 20
SCATTER_ONLY = "A great-circle study alone would have passed this case."


def headline(result: NetworkResult) -> Html:
    counts, failing = result.counts, sum(not receiver.passed for receiver in result.receivers)
    mark = "*" * bool(result.assumed)
    return tiles(
        [
            ("Conflicts", f"{counts['conflicts']:,}{mark}", f"of {counts['cases']:,}"),
            ("Only by scatter", f"{counts['scatter_only']:,}", ""),
            ("Receivers failing", f"{failing:,}{mark}", f"of {len(result.receivers):,}"),
            ("High/low violations", f"{len(result.violations):,}", ""),
        ]
    )


def method(result: NetworkResult) -> Html:
    counts, given = result.counts, result.settings
    return tag(
        "p",
        f"Of {counts['pairs']:,} pairs, {counts['in_band']:,} meet in frequency, and {counts['computed']:,} could "
        f"exceed an I/N of {number(given['cull_i_n_db'], 0)} dB. Scatter was computed for "
        f"{counts['terrain_computed']:,} pairs over terrain and {counts['rain_computed']:,} in rain. A conflict "
        f"degrades the threshold by over {given['degradation_limit_db']:g} dB for {given['long_term_pct']:g} % of the "
        f"year, or by the whole fade margin for {given['short_term_pct']:g} %.",
        class_="muted",
    )


def cases_table(cases: Sequence[Case], buttons: bool = False) -> Html:
    """With `buttons`, each row has one that holds its number."""
    if not cases:
        return tag("p", "There are no such cases.", class_="muted")
    header = ["Transmitter → receiver", "Cause", "Excess (dB)", "I/N (dB)", "C/I (dB)", "Clear air (dBm)"]
    header += ["Terrain (dBm)", "Rain (dBm)"]
    return table(header, (_case_row(case, index if buttons else None) for index, case in enumerate(cases)), 2)


def _case_row(case: Case, index: int | None) -> list[object]:
    pair = f"{case.tx} → {case.rx}"
    mark = tag("span", "(great circle passes)", class_="badge fail", title=SCATTER_ONLY) if case.scatter_only else None
    excess = number(case.excess_db, 1)
    levels = case.i_n_db, case.c_i_db, case.clear_air_dbm, case.terrain_scatter_dbm, case.rain_scatter_dbm
    return [
        pair if index is None else tag("button", pair, type="button", class_="case", data_case=index),
        join([case.mechanism, " ", mark, " ", tag("small", case.notes, class_="muted") if case.notes else None]),
        tag("span", excess, class_="over") if case.excess_db > 0 else excess,
        *(number(value, 1) for value in levels),
    ]


def case_details(case: Case) -> Html:
    rows = (
        ("Clear air", case.clear_air_dbm, case.clear_air_short_dbm),
        ("Terrain scatter", case.terrain_scatter_dbm, None),
        ("Rain scatter", None, case.rain_scatter_dbm),
        ("Total", case.total_dbm, case.total_short_dbm),
    )
    facts = (
        f"{units.text(case.distance_km, 'km', 1)} apart. Gains along the path {number(case.tx_gain_dbi, 1)} and "
        f"{number(case.rx_gain_dbi, 1)} dBi. Offset {number(case.offset_mhz)} MHz, rejection "
        f"{number(case.rejection_db, 1)} dB, cross-polar discrimination {number(case.cross_polar_db, 1)} dB. "
        f"Alone it degrades the threshold by {number(case.threshold_degradation_db)} dB."
    )
    levels = table(
        ["", "Long term (dBm)", "Short term (dBm)"], ([name, *(number(x, 1) for x in dbm)] for name, *dbm in rows)
    )
    return join([levels, tag("p", facts, class_="muted"), notes([SCATTER_ONLY] * case.scatter_only)])


def receivers_table(receivers: Sequence[Receiver]) -> Html:
    header = ["Receiver", "Worst source", "Level (dBm)", "I/N (dB)", "C/I (dB)", "Degraded (dB)"]
    header += ["Margin, short term (dB)", "Availability before (%)", "Availability left (%)"]
    return table(header, map(_receiver_row, receivers), 2)


def _receiver_row(one: Receiver) -> list[object]:
    levels = one.interference_dbm, one.i_n_db, one.c_i_db, one.threshold_degradation_db, one.short_term_margin_db
    pcts = one.availability_before_pct, one.availability_annual_pct
    before, left = ("–" if pct is None else availability(pct) for pct in pcts)
    short = pcts[1] is not None and pcts[1] < (one.availability_target_pct or 0)
    return [
        join([one.rx, " ", None if one.passed else tag("span", "fails", class_="badge fail")]),
        one.worst_tx or "–",
        *(number(value, 1) for value in levels),
        before,
        tag("span", left, class_="over", title="Below its target") if short else left,
    ]


def violations_table(result: NetworkResult, most: int) -> Html:
    if not result.violations:
        return tag("p", "No site transmits in both halves of a band.", class_="muted")
    header = ["Site", "Transmits high", "Transmits low", "High (MHz)", "Low (MHz)", "Least separation (MHz)"]
    rows = (
        [one.site or "–", one.high, one.low, *map(number, (one.high_mhz, one.low_mhz, one.separation_mhz))]
        for one in result.violations[:most]
    )
    return join([table(header, rows, 3), left_out(len(result.violations), most, "violations")])


def left_out(count: int, most: int, things: str) -> Html | None:
    text = f"These are the worst {most:,} of {count:,} {things}. The XLSX export has them all."
    return tag("p", text, class_="muted") if count > most else None


def summary(result: NetworkResult, most: int = _IN_SUMMARY, above: Html | None = None) -> Html:
    return join(
        [
            headline(result),
            method(result),
            above,
            tag("h3", "Cases"),
            cases_table(result.cases[:most]),
            left_out(len(result.cases), most, "cases"),
            tag("h3", "Receivers"),
            receivers_table(result.receivers[:most]),
            left_out(len(result.receivers), most, "receivers"),
            tag("h3", "High/low violations"),
            violations_table(result, most),
        ]
    )
