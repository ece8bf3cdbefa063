"""What a network study assumed, and what it could not do."""

from collections import Counter

import numpy as np

from hopscope.arrays import Ints
from hopscope.errors import Problem
from hopscope.models.antennas.pattern import CROSS_POLAR_ASSUMPTION, has_cross_polar
from hopscope.models.p452.ranges import range_warnings
from hopscope.project.field import describe
from hopscope.project.link.link import FIELDS
from hopscope.project.options.network import NETWORK_FIELDS
from hopscope.studies.network.clear_air import COSITED, FILLED, NO_TERRAIN
from hopscope.studies.network.culling import RAIN_MHZ
from hopscope.studies.network.state import Levels, StudyState

_MOST_NAMED = 10
_NOTES = (
    "same site",
    "terrain missing: an upper bound",
    "passes filled voids",
    "scatter to come",
    "same path as the carrier",
    "bypasses its own passive",
)


def case_notes(state: StudyState, levels: Levels, rows: Ints) -> list[str]:
    network, records = state.network, state.records[rows]
    tx, far = records["tx"], network.first[network.link[records["rx"]]] + 1 - network.side[records["rx"]]
    own = network.link[tx] == network.link[far]
    same_hop = (network.lat[tx] == network.lat[far]) & (network.lon[tx] == network.lon[far]) & ~own
    waiting = (levels.waiting["terrain"] | levels.waiting["rain"])[rows]
    marks = [records["flags"] & flag > 0 for flag in (COSITED, NO_TERRAIN, FILLED)] + [waiting, same_hop, own]
    codes = (np.array(marks).T @ (1 << np.arange(len(marks)))).tolist()
    texts = {code: "; ".join(text for bit, text in enumerate(_NOTES) if code >> bit & 1) for code in set(codes)}
    return [texts[code] for code in codes]


def assumptions(state: StudyState) -> list[str]:
    network, options = state.network, state.network.options
    used = Counter(text for one in network.inputs for text in one.assumptions())
    texts = [text + _share(count, len(network.links), "links") for text, count in used.items()]
    if bare := sum(node.station.pattern is None for node in network.nodes):
        texts.append("the F.699 envelope" + _share(bare, len(network.nodes), "antennas"))
    if unknown := sum(link.polarization is None for link in network.links):
        texts.append("no cross-polar discrimination" + _share(unknown, len(network.links), "links"))
    opposed = network.moving.any() or {-1, 1} <= set(network.polarization.tolist())
    guessed = np.array([not has_cross_polar(node.station.pattern) for node in network.nodes])
    if opposed and guessed.any():
        texts.append(CROSS_POLAR_ASSUMPTION)
        if np.isnan(network.xpd_db[guessed]).any():
            texts.append(describe(FIELDS["xpd_db"], FIELDS["xpd_db"].default or 0))
    texts += network.radios.assumptions()
    climate = (FIELDS[name] for name in ("delta_n", "n0", "temperature_c", "pressure_hpa") if network.lacks(name))
    texts += [describe(field, field.default or 0) for field in climate]
    if options.zones is None:
        texts.append("zones from the loaded terrain")
    unset = ["gamma_db"] * bool(state.scatter["terrain"]) + ["rain_height_km"] * bool(state.scatter["rain"])
    fields = (NETWORK_FIELDS[name] for name in unset if getattr(options, name) is None)
    texts += [describe(field, field.default or 0) for field in fields]
    if state.scatter["rain"] and options.rain_zone is None:
        texts.append("the rain zone nearest to each link's rain rate, or zone K")
    return texts


def _share(count: int, whole: int, things: str) -> str:
    return "" if count == whole else f" ({count} of {whole} {things})"


def warnings(state: StudyState, levels: Levels) -> list[str]:
    network, options, flags = state.network, state.network.options, state.records["flags"][levels.listed]
    texts = [text for raster in network.terrain.rasters for text in raster.warnings]
    for notes in (network.warnings, [text for node in network.nodes for text in node.aim.warnings]):
        own = list(dict.fromkeys(notes))
        texts += own[:_MOST_NAMED] + [f"There are {len(own) - _MOST_NAMED} more such notes."] * (len(own) > _MOST_NAMED)
    texts += range_warnings(network.tx_mhz / 1000, options.short_term_pct, 0.0)
    if count := np.count_nonzero(flags & NO_TERRAIN):
        texts.append(
            f"Terrain is missing on the paths of {count} cases, so they are given the most that P.452 could give. "
            f"Add {', '.join(sorted(state.missing_tiles)[:12])}."
        )
    if (count := np.count_nonzero(flags & COSITED)) and options.cosite_isolation_db is None:
        texts.append(
            f"{count} cases are between antennas on one site. Far-field patterns hold poorly there: "
            "measure the isolation, and enter it."
        )
    for kind, waits in levels.waiting.items():
        if waits.any():
            texts.append(f"{kind.title()} scatter is not computed for {waits.sum():,} pairs that it might affect.")
    if state.scatter["terrain"]:
        texts.append("Only the loaded terrain scatters. A single pair's study says what missing ground could add.")
    if options.includes("rain") and np.any((network.tx_mhz < RAIN_MHZ[0]) | (network.tx_mhz > RAIN_MHZ[1])):
        texts.append("Rain scatter is computed only from 1 to 100 GHz.")
    if options.includes("rain") and options.short_term_pct > 1:
        texts.append("The rain zones end at 1 % of the year, so there is no rain scatter at this percentage.")
    return texts


def failures(state: StudyState) -> list[Problem]:
    names = state.network.names
    return [
        Problem(f"no {kind} scatter between {names[fact['item'][0]]} and {names[fact['item'][1]]}: {fact['error']}")
        for kind, facts in state.scatter.items()
        for _, fact in sorted(facts.items())
        if "error" in fact
    ]
