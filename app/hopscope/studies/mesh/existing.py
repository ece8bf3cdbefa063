"""What the links that exist mean for a proposal: the sites that they join, their dishes, and their frequencies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hopscope.project.field import ENDS, other_end
from hopscope.project.library import Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.studies.cures.levels import diameter_for_m
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.mesh.found import PairSearch
from hopscope.studies.mesh.pairs import points_m
from hopscope.studies.mesh.towers import Mount
from hopscope.studies.network.prepared import on_each_carrier


class Sender(NamedTuple):
    """A radio on a site, with the frequencies that it sends and receives."""

    site: int
    tx_mhz: float
    rx_mhz: float


class Existing:
    """The links that exist. An end belongs to the nearest site within `cosite_m`."""

    def __init__(self, links: Sequence[Link], search: PairSearch, library: Library, cosite_m: float) -> None:
        self.links = list(links)
        self.mounts: list[Mount] = []
        self.senders: list[Sender] = []
        self.joining: dict[tuple[int, int], Link] = {}
        """The user's own links between two sites that do not fail alone, by the sites' indices, the lower first."""
        tree = KDTree(points_m(search.clearances.lat, search.clearances.lon))
        self.near_sites = tree.query_pairs(cosite_m, output_type="ndarray")
        """The pairs of sites that count as one site for high and low."""
        lat, lon = np.array([[(link.lat_a, link.lon_a), (link.lat_b, link.lon_b)] for link in links]).reshape(-1, 2).T
        nearest = tree.query(points_m(lat, lon), distance_upper_bound=cosite_m)[1].reshape(-1, 2).tolist()
        standing = []
        for link, found in zip(links, nearest, strict=True):
            if sites := {end: search.twins.get(at, at) for end, at in zip(ENDS, found, strict=True) if at < tree.n}:
                standing.append((link, sites))
        results = analyse_links([link for link, _ in standing], search.terrain, library)
        for (link, sites), result in zip(standing, results, strict=True):
            computed = result if isinstance(result, LinkResult) else None
            for end, site in sites.items():
                self._add_end(link, end, site, computed)
            works = computed and computed.passed and not link.other_operator and link.one_way != "yes"
            if works and len(set(sites.values())) == 2:
                self.joining.setdefault((min(sites.values()), max(sites.values())), link)

    def _add_end(self, link: Link, end: str, site: int, result: LinkResult | None) -> None:
        inputs, names, given = Inputs(link), columns_at(end), link.end(end)
        height_m = getattr(result, names.height_m) if result else inputs.number(names.height_m)
        gain_dbi = (result.inputs.get(names.gain_dbi) if result else None) or inputs.number(names.gain_dbi)
        diameter_m = given.diameter_m or diameter_for_m(float(gain_dbi), link.frequency_mhz)
        self.mounts += [Mount(site, at_m, diameter_m) for at_m in (height_m, given.diversity_height_m) if at_m]
        if link.one_way != "yes":
            for carrier in map(Inputs, on_each_carrier(link)):
                self.senders.append(Sender(site, carrier.transmit_mhz(end), carrier.transmit_mhz(other_end(end))))
