"""Radio-climatic zones, the incidence of ducting, and the worst month (P.452-17 §3.2.1)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Number

COASTAL, INLAND, SEA = 1, 2, 3
FAR_FROM_COAST_KM = 500.0


class Zones(NamedTuple):
    """How much of a path is over sea, land and inland, under the Recommendation's symbols."""

    omega: Number
    """The share of the path over sea."""
    dtm: Number
    dlm: Number
    """The longest stretches of land, and of inland, in km."""
    dct: Number
    dcr: Number
    """Over land from each end to the coast, in km."""


def zones_so_far(distance_km: Floats, zone: NDArray[Any]) -> Zones:
    """Measure the zones of the path from the first point to each other one. A zone ends midway between points."""
    ends_km = np.concatenate([(distance_km[..., :-1] + distance_km[..., 1:]) / 2, distance_km[..., -1:]], axis=-1)
    sea = zone == SEA
    ends_km, distance_km = np.broadcast_to(ends_km, sea.shape), np.broadcast_to(distance_km, sea.shape)

    def run_km(within: Bools) -> Floats:
        """Length of the stretch that each point is in, up to that point's far boundary."""
        return ends_km - np.maximum.accumulate(np.where(within, 0, ends_km), axis=-1)

    def longest_km(within: Bools) -> Floats:
        return np.maximum.accumulate(run_km(within), axis=-1)

    widths_km = np.diff(ends_km, axis=-1, prepend=0)
    met_sea = np.logical_or.accumulate(sea, axis=-1)
    first_sea_km = np.where(met_sea, 0, widths_km).sum(axis=-1, keepdims=True)
    return Zones(
        np.cumsum(widths_km * sea, axis=-1) / ends_km,
        longest_km(~sea),
        longest_km(zone == INLAND),
        np.where(met_sea, first_sea_km, FAR_FROM_COAST_KM),
        np.where(met_sea, run_km(~sea), FAR_FROM_COAST_KM),
    )


def path_zones(distance_km: Floats, zone: NDArray[Any]) -> Zones:
    """Measure the zones of a whole path. `zone` is one number, or one for each point."""
    if zone.ndim == 0:
        length_km = distance_km[..., -1]
        coast_km = 0.0 if zone == SEA else FAR_FROM_COAST_KM
        return Zones(float(zone == SEA), length_km * (zone != SEA), length_km * (zone == INLAND), coast_km, coast_km)
    return Zones(*(np.asarray(values)[..., -1] for values in zones_so_far(*np.broadcast_arrays(distance_km, zone))))


def tau(dlm: Number) -> Floats:
    """Give τ, which grows from 0 to 1 with the longest inland stretch (eq 3a)."""
    return np.asarray(1 - np.exp(-4.12e-4 * dlm**2.41))


def beta0_pct(lat: Number, zones: Zones) -> Floats:
    """Give β0, the percentage of time with lapse rates above 100 N/km near the ground (eq 2 to 4)."""
    lat = np.abs(lat)
    inland = tau(zones.dlm)
    mu1 = np.minimum((10 ** (-zones.dtm / (16 - 6.6 * inland)) + 10 ** (-5 * (0.496 + 0.354 * inland))) ** 0.2, 1)
    temperate = lat <= 70
    return np.where(temperate, 10 ** (1.67 - 0.015 * lat), 4.17) * mu1 ** np.where(temperate, 0.065 + 0.0176 * lat, 1.3)


def annual_pct(worst_month_pct: Number, lat: Number, omega: Number) -> Floats:
    """Convert a percentage of the worst month to a percentage of the year (eq 1)."""
    season = np.where(np.abs(lat) <= 45, 1, -1) * np.abs(np.cos(np.radians(2 * lat))) ** 0.7
    exponent = np.log10(worst_month_pct * np.sqrt(1.1 + season)) - 0.186 * omega - 0.444
    return np.asarray(np.maximum(10 ** (exponent / (0.816 + 0.078 * omega)), worst_month_pct / 12))
