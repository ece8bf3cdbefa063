"""The inputs of rain scatter for a network's pairs, which are those that the study of a single pair would take."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.models.gases.p835 import Air, reference_air
from hopscope.models.rain.p838 import TILT_DEG
from hopscope.models.rain_scatter.procedure import classes_of
from hopscope.models.rain_scatter.records import Beams, Conditions, RainClasses
from hopscope.project.options.p452 import OPTION_FIELDS
from hopscope.studies.network.network import Network
from hopscope.studies.p452.air import sea_level_air
from hopscope.studies.p452.rain import LINK_HEIGHT_DECIMALS, nearest_zone, zone_rates


def beams_of(network: Network, ends: Ints, distance_m: Floats, turns_deg: Floats) -> Beams:
    """Give the beams of pairs. `ends` has the transmitters' rows and then the receivers'."""
    return Beams(
        distance_m / 1000, network.altitude_m[ends] / 1000, turns_deg, network.tilt_deg[ends], network.antenna[ends]
    )


def conditions_of(network: Network, ends: Ints) -> Conditions:
    """Give the signal and the air of pairs."""
    altitude_m = network.altitude_m[ends].mean(axis=0)
    usual = reference_air(altitude_m)
    given = [_first_given(network, ends, name) for name in Air._fields]
    air, _ = sea_level_air(Air._make(np.where(np.isnan(given), usual, given)), altitude_m)
    stations = [(network.nodes[tx].station, network.nodes[rx].station) for tx, rx in ends.T.tolist()]
    default = str(OPTION_FIELDS["polarization"].default)
    tilt_deg = np.array([TILT_DEG[tx.polarization or rx.polarization or default] for tx, rx in stations])
    return Conditions(network.tx_mhz[ends[0]] / 1000, tilt_deg, np.zeros(tilt_deg.size), *air)


def by_rain_zone(network: Network, ends: Ints) -> Iterator[tuple[RainClasses, Ints]]:
    """Group pairs by their rain zone and rain height. Gives each group's rain, and the indices of its pairs."""
    options = network.options
    rates_mm_h, which_rate = np.unique(_first_given(network, ends, "rain_rate_mm_h"), return_inverse=True)
    zones = [options.rain_zone or nearest_zone(None if np.isnan(rate) else rate) for rate in rates_mm_h.tolist()]
    heights_km = _rain_heights_km(network, ends)
    for zone in dict.fromkeys(zones):
        in_zone = np.array(zones)[which_rate] == zone
        for height_km in np.unique(heights_km[in_zone]).tolist():
            yield _zone_classes(zone, height_km), np.flatnonzero(in_zone & (heights_km == height_km))


def _rain_heights_km(network: Network, ends: Ints) -> Floats:
    """Give each pair's median rain height: the study's, or else its links', or else the default."""
    if network.options.rain_height_km is not None:
        return np.full(ends.shape[1], network.options.rain_height_km)
    given_km, which = np.unique(_first_given(network, ends, "rain_height_km"), return_inverse=True)
    default_km = OPTION_FIELDS["rain_height_km"].default
    return np.array([default_km if np.isnan(km) else round(km, LINK_HEIGHT_DECIMALS) for km in given_km.tolist()])[
        which
    ]


@lru_cache(maxsize=64)
def _zone_classes(zone: str, median_height_km: float) -> RainClasses:
    pct, mm_h = zone_rates(zone)
    return classes_of(mm_h, pct, median_height_km)


def _first_given(network: Network, ends: Ints, name: str) -> Floats:
    """Give a climate value of each pair's transmitter, or else of its receiver, or else NaN."""
    rows, which = np.unique(ends, return_inverse=True)
    values = np.array([getattr(network.nodes[row].station, name) for row in rows.tolist()], float)
    own, other = values[which.reshape(ends.shape)]
    return np.asarray(np.where(np.isnan(own), other, own))
