"""Filling small holes in a raster.

A void sample is filled when its row or its column has data on both sides, at most
MAX_VOID_M apart. The rule is local, so the value does not depend on the window asked for.
"""

from dataclasses import replace

import numpy as np

from hopscope.arrays import Floats
from hopscope.terrain.grid import Window
from hopscope.terrain.raster import Raster

MAX_VOID_M = 1000.0
_BLOCK = 256


def with_voids_filled(raster: Raster) -> Raster:
    """Give a view of a raster in which small voids are filled."""

    def read_chunk(i: int, j: int) -> Floats:
        spacing_m = raster.grid.spacing_m
        pad_rows, pad_cols = (min(int(MAX_VOID_M / step), 1024) for step in spacing_m)
        block = Window(i * _BLOCK, j * _BLOCK, (i + 1) * _BLOCK, (j + 1) * _BLOCK)
        padded = Window(
            block.top - pad_rows, block.left - pad_cols, block.bottom + pad_rows, block.right + pad_cols
        ).clipped(raster.grid.window)
        return _fill(raster.read(padded), *spacing_m)[block.clipped(padded).slices_in(padded)].copy()

    plain = {"nodata": None, "scale": 1.0, "offset": 0.0, "key": object()}
    return replace(raster, chunk_shape=(_BLOCK, _BLOCK), read_chunk=read_chunk, **plain)  # type: ignore[arg-type]


def _fill(heights_m: Floats, row_m: float, col_m: float) -> Floats:
    void = np.isnan(heights_m)
    if void.all() or not void.any():
        return heights_m
    sum_across, weight_across = _bridge(heights_m, col_m)
    sum_down, weight_down = _bridge(heights_m.T, row_m)
    with np.errstate(invalid="ignore"):
        heights_m[void] = ((sum_across + sum_down.T) / (weight_across + weight_down.T))[void]
    return heights_m


def _bridge(heights_m: Floats, step_m: float) -> tuple[Floats, Floats]:
    """Give the inverse-distance sums and weights of the data on either side of each void in a row."""
    valid = ~np.isnan(heights_m)
    index = np.arange(valid.shape[1])
    far = 10**8
    before = np.maximum.accumulate(np.where(valid, index, -far), axis=1)
    after = np.minimum.accumulate(np.where(valid, index, far)[:, ::-1], axis=1)[:, ::-1]
    row, col = np.nonzero(~valid & ((after - before) * step_m <= MAX_VOID_M))
    sums, weights = np.zeros(valid.shape), np.zeros(valid.shape)
    for side in (before[row, col], after[row, col]):
        weight = 1 / (np.abs(side - col) * step_m)
        sums[row, col] += weight * heights_m[row, side]
        weights[row, col] += weight
    return sums, weights
