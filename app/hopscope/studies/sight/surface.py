"""The ground of an area on one grid, with the trees and buildings that a ray must clear."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.models.p452.clutter import COVER_HEIGHTS_M
from hopscope.notes import Note, NoteKind
from hopscope.studies.profile.ground_cover import holds_canopy
from hopscope.terrain.declared_sea import OPEN_SEA
from hopscope.terrain.grid import Bounds, Grid, Window
from hopscope.terrain.ground import assemble_ground
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster
from hopscope.terrain.tiles.numbers import PATH_ZOOM
from hopscope.terrain.tiles.rasters import BARE_MARK

THINNED = NoteKind(
    "sight-terrain-thinned",
    "The terrain is thinned to {spacing:.0f m}, so the map can miss a sharp crest. A smaller area keeps more detail.",
    "info",
)
VOIDS = NoteKind("sight-voids", "Voids in the terrain were filled by interpolation. Voids often hide peaks.")
BARE_EARTH = NoteKind(
    "sight-bare-earth", "The terrain is bare earth, so trees and buildings are not counted until there is land cover."
)
COVER_COUNTED = NoteKind(
    "sight-land-cover", "Trees and buildings are counted, with the typical heights of ITU-R P.452-18.", "info"
)
MOST_SAMPLES = 9_000_000
_MARGIN = 4  # samples, for rays that bend out of the box
_ROWS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class Surface:
    """The heights of an area in metres above sea level, as float32. They are NaN where terrain is missing."""

    terrain: Terrain
    grid: Grid
    ground_m: Floats
    top_m: Floats
    """The ground with what stands on it."""
    is_cut: bool
    """Whether the terrain ends before the area does."""
    notes: list[Note]

    @cached_property
    def step_m(self) -> float:
        """A distance within which a ray crosses at most one row and one column."""
        return 0.97 * min(self.grid.spacing_m)

    def antenna_m(self, lat: float, lon: float, height_m: float) -> float:
        """Give an antenna's altitude. One that a thinned grid would bury is raised above that grid.

        Raises `MissingTerrainError` if there is no terrain under it.
        """
        place = np.array([lat], float), np.array([lon], float)
        altitude_m = float(self.terrain.required_elevation_m(*place, "the mast")[0][0]) + height_m
        row, col = (float(index[0]) for index in self.grid.index(*place))
        top, left = min(max(int(row), 0), self.grid.rows - 2), min(max(int(col), 0), self.grid.cols - 2)
        corners_m = self.ground_m[top : top + 2, left : left + 2]
        grid_m = np.array([top + 1 - row, row - top]) @ corners_m @ np.array([left + 1 - col, col - left])
        return float(np.fmax(altitude_m, grid_m + min(height_m, 1.0)))


def surface_over(terrain: Terrain, area: Bounds, most_samples: int = MOST_SAMPLES) -> Surface:
    """Read the part of an area that has terrain, on the terrain's own grid. A large area is thinned."""
    nearby = [raster for raster in terrain.rasters if area.intersection(raster.grid.bounds)]
    # The fine tiles under single sites would make the whole area be resampled.
    wide = [raster for raster in nearby if not _is_site_patch(raster)] or nearby
    own = terrain.only(wide, terrain.missing_is_sea, terrain.below_zero) if wide != nearby else terrain
    covered = area if terrain.missing_is_sea else own.bounds and area.intersection(own.bounds)
    if not covered or not (wide or terrain.missing_is_sea):
        raise InputError("there is no terrain in this area")
    lattice = _lattice(wide, area)
    inner = lattice.window_over(covered)
    stride = max(math.ceil(math.sqrt(math.prod(inner.shape) / most_samples)), 1)
    margin = _MARGIN * stride
    window = Window(inner.top - margin, inner.left - margin, inner.bottom + margin, inner.right + margin)
    ground = assemble_ground(own, lattice, window, stride)

    notes = [*(note for raster in wide for note in raster.file_notes), *terrain.declarations]
    if stride > 1:
        notes.append(THINNED(spacing=max(ground.grid.spacing_m)))
    if ground.filled_blocks.any():
        notes.append(VOIDS())
    top_m = ground.heights_m
    cover = terrain.land_cover
    if cover and any(area.intersection(raster.grid.bounds) for raster in cover.rasters):
        if not all(holds_canopy((raster.name,)) for raster in wide):
            top_m = top_m + _cover_m(cover, ground.grid)
            notes.append(COVER_COUNTED())
    elif any(raster.name.endswith(BARE_MARK) for raster in wide):
        notes.append(BARE_EARTH())
    return Surface(terrain, ground.grid, ground.heights_m, top_m, covered != area, notes)


def _is_site_patch(raster: Raster) -> bool:
    return bool(raster.tiling and raster.fetched and raster.tiling.zoom > PATH_ZOOM)


def _lattice(rasters: list[Raster], area: Bounds) -> Grid:
    """Choose the grid of the first raster that covers much of the area. A small detailed patch does not count."""
    boxes = [area.intersection(raster.grid.bounds) or area for raster in rasters]
    sizes = [(box.north - box.south) * (box.east - box.west) for box in boxes]
    large = (raster.grid for raster, size in zip(rasters, sizes, strict=True) if size >= max(sizes) / 4)
    return next(large, OPEN_SEA.grid)


def _cover_m(cover: LandCover, grid: Grid) -> Floats:
    """Give the typical height of what stands on each sample."""
    typical_m = COVER_HEIGHTS_M[cover.legend]
    by_code_m = np.zeros(1000, np.float32)
    by_code_m[list(typical_m)] = list(typical_m.values())
    cover_m = np.empty((grid.rows, grid.cols), np.float32)
    for top in range(0, grid.rows, _ROWS_AT_ONCE):
        band = cover_m[top : top + _ROWS_AT_ONCE]
        lat, lon = grid.position(top + np.arange(1.0 * len(band))[:, None], np.arange(1.0 * grid.cols))
        band[:] = by_code_m[cover.classes(lat.ravel(), lon.ravel())].reshape(band.shape)
    return cover_m
