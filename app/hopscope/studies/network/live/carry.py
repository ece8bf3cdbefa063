"""Carrying the answers of a whole network study over an edit, so that only the changed links' pairs are computed."""

from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.studies.network.clear_air import RECORD, Records, study_receivers
from hopscope.studies.network.live.memory import renumbered
from hopscope.studies.network.network import Network
from hopscope.studies.network.paths import same_coast
from hopscope.studies.network.state import SCATTERS, StudyState
from hopscope.studies.network.tasks import Answer

_MOST_CHANGED = 20  # links; for more, the clear air is better shared among the workers
_ROUNDING = 1e-12


class Carried(NamedTuple):
    """The answers that a new study takes over from an earlier one."""

    clear_air: list[Answer]
    """The whole of the first stage, or nothing if that must be run afresh."""
    scatter: list[Answer]
    availability: list[Answer]


class _Share(NamedTuple):
    """What the pairs of some antennas add to the clear-air stage."""

    records: Records
    counts: dict[str, int]
    rest_mw: Floats
    tiles: set[str]


def carried_answers(earlier: StudyState, network: Network) -> Carried:
    """Find the answers of an earlier study that hold for a network with the same terrain, side files and options.

    The earlier study's clear-air stage must be complete. That of the new one is completed here if few links differ.
    """
    old = earlier.network
    rows = _new_rows(old, network)
    availability = [_availability(earlier, network, rows)]
    if old.cull_i_n_db != network.cull_i_n_db:
        return Carried([], [], availability)
    # With a limit on the number of pairs, the strongest may now be others.
    kinds = SCATTERS if network.options.scatter_cases is None else ()
    scatter = [answer for kind in kinds if (answer := _scatter(earlier, kind, rows)).facts]
    return Carried(_clear_air(earlier, network, rows), scatter, availability)


def _new_rows(old: Network, new: Network) -> Ints:
    """Give each row of the old network its row in the new one, or −1 if its link has changed or gone."""
    indices = {link: index for index, link in enumerate(new.typed)}
    same = np.array([indices.get(link, -1) for link in old.typed])[old.link]
    return np.where(same >= 0, new.first[same] + np.arange(old.link.size) - old.first[old.link], -1)


def _availability(earlier: StudyState, network: Network, rows: Ints) -> Answer:
    ends_a = rows[earlier.network.carrier_row]
    carriers = np.where(ends_a >= 0, network.carrier[ends_a], -1).tolist()
    kept = ((carriers[carrier], levels, fact) for (carrier, *levels), fact in earlier.links.items())
    return Answer("links", [fact | {"item": [carrier, *levels]} for carrier, levels, fact in kept if carrier >= 0])


def _scatter(earlier: StudyState, kind: str, rows: Ints) -> Answer:
    """Keep the scatter of unchanged pairs. Links are sorted by name, so each pair's rows keep their order."""
    new_rows = rows.tolist()
    facts: list[dict[str, Any]] = []
    for fact in earlier.scatter[kind].values():
        one, other, *rest = fact["item"]
        if new_rows[one] >= 0 and new_rows[other] >= 0 and "error" not in fact:
            facts.append(fact | {"item": [new_rows[one], new_rows[other], *rest]})
    return Answer(kind, facts)


def _clear_air(earlier: StudyState, network: Network, rows: Ints) -> list[Answer]:
    """Take the share of the changed links as they were out of the earlier stage, and add their share as they are."""
    old = earlier.network
    kept = rows >= 0
    came = np.ones(network.link.size, bool)
    came[rows[kept]] = False
    changed = max(np.unique(old.link[~kept]).size, np.unique(network.link[came]).size)
    if changed > _MOST_CHANGED or not same_coast(old, network):
        return []
    before = _share(old, ~kept)
    if before.tiles:  # other paths may or may not lack the same tiles
        return []
    after = _share(network, came)
    left_mw = earlier.rest_mw - before.rest_mw
    rest_mw = after.rest_mw
    rest_mw[rows[kept]] += np.where(left_mw > _ROUNDING * earlier.rest_mw, left_mw, 0.0)[kept]
    counts = {name: count - before.counts[name] + after.counts[name] for name, count in earlier.counts.items()}
    facts = {
        **counts,
        "receivers": list(range(came.size)),
        "rest_mw": rest_mw.tolist(),
        "tiles": sorted(earlier.missing_tiles | after.tiles),
    }
    return [Answer("clear", facts, np.concatenate([renumbered(earlier.records, rows), after.records]).tobytes())]


def _share(network: Network, chosen: Bools) -> _Share:
    """Compute the clear air of all pairs that have one of the chosen rows in them."""
    share = _Share(np.zeros(0, RECORD), {"in_band": 0, "computed": 0}, np.zeros(chosen.size), set())
    for receivers, senders in ((chosen, None), (~chosen, chosen)):
        if chosen.any() and receivers.any():
            facts, records = study_receivers(network, np.flatnonzero(receivers), senders)
            share.rest_mw[receivers] = facts["rest_mw"]
            counts = {name: count + facts[name] for name, count in share.counts.items()}
            tiles = share.tiles.union(facts["tiles"])
            share = _Share(np.concatenate([share.records, records]), counts, share.rest_mw, tiles)
    return share
