"""A map of values, and its resampling for display."""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.crs import Geographic
from hopscope.terrain.grid import Bounds, Grid


@dataclass(frozen=True, eq=False)
class Layer:
    title: str
    unit: str
    grid: Grid
    values: Floats
    """float32; NaN where there is nothing."""
    limits: tuple[float, float]
    """A colour range that suits it."""
    categories: tuple[str, ...] = ()
    """If given, the values 1, 2, … stand for these."""

    def positions(self) -> tuple[Floats, Floats]:
        """Latitude and longitude of every value."""
        return self.grid.position(np.arange(1.0 * self.grid.rows)[:, None], np.arange(1.0 * self.grid.cols))

    def north_up(self, mercator: bool = False) -> tuple[Floats, Bounds]:
        """The nearest values on a latitude and longitude grid, fine enough to lose no pixel."""
        grid, box = self.grid, self.grid.bounds
        plain = isinstance(grid.crs, Geographic)
        if plain and not mercator and grid.dy < 0 < grid.dx:
            return self.values, box
        rows, cols = (2 * grid.rows, grid.cols) if plain else (3 * grid.rows // 2, 3 * grid.cols // 2)
        lat, lon = pixel_centres(box, rows, cols, mercator)
        row, col = (np.rint(index).astype(np.int32) for index in grid.index_lattice(lat, lon))
        if plain:  # whole rows and columns, which needs no index for each pixel
            return self.values[row.ravel().clip(0, grid.rows - 1)][:, col.ravel().clip(0, grid.cols - 1)], box
        inside = (row >= 0) & (row < grid.rows) & (col >= 0) & (col < grid.cols)
        return np.where(inside, self.values.take((row * grid.cols + col) * inside), np.float32(np.nan)), box


def pixel_centres(box: Bounds, rows: int, cols: int, mercator: bool) -> tuple[Floats, Floats]:
    """Latitudes from the top and longitudes from the left, of an image that spans `box`."""
    down, across = (np.arange(rows) + 0.5) / rows, (np.arange(cols) + 0.5) / cols
    lat = box.north + down * (box.south - box.north)
    if mercator:
        north, south = np.arcsinh(np.tan(np.radians([box.north, box.south])))
        lat = np.degrees(np.arctan(np.sinh(north + down * (south - north))))
    return lat, box.west + across * (box.east - box.west)
