"""A grid as seen from one place: metres east and north of it, true in distance and azimuth."""

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.terrain.grid import Grid

_DEGREE = 4
REACH_M = 100_000.0  # the frame holds at least this far, whatever the grid's size


class LocalFrame:
    """Converts a grid's rows and columns to metres east and north of one place.

    It is a polynomial fit of the azimuthal equidistant projection.
    """

    def __init__(self, grid: Grid, lat: float, lon: float) -> None:
        self.row, self.col = map(float, grid.index(np.asarray(lat), np.asarray(lon)))
        self._span = [
            max(centre, count - centre, REACH_M / step_m)
            for centre, count, step_m in zip((self.row, self.col), (grid.rows, grid.cols), grid.spacing_m, strict=True)
        ]
        nodes = np.cos(np.linspace(0, np.pi, 9))
        lats, lons = grid.position(self.row + self._span[0] * nodes[:, None], self.col + self._span[1] * nodes)
        if not np.all(np.abs(lats) < 86):
            raise InputError("the study area comes within 4° of a pole, which is not supported")
        distance_m, azimuth_deg, _ = geodesic.inverse(lat, lon, lats, lons)
        powers = np.vander(nodes, _DEGREE + 1, increasing=True)
        solve = np.linalg.solve(powers.T @ powers, powers.T)
        azimuth = np.radians(azimuth_deg)
        values = np.array([distance_m * np.sin(azimuth), distance_m * np.cos(azimuth), distance_m**2])
        self.terms: Floats = solve @ values @ solve.T
        """Coefficients of east, north and squared distance."""
        self.terms[:, 0, 0] = self.terms[2, 0, 1] = self.terms[2, 1, 0] = 0
        self.jacobian = np.array([self.terms[:2, 1, 0] / self._span[0], self.terms[:2, 0, 1] / self._span[1]]).T
        """Metres (east, north) per (row, column), at the centre."""

    def half_diagonal_m(self, cells: int) -> float:
        """Bound the distance from the centre of a square of cells to its corners, anywhere on the grid."""
        return 0.55 * cells * float(np.linalg.norm(self.jacobian))  # the cells' size changes across the grid

    def powers(self, axis: int, index: Floats) -> Floats:
        """Give the polynomial's powers for rows (axis 0) or columns (axis 1)."""
        offset = (index - (self.col if axis else self.row)) / self._span[axis]
        powers = np.ones((_DEGREE + 1, offset.size))
        for degree in range(_DEGREE):  # several times as fast as `np.vander`
            np.multiply(powers[degree], offset, out=powers[degree + 1])
        return powers.T

    def offset_m(self, row: Floats, col: Floats) -> Floats:
        """Give metres east and north of 1-D points, shaped (2, points)."""
        by_row = self.terms[:2].transpose(0, 2, 1) @ self.powers(0, row).T
        return np.asarray((by_row * self.powers(1, col).T).sum(axis=1))

    def block_axes_m(self, row: Ints, col: Ints, cells: int) -> Floats:
        """Give the centres of blocks of `cells` a side, and the steps to the next row and to the next column.

        The result is shaped (centre or step, east or north, block).
        """
        rows, cols = (row + 0.5) * cells + [[0], [1], [0]], (col + 0.5) * cells + [[0], [0], [1]]
        axes_m = self.offset_m(rows.ravel(), cols.ravel()).reshape(2, 3, -1).transpose(1, 0, 2)
        axes_m[1:] -= axes_m[0]
        return axes_m

    def lattice_offset_m(self, rows: Floats, cols: Floats) -> Floats:
        """Give metres east and north of every row with every column, shaped (2, rows, columns)."""
        return self.powers(0, rows) @ self.terms[:2] @ self.powers(1, cols).T
