"""Shaded relief of the user's terrain, as a base for maps."""

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.geo.geodesic import METRES_PER_DEGREE
from hopscope.studies.common.layer import pixel_centres
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster

_TYPICAL_SLOPE = 0.35  # plains and mountains are both scaled to this, so that both show their shape


def relief(terrain: Terrain, box: Bounds, rows: int, cols: int, mercator: bool) -> tuple[Floats, Floats]:
    """Shade the terrain in a box, with light from the north-west.

    Returns images of the height in metres and of the brightness from 0 to 1. Both are NaN where there is no terrain.
    """
    lat, lon = pixel_centres(box, rows, cols, mercator)
    heights_m = np.full((rows, cols), np.nan, np.float32)
    for raster in reversed(terrain.rasters):
        if part := box.intersection(raster.grid.bounds):
            down = np.flatnonzero((lat >= part.south) & (lat <= part.north))
            across = np.flatnonzero((lon >= part.west) & (lon <= part.east))
            if down.size and across.size:
                where = heights_m[down[0] : down[-1] + 1, across[0] : across[-1] + 1]
                try:
                    values = _resampled(raster, lat[down], lon[across])
                except InputError:  # a damaged file is reported by the studies that need it
                    continue
                np.copyto(where, values, where=~np.isnan(values))

    row_m = (box.north - box.south) / rows * METRES_PER_DEGREE
    col_m = (box.east - box.west) / cols * METRES_PER_DEGREE * float(np.cos(np.radians(lat.mean())))
    south, east = (np.nan_to_num(slope) for slope in np.gradient(heights_m, row_m, col_m))
    steepness2 = south * south + east * east
    sloped = steepness2[::4, ::4][steepness2[::4, ::4] > 0]
    scale = min(_TYPICAL_SLOPE / float(np.sqrt(np.percentile(sloped, 85))), 6.0) if sloped.size else 1.0
    light = (0.7071 + 0.5 * scale * (south + east)) / np.sqrt(1 + scale * scale * steepness2)
    return heights_m, np.where(np.isnan(heights_m), np.nan, np.clip(light, 0, 1))


def _resampled(raster: Raster, lat: Floats, lon: Floats) -> Floats:
    grid = raster.grid
    row, col = grid.index_lattice(lat, lon)
    inside = (np.abs(row - (grid.rows - 1) / 2) <= grid.rows / 2) & (np.abs(col - (grid.cols - 1) / 2) <= grid.cols / 2)
    row, col = np.clip(row, 0, grid.rows - 1), np.clip(col, 0, grid.cols - 1)
    top, left = row.astype(np.intp), col.astype(np.intp)
    down, right = row - top, col - left
    upper, lower = (
        raster.at(*np.broadcast_arrays(i, left)) * (1 - right)
        + raster.at(*np.broadcast_arrays(i, np.minimum(left + 1, grid.cols - 1))) * right
        for i in (top, np.minimum(top + 1, grid.rows - 1))
    )
    return np.where(inside, upper + down * (lower - upper), np.nan)
