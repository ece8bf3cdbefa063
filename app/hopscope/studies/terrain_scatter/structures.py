"""Scatter from man-made structures: the face that both ends see, at the γ of F.1096 Table 1."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.models.f1096.coefficients import STRUCTURE_DB
from hopscope.notes import Note, NoteKind
from hopscope.project.structure import Structure
from hopscope.studies.terrain_scatter.scene import ScatterScene
from hopscope.terrain.mosaic import Terrain

WITHOUT_TERRAIN = NoteKind(
    "scatter-structures-without-terrain", "Structures that have no terrain under them are left out ({count}): {names}."
)
AT_ANTENNA = NoteKind(
    "scatter-structures-at-antenna",
    "Structures that stand within their own width of an antenna are left out ({count}): {names}.",
)
_NODES = (np.arange(8) + 0.5) / 8  # up and across the face


class Echoes(NamedTuple):
    """The structures that both ends see, each with its term of F.1096 eq 4 and its path length."""

    structures: list[Structure]
    term: Floats
    path_m: Floats
    notes: list[Note]


def structure_echoes(scene: ScatterScene, terrain: Terrain, structures: Sequence[Structure]) -> Echoes:
    """Find what each structure scatters from one antenna into the other."""
    if not structures:
        return Echoes([], np.zeros(0), np.zeros(0), [])
    lat, lon, height_m, width_m = np.array([(s.lat, s.lon, s.height_m, s.width_m) for s in structures], float).T
    base_m, _ = terrain.filled_elevation_m(lat, lon)
    grid = scene.ground.grid
    row, col = grid.index(lat, lon)
    placed = ~np.isnan(base_m) & (row >= 0) & (row <= grid.rows - 1) & (col >= 0) & (col <= grid.cols - 1)
    notes = _left_out(structures, np.isnan(base_m), WITHOUT_TERRAIN)
    row, col = np.where(placed, row, 0), np.where(placed, col, 0)
    top_m = base_m + height_m

    offsets_m = [view.frame.offset_m(row, col) for view in scene.views]
    distances_m = [np.hypot(*offset_m) for offset_m in offsets_m]
    carries = (distances_m[0] < width_m) | (distances_m[1] < width_m)
    notes += _left_out(structures, placed & carries, AT_ANTENNA)
    lowest_m = np.maximum.reduce([base_m, *(_shadow_m(scene, end, row, col) for end in (0, 1))])
    kept = np.flatnonzero(placed & ~carries & (top_m > lowest_m))

    face_m, width_m = (top_m - lowest_m)[kept, None, None], width_m[kept, None, None]
    altitude_m = lowest_m[kept, None, None] + face_m * _NODES[:, None]
    across_m = width_m * (_NODES - 0.5)
    density = 10 ** (STRUCTURE_DB / 10) * face_m * width_m
    squint = []
    path_m = np.zeros(kept.size)
    for view, beam, offset_m, distance_m in zip(scene.views, scene.beams, offsets_m, distances_m, strict=True):
        east, north = offset_m[:, kept, None, None]
        level_m = distance_m[kept, None, None]
        up = altitude_m - view.antenna_m - level_m**2 / (2 * view.radius_m)
        point_m = np.array(
            np.broadcast_arrays(east + across_m * north / level_m, north - across_m * east / level_m, up)
        )
        range_m = np.sqrt((point_m * point_m).sum(axis=0))
        # The two ends see different faces, so only their heights correspond.
        density = density * (beam.gain(point_m, range_m) / range_m**2).mean(2, keepdims=True)
        squint.append((level_m / range_m).mean(2, keepdims=True))
        path_m += range_m.mean(axis=(1, 2))
    term = (density * np.minimum(*squint)).mean(axis=(1, 2))
    return Echoes([structures[index] for index in kept.tolist()], term, path_m, notes)


def _shadow_m(scene: ScatterScene, end: int, row: Floats, col: Floats) -> Floats:
    """Give the height of one end's shadow above sea level, interpolated between the samples around."""
    grid = scene.ground.grid
    top, left = np.minimum(row.astype(int), grid.rows - 2), np.minimum(col.astype(int), grid.cols - 2)
    shadow_m = np.zeros(row.shape)
    for i, j in ((top, left), (top, left + 1), (top + 1, left), (top + 1, left + 1)):
        corner_m = scene.ground.heights_m[i, j] - np.minimum(scene.views[end].clearance_m.at(i, j), 0)
        shadow_m += (1 - np.abs(row - i)) * (1 - np.abs(col - j)) * corner_m
    return np.where(np.isnan(shadow_m), -np.inf, shadow_m)


def _left_out(structures: Sequence[Structure], which: Bools, kind: NoteKind) -> list[Note]:
    names = [structures[index].name for index in np.flatnonzero(which).tolist()]
    return [kind(count=len(names), names=", ".join(names[:5]))] if names else []
