"""Where no relay can stand: the sea and lakes, as the terrain and the land cover show them."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hopscope.arrays import Bools, Floats
from hopscope.studies.profile.clutter import clutter_classes
from hopscope.studies.sight.surface import Surface
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.water import SEA_GROUND, at_sea_level

_LEVEL_M = 0.01
_LARGE_LAKE_M2 = 500_000.0
_RIM = 2  # samples, from a sheet's inner samples to the ground around it


def water_on(surface: Surface, ends: Sequence[tuple[float, float]]) -> Bools:
    """Tell which samples are sea or lake. `ends` are the latitudes and longitudes of a link's ends, which are on land.

    The sea is at 0 m, and ground below it is a sea bed unless it is declared to be land, or an end stands as low.
    """
    ground_m = surface.ground_m
    row, col = (np.rint(index).astype(np.intp) for index in surface.grid.index(*np.array(ends, float).T))
    water = at_sea_level(ground_m)
    if surface.terrain.below_zero != "land":
        water |= ground_m < np.fmin.reduce(ground_m[row, col], initial=0)
    level = _level(ground_m) & ~water
    if level[row, col].all() and np.ptp(ground_m[row, col]) < _LEVEL_M:  # the link stands on a dead-level plain
        level &= np.abs(ground_m - ground_m[row[0], col[0]]) >= _LEVEL_M
    return water | _lakes(surface, level) if level.any() else water


def water_in_cover(cover: LandCover, lat: Floats, lon: Floats) -> Bools:
    """Tell which points of 1-D arrays the land cover shows as water, salt or fresh."""
    classes = clutter_classes(cover.legend)
    wet = [code for code, known in classes.items() if known.ground_type in (SEA_GROUND, "fresh water")]
    return np.isin(cover.classes(lat, lon), wet)


def _level(ground_m: Floats) -> Bools:
    """Tell which samples have the same height as their eight neighbours."""
    across = np.abs(np.diff(ground_m, axis=1)) < _LEVEL_M
    threes = across[:, 1:] & across[:, :-1]
    down = np.abs(np.diff(ground_m[:, 1:-1], axis=0)) < _LEVEL_M
    return np.pad(threes[:-2] & threes[1:-1] & threes[2:] & down[1:] & down[:-1], 1)


def _lakes(surface: Surface, level: Bools) -> Bools:
    """Find the level sheets whose rim is mostly higher than they are. That of a flat hilltop is lower."""
    ground_m = surface.ground_m
    sheets, count = ndimage.label(level)
    row, col = np.nonzero(level)
    sheet, height_m = sheets[row, col], ground_m[row, col]
    higher, lower = np.zeros((2, count + 1))
    for down, across in ((_RIM, 0), (-_RIM, 0), (0, _RIM), (0, -_RIM)):
        rim = np.clip(row + down, 0, len(ground_m) - 1), np.clip(col + across, 0, ground_m.shape[1] - 1)
        rise_m = ground_m[rim] - height_m
        higher += np.bincount(sheet, rise_m > _LEVEL_M, count + 1)
        lower += np.bincount(sheet, rise_m < -_LEVEL_M, count + 1)
    wet = (lower <= higher / 2)[sheet]
    lakes = np.zeros_like(level)
    lakes[row[wet], col[wet]] = True

    # The narrow arms of a large lake have its height, but are too narrow to be level.
    large = wet & (np.bincount(sheet) * np.prod(surface.grid.spacing_m) >= _LARGE_LAKE_M2)[sheet]
    if large.any():
        joined, count = ndimage.label(np.isin(ground_m, np.unique(height_m[large])), np.ones((3, 3)))
        is_lake = np.zeros(count + 1, bool)
        is_lake[joined[row[large], col[large]]] = True
        lakes |= is_lake[joined]
    return np.asarray(ndimage.maximum_filter(lakes, 3))
