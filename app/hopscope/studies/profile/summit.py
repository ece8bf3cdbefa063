"""The highest ground near a place."""

from typing import NamedTuple

import numpy as np

from hopscope.geo import geodesic
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile_table import check_range

_MOST_SAMPLES_A_SIDE = 500


class Summit(NamedTuple):
    """The result of `highest_point`: the place, its ground, and how far and how much higher it is, in metres."""

    lat: float
    lon: float
    ground_m: float
    moved_m: float
    gained_m: float


def highest_point(terrain: Terrain, lat: float, lon: float, radius_m: float) -> Summit:
    """Find the highest terrain sample within `radius_m` of a place.

    Of equally high samples it takes the nearest, and it stays at the place if none is higher. Returns a `Summit`: `lat`
    and `lon` are in degrees, `ground_m` is above sea level, `moved_m` is the distance, and `gained_m` is the height
    gained. Raises `MissingTerrainError` if the place has no terrain, and `InputError` for a radius outside 1 to 20,000
    m.

    See docs/path-design.md.
    """
    check_range("the radius", radius_m, 1, 20_000, "m")
    here = np.array([lat]), np.array([lon])
    ground_m, _ = terrain.required_elevation_m(*here, "the site")
    start_m = float(ground_m[0])
    area = Bounds.around(*here).padded(radius_m)
    lats, lons = [here[0]], [here[1]]
    for raster in terrain.rasters:
        if overlap := area.intersection(raster.grid.bounds):
            window = raster.grid.window_over(overlap).clipped(raster.grid.window)
            stride = max(window.shape) // _MOST_SAMPLES_A_SIDE + 1
            row, col = np.mgrid[window.top : window.bottom : stride, window.left : window.right : stride]
            sample_lat, sample_lon = raster.grid.position(1.0 * row.ravel(), 1.0 * col.ravel())
            lats.append(sample_lat)
            lons.append(geodesic.wrap_longitude(sample_lon))
    all_lat, all_lon = np.concatenate(lats), np.concatenate(lons)
    east = geodesic.wrap_longitude(all_lon - lon) * np.cos(np.radians(lat))
    away_m = geodesic.METRES_PER_DEGREE * np.hypot(all_lat - lat, east)
    heights_m = np.where(away_m <= radius_m, terrain.elevation_m(all_lat, all_lon), np.nan)
    heights_m[0] = start_m
    best = np.where(heights_m >= np.nanmax(heights_m) - 1e-3, away_m, np.inf).argmin()
    top_m = float(heights_m[best])
    return Summit(float(all_lat[best]), float(all_lon[best]), top_m, float(away_m[best]), top_m - start_m)
