"""The sum of F.1096 eq 4 over chosen blocks of ground, cell by cell."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.f1096.annex3 import approximate_moment_m3
from hopscope.models.f1096.facets import Facets, facing_moment_m3, scattered, visible_parts
from hopscope.studies.terrain_scatter.gamma import Gamma
from hopscope.studies.terrain_scatter.scene import ScatterScene
from hopscope.terrain.ground import BLOCK, block_samples
from hopscope.terrain.sightlines import sees
from hopscope.terrain.visibility import TRAIL_LINES

# Cutting triangles at an interpolated shadow line is right on average, but was up to 1 dB out when a
# few of them carried the sum. So strong triangles get a ray test on each of their parts: the
# greater their share of the sum, the more edges along the ray.
_EDGES_BY_SHARE = ((1e-2, TRAIL_LINES), (4e-4, 10))
_PARTS_PER_SIDE = 8
_CACHED_VALUES = 20_000
TRIANGLES = np.array([[(0, 0), (0, 1), (1, 1)], [(0, 0), (1, 1), (1, 0)]])  # (half, corner, row or column)


class Cells(NamedTuple):
    """The terrain cells that scatter, each with its term of the sum and its land-cover class."""

    row: Ints
    col: Ints
    term: Floats
    """γ G_t G_r A_e / (R_t² R_r²), in 1/m²."""
    path_m: Floats
    """R_t + R_r."""
    cover: Ints

    @classmethod
    def joined(cls, batches: "list[Cells]") -> "Cells":
        """Join batches of cells into one."""
        empty = Cells(*(np.zeros(0, dtype) for dtype in ("i4", "i4", "f8", "f4", "i2")))
        return cls(*(np.concatenate(parts) for parts in zip(empty, *batches, strict=True)))


def sum_blocks(
    scene: ScatterScene, gamma: Gamma, block_row: Ints, block_col: Ints, so_far: float, annex3: bool
) -> Cells:
    """Find the cells that scatter in these blocks of ground.

    `so_far` is the sum over the blocks already done; it decides which cells are strong enough for a ray test.
    """
    clearances = [view.clearance_m.of_blocks(block_row, block_col) for view in scene.views]
    block, i, j = np.nonzero(np.logical_and(*(any_corner(one.view(np.int16) > 0) for one in clearances)))
    row, col = block_row[block] * BLOCK + i, block_col[block] * BLOCK + j
    heights_m = block_samples(scene.ground.heights_m, block_row, block_col)

    # Corner samples, shaped (corner, half of the cell, cell), as offsets into the blocks.
    corner_i, corner_j = i + TRIANGLES[..., 0].T[..., None], j + TRIANGLES[..., 1].T[..., None]
    flat = (block * (BLOCK + 1) + corner_i) * (BLOCK + 1) + corner_j
    corner_m = heights_m.take(flat)
    corners: Floats = np.empty((3, 4, 2, 2, block.size))
    for end, view in enumerate(scene.views):
        centre_m, per_row_m, per_col_m = view.frame.block_axes_m(block_row, block_col, BLOCK)
        east, north = (
            centre[block] + (corner_i - BLOCK / 2) * per_row[block] + (corner_j - BLOCK / 2) * per_col[block]
            for centre, per_row, per_col in zip(centre_m, per_row_m, per_col_m, strict=True)
        )
        corners[:, 0, end], corners[:, 1, end] = east, north
        corners[:, 2, end] = corner_m - ((east * east + north * north) / (2 * view.radius_m) + view.antenna_m)
        corners[:, 3, end] = clearances[end].take(flat)
    middle_m = (corners[0, :3, :, 0] + corners[2, :3, :, 0]) / 2
    path_m = np.sqrt((middle_m * middle_m).sum(axis=0)).sum(axis=0)

    count = 2 * block.size
    corners = corners.reshape(3, 4, 2, count)
    facets = Facets(corners, (approximate_moment_m3 if annex3 else facing_moment_m3)(corners), np.arange(count))
    terms = scattered(visible_parts(facets), scene.beams, count)

    lit = np.flatnonzero(terms.reshape(2, -1).any(axis=0))
    cover = np.zeros(block.size, np.int16)
    cover[lit] = gamma.classes(row[lit], col[lit], ~corner_m[..., lit].any(axis=(0, 1)))
    weight = np.tile(gamma.by_class[cover], 2)
    untested = terms * weight
    whole = so_far + terms @ weight
    for share, edges in _EDGES_BY_SHARE:
        strong = untested > share * whole
        if strong.any():
            places = np.array([row - i + corner_i, col - j + corner_j, corner_m]).reshape(3, 3, count)[..., strong]
            parts = _ray_tested(scene, facets.where(strong), places, edges)
            terms[strong] = scattered(parts, scene.beams, count)[strong]
            untested[strong] = 0

    term = (terms * weight).reshape(2, -1).sum(axis=0)
    kept = term > 0
    return Cells(row[kept].astype("i4"), col[kept].astype("i4"), term[kept], path_m[kept].astype("f4"), cover[kept])


def any_corner(seen: Bools) -> Bools:
    """Tell which cells of each block have a corner that is seen."""
    seen = seen[:, 1:] | seen[:, :-1]
    return np.asarray(seen[:, :, 1:] | seen[:, :, :-1])


def _equal_parts(side: int) -> Floats:
    """Cut a triangle into side² equal parts, and give their barycentric corners as (part, corner, weight)."""
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i in range(side) for j in range(side - i)]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i in range(side) for j in range(side - i - 1)]
    weights = np.array(upright + inverted) / side
    return np.dstack([weights, 1 - weights.sum(axis=-1)])


_PARTS = _equal_parts(_PARTS_PER_SIDE)


def _ray_tested(scene: ScatterScene, facets: Facets, places: Floats, edges: int) -> Facets:
    """Keep the parts whose centres both ends see. `places` is (row, column or height; corner; triangle)."""
    centres = _PARTS.mean(axis=1)
    count = facets.owner.size
    points = (centres @ places).reshape(3, -1)
    seen = np.arange(points.shape[1])
    for end, view in enumerate(scene.views):
        distance_m = np.hypot(*facets.corners[:, :2, end].mean(axis=0))
        pieces = np.array_split(seen, 1 + seen.size * edges // _CACHED_VALUES)
        seen = np.concatenate([i[sees(scene.ground, view, points[:, i], distance_m[i % count], edges)] for i in pieces])
    part, triangle = np.divmod(seen, count)
    weights = _PARTS[part].transpose(2, 1, 0)
    whole = facets.corners[:, :3].take(triangle, axis=-1)
    corners = sum(weight[:, None, None] * corner for weight, corner in zip(weights, whole, strict=True))
    return Facets(np.asarray(corners), facets.moment_m3[:, triangle] / len(_PARTS), facets.owner[triangle])
