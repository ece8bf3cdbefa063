"""Why a proposed network does not reach a site."""

from collections.abc import Collection

import numpy as np

from hopscope.phrases import phrase
from hopscope.studies.mesh import topology
from hopscope.studies.mesh.found import FoundLinks, first_few
from hopscope.studies.mesh.results import UnjoinedSite
from hopscope.studies.mesh.search import NetworkSearch

_ADVICE = "Try a higher tower or a relay."


def unjoined_sites(found: FoundLinks, search: NetworkSearch, joined: Collection[int]) -> list[UnjoinedSite]:
    """List the sites that are not among the `joined` ones, each with its cause."""
    sites, labels = found.sites, found.search.labels
    inside = np.isin(np.arange(len(sites)), list(joined))
    groups = topology.parts(len(sites), search.edges[~inside[search.edges].any(axis=1)])
    unknown = found.maybe_clear_pairs
    given_up = [hop for hop in search.hops.values() if inside[hop.sites[0]] != inside[hop.sites[1]]]
    given_up.sort(key=lambda hop: hop.distance_km)

    def cause(index: int) -> tuple[str, str]:
        if fault := found.search.faults.get(index):
            return "unusable", phrase("It cannot be used: {fault}.", fault=fault)
        if index in found.search.twins:
            return "same-place", f"It stands at the same place as {labels[found.search.twins[index]]}."
        if own := [hop for hop in given_up if index in hop.sites]:
            words = "No hop to the network can be made to pass. The shortest is {link}, of {length:.1f km}. {cause}"
            return "no-hop-passes", phrase(words, link=own[0].name, length=own[0].distance_km, cause=own[0].cause)
        others = [labels[other] for other in np.flatnonzero(groups == groups[index]) if other != index]
        seen = f"It sees only sites that cannot be joined either: {first_few(others)}. " if others else ""
        if count := int(((unknown == index).any(axis=1) & inside[unknown].any(axis=1)).sum()):
            return (
                "unknown-terrain",
                f"{seen}Terrain is missing on {count:,} of its paths to the network, which may be clear.",
            )
        if others:
            return "cut-off", seen + _ADVICE
        words = "No path from it meets the clearance target"
        if most_km := found.search.options.max_km:
            return "no-clear-path", phrase(words + " within {most:g km}. " + _ADVICE, most=most_km)
        return "no-clear-path", f"{words}. {_ADVICE}"

    return [UnjoinedSite(sites[index], *cause(index)) for index in np.flatnonzero(~inside).tolist()]
