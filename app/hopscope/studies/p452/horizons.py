"""The horizons of stations toward their rain cells."""

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.geo import geodesic
from hopscope.geo.angles import sight_slope
from hopscope.models.clearance.ray import STANDARD_RADIUS_M
from hopscope.terrain.mosaic import Terrain

_REACH_KM = (0.1, 100.0)
_SHARES = np.linspace(0, 1, 1001)[1:]
_ROUGH_SHARES = _SHARES[np.unique(np.round(np.linspace(0.07, 1, 24) ** 2 * (_SHARES.size - 1)).astype(int))]
_LOWEST_SLOPE = -0.17
_POINTS_AT_ONCE = 16_000
_CUBIC_DEG = 80.0  # nearer to a pole than this, a cubic does not follow a geodesic


def horizons_toward_deg(terrain: Terrain, rays: Floats, rough: bool = False) -> tuple[Floats, Bools]:
    """Find the horizon angle along each ray, and tell where terrain is missing. That hides nothing, which is cautious.

    The rows of `rays` are the latitude, longitude, antenna altitude in m, azimuth and length in km. A `rough` horizon
    rests on a few of the same points, so it is never higher. Equal rays, as on the carriers of one hop, are read once.
    """
    rays, which = np.unique(rays, axis=1, return_inverse=True)
    shares = _ROUGH_SHARES if rough else _SHARES
    slope = np.empty(rays.shape[1])
    missing = np.empty(slope.size, bool)
    step = _POINTS_AT_ONCE // shares.size
    for start in range(0, slope.size, step):
        part = slice(start, start + step)
        lat, lon, altitude_m, azimuth_deg, length_km = rays[:, part, None]
        length_m = 1000 * np.clip(length_km, *_REACH_KM)
        lats, lons = _points_along(lat, lon, azimuth_deg, length_m, shares)
        ground_m = terrain.filled_elevation_m(lats.ravel(), lons.ravel())[0].reshape(lats.shape)
        slopes = sight_slope(ground_m - altitude_m, length_m * shares, STANDARD_RADIUS_M)
        slope[part] = np.fmax(slopes, _LOWEST_SLOPE).max(axis=1)
        missing[part] = np.isnan(ground_m).any(axis=1)
    return np.degrees(np.arctan(slope))[which.ravel()], missing[which.ravel()]


def _points_along(
    lat: Floats, lon: Floats, azimuth_deg: Floats, length_m: Floats, shares: Floats
) -> tuple[Floats, Floats]:
    """Place points on geodesics, by a cubic through four exact ones. The arguments but `shares` are columns."""
    node_lats, node_lons = geodesic.forward(lat, lon, azimuth_deg, length_m * geodesic.NODES)
    nodes = np.array([node_lats, lon + geodesic.wrap_longitude(node_lons - lon)])
    weights = [np.polyval(column, shares) for column in geodesic.CUBIC.T]
    lats, lons = np.sum([nodes[..., index, None] * weight for index, weight in enumerate(weights)], axis=0)
    if (polar := np.abs(lat[:, 0]) > _CUBIC_DEG).any():
        lats[polar], lons[polar] = geodesic.forward(
            lat[polar], lon[polar], azimuth_deg[polar], length_m[polar] * shares
        )
    return lats, geodesic.wrap_longitude(lons)
