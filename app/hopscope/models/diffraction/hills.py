"""The separate obstacles on a path, and their radii.

A fine profile has many points on each crest, so these are gathered into hills before any is counted as an edge.
"""

import math
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.diffraction.formulas import FREE_F1
from hopscope.models.diffraction.path import DiffractionPath, Point, upper_hull

SAME_HILL_M = 250.0  # as in ITU-R P.526's cascaded cylinders
FLATTEST = 0.8  # of the Earth's radius: a hill with more is not an isolated obstacle


class Hill(NamedTuple):
    """One obstacle: a run of the profile's points, with its apex."""

    first: int
    last: int
    """The points where it meets the string or, in line of sight, where it enters and leaves the 0.57 F1 zone."""
    apex: Point
    """Where the rays that touch it cross or, in line of sight, its worst point."""


class Shape(NamedTuple):
    """The radius of a hill's crest, and where the crest starts and ends."""

    radius_m: float
    start_m: float
    end_m: float


def find_hills(path: DiffractionPath) -> list[Hill]:
    """Find the hills that block the path or, in line of sight, that come within 0.57 F1 of the ray."""
    return _blocking(path) if path.obstructed else _intruding(path)


def _blocking(path: DiffractionPath) -> list[Hill]:
    """Find the hills under the string. A dip of half a Fresnel radius below it separates two of them."""
    touched = path.touched
    span_m = np.diff(path.along_m[touched])
    dip_m = np.maximum.reduceat(path.string_m - path.above_m, touched)[:-1]
    gaps = np.flatnonzero((span_m >= SAME_HILL_M) & (dip_m**2 >= path.wavelength_m * span_m / 16))
    firsts, lasts = touched[np.append(0, gaps + 1)].tolist(), touched[np.append(gaps, len(touched) - 1)].tolist()
    befores, afters = [path.ends[0], *map(path.point, lasts[:-1])], [*map(path.point, firsts[1:]), path.ends[1]]
    hills = []
    for before, first, last, after in zip(befores, firsts, lasts, afters, strict=True):
        start, end = path.point(first), path.point(last)
        up = _slope(before, start)
        down = _slope(end, after)
        width_m = end.along_m - start.along_m
        run_m = (end.above_m - start.above_m - down * width_m) / (up - down) if up > down else 0.0
        run_m = min(max(run_m, 0.0), width_m)
        hills.append(Hill(first, last, Point(start.along_m + run_m, start.above_m + up * run_m)))
    return hills


def _intruding(path: DiffractionPath) -> list[Hill]:
    depth = path.above_m[1:-1] / path.fresnel_m[1:-1]
    inside = 1 + np.flatnonzero(depth > -FREE_F1)
    gaps = np.flatnonzero((np.diff(inside) > 1) & (np.diff(path.along_m[inside]) >= SAME_HILL_M))
    runs = np.split(inside, gaps + 1) if inside.size else []
    return [Hill(int(run[0]), int(run[-1]), path.point(int(run[np.argmax(depth[run - 1])]))) for run in runs]


def hill_shape(path: DiffractionPath, hills: list[Hill], hill: Hill) -> Shape:
    """Fit a parabola of the same area to a hill's crest, down to where its flanks are 0.57 F1 under the rays."""
    x = path.along_m
    if path.obstructed:
        over_m = path.above_m - path.string_m + FREE_F1 * float(np.interp(hill.apex.along_m, x, path.fresnel_m))
    else:
        over_m = path.above_m + FREE_F1 * path.fresnel_m
    before = max((other.last for other in hills if other.last < hill.first), default=0)
    after = min((other.first for other in hills if other.first > hill.last), default=len(x) - 1)
    start_m = _flank_m(x[before : hill.first + 1][::-1], over_m[before : hill.first + 1][::-1], before == 0)
    end_m = _flank_m(x[hill.last : after + 1], over_m[hill.last : after + 1], after == len(x) - 1)
    low, high = np.searchsorted(x, (start_m + 1e-6, end_m - 1e-6))
    crest_x = np.concatenate([[start_m], x[low:high], [end_m]])
    crest_y = np.interp(crest_x, x, path.above_m)
    width_m = end_m - start_m
    if width_m < 1e-3:
        return Shape(0.0, start_m, end_m)
    corners = upper_hull(crest_x, crest_y)
    crest_x, crest_y = crest_x[corners], crest_y[corners]
    area_m2 = float(np.diff(crest_x) @ (crest_y[1:] + crest_y[:-1]) - width_m * (crest_y[0] + crest_y[-1])) / 2
    return Shape(width_m**3 / (12 * area_m2) if area_m2 > 0 else math.inf, start_m, end_m)


def _flank_m(x: Floats, over_m: Floats, to_site: bool) -> float:
    """Find where `over_m` first falls to zero. If it never does, take the site or the saddle before the next hill."""
    below = 1 + np.flatnonzero(over_m[1:] < 0)
    if not below.size:
        return float(x[-1 if to_site else np.argmin(over_m)])
    out = int(below[0])
    return float(x[out - 1] + (x[out] - x[out - 1]) * over_m[out - 1] / (over_m[out - 1] - over_m[out]))


def _slope(start: Point, end: Point) -> float:
    return (end.above_m - start.above_m) / (end.along_m - start.along_m)
