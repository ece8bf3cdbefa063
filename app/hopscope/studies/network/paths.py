"""P.452's profile analysis for the pairs of a network."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.errors import MissingTerrainError
from hopscope.geo import geodesic
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import least_squares_heights_m
from hopscope.models.p452.climate import INLAND, Zones, path_zones
from hopscope.models.p452.geometry import Ends, Geometry, analyse, median_radius_km
from hopscope.studies.common.profile_batches import Lines, profile_batches
from hopscope.studies.network.culling import Pairs
from hopscope.studies.network.network import Network
from hopscope.studies.p452.zones import ZONE_CODES, coast_around, derived_zones
from hopscope.terrain.coast import Coast
from hopscope.terrain.grid import Bounds

_COAST_STEP_DEG = 0.1
_ZONE_SHARES = np.linspace(0, 1, 129)


class Paths(NamedTuple):
    """The P.452 geometry and zones of many paths. The geometry is NaN where terrain is missing."""

    geometry: Geometry
    zones: Zones
    filled: Bools
    missing_tiles: set[str]


def analyse_paths(network: Network, pairs: Pairs) -> Paths:
    """Read each pair's profile, and find its P.452 geometry and zones."""
    count = pairs.tx.size
    found = np.full((len(Geometry._fields), count), np.nan)
    filled = np.zeros(count, bool)
    outline_m = np.zeros((count, _ZONE_SHARES.size))
    ae = median_radius_km(network.climate("delta_n", pairs.tx, pairs.rx))
    missing: dict[int, MissingTerrainError] = {}
    for batch in profile_batches(network.terrain, network.bounds, _lines(network, pairs), missing):
        rows, heights_m = batch.rows, batch.heights_m
        km = batch.shares * (pairs.distance_m[rows, None] / 1000)
        antennas_m = network.height_m[pairs.tx[rows]], network.height_m[pairs.rx[rows]]
        ends = Ends((heights_m[:, 0], heights_m[:, -1]), antennas_m, least_squares_heights_m(km, heights_m))
        found[:, rows] = analyse(Obstacles(km[:, 1:-1], km[:, -1]), heights_m[:, 1:-1], ends, ae[rows])
        filled[rows] = batch.filled
        outline_m[rows] = batch.heights_at(_ZONE_SHARES)
    tiles = {tile for error in missing.values() for tile in error.tiles}
    return Paths(Geometry(*found), _zones(network, pairs, outline_m), filled, tiles)


def _lines(network: Network, pairs: Pairs) -> Lines:
    lat, lon = network.lat, network.lon
    return Lines(lat[pairs.tx], lon[pairs.tx], lat[pairs.rx], lon[pairs.rx], pairs.tx_bearing_deg, pairs.distance_m)


def network_coast(network: Network) -> Coast:
    """Find the sea and the coast around a network, once for all its paths."""
    return _coast(network.terrain, network.options.land_cover, _coast_box(network))


def same_coast(one: Network, other: Network) -> bool:
    """Tell whether two networks on one terrain, with the same options, give a path the same zones."""
    if one.options.zones or _coast_box(one) == _coast_box(other):
        return True
    return not (network_coast(one).has_sea or network_coast(other).has_sea)


def _coast_box(network: Network) -> Bounds:
    """Round a network's bounds outward, so that its map of the sea outlasts most edits."""
    south, west, north, east = (edge / _COAST_STEP_DEG for edge in network.bounds)
    steps = math.floor(south), math.floor(west), math.ceil(north), math.ceil(east)
    return Bounds(*(_COAST_STEP_DEG * step for step in steps))


_coast = lru_cache(maxsize=1)(coast_around)


def _zones(network: Network, pairs: Pairs, outline_m: Floats) -> Zones:
    km = pairs.distance_m[:, None] / 1000 * _ZONE_SHARES
    everywhere = path_zones(km, np.asarray(ZONE_CODES[network.options.zones or "inland"]))
    zones = np.array(np.broadcast_arrays(*everywhere))
    low = np.flatnonzero(outline_m.min(axis=1) <= 100)
    if network.options.zones is None and low.size and (coast := network_coast(network)).has_sea:
        lat, lon = _lines(network, pairs.where(low)).nodes()
        spread = (np.vander(_ZONE_SHARES, geodesic.NODES.size) @ geodesic.CUBIC).T
        lat, lon = lat @ spread, geodesic.wrap_longitude(lon, network.bounds.west) @ spread
        zone = derived_zones(coast, lat.ravel(), lon.ravel(), outline_m[low].ravel()).reshape(lat.shape)
        wet = (zone != INLAND).any(axis=1)
        zones[:, low[wet]] = path_zones(km[low[wet]], zone[wet])
    return Zones(*zones)
