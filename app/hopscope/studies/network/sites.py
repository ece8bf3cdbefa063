"""High/low violations: within a band, all transmitters on a site belong in the same half."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.geo import geodesic
from hopscope.studies.network.network import Network


class Violation(NamedTuple):
    """Two link ends on one site that transmit in opposite halves of a band."""

    site: str | None
    high: str
    low: str
    """The ends that transmit in the upper and the lower half."""
    high_mhz: float
    low_mhz: float
    separation_mhz: float
    """The least offset from either transmitter to the other end's receiver."""
    distance_m: float


def neighbours(network: Network) -> tuple[Ints, Ints]:
    """List each pair of ends that share a site, once, with the carriers of one end. One-way links have no halves."""
    two_way = network.sends & network.receives
    ends = np.flatnonzero(two_way & ~network.passive)
    ends = ends[np.argsort(network.lat[ends], kind="stable")]
    if not ends.size:
        return ends, ends
    lat = network.lat[ends]
    reach_deg = 1.02 * network.options.cosite_m / geodesic.METRES_PER_DEGREE
    lasts = np.searchsorted(lat, lat + reach_deg, "right")
    one = np.repeat(ends, lasts - np.arange(ends.size) - 1)
    two = np.concatenate([ends[index + 1 : last] for index, last in enumerate(lasts.tolist())])
    apart_m = geodesic.inverse(network.lat[one], network.lon[one], network.lat[two], network.lon[two]).distance_m
    near = apart_m < network.options.cosite_m
    near &= (network.link[one] != network.link[two]) | (network.side[one] == network.side[two])
    near &= ~(network.foreign[one] & network.foreign[two])
    return one[near], two[near]


def opposed(high: tuple[Floats, Floats], low: tuple[Floats, Floats]) -> Bools:
    """Tell where one end transmits high and the other low, in the same band.

    Each end is given as its sent and its received MHz. Two links are in one band if the spans between those overlap.
    """
    return np.asarray((high[0] > high[1]) & (low[0] < low[1]) & (high[1] < low[1]) & (low[0] < high[0]))


def violations(network: Network) -> list[Violation]:
    """Find a network's high/low violations, with the least separation in frequency first.

    Two ends that have several carriers give one violation, which names the nearest two.
    """
    tx_mhz = network.tx_mhz
    rx_mhz = network.rx_mhz
    (one, two) = neighbours(network)
    high, low = np.concatenate([one, two]), np.concatenate([two, one])
    chosen = opposed((tx_mhz[high], rx_mhz[high]), (tx_mhz[low], rx_mhz[low]))
    high, low = high[chosen], low[chosen]
    apart_m = geodesic.inverse(network.lat[high], network.lon[high], network.lat[low], network.lon[low]).distance_m
    found = [
        Violation(
            site=network.links[network.link[up]].end(network.nodes[up].sender).site,
            high=network.names[up],
            low=network.names[down],
            high_mhz=float(tx_mhz[up]),
            low_mhz=float(tx_mhz[down]),
            separation_mhz=float(min(abs(tx_mhz[up] - rx_mhz[down]), abs(tx_mhz[down] - rx_mhz[up]))),
            distance_m=distance_m,
        )
        for up, down, distance_m in zip(high.tolist(), low.tolist(), apart_m.tolist(), strict=True)
    ]
    ends = zip(*(network.first[network.link[rows]] + network.side[rows] for rows in (high, low)), strict=True)
    nearest: dict[tuple[int, int], Violation] = {}
    for violation, pair in sorted(zip(found, ends, strict=True), key=lambda one: _order(one[0])):
        nearest.setdefault(pair, violation)
    return list(nearest.values())


def _order(violation: Violation) -> tuple[float, str, str]:
    return violation.separation_mhz, violation.high, violation.low
