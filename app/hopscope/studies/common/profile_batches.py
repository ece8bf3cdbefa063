"""Reading the profiles of thousands of paths at once, on the same points that a single path would get."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import MissingTerrainError
from hopscope.geo import geodesic
from hopscope.studies.terrain_scatter.scene import MAX_SAMPLES, ground_around
from hopscope.terrain.grid import Bounds, Grid
from hopscope.terrain.ground import BLOCK, HeightGrid
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.path_points import Crossings, index_cubics
from hopscope.terrain.profile import path_profile
from hopscope.terrain.tiles.mercator import WebMercator
from hopscope.terrain.tiles.numbers import PATH_ZOOM

_POINTS_AT_ONCE = 24_000
_LINES_AT_ONCE = 4000
_last_area: WeakKeyDictionary[Terrain, Bounds] = WeakKeyDictionary()


class Lines(NamedTuple):
    """Many geodesics, as arrays of their ends, azimuths at A and lengths."""

    lat_a: Floats
    lon_a: Floats
    lat_b: Floats
    lon_b: Floats
    azimuth_deg: Floats
    distance_m: Floats

    def nodes(self) -> tuple[Floats, Floats]:
        """Give the latitudes and longitudes of a few points along each line, with a row for each line."""
        lat, lon = self.lat_a[:, None], self.lon_a[:, None]
        azimuth_deg = self.azimuth_deg[:, None]
        return geodesic.forward(lat, lon, azimuth_deg, self.distance_m[:, None] * geodesic.NODES)


class Batch(NamedTuple):
    """The profiles of some of the lines, with a row for each."""

    rows: Ints
    """Which of the lines these are."""
    shares: Floats
    """Each point's place, from 0 at A to 1 at B. To make the rows equally long, some points are repeated."""
    heights_m: Floats
    filled: Bools
    """Whether each profile passes a filled void, or within a few cells of one."""

    def heights_at(self, shares: Floats) -> Floats:
        """Interpolate every profile at the same shares of its length."""
        apart = 2.0 * np.arange(self.rows.size)[:, None]  # the rows end to end, for one call
        return np.interp(shares + apart, (self.shares + apart).ravel(), self.heights_m.ravel())


def profile_batches(
    terrain: Terrain, area: Bounds, lines: Lines, missing: dict[int, MissingTerrainError]
) -> Iterator[Batch]:
    """Read the lines' profiles, in batches of similar length.

    `area` must hold all their ends. A line without terrain goes into `missing`, by its index.
    """
    left = np.ones(lines.lat_a.size, bool)
    for batch in chain(_own_batches(terrain, area, lines), _tile_batches(terrain, lines, left)):
        left[batch.rows] = False
        yield batch
    for row in np.flatnonzero(left).tolist():
        try:
            path = path_profile(terrain, lines.lat_a[row], lines.lon_a[row], lines.lat_b[row], lines.lon_b[row])
        except MissingTerrainError as error:
            missing[row] = error
            continue
        shares = path.distance_km / path.length_km
        yield Batch(np.array([row]), shares[None], path.ground_m[None], np.array([path.filled.any()]))


def batches_on_one_grid(terrain: Terrain, area: Bounds, lines: Lines) -> Iterator[Batch]:
    """Read the profiles of links that lie on the terrain's own rasters, if these are tiles of one grid.

    Where there is land cover, a link's profile is more than its ground, so none is read here.
    """
    covers = terrain.land_cover.rasters if terrain.land_cover else ()
    if not any(area.padded(5_000).intersection(raster.grid.bounds) for raster in covers):
        yield from _own_batches(terrain, area, lines)


def batches_without_voids(ground: HeightGrid, lines: Lines) -> Iterator[Batch]:
    """Read the profiles of those lines that lie wholly on a grid, and pass none of its filled voids."""
    return _batches(ground.grid, partial(_sampled, ground), lines, keep_voids=False)


def _own_batches(terrain: Terrain, area: Bounds, lines: Lines) -> Iterator[Batch]:
    ground = _one_grid(terrain.without_fallback, area) if lines.lat_a.size else None
    if ground is not None:
        # A fallback comes before a filled void.
        yield from _batches(ground.grid, partial(_sampled, ground), lines, keep_voids=not terrain.has_spares)


def _tile_batches(terrain: Terrain, lines: Lines, left: Bools) -> Iterator[Batch]:
    """Read those of the lines that are `left` and lie wholly on web map tiles, at the points of the paths' zoom."""
    rasters = [raster for raster in terrain.rasters if raster.tiling and raster.tiling.zoom == PATH_ZOOM]
    rows = np.flatnonzero(left)
    if not (rasters and rows.size):
        return
    lines = Lines._make(part[rows] for part in lines)
    lat, lon = lines.nodes()
    box = Bounds.around(lat, lon).padded(5_000)
    nearby = [raster for raster in terrain.rasters if box.intersection(raster.grid.bounds)]
    if not set(nearby) & set(rasters) or not all(raster.tiling for raster in nearby):
        return
    lattice = next(raster.grid for raster in nearby if raster in rasters)
    grid = lattice.part(lattice.window_over(box))

    def sampled(cubics: Floats, share: Floats) -> tuple[Floats, Bools]:
        row, col = (np.polyval(cubic.T[..., None], share) for cubic in cubics.swapaxes(0, 1))
        heights_m, filled = terrain.filled_elevation_m(*grid.position(row.ravel(), col.ravel()))
        return heights_m.reshape(share.shape), np.asarray(filled.reshape(share.shape).any(axis=1))

    for batch in _batches(grid, sampled, lines, keep_voids=True):
        yield batch._replace(rows=rows[batch.rows])


def _batches(
    grid: Grid, sampled: Callable[[Floats, Floats], tuple[Floats, Bools]], lines: Lines, keep_voids: bool
) -> Iterator[Batch]:
    by_length = np.argsort(-lines.distance_m, kind="stable")
    for block in np.split(by_length, range(_LINES_AT_ONCE, by_length.size, _LINES_AT_ONCE)):
        own = Lines._make(part[block] for part in lines)
        cubics = index_cubics(grid, *own.nodes())
        crossings = Crossings([grid], [cubics], own.distance_m)
        points = crossings.points()
        order = np.argsort(-points, kind="stable")
        while order.size:
            rows, order = np.split(order, [max(_POINTS_AT_ONCE // points[order[0]], 1)])
            shares = crossings.shares(rows)
            heights_m, voids = sampled(cubics[rows], shares)
            batch = Batch(block[rows], shares, heights_m, voids)
            whole = ~np.isnan(heights_m.sum(axis=1))
            if not keep_voids:
                whole &= ~voids
            if whole.any():
                yield batch if whole.all() else Batch._make(part[whole] for part in batch)


def _one_grid(terrain: Terrain, area: Bounds) -> HeightGrid | None:
    """Give the terrain as one array, if its rasters are tiles of one grid and fit in memory."""
    box, near = area.padded(70_000), area.padded(5_000)  # the first covers the rounding in `ground_around`
    grids = [raster.grid for raster in terrain.rasters if box.intersection(raster.grid.bounds)]
    if not any(near.intersection(grid.bounds) for grid in grids):
        return None
    if any(isinstance(grid.crs, WebMercator) for grid in grids):  # each link's profile is checked for their faults
        return None
    first = grids[0]
    for grid in grids:
        shifts = np.array([(grid.x0 - first.x0) / first.dx, (grid.y0 - first.y0) / first.dy])
        same = grid.crs == first.crs and np.allclose([grid.dx, grid.dy], [first.dx, first.dy], rtol=1e-7, atol=0)
        if not same or np.abs(shifts - shifts.round()).max() > 0.01:
            return None
    if sum(grid.rows * grid.cols for grid in grids) > 4 * MAX_SAMPLES:
        return None
    earlier = _last_area.get(terrain)
    if earlier and area.union(earlier) == earlier:
        area = earlier  # its ground is joined already
    ground, _ = ground_around(terrain, area, 5.0, or_more=True)
    if not np.isclose(ground.grid.dx, first.dx):
        return None
    _last_area[terrain] = area
    return ground


def _sampled(ground: HeightGrid, cubics: Floats, share: Floats) -> tuple[Floats, Bools]:
    """Interpolate the heights, and tell which paths pass filled voids. A path that leaves the grid gets NaN."""
    corner = []
    weights = []
    outside = np.zeros(len(share), bool)
    for cubic, size in zip(cubics.swapaxes(0, 1), ground.heights_m.shape, strict=True):
        index = cubic[:, :1] * share
        for power in (1, 2):
            index += cubic[:, power, None]
            index *= share
        index += cubic[:, 3:]
        if index.min() < 0 or index.max() >= size - 1:
            outside |= (index.min(axis=1) < 0) | (index.max(axis=1) >= size - 1)
            index[outside] = 0
        corner.append(index.astype(np.intp))
        weights.append(index - corner[-1])
    cols = ground.heights_m.shape[1]
    flat = ground.heights_m.ravel()
    first = corner[0] * cols + corner[1]
    a, b, c, d = (flat[offset:].take(first, mode="clip") for offset in (0, 1, cols, cols + 1))
    down, right = weights
    upper = a + right * (b - a)
    heights_m = upper + down * (c + right * (d - c) - upper)
    heights_m[outside] = np.nan
    if not ground.filled_blocks.any():
        return heights_m, np.zeros(len(share), bool)
    filled = ground.filled_blocks[corner[0][:, 1::2] // BLOCK, corner[1][:, 1::2] // BLOCK]
    return heights_m, np.asarray(filled.any(axis=1))
