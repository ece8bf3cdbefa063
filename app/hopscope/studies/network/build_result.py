"""Building a network study's result from its state: the cases and receivers, judged against their limits."""

import math
from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import Problem
from hopscope.models.receiver.degradation import threshold_degradation_db
from hopscope.notes import assumptions_in
from hopscope.phrases import joined
from hopscope.project.link.allowance import allowance
from hopscope.project.options.network import NETWORK_FIELDS
from hopscope.project.verdict import State
from hopscope.studies.network import warnings
from hopscope.studies.network.checks import judge_links
from hopscope.studies.network.clear_air import COSITED
from hopscope.studies.network.correlation import counted_mw
from hopscope.studies.network.network import Network
from hopscope.studies.network.results import Case, NetworkResult, Receiver
from hopscope.studies.network.sites import violations
from hopscope.studies.network.state import Levels, StudyState
from hopscope.studies.network.tasks import error_in
from hopscope.studies.network.totals import totals

_WORST_FIRST: tuple[State, ...] = ("fail", "caution", "unchecked", "pass")


class _Wanted(NamedTuple):
    """The wanted signal and availability, by the receiver's row. They are NaN until its link has been analysed."""

    carrier_dbm: Floats
    margin_db: Floats
    before_pct: Floats
    after_pct: Floats
    target_pct: Floats


def build_result(state: StudyState) -> NetworkResult:
    """Build the result from the answers so far. The study need not be finished."""
    network = state.network
    levels = state.levels()
    wanted, problems = _wanted(state, levels)
    cases, rows = _cases(state, levels, wanted)
    found = violations(network)
    judged = judge_links(state, levels, found)
    receivers = _receivers(state, levels, wanted, rows, judged.receivers)
    counts = {
        "links": len(network.links),
        "carriers": len(network.carriers),
        "other_operators": int(network.foreign[network.first].sum()),
        "pairs": _pairs(network),
        **state.counts,
        "cases": len(cases),
        "conflicts": sum(case.excess_db > 0 for case in cases),
        "scatter_only": sum(case.scatter_only for case in cases),
        **{f"{kind}_computed": len(facts) for kind, facts in state.scatter.items()},
        **{f"{kind}_waiting": int(waits.sum()) for kind, waits in levels.waiting.items()},
        **{f"{kind}_unfinished": int(state.unfinished(kind).sum()) for kind in state.scatter},
    }
    settings = {name: getattr(network.options, name) for name in NETWORK_FIELDS} | {"cull_i_n_db": network.cull_i_n_db}
    notes = warnings.study_notes(state, levels)
    return NetworkResult(
        cases=cases,
        receivers=receivers,
        violations=found,
        counts=counts,
        settings=settings,
        places={node.station.name: (node.station.lat, node.station.lon) for node in network.nodes},
        assumed=assumptions_in(notes),
        notes=notes,
        errors=network.problems + problems + warnings.failures(state),
        links=judged.links,
    )


def _pairs(network: Network) -> int:
    """Count the pairs of a transmitter and another link's receiver, and those within a link that can count."""
    sent, received = (np.bincount(network.link, rows) for rows in (network.sends, network.receives))
    foreign = network.foreign[network.first]
    among_others = sent[foreign].sum() * received[foreign].sum()
    between_links = sent.sum() * received.sum() - among_others - (sent * received)[~foreign].sum()
    # Within a link there are the paths that bypass a passive, and those from one carrier into another.
    own = ~network.passive & ~network.foreign
    across = _across_hops(network, network.link, own)
    return int(between_links + across - _across_hops(network, network.carrier, own & ~network.relayed))


def _across_hops(network: Network, group: Ints, rows: Bools) -> int:
    """Count the pairs of a transmitter and a receiver among these rows that are at opposite ends of one group."""
    sent, received = (
        np.bincount(2 * group + network.side, rows & role, 2 * group.max() + 2).reshape(-1, 2)
        for role in (network.sends, network.receives)
    )
    return int((sent * received[:, ::-1]).sum())


def _wanted(state: StudyState, levels: Levels) -> tuple[_Wanted, list[Problem]]:
    network = state.network
    problems: dict[str, Problem] = {}
    wanted = _Wanted(*np.full((5, network.lat.size), np.nan))
    for carrier, key in state.link_keys(levels).items():
        first = network.carrier_row[carrier]
        ends = slice(first, first + 2)
        alone = state.links.get((carrier, None, None))
        after = state.links.get(key)
        if alone and "error" not in alone:
            wanted.carrier_dbm[ends], wanted.margin_db[ends] = alone["rx_level_dbm"], alone["fade_margin_db"]
            wanted.before_pct[ends], wanted.target_pct[ends] = alone["availability_annual_pct"], alone["target_pct"]
            wanted.after_pct[ends] = (after or {}).get("availability_annual_pct", np.nan)
        elif alone and not network.foreign[first]:
            name = network.carriers[carrier].link.link
            message = joined(": ", ["it has no C/I or availability", error_in(alone)])
            problems.setdefault(name, Problem(message, link=name))
    wanted = _Wanted(*(column[network.main] for column in wanted))
    # An unfaded link runs at reduced power, but has its whole range in hand.
    return wanted._replace(carrier_dbm=wanted.carrier_dbm - network.atpc_db), list(problems.values())


def _cases(state: StudyState, levels: Levels, wanted: _Wanted) -> tuple[list[Case], Ints]:
    """List the cases, worst first, and give their rows in the state's records."""
    network = state.network
    records = state.records
    tx = records["tx"]
    rx = records["rx"]
    own = network.receiver[records["rx"]]
    noise_dbm = network.noise_dbm[rx]
    limit_dbm = noise_dbm + network.limit_i_n_db
    # In the short term the interferer may use up the whole fade margin.
    margin_db = np.fmax(wanted.margin_db[own], network.options.degradation_limit_db)
    short_limit_dbm = noise_dbm + 10 * np.log10(10 ** (margin_db / 10) - 1)
    with np.errstate(divide="ignore"):
        counted = counted_mw(network, rx, levels.parts)
        counted_dbm = np.where(levels.shared, 10 * np.log10(counted), levels.total)
        short_dbm = np.where(levels.shared, 10 * np.log10(counted + levels.rise_mw), levels.total_short)
    long_db, short_db = counted_dbm - limit_dbm, short_dbm - short_limit_dbm
    excess_db = np.maximum(long_db, short_db)
    great_circle_db = np.maximum(levels.clear_air - limit_dbm, levels.clear_air_short - short_limit_dbm)

    long_term = long_db >= short_db - 1e-6
    terrain = np.where(
        long_term,
        levels.terrain > levels.clear_air,
        levels.terrain + network.atpc_db[tx] > np.maximum(levels.clear_air_short, levels.rain),
    )
    tests = [terrain, records["flags"] & COSITED > 0, long_term, levels.rain > levels.clear_air_short]
    cause = np.select(tests, range(len(tests)), len(tests))
    causes = ("terrain scatter", "same site", "clear air", "rain scatter", "clear air, short term")

    rows = np.flatnonzero(levels.listed)
    rows = rows[np.argsort(-excess_db[rows], kind="stable")]
    figures = {
        "clear_air_dbm": levels.clear_air,
        "terrain_scatter_dbm": levels.terrain,
        "total_dbm": levels.total,
        "clear_air_short_dbm": levels.clear_air_short,
        "rain_scatter_dbm": levels.rain,
        "total_short_dbm": levels.total_short,
        "i_n_db": levels.total - noise_dbm,
        "c_i_db": wanted.carrier_dbm[own] - levels.total,
        "threshold_degradation_db": threshold_degradation_db(counted_dbm, noise_dbm),
        "counted_dbm": counted_dbm,
        "excess_db": excess_db,
        "offset_mhz": (network.tx_mhz[tx] - network.rx_mhz[rx]).round(6),
        "cross_polar_db": levels.cross_polar_db,
        **{name: records[name] for name in ("distance_km", "rejection_db", "tx_gain_dbi", "rx_gain_dbi")},
    }
    columns: dict[str, list[Any]] = {name: _plain(values[rows]) for name, values in figures.items()} | {
        "tx": [network.names[index] for index in tx[rows].tolist()],
        "rx": [network.names[index] for index in rx[rows].tolist()],
        "mechanism": [causes[index] for index in cause[rows].tolist()],
        "scatter_only": ((excess_db > 0) & (great_circle_db <= 0))[rows].tolist(),
        "notes": warnings.case_notes(state, levels, rows),
    }
    return list(map(Case._make, zip(*(columns[name] for name in Case._fields), strict=True))), rows


def _receivers(
    state: StudyState, levels: Levels, wanted: _Wanted, rows: Ints, judged: dict[int, State]
) -> list[Receiver]:
    network = state.network
    records = state.records
    size = state.network.lat.size
    own = network.receiver[records["rx"]]
    noise_dbm = network.noise_dbm
    long_dbm, short_dbm, counted_dbm, lost_db, short_lost_db, cases, *_ = totals(state, levels, levels.listed)
    rest_mw = np.bincount(own, levels.rest_mw, size) + np.bincount(network.receiver, state.rest_mw, size)
    with np.errstate(divide="ignore"):
        rest_dbm = 10 * np.log10(rest_mw)
        multipath_dbm, rain_dbm = 10 * np.log10(state.at_threshold_mw(levels, levels.listed))
    limit_db = network.options.degradation_limit_db
    within = (lost_db <= limit_db) & (short_lost_db <= np.fmax(wanted.margin_db, limit_db))
    worst = dict(zip(own[rows][::-1].tolist(), records["tx"][rows][::-1].tolist(), strict=True))

    ends = np.flatnonzero(network.is_receiver & (~network.foreign | (cases > 0)))
    ranks = [_WORST_FIRST.index(judged.get(end, "unchecked")) for end in ends.tolist()]
    ends = ends[np.lexsort((-lost_db[ends], np.array(ranks)))]
    states = [judged.get(end, "unchecked") for end in ends.tolist()]
    nodes = [network.nodes[end] for end in ends.tolist()]
    typed = [allowance(node.carrier.link, node.sender) for node in nodes]
    figures = {
        "interference_dbm": long_dbm,
        "threshold_degradation_db": lost_db,
        "i_n_db": long_dbm - noise_dbm,
        "c_i_db": wanted.carrier_dbm - long_dbm,
        "noise_dbm": noise_dbm,
        "short_term_dbm": short_dbm,
        "short_term_margin_db": wanted.margin_db - short_lost_db,
        "availability_before_pct": wanted.before_pct,
        "availability_annual_pct": wanted.after_pct,
        "availability_target_pct": wanted.target_pct,
        "unlisted_dbm": rest_dbm,
        "counted_dbm": counted_dbm,
        "multipath_dbm": multipath_dbm,
        "rain_dbm": rain_dbm,
        "frequency_mhz": network.rx_mhz,
    }
    columns: dict[str, list[Any]] = {name: _plain(values[ends]) for name, values in figures.items()} | {
        "rx": [network.names[end] for end in ends.tolist()],
        "state": states,
        "passed": within[ends].tolist(),
        "typed_dbm": [end.multipath_dbm for end in typed],
        "typed_rain_dbm": [end.rain_dbm for end in typed],
        "other_operator": [node.carrier.link.other_operator for node in nodes],
        "cases": cases[ends].tolist(),
        "worst_tx": [network.names[worst[end]] if end in worst else None for end in ends.tolist()],
    }
    return list(map(Receiver._make, zip(*(columns[name] for name in Receiver._fields), strict=True)))


def _plain(values: Floats) -> list[Any]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
