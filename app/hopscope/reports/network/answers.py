"""A network study as answers, by site names: who is over the limit, what each receiver loses, and from whom."""

import math
from collections.abc import Mapping, Sequence

from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Badge,
    Block,
    Blocks,
    Heading,
    Interactive,
    Paragraph,
    Strong,
    Table,
    Text,
)
from hopscope.reports.core.markup import tag
from hopscope.reports.core.numbers import headline_availability, number, styled
from hopscope.reports.network.levels import DIRECT, RAIN, TERRAIN, Level, levels_table, limits_words
from hopscope.studies.cures.at_source import QuieterSource
from hopscope.studies.network.limits import fades_with_carrier, rain_gap, receiver_limits, unfinished_scatter
from hopscope.studies.network.network import Network
from hopscope.studies.network.results import Case, NetworkResult, Receiver
from hopscope.studies.network.state import StudyState

Names = Mapping[str, str]
_STATES = {"fail": "Fail", "caution": "Caution", "unchecked": "Unchecked", "pass": "Pass"}
_TOGETHER = "All paths together"
_LEFT_IN_FADE = "Left in a deep fade"
_WAYS = {
    "clear air": "by the direct path",
    "clear air, short term": "by the direct path, in the short term",
    "terrain scatter": "by terrain scatter",
    "rain scatter": "by rain scatter, in the short term",
    "same site": "from antenna to antenna",
}


def end_names(network: Network) -> dict[str, str]:
    """Name each antenna by its site, such as `Mid Summit (L2)` for `L2:b`, or `Mid Summit (L2, carrier 2)`.

    An end without a site is left out, and so is a passive repeater.
    """
    names = {}
    for name, node in zip(network.names, network.nodes, strict=True):
        link = node.carrier.link
        if not node.passive and (site := link.end(node.sender).site):
            details = [link.link]
            if node.carrier.number > 1:
                details.append(f"carrier {node.carrier.number}")
            if node.diversity:
                details.append("diversity")
            names[name] = f"{site} ({', '.join(details)})"
    return names


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def answer(result: NetworkResult) -> Blocks:
    """Say how many receivers are over their limit, and what follows from it."""
    counts = result.counts
    over = sum(not receiver.passed for receiver in result.receivers)
    limit = f"the {result.settings['degradation_limit_db']:g} dB limit"
    so_far = " so far" if counts["terrain_waiting"] or counts["rain_waiting"] else ""
    if over:
        first = f"{over:,} of {len(result.receivers):,} receivers {'is' if over == 1 else 'are'} over {limit}{so_far}"
    else:
        first = f"No receiver is over {limit}{so_far}"
    states = [own.check.state for own in result.links.values()]
    findings = (
        (states.count("fail"), "link fails by interference", "links fail by interference"),
        (counts["scatter_only"], "conflict shows only by scatter", "conflicts show only by scatter"),
        (len(result.violations), "high/low violation", "high/low violations"),
        (states.count("unchecked") - counts["other_operators"], "link is unchecked", "links are unchecked"),
    )
    rest = " · ".join(_counted(*finding) for finding in findings if finding[0])
    return [Heading(first, 2), *([Paragraph(rest)] if rest else [])]


def _lost(receiver: Receiver) -> str:
    lost_db = receiver.threshold_degradation_db
    return "< 0.1 dB" if lost_db < 0.05 else f"{number(lost_db, 1)} dB"


def losers_table(receivers: Sequence[Receiver], names: Names) -> Block:
    """List what each receiver loses, and its worst source. Each row has a button that holds the row's number."""
    if not receivers:
        return Paragraph("No other link's signal reaches any receiver.", muted=True)

    def row(index: int, one: Receiver) -> list[Text]:
        name = names.get(one.rx, one.rx)
        state = tag("span", tag("span", _STATES[one.state]), class_=f"badge {one.state}", title=_STATES[one.state])
        button = tag("button", state, name, type="button", class_="case", data_case=index, title=name)
        return [Interactive(name, button), names.get(one.worst_tx or "", one.worst_tx), _lost(one)]

    return Table(["Receiver", "Worst source", "Loses"], (row(*item) for item in enumerate(receivers)), 2)


def case_answer(case: Case, receiver: Receiver, state: StudyState, names: Names) -> Blocks:
    """Say what a receiver loses and what one source has to do with it, and show each path against the limits."""
    network = state.network
    options = network.options
    tx_row, rx_row = network.names.index(case.tx), network.names.index(case.rx)
    limits = receiver_limits(state, rx_row)

    def why_none(kind: str) -> str:
        if not options.includes(kind):
            return "not studied"
        not_computed, negligible = rain_gap(state, tx_row, rx_row) if kind == "rain" else (False, False)
        if not_computed:
            return "not computed"
        if negligible:
            return "negligible: beams in line"
        return "not computed" if unfinished_scatter(state, tx_row, rx_row, kind) else "too weak to count"

    levels = [
        Level(DIRECT, False, case.clear_air_dbm),
        Level(TERRAIN, False, case.terrain_scatter_dbm, why_none("terrain")),
        Level(DIRECT, True, case.clear_air_short_dbm),
        Level(RAIN, True, case.rain_scatter_dbm, why_none("rain")),
    ]
    totals = [(False, case.total_dbm), (True, case.total_short_dbm)]
    fading = ""
    if fades_with_carrier(state, tx_row, rx_row):
        levels = [Level(_LEFT_IN_FADE, False, case.counted_dbm), levels[-1]]
        totals = []
        fading = f" Without a fade the level is {number(case.total_dbm, 1)} dBm, but it fades with the carrier."
    for short_term, total_dbm in totals:
        total = Level(_TOGETHER, short_term, total_dbm)
        alone_db = [level.over_db(limits) or 0 for level in levels if level.short_term == short_term]
        if (total.over_db(limits) or 0) > 0 >= max(alone_db):  # no bar would else show why this is a conflict
            levels.append(total)
    levels.sort(key=lambda level: level.short_term)
    margin = f"its {number(limits.margin_db, 1)} dB fade margin" if (limits.margin_db or 0) > 0 else ""
    is_down = margin and receiver.threshold_degradation_db >= (limits.margin_db or 0)
    loses = f"loses {_lost(receiver)}"
    if margin:
        loses += f", more than {margin}" if is_down else f" of {margin}"
    title = (f"{names.get(receiver.rx, receiver.rx)} {loses} ", Badge(_STATES[receiver.state], receiver.state))
    return [
        Heading(title),
        Paragraph((*_source(case, receiver, names), " ", "The link is down." if is_down else _effect(receiver))),
        levels_table(levels, limits, options),
        Paragraph((limits_words(limits, options), fading, case.notes and f" Note: {case.notes}."), muted=True),
    ]


def _source(case: Case, receiver: Receiver, names: Names) -> tuple[Text, ...]:
    channel = f"{number(abs(case.offset_mhz), 1)} MHz away" if case.offset_mhz else "on the same channel"
    words = f", {channel}, {_WAYS[case.mechanism]}."
    if case.scatter_only:
        words += " A study of the direct path alone would have passed it."
    if receiver.threshold_degradation_db - case.threshold_degradation_db >= 0.1:
        words += f" Alone it takes {number(case.threshold_degradation_db, 1)} dB."
    opening = "The source is " if receiver.cases == 1 else f"One of its {receiver.cases:,} sources is "
    if receiver.cases > 1 and receiver.worst_tx == case.tx:
        opening = "The worst source is "
    return opening, Strong(names.get(case.tx, case.tx)), words


def _effect(receiver: Receiver) -> str:
    before, after = receiver.availability_before_pct, receiver.availability_annual_pct
    if before is None or after is None:
        return ""
    target = f"the target is {receiver.availability_target_pct:.10g} %"
    if headline_availability(before) == headline_availability(after):
        return f"The availability stays at {headline_availability(after)} %; {target}."
    return f"The availability falls from {headline_availability(before)} to {headline_availability(after)} %; {target}."


def source_cure(found: QuieterSource, names: Names) -> tuple[str, Text]:
    """Say how to lower a source's power, with the outcome; or why that is no cure, with no outcome."""
    if found.receiver is None:
        step = f"Lowering the power of {found.link} by {math.ceil(found.needed_db)} dB"
        if not found.worse:
            return f"{step} is more than its radio can do.", None
        return f"{step} would worsen its own {' and '.join(found.worse)} check.", None
    powers = " and ".join(map(styled, found.changes.values()))
    receiver = found.receiver
    loses = f" {names.get(receiver.rx, receiver.rx)} then loses {_lost(receiver)}."
    return f"Lower the power of {found.link} to {powers} dBm.", (Badge(_STATES[receiver.state], receiver.state), loses)


def direct_facts(case: Case) -> Paragraph:
    """State what the direct path's level rests on."""
    return Paragraph(
        f"The antennas are {units.text(case.distance_km, 'km', 1)} apart, with gains along the path of "
        f"{number(case.tx_gain_dbi, 1)} and {number(case.rx_gain_dbi, 1)} dBi. The filters take "
        f"{number(case.rejection_db, 1)} dB, and the polarisation {number(case.cross_polar_db, 1)} dB."
    )
