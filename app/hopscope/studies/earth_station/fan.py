"""The terrain along radials from a station, and the horizon that it makes."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.geo import geodesic
from hopscope.geo.angles import sea_horizon_deg, sight_slope
from hopscope.models.clearance.ray import STANDARD_RADIUS_M
from hopscope.terrain.mosaic import Terrain

AZIMUTHS_DEG = np.arange(360.0)
HORIZON_KM = 100.0
_LONGEST_STEP_KM = 0.25
_RAYS_AT_ONCE = 45
_HIGHEST_M = 8850.0


class Fan(NamedTuple):
    """The terrain along radials from a station, with a row for each radial. Heights are NaN where it is missing."""

    azimuth_deg: Floats
    distance_km: Floats
    lat: Floats
    lon: Floats
    heights_m: Floats
    filled: bool

    @property
    def known_km(self) -> Floats:
        """The distance along each radial to where its terrain first ends."""
        known = np.logical_and.accumulate(~np.isnan(self.heights_m), axis=1).sum(axis=1)
        return self.distance_km[np.maximum(known - 1, 0)]


class Horizon(NamedTuple):
    """A station's horizon, at each of AZIMUTHS_DEG."""

    elevation_deg: Floats
    distance_km: Floats
    """NaN where no terrain forms it."""
    terrain_km: Floats
    cut_short: Bools

    def toward_deg(self, azimuth_deg: Floats | float) -> Floats:
        """Give the horizon's elevation at any azimuth."""
        return np.asarray(np.interp(azimuth_deg, AZIMUTHS_DEG, self.elevation_deg, period=360))


def sample_fan(terrain: Terrain, lat: float, lon: float, azimuth_deg: Floats, distance_km: Floats) -> Fan:
    """Read the terrain at these distances along each azimuth."""
    lats, lons = geodesic.forward(lat, lon, azimuth_deg[:, None], 1000 * distance_km)
    heights_m = np.empty(lats.shape)
    filled = False
    for first in range(0, len(lats), _RAYS_AT_ONCE):
        rays = slice(first, first + _RAYS_AT_ONCE)
        found_m, fills = terrain.filled_elevation_m(lats[rays].ravel(), lons[rays].ravel())
        heights_m[rays] = found_m.reshape(-1, distance_km.size)
        filled = filled or bool(fills.any())
    return Fan(azimuth_deg, distance_km, lats, lons, heights_m, filled)


def terrain_reach_km(terrain: Terrain, lat: float, lon: float) -> float:
    """Give a distance from a place beyond which there is no terrain."""
    if (box := terrain.bounds) is None:
        return 0.0
    lats, lons = box.lattice(5)
    squash = np.cos(np.radians(np.clip(0, min(box.south, lat), max(box.north, lat))))
    degrees = np.hypot(lats - lat, geodesic.wrap_longitude(lons - lon) * squash).max()
    return float(1.01 * degrees * geodesic.METRES_PER_DEGREE / 1000)


def steps_km(terrain: Terrain, lat: float, lon: float, most_km: float) -> Floats:
    """Choose the distances at which to sample a radial.

    They are half a terrain sample apart near the station, where the ground shields most, and wider farther out.
    """
    under = terrain.rasters_at(np.array([lat]), np.array([lon]))
    least_km = max(min(under[0].grid.spacing_m) / 2000, 0.005) if under else _LONGEST_STEP_KM
    end_km = min(most_km, max(terrain_reach_km(terrain, lat, lon), 1.0))
    km = [0.0]
    while km[-1] < end_km or len(km) < 5:
        km.append(km[-1] + max(least_km, min(km[-1] / 150, _LONGEST_STEP_KM)))
    return np.array(km) / km[-1] * end_km


def horizon_of(fan: Fan, altitude_m: float, least_deg: float | None) -> Horizon:
    """Find the horizon along each radial, for K = 4/3.

    Missing terrain hides nothing, but no horizon is lower than that of the sea.
    """
    away_m = 1000 * fan.distance_km[1:]
    slopes = sight_slope(fan.heights_m[:, 1:] - altitude_m, away_m, STANDARD_RADIUS_M)
    slopes = np.nan_to_num(slopes, nan=-np.inf)
    terrain_deg = np.degrees(np.arctan(slopes.max(axis=1)))
    sea_deg = sea_horizon_deg(altitude_m, STANDARD_RADIUS_M)
    floor_deg = np.where(fan.known_km > 0, sea_deg, 0.0) if least_deg is None else least_deg
    elevation_deg = np.maximum(terrain_deg, floor_deg)
    distance_km = np.where(terrain_deg > floor_deg - 1e-3, away_m[slopes.argmax(axis=1)] / 1000, np.nan)
    could_be_higher = np.degrees(np.arctan2(_HIGHEST_M - altitude_m, 1000 * fan.known_km)) > elevation_deg
    return Horizon(elevation_deg, distance_km, fan.known_km, (fan.known_km < HORIZON_KM) & could_be_higher)


def sectors(azimuth_deg: Floats, chosen: Bools) -> str:
    """Name the chosen azimuths in words, such as `toward 350° to 20°, 90°`."""
    if chosen.all():
        return "all round"
    firsts, lasts = (azimuth_deg[chosen & ~np.roll(chosen, shift)] for shift in (1, -1))
    lasts = np.roll(lasts, -1) if lasts[0] < firsts[0] else lasts
    spans = [f"{a:.0f}°" + (f" to {b:.0f}°" if a != b else "") for a, b in zip(firsts, lasts, strict=True)]
    more = f" and {len(spans) - 6} more sectors" if len(spans) > 6 else ""
    return f"toward {', '.join(spans[:6])}{more}"
