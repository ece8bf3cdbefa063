"""Made-up terrain."""

import numpy as np

from hopscope.geo.crs import Geographic
from hopscope.terrain.grid import Grid
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster


def raster_of(heights, south=0.0, west=0.0, step=1 / 1200, name="made-up"):
    rows, cols = heights.shape
    grid = Grid(Geographic(), west, south + (rows - 1) * step, step, -step, rows, cols)
    return Raster.from_array(name, grid, heights)


def terrain_of(heights, *args, **options):
    return Terrain([raster_of(np.asarray(heights, float), *args, **options)])


def hills(seed, side=81, relief_m=40.0, smoothing=2.0):
    from scipy.ndimage import gaussian_filter

    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(side, side)), smoothing)
    return 200 + relief_m * noise / noise.std()


def write_hgt(path, heights):
    path.write_bytes(np.asarray(heights).astype(">i2").tobytes())
    return path
