"""A grid as seen from one place: metres east and north of it, true in distance and azimuth."""

import numpy as np

from hopscope.arrays import Floats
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

    def powers(self, axis: int, index: Floats) -> Floats:
        """Give the polynomial's powers for rows (axis 0) or columns (axis 1)."""
        offset = (index - (self.col if axis else self.row)) / self._span[axis]
        return np.vander(offset, _DEGREE + 1, increasing=True)

    def offset_m(self, row: Floats, col: Floats) -> Floats:
        """Give metres east and north of 1-D points, shaped (2, points)."""
        return np.asarray((self.powers(0, row) @ self.terms[:2] * self.powers(1, col)).sum(axis=-1))

    def lattice_offset_m(self, rows: Floats, cols: Floats) -> Floats:
        """Give metres east and north of every row with every column, shaped (2, rows, columns)."""
        return self.powers(0, rows) @ self.terms[:2] @ self.powers(1, cols).T
