"""The ground around two stations and what each sees of it. Both are kept for the next pair."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hopscope.arrays import Ints
from hopscope.cache import ByteCache
from hopscope.geo.geodesic import MEAN_EARTH_RADIUS_M
from hopscope.models.antennas.two_cuts import scatter_gains
from hopscope.models.f1096.facets import Beam
from hopscope.notes import Note, NoteKind
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.studies.common.aim import Aim
from hopscope.terrain.declared_sea import OPEN_SEA
from hopscope.terrain.grid import Bounds, Grid, Window
from hopscope.terrain.ground import HeightGrid, aligned_window, assemble_ground, study_window
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.outlook import Outlook, outlook
from hopscope.terrain.raster import forget_chunks
from hopscope.terrain.visibility import Viewshed, viewshed, viewshed_toward

ANTENNA_RAISED = NoteKind(
    "scatter-antenna-raised", "{station} is raised {lift:.1f m} to clear the triangulated ground."
)
TERRAIN_THINNED = NoteKind(
    "scatter-terrain-thinned",
    "The terrain in range is too large to use whole, so it is thinned to {spacing:.0f m}. "
    "A shorter range keeps more detail.",
)

Progress = Callable[[float, str], None]
MAX_SAMPLES = 56_000_000  # four 1″ tiles
_VERY_LARGE = MAX_SAMPLES // 2
_MOST_WITH_SEA = MAX_SAMPLES // 8

Place = tuple[float, float, float, float]
"""All that a view depends on: latitude, longitude, altitude in metres and the Earth's effective radius."""

_grounds: ByteCache[HeightGrid] = ByteCache(220 << 20)
_viewsheds: ByteCache[Viewshed] = ByteCache(80 << 20, keep=2)
_outlooks: ByteCache[Outlook] = ByteCache(40 << 20, keep=2)


@dataclass(frozen=True, eq=False)
class ScatterScene:
    """The ground, and each end's aim, view and beam.

    The ends are in a fixed order that does not depend on which transmits. `tx` is the transmitter's index.
    """

    ground: HeightGrid
    aims: tuple[Aim, Aim]
    views: tuple[Viewshed, Viewshed]
    beams: tuple[Beam, Beam]
    tx: int
    notes: list[Note]
    sea_beyond: bool = False
    """Whether missing terrain is declared to be sea."""


def forget_scenes() -> None:
    """Empty the caches of ground, outlooks and viewsheds."""
    _grounds.clear()
    _viewsheds.clear()
    _outlooks.clear()


def build_scene(
    terrain: Terrain,
    tx: Aim,
    rx: Aim,
    options: ScatterOptions,
    progress: Progress,
    toward: Mapping[Place, Ints] | None = None,
) -> ScatterScene:
    """Read the ground around two stations, and find what each of them sees.

    A station whose place is in `toward` looks only at the blocks listed there, which must hold all that both may see.
    """
    progress(0.0, "Reading terrain")
    ground, notes = pair_ground(terrain, (tx, rx), options)

    def look(end: Aim, done: float) -> Viewshed:
        progress(done, f"What {end.station.name} sees")
        place = antenna_place(ground, end, options.k_factor)
        view = _view(ground, place, (toward or {}).get(place), bool(options.structures))
        if (lift_m := view.antenna_m - end.altitude_m) > 0.5:
            notes.append(ANTENNA_RAISED(station=end.station.name, lift=lift_m))
        return view

    def order(end: Aim) -> tuple[float, ...]:
        return end.station.lat, end.station.lon, end.altitude_m, end.azimuth_deg, end.elevation_deg

    first, second = sorted((tx, rx), key=order)
    views = look(first, 0.1), look(second, 0.4)
    beams = beam_of(first), beam_of(second)
    return ScatterScene(ground, (first, second), views, beams, int(first is not tx), notes, terrain.missing_is_sea)


def outlook_from(ground: HeightGrid, place: Place) -> Outlook:
    """Find the blocks of ground that an antenna may see."""
    return _outlooks.get((ground.key, place), lambda: outlook(ground, *place))


def _view(ground: HeightGrid, place: Place, blocks: Ints | None, with_shadows: bool) -> Viewshed:
    """Find what an antenna sees of some blocks, or of all. Structures also need the height of every shadow."""

    def make() -> Viewshed:
        if with_shadows:
            return viewshed(ground, *place)
        seen = outlook_from(ground, place)
        return viewshed_toward(ground, seen, seen.blocks if blocks is None else blocks)

    key = ground.key, place, with_shadows, None if blocks is None else blocks.tobytes()
    return _viewsheds.get(key, make)


def antenna_place(ground: HeightGrid, end: Aim, k_factor: float) -> Place:
    """Place an antenna. One that is under the triangulated ground is raised above it."""
    lat, lon = end.station.lat, end.station.lon
    altitude_m = max(end.altitude_m, _surface_m(ground, lat, lon) + min(end.station.height_m, 1.0))
    return lat, lon, altitude_m, k_factor * MEAN_EARTH_RADIUS_M


def pair_ground(terrain: Terrain, aims: tuple[Aim, Aim], options: ScatterOptions) -> tuple[HeightGrid, list[Note]]:
    """Read the ground for a pair. Its sum and its upper bound both use this, so that they agree."""
    ends = Bounds.around(*np.array([(end.station.lat, end.station.lon) for end in aims], float).T)
    return ground_around(terrain, ends, options.range_km, int(options.stride))


def ground_around(
    terrain: Terrain, ends: Bounds, range_km: float, stride: int = 1, or_more: bool = False
) -> tuple[HeightGrid, list[Note]]:
    """Join the terrain within `range_km` of an area into one grid, and list the warnings about it.

    With `or_more`, a very large grid that is already kept will do, since the cache has no room for both.
    """
    area = area_around(ends, range_km)
    lattice = _lattice(terrain, ends.padded(10_000))
    # Whichever tile the ends are on, an area is counted from the same one, and so is read only once.
    grids = (raster.grid for raster in terrain.rasters if area.intersection(raster.grid.bounds))
    lattice = next((grid for grid in grids if aligned_window(grid, lattice)), lattice)
    if terrain.missing_is_sea:
        window = _window_with_sea(terrain, lattice, area, ends, range_km)
    else:
        window = study_window(terrain, lattice, area)
    thinning = math.ceil(math.sqrt(math.prod(window.shape) / MAX_SAMPLES))
    stride *= thinning
    samples = math.prod(window.shape) // stride**2
    source = tuple(raster.key for raster in terrain.rasters), terrain.missing_is_sea

    def make() -> HeightGrid:
        made = replace(assemble_ground(terrain, lattice, window, stride), source=source)
        if samples > _VERY_LARGE:  # a browser's heap cannot also hold the rasters' own copy
            forget_chunks()
        return made

    kept = _large_ground(source, lattice, window) if or_more and stride == 1 else None
    ground = kept or _grounds.get((source, lattice, window, stride), make, 4 * samples)
    notes = [note for raster in terrain.rasters if area.intersection(raster.grid.bounds) for note in raster.file_notes]
    notes += terrain.declarations
    if thinning > 1:
        notes.append(TERRAIN_THINNED(spacing=ground.grid.spacing_m[0]))
    return ground, notes


def _large_ground(source: object, lattice: Grid, window: Window) -> HeightGrid | None:
    """Find a very large grid in the cache that holds every sample of a window."""
    for ground in _grounds.values():
        if ground.source == source and ground.heights_m.size > _VERY_LARGE:
            held = aligned_window(ground.grid, lattice)
            if held and window.clipped(held) == window:
                return ground
    return None


def area_around(ends: Bounds, range_km: float) -> Bounds:
    """Widen an area by a range. Rounding outward lets neighbouring pairs share the ground, and so their views."""
    south, west, north, east = (2 * edge for edge in ends.padded(1000 * range_km))
    return Bounds(math.floor(south) / 2, math.floor(west) / 2, math.ceil(north) / 2, math.ceil(east) / 2)


def _window_with_sea(terrain: Terrain, lattice: Grid, area: Bounds, ends: Bounds, range_km: float) -> Window:
    """Find a window that holds the terrain, the ends, and as much declared sea as does not make the grid too large."""
    least = study_window(terrain, lattice, area, ends.padded(100))
    most_samples = max(math.prod(least.shape), _MOST_WITH_SEA)
    for sea in (area, *(ends.padded(1000 * range_km / part) for part in (1, 2, 4, 8))):
        window = study_window(terrain, lattice, area, sea)
        if math.prod(window.shape) <= most_samples:
            return window
    return least


def beam_of(end: Aim) -> Beam:
    """Make the beam of an aimed antenna."""
    return Beam.aimed(end.azimuth_deg, end.elevation_deg, scatter_gains(end.station.pattern, end.station.gain_dbi))


def _lattice(terrain: Terrain, area: Bounds) -> Grid:
    """Choose the finest kind of grid that covers much of the area. A small detailed patch does not count."""
    kinds: dict[object, tuple[Grid, float]] = {}
    for raster in terrain.rasters:
        if box := area.intersection(raster.grid.bounds):
            kind = (raster.grid.crs, f"{raster.grid.dx:.5e} {raster.grid.dy:.5e}")
            grid, covered = kinds.get(kind, (raster.grid, 0.0))
            kinds[kind] = grid, covered + (box.north - box.south) * (box.east - box.west)
    if terrain.missing_is_sea and not kinds:
        return OPEN_SEA.grid
    most = max(covered for _, covered in kinds.values())
    return next(grid for grid, covered in kinds.values() if covered >= most / 2)


def _surface_m(ground: HeightGrid, lat: float, lon: float) -> float:
    """Give the height of the triangle under a point, or −∞ where there is none."""
    row, col = map(float, ground.grid.index(np.asarray(lat), np.asarray(lon)))
    top, left = (
        int(np.clip(index, 0, count - 2)) for index, count in zip((row, col), ground.heights_m.shape, strict=True)
    )
    (a, b), (d, c) = ground.heights_m[top : top + 2, left : left + 2].tolist()
    down, right = row - top, col - left
    height_m = a + right * (b - a) + down * (c - b) if right > down else a + down * (d - a) + right * (c - d)
    return -math.inf if math.isnan(height_m) else float(height_m)
