"""Whether single points on the triangulated ground are visible.

Every cell is cut from its first sample to its last, (row, col) to (row + 1, col + 1). Near the point,
where a ridge can hide part of one triangle, the ray is tested against each edge that it crosses.
Farther back the viewshed's shadow takes over.
"""

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.terrain.ground import HeightGrid
from hopscope.terrain.sectors import whole_within
from hopscope.terrain.visibility import Viewshed


def sees(ground: HeightGrid, view: Viewshed, points: Floats, distance_m: Floats, edges: int) -> Bools:
    """Tell which points the antenna sees.

    `points` holds rows, columns and heights. The nearest `edges` rows, columns and diagonals are tested.
    """
    row, col, height_m = points
    rows, cols = ground.heights_m.shape
    heights_m = ground.heights_m.ravel()
    to_row, to_col = view.frame.row - row, view.frame.col - col
    rise_m = view.antenna_m - height_m
    sag_m = distance_m**2 / (2 * view.radius_m)
    steep = np.abs(to_row) >= np.abs(to_col)
    hidden = np.zeros(row.shape, bool)
    # A family's lines keep `start` whole; along one, `other` varies. The strides step a flat index.
    for start, change, other, other_change, line_stride, edge_stride, swept in (
        (row, to_row, col, to_col, cols, 1, steep),
        (col, to_col, row, to_row, 1, cols, ~steep),
        (col - row, to_col - to_row, row, to_row, 1, cols + 1, None),
    ):
        # No line beyond the antenna is needed.
        steps = np.arange(min(edges, int(np.abs(change).max(initial=0)) + 2))[:, None]
        line = np.where(change > 0, np.floor(start) + 1, np.ceil(start) - 1) + np.where(change > 0, 1, -1) * steps
        t = np.minimum((line - start) / np.where(change == 0, -1e-12, change), 1)
        position = other + t * other_change
        whole = np.floor(position)
        share = position - whole
        index = whole_within(line * line_stride + whole * edge_stride, rows * cols - 1 - edge_stride)
        ray_m = height_m + t * (rise_m - (1 - t) * sag_m)
        first_m, second_m = heights_m.take(index), heights_m[edge_stride:].take(index)
        hidden |= ((first_m + share * (second_m - first_m) > ray_m) & (t < 1)).any(axis=0)
        if swept is not None:
            first_m, second_m = (
                first_m[-1] - view.clearance_m.at(*np.divmod(index[-1], cols)),
                second_m[-1] - view.clearance_m.at(*np.divmod(index[-1] + edge_stride, cols)),
            )
            hidden |= swept & (t[-1] < 1) & (first_m + share[-1] * (second_m - first_m) > ray_m[-1])
    return ~hidden
