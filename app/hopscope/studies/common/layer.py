"""A map of values, and its resampling for display."""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.crs import Geographic
from hopscope.terrain.grid import Bounds, Grid


@dataclass(frozen=True, eq=False)
class Layer:
    """Values on a grid, with a title, a unit and the way to colour them."""

    title: str
    unit: str
    grid: Grid
    values: Floats
    """float32; NaN where there is nothing."""
    limits: tuple[float, float]
    """A colour range that suits it."""
    categories: tuple[str, ...] = ()
    """If given, the values 1, 2, … stand for these."""

    opaque: bool = False
    """Whether values beyond the weak end of the range keep its colour, rather than being clear."""
    reverse: bool = False
    """Whether low values are the strong ones."""
    contours: tuple[float, ...] = ()

    def positions(self) -> tuple[Floats, Floats]:
        """Give the latitude and longitude of every value."""
        return self.grid.position(np.arange(1.0 * self.grid.rows)[:, None], np.arange(1.0 * self.grid.cols))

    def north_up(self) -> tuple[Floats, Bounds]:
        """Resample to a latitude and longitude grid with north at the top, and give its bounds. No pixel is lost."""
        grid = self.grid
        box = grid.bounds
        if isinstance(grid.crs, Geographic):
            row_step = -1 if grid.dy > 0 else 1
            col_step = -1 if grid.dx < 0 else 1
            return self.values[::row_step, ::col_step], box
        lat, lon = pixel_centres(box, 3 * grid.rows // 2, 3 * grid.cols // 2, mercator=False)
        row, col = (np.rint(index).astype(np.int32) for index in grid.index_lattice(lat, lon))
        inside = (row >= 0) & (row < grid.rows) & (col >= 0) & (col < grid.cols)
        return np.where(inside, self.values.take((row * grid.cols + col) * inside), np.float32(np.nan)), box


def pixel_centres(box: Bounds, rows: int, cols: int, mercator: bool) -> tuple[Floats, Floats]:
    """Give the latitudes from the top and the longitudes from the left, of an image that spans `box`."""
    down, across = (np.arange(rows) + 0.5) / rows, (np.arange(cols) + 0.5) / cols
    lat = box.north + down * (box.south - box.north)
    if mercator:
        north, south = np.arcsinh(np.tan(np.radians([box.north, box.south])))
        lat = np.degrees(np.arctan(np.sinh(north + down * (south - north))))
    return lat, box.west + across * (box.east - box.west)
