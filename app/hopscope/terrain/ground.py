"""The terrain of a study area on one grid, cut into square blocks of cells."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.terrain.grid import Bounds, Grid, Window
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster, tiles

BLOCK = 8
SQUARE = 4 * BLOCK
_BAND_SAMPLES = 1 << 20
_window_over = lru_cache(maxsize=1024)(Grid.window_over)  # a network asks for the same one for each of its pairs


@dataclass(frozen=True, eq=False)
class HeightGrid:
    """The ground heights of a study area on one grid."""

    grid: Grid
    heights_m: Floats
    """float32, NaN where terrain is missing. Each side has a multiple of BLOCK cells."""
    filled_blocks: Bools
    """Blocks that hold a filled void."""
    key: object = field(default_factory=object)
    source: object = None
    """Stands for the terrain that it was read from."""

    @property
    def nbytes(self) -> int:
        return self.heights_m.nbytes

    @cached_property
    def block_range_m(self) -> tuple[Floats, Floats]:
        """The lowest and the highest ground in each block."""
        return reduce_blocks(np.fmin, self.heights_m), reduce_blocks(np.fmax, self.heights_m)

    @cached_property
    def square_tops_m(self) -> Floats:
        """The highest ground in each square of SQUARE cells a side."""
        tops_m = self.block_range_m[1]
        for axis in (0, 1):
            tops_m = np.fmax.reduceat(tops_m, np.arange(0, tops_m.shape[axis], SQUARE // BLOCK), axis)
        return tops_m

    @cached_property
    def _walls_m(self) -> dict[tuple[int, int], Floats]:
        return {}

    def walls_m(self, axis: int, cells: int) -> Floats:
        """Give the lowest ground in each run of `cells` cells, on every `cells`-th row (axis 0) or column (axis 1).

        The first index counts those rows or columns. A run with any missing ground is NaN.
        """
        if (axis, cells) not in self._walls_m:
            lines_m = (self.heights_m.T if axis else self.heights_m)[::cells]
            lowest_m = lines_m[:, :-1:cells].copy()
            for offset in range(1, cells + 1):
                next_m = lines_m[:, offset::cells]
                reached_m = lowest_m[:, : next_m.shape[1]]
                np.minimum(reached_m, next_m, out=reached_m)
            self._walls_m[axis, cells] = lowest_m
        return self._walls_m[axis, cells]


def reduce_blocks(combine: np.ufunc, samples: NDArray[Any]) -> NDArray[Any]:
    """Reduce each block's samples with `combine`, including the edges that it shares."""
    for _ in range(2):
        result = samples[BLOCK::BLOCK].copy()
        for offset in range(BLOCK):
            combine(result, samples[offset:-1:BLOCK], out=result)
        samples = result.T
    return samples


def block_samples(samples: NDArray[Any], block_row: Ints, block_col: Ints) -> NDArray[Any]:
    """Pick out the samples of the chosen blocks, shaped (blocks, BLOCK + 1, BLOCK + 1)."""
    # Not `sliding_window_view`: its view of every offset overflows the browser's 32-bit sizes.
    shape = (*(count // BLOCK for count in samples.shape), BLOCK + 1, BLOCK + 1)
    strides = (*(BLOCK * stride for stride in samples.strides), *samples.strides)
    return np.asarray(np.lib.stride_tricks.as_strided(samples, shape, strides, writeable=False)[block_row, block_col])


def study_window(terrain: Terrain, lattice: Grid, area: Bounds, sea: Bounds | None = None) -> Window:
    """Find the part of `area` that has terrain, in samples of `lattice`. It also holds all of the box `sea`."""
    windows = []
    for raster in terrain.rasters:
        if overlap := area.intersection(raster.grid.bounds):
            window = _window_over(lattice, overlap)
            own = aligned_window(raster.grid, lattice)
            windows.append(window.clipped(own) if own else window)
    if sea:
        over = lattice.window_over(sea)
        windows.append(Window(over.top - 1, over.left - 1, over.bottom + 1, over.right + 1))
    tops, lefts, bottoms, rights = zip(*windows, strict=True)
    return Window(min(tops), min(lefts), max(bottoms), max(rights))


def assemble_ground(terrain: Terrain, lattice: Grid, window: Window, stride: int = 1) -> HeightGrid:
    """Collect the heights of every `stride`-th sample of a window.

    Rasters on the lattice are copied, and the others resampled.
    """
    rows, cols = (max(-(-((count - 1) // stride) // BLOCK), 1) * BLOCK + 1 for count in window.shape)
    padded = Window(window.top, window.left, window.top + rows * stride, window.left + cols * stride)
    grid = lattice.part(padded, stride)
    heights_m = np.full((rows, cols), np.nan, np.float32)
    filled = np.zeros((rows, cols), bool)
    for rasters in (terrain.rasters, terrain.filled_rasters):
        for raster in rasters:
            overlap = grid.bounds.intersection(raster.grid.bounds)
            if overlap is None:
                continue
            own = aligned_window(raster.grid, lattice)
            reach = grid.window_over(overlap).clipped(grid.window)
            for _, tile in tiles(reach, (max(_BAND_SAMPLES // (cols * stride**2), 1), cols)):
                band = tile.clipped(reach)
                where = band.slices_in(grid.window)
                missing = np.isnan(heights_m[where])
                if not missing.any():
                    continue
                if own:
                    top, left = padded.top - own.top, padded.left - own.left
                    values = _copy(raster, missing, top + band.top * stride, left + band.left * stride, stride)
                    filled[where][missing] = ~np.isnan(values) & (rasters is terrain.filled_rasters)
                elif rasters is terrain.rasters:
                    row, col = np.nonzero(missing)
                    lat, lon = grid.position(1.0 * row + band.top, 1.0 * col + band.left)
                    values, filled[where][missing] = terrain.filled_elevation_m(lat, lon)
                else:
                    continue
                heights_m[where][missing] = values
    if terrain.missing_is_sea:
        heights_m[np.isnan(heights_m)] = 0.0
    return HeightGrid(grid, heights_m, reduce_blocks(np.logical_or, filled))


def _copy(raster: Raster, wanted: Bools, top: int, left: int, stride: int) -> Floats:
    """Read the wanted samples of a strided window. If few, they are read singly, which decodes fewer chunks."""
    if np.count_nonzero(wanted) > wanted.size // 16:
        rows, cols = wanted.shape
        window = Window(top, left, top + rows * stride, left + cols * stride)
        return raster.read(window)[::stride, ::stride][wanted]
    row, col = np.nonzero(wanted)
    row, col = top + row * stride, left + col * stride
    inside = (row >= 0) & (row < raster.grid.rows) & (col >= 0) & (col < raster.grid.cols)
    values = np.full(row.shape, np.nan)
    values[inside] = raster.at(row[inside], col[inside])
    return values


@lru_cache(maxsize=1024)
def aligned_window(grid: Grid, lattice: Grid) -> Window | None:
    """Find a grid's window on the lattice, or None if its samples do not fall on the lattice's."""
    if grid.crs != lattice.crs:
        return None
    row, col = lattice.index(*grid.position(np.array([0.0, grid.rows - 1]), np.array([0.0, grid.cols - 1])))
    top, left = round(float(row[0])), round(float(col[0]))
    expected = [top, top + grid.rows - 1, left, left + grid.cols - 1]
    aligned = np.allclose([*row, *col], expected, rtol=0, atol=0.01)
    return Window(top, left, top + grid.rows, left + grid.cols) if aligned else None
