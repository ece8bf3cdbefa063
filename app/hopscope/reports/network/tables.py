"""The headline figures and tables of a network study."""

from collections.abc import Mapping, Sequence
from typing import Any

from hopscope.reports.core.blocks import (
    Assumed,
    Badge,
    Block,
    Blocks,
    Heading,
    Interactive,
    NoteList,
    Paragraph,
    Table,
    Text,
    Tiles,
)
from hopscope.reports.core.markup import tag
from hopscope.reports.core.numbers import NO_FIGURE, Figure, headline_availability, number, styled
from hopscope.studies.network.channels import ChannelSearch
from hopscope.studies.network.results import Case, NetworkResult, Receiver

_IN_SUMMARY = 20
_BADGES = {
    "fail": Badge("fails", "fail"),
    "caution": Badge("caution", "caution"),
    "unchecked": Badge("unchecked", "unchecked"),
}
_CAUSES = {"same site": "antenna coupling"}  # its notes say that the antennas share a site
SCATTER_ONLY = "A great-circle study alone would have passed this case."


def headline(result: NetworkResult) -> Tiles:
    """Count the conflicts, the receivers that fail or are over their limits, and the high/low violations."""
    counts = result.counts
    conflicts: Text = styled(counts["conflicts"], ",d")
    failing: Text = styled(sum(receiver.state == "fail" for receiver in result.receivers), ",d")
    over: Text = styled(sum(not receiver.passed for receiver in result.receivers), ",d")
    if result.assumed:
        conflicts, failing, over = Assumed(conflicts), Assumed(failing), Assumed(over)
    return Tiles(
        [
            ("Conflicts", conflicts, f"of {counts['cases']:,}"),
            ("Only by scatter", styled(counts["scatter_only"], ",d"), ""),
            ("Over the limit", over, f"of {len(result.receivers):,}"),
            ("Receivers failing", failing, f"of {len(result.receivers):,}"),
            ("High/low violations", styled(len(result.violations), ",d"), ""),
        ]
    )


def method(result: NetworkResult) -> Paragraph:
    """Say how many pairs were studied, and what counts as a conflict."""
    counts = result.counts
    given = result.settings
    return Paragraph(
        f"Of {counts['pairs']:,} pairs, {counts['in_band']:,} meet in frequency, and {counts['computed']:,} could "
        f"exceed an I/N of {number(given['cull_i_n_db'], 0)} dB. Scatter was computed for "
        f"{counts['terrain_computed']:,} pairs over terrain and {counts['rain_computed']:,} in rain. A conflict "
        f"degrades the threshold by over {given['degradation_limit_db']:g} dB for {given['long_term_pct']:g} % of the "
        f"year, or by the whole fade margin for {given['short_term_pct']:g} %. A receiver fails if "
        "interference takes its link under an availability target that the link meets alone.",
        muted=True,
    )


def cases_table(cases: Sequence[Case], settings: Mapping[str, Any], names: Mapping[str, str] | None = None) -> Block:
    """List cases with their causes and levels, for the time percentages in the study's `settings`.

    With the ends' `names` it is the page's table, in which each row has a button that holds the row's number.
    """
    if not cases:
        return Paragraph("There are no such cases.", muted=True)
    long, short = (f"{settings[name]:g}\N{NO-BREAK SPACE}%" for name in ("long_term_pct", "short_term_pct"))
    header = ["Transmitter → receiver", "Cause", "Over limit (dB)", "I/N (dB)", "C/I (dB)"]
    header += [f"Direct, {long} (dBm)", f"Terrain, {long} (dBm)", f"Rain, {short} (dBm)"]
    rows = (_case_row(case, None if names is None else index, names or {}) for index, case in enumerate(cases))
    return Table(header, rows, 2)


def _case_row(case: Case, index: int | None, names: Mapping[str, str]) -> list[Text]:
    pair = f"{names.get(case.tx, case.tx)} → {names.get(case.rx, case.rx)}"
    badge = Badge("(scatter only)", "fail", SCATTER_ONLY) if case.scatter_only else None
    remarks = Interactive(case.notes, tag("small", case.notes, class_="muted")) if case.notes else None
    excess = number(case.excess_db, 1)
    levels = case.i_n_db, case.c_i_db, case.clear_air_dbm, case.terrain_scatter_dbm, case.rain_scatter_dbm
    return [
        pair
        if index is None
        else Interactive(pair, tag("button", pair, type="button", class_="case", data_case=index)),
        (_CAUSES.get(case.mechanism, case.mechanism), " ", badge, " ", remarks),
        _in_red(excess) if case.excess_db > 0 else excess,
        *(number(value, 1) for value in levels),
    ]


def _in_red(figure: Figure, title: str | None = None) -> Interactive:
    return Interactive(figure, tag("span", figure, class_="over", title=title))


def receivers_table(receivers: Sequence[Receiver], names: Mapping[str, str] | None = None) -> Table:
    """List receivers with their total interference, and their availability without and with it."""
    header = ["Receiver", "Worst source", "Level (dBm)", "I/N (dB)", "C/I (dB)", "Threshold degradation (dB)"]
    header += ["Margin, short term (dB)", "Availability alone (%)", "With interference (%)"]
    return Table(header, (_receiver_row(one, names or {}) for one in receivers), 2)


def _receiver_row(one: Receiver, names: Mapping[str, str]) -> list[Text]:
    levels = one.interference_dbm, one.i_n_db, one.c_i_db, one.threshold_degradation_db, one.short_term_margin_db
    left_pct = one.availability_annual_pct
    below_target = left_pct is not None and left_pct < (one.availability_target_pct or 0)
    return [
        (names.get(one.rx, one.rx), " ", _BADGES.get(one.state)),
        names.get(one.worst_tx or "", one.worst_tx) or "–",
        *(number(value, 1) for value in levels),
        _availability(one.availability_before_pct),
        _in_red(_availability(left_pct), "Below its target") if below_target else _availability(left_pct),
    ]


def _availability(pct: float | None) -> Figure:
    return NO_FIGURE if pct is None else headline_availability(pct)


def violations_table(result: NetworkResult, most: int) -> Blocks:
    """List up to `most` high/low violations."""
    if not result.violations:
        return [Paragraph("No site transmits in both halves of a band.", muted=True)]
    header = ["Site", "Transmits high", "Transmits low", "High (MHz)", "Low (MHz)", "Least separation (MHz)"]
    rows = (
        [one.site or "–", one.high, one.low, number(one.high_mhz), number(one.low_mhz), number(one.separation_mhz)]
        for one in result.violations[:most]
    )
    return [Table(header, rows, 3), *_left_out(len(result.violations), most, "violations")]


def _left_out(count: int, most: int, things: str) -> Blocks:
    if count <= most:
        return []
    return [Paragraph(f"These are the worst {most:,} of {count:,} {things}.", muted=True)]


def errors_list(result: NetworkResult | ChannelSearch) -> NoteList:
    """List the links and pairs that could not be studied."""
    return NoteList((problem.phrase() for problem in result.errors), "error")


def summary(result: NetworkResult, most: int = _IN_SUMMARY, above: Sequence[Block] = ()) -> Blocks:
    """Show the headline figures, then the blocks in `above`, then the worst `most` rows of each table."""
    return [
        headline(result),
        method(result),
        *above,
        Heading("Cases"),
        cases_table(result.cases[:most], result.settings),
        *_left_out(len(result.cases), most, "cases"),
        Heading("Receivers"),
        receivers_table(result.receivers[:most]),
        *_left_out(len(result.receivers), most, "receivers"),
        Heading("High/low violations"),
        *violations_table(result, most),
    ]
