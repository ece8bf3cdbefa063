"""Reading the profiles of thousands of paths at once, on the same points that a single path would get."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import MissingTerrainError
from hopscope.geo import geodesic
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import line_from_moments
from hopscope.studies.terrain_scatter.scene import MAX_SAMPLES, ground_around
from hopscope.terrain.grid import Bounds
from hopscope.terrain.ground import BLOCK, HeightGrid
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import MAX_POINTS, MIN_POINTS, path_profile

_POINTS_AT_ONCE = 24_000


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
    heights_m: Floats
    """Each row is padded to the longest by repeating its last point."""
    last: Ints
    """The index of each profile's last true point."""
    filled: Bools
    """Whether each profile passes a filled void, or within a few cells of one."""

    def inner(self, length_km: Floats) -> tuple[Obstacles, Floats, tuple[Floats, Floats]]:
        """Give the points between the ends, their heights, and the heights of the least-squares line at the ends."""
        heights_m = self.heights_m
        last = self.last
        step_km = length_km / last
        index = np.arange(1.0, heights_m.shape[1] - 1)
        first_m, last_m = heights_m[:, 0], heights_m[:, -1]
        padding = index >= last[:, None]
        # P.452-17 eq 161 and 162 for equal steps.
        inner_m = np.where(padding, 0, heights_m[:, 1:-1])
        v1 = step_km * (2 * inner_m.sum(axis=1) + first_m + last_m)
        v2 = step_km**2 * (6 * (inner_m * index).sum(axis=1) + first_m + (3 * last - 1) * last_m)
        # All else takes maxima, which a repeated point does not change.
        np.copyto(inner_m, heights_m[np.arange(last.size), last - 1][:, None], where=padding)
        obstacles = Obstacles(np.minimum(index, last[:, None] - 1) * step_km[:, None], length_km)
        return obstacles, inner_m, line_from_moments(v1, v2, length_km)


def profile_batches(
    terrain: Terrain, area: Bounds, lines: Lines, missing: dict[int, MissingTerrainError]
) -> Iterator[Batch]:
    """Read the lines' profiles, in batches of similar length.

    `area` must hold all their ends. A line without terrain goes into `missing`, by its index.
    """
    left = np.ones(lines.lat_a.size, bool)
    if left.size and (ground := _one_grid(terrain, area)):
        counts = np.ceil(lines.distance_m / _steps_m(terrain, lines)) + 1
        last = np.clip(counts, MIN_POINTS, MAX_POINTS).astype(np.intp) - 1
        cubics = [index @ geodesic.CUBIC.T for index in ground.grid.index(*lines.nodes())]
        order = np.argsort(-last, kind="stable")
        while order.size:
            rows, order = np.split(order, [max(_POINTS_AT_ONCE // last[order[0]], 1)])
            heights_m, voids = _sampled(ground, cubics[0][rows], cubics[1][rows], last[rows])
            whole = ~np.isnan(heights_m.sum(axis=1))
            if not whole.all():
                rows, heights_m, voids = rows[whole], heights_m[whole], voids[whole]
            left[rows] = False
            if rows.size:
                yield Batch(rows, heights_m, last[rows], voids)
    for row in np.flatnonzero(left).tolist():
        try:
            path = path_profile(terrain, lines.lat_a[row], lines.lon_a[row], lines.lat_b[row], lines.lon_b[row])
        except MissingTerrainError as error:
            missing[row] = error
            continue
        ground_m = path.ground_m
        yield Batch(np.array([row]), ground_m[None], np.array([ground_m.size - 1]), np.array([path.filled.any()]))


def _one_grid(terrain: Terrain, area: Bounds) -> HeightGrid | None:
    """Give the terrain as one array, if its rasters are tiles of one grid and fit in memory."""
    box, near = area.padded(70_000), area.padded(5_000)  # the first covers the rounding in `ground_around`
    grids = [raster.grid for raster in terrain.rasters if box.intersection(raster.grid.bounds)]
    if not any(near.intersection(grid.bounds) for grid in grids):
        return None
    first = grids[0]
    for grid in grids:
        shifts = np.array([(grid.x0 - first.x0) / first.dx, (grid.y0 - first.y0) / first.dy])
        same = grid.crs == first.crs and np.allclose([grid.dx, grid.dy], [first.dx, first.dy], rtol=1e-7, atol=0)
        if not same or np.abs(shifts - shifts.round()).max() > 0.01:
            return None
    if sum(grid.rows * grid.cols for grid in grids) > 4 * MAX_SAMPLES:
        return None
    ground, _ = ground_around(terrain, area, 5.0)
    return ground if np.isclose(ground.grid.dx, first.dx) else None


def _steps_m(terrain: Terrain, lines: Lines) -> Floats:
    """Find each line's step: half a cell of the finest raster under its ends."""
    lat, lon = np.array([lines.lat_a, lines.lat_b]), np.array([lines.lon_a, lines.lon_b])
    steps_m = np.full(lines.lat_a.shape, np.inf)
    for raster in terrain.rasters:
        row, col = raster.grid.index(lat, lon)
        inside = ((row > -1) & (row < raster.grid.rows) & (col > -1) & (col < raster.grid.cols)).any(axis=0)
        steps_m[inside] = np.minimum(steps_m[inside], min(raster.grid.spacing_m) / 2)
    return steps_m


def _sampled(ground: HeightGrid, row_cubic: Floats, col_cubic: Floats, last: Ints) -> tuple[Floats, Bools]:
    """Interpolate the heights, and tell which paths pass filled voids. A path that leaves the grid gets NaN."""
    share = np.minimum(np.arange(last.max() + 1.0) / last[:, None], 1)
    corner = []
    weights = []
    outside = np.zeros(last.size, bool)
    for cubic, size in zip((row_cubic, col_cubic), ground.heights_m.shape, strict=True):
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
    filled = ground.filled_blocks[corner[0][:, ::BLOCK] // BLOCK, corner[1][:, ::BLOCK] // BLOCK]
    return heights_m, np.asarray(filled.any(axis=1))
