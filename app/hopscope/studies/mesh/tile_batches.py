"""Reading many profiles at once from web map tiles, which a link reads one path at a time."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.cache import ByteCache
from hopscope.geo import geodesic
from hopscope.studies.common.profile_batches import Batch, Lines, batches_without_voids
from hopscope.terrain.grid import Bounds
from hopscope.terrain.ground import HeightGrid, assemble_ground
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster
from hopscope.terrain.tiles.numbers import PATH_ZOOM
from hopscope.terrain.tiles.rasters import BARE_MARK

_MOST_SAMPLES = 50_000_000  # a degree square
_MARGIN_M = 1000.0
_PIECES = np.linspace(0, 1, 41)
_grounds: ByteCache[HeightGrid] = ByteCache(0)


def batches_on_tiles(terrain: Terrain, area: Bounds, lines: Lines) -> Iterator[Batch]:
    """Read the lines that pass only tiles of the paths' zoom: no other terrain, no land cover and no spike.

    `area` must hold all their ends. A batch is marked as `filled` if the tiles may be bare earth.
    """
    area = area.padded(_MARGIN_M)
    nearby = [raster for raster in terrain.rasters if area.intersection(raster.grid.bounds)]
    tiles = [raster for raster in nearby if raster.tiling and raster.tiling.zoom == PATH_ZOOM]
    tiles = [raster for raster in tiles if raster.grid.dx == tiles[0].grid.dx]
    if not tiles:
        return
    others = [raster for raster in nearby if raster not in tiles]
    rows = np.flatnonzero(~_near(lines, [*others, *(terrain.land_cover.rasters if terrain.land_cover else ())], area))
    lattice = tiles[0].grid
    window = lattice.window_over(area)
    samples = math.prod(window.shape)
    if not rows.size or samples > _MOST_SAMPLES:
        return
    ground = _grounds.get(
        (tuple(raster.key for raster in tiles), terrain.below_zero, window),
        lambda: assemble_ground(terrain.only(tiles, False, terrain.below_zero), lattice, window),
        4 * samples,
    )
    is_bare = any(raster.name.endswith(BARE_MARK) for raster in tiles)
    for batch in batches_without_voids(ground, Lines._make(part[rows] for part in lines)):
        yield batch._replace(rows=rows[batch.rows], filled=batch.filled | is_bare)


def _near(lines: Lines, rasters: Sequence[Raster], area: Bounds) -> Bools:
    """Tell which lines may touch any of these rasters."""
    near = np.zeros(lines.lat_a.size, bool)
    boxes = [raster.grid.bounds.near(area).padded(100) for raster in rasters if area.intersection(raster.grid.bounds)]
    if boxes:
        lat, lon = positions(lines, _PIECES)
        lon = geodesic.wrap_longitude(lon, area.west)
        south, west = (np.minimum(axis[:, 1:], axis[:, :-1]) for axis in (lat, lon))
        north, east = (np.maximum(axis[:, 1:], axis[:, :-1]) for axis in (lat, lon))
        for box in boxes:
            near |= ((south <= box.north) & (north >= box.south) & (west <= box.east) & (east >= box.west)).any(axis=1)
    return near


def positions(lines: Lines, shares: Floats, smooth: bool = True) -> tuple[Floats, Floats]:
    """Give the latitudes and longitudes at these shares of each line. Smooth lines are interpolated."""
    if not smooth:
        lat, lon, azimuth_deg = lines.lat_a[:, None], lines.lon_a[:, None], lines.azimuth_deg[:, None]
        return geodesic.forward(lat, lon, azimuth_deg, lines.distance_m[:, None] * shares)
    lat, lon = lines.nodes()
    weights = (np.vander(shares, geodesic.NODES.size) @ geodesic.CUBIC).T
    return lat @ weights, geodesic.wrap_longitude(lon[:, :1] + geodesic.wrap_longitude(lon - lon[:, :1]) @ weights)
