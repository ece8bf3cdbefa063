"""The ground as rays meet it."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints

_BLOCK = 64
_KINK = 1e-4
_LONG = 0.025  # a change of slope; a share of the path
_SMOOTH_F1 = 0.25  # Rayleigh's λ/(8ψ), at the grazing angle of first-zone clearance


class Arcs(NamedTuple):
    """Parabolas, one for each ray, from `x_m` to `end_m`."""

    x_m: Floats
    end_m: Floats
    z_m: Floats
    slope: Floats
    curvature: Floats

    def height_m(self, at_m: Floats) -> Floats:
        run_m = at_m - self.x_m
        return self.z_m + run_m * (self.slope + 0.5 * self.curvature * run_m)

    def column(self, rows: Ints | slice) -> "Arcs":
        return Arcs(*(values[rows, None] for values in self))


class Surface:
    """The ground, which is straight between its points. A ray ends where it meets a stretch that is no `mirror`."""

    def __init__(self, x_m: Floats, z_m: Floats, mirror: Bools, smooth_m: Floats | None = None) -> None:
        self.x_m = x_m
        self.z_m = z_m
        self.mirror = mirror
        self._middle_m = (x_m[1:] + x_m[:-1]) / 2
        self._slope = np.diff(z_m if smooth_m is None else smooth_m) / np.diff(x_m)
        # Blocks share their edge points, so every stretch lies whole in one block.
        self._points = np.minimum(np.arange(0, x_m.size - 1, _BLOCK)[:, None] + np.arange(_BLOCK + 1), x_m.size - 1)
        self._x_m, self._z_m = x_m[self._points], z_m[self._points]
        self._top_m = self._z_m.max(axis=1)

    def slope(self, x_m: Floats) -> Floats:
        """Give the ground's slope. It has no steps at the points, so that neighbouring rays stay neighbours."""
        return np.asarray(np.interp(x_m, self._middle_m, self._slope))

    def reflects(self, x_m: Floats) -> Bools:
        """Tell whether the ground at each distance is a mirror."""
        after = np.clip(np.searchsorted(self.x_m, x_m), 1, self.x_m.size - 1)
        return self.mirror[after - 1] & self.mirror[after]

    def first_hit_m(self, arcs: Arcs) -> Floats:
        """Find where each arc first goes under the surface. It is infinite if the arc does not."""
        hit_m = np.full(arcs.x_m.shape, np.inf)
        each = arcs.column(slice(None))
        start_m, end_m = np.maximum(self._x_m[:, 0], each.x_m), np.minimum(self._x_m[:, -1], each.end_m)
        sag_m = np.maximum(each.curvature, 0) * (end_m - start_m) ** 2 / 8
        near = (start_m < end_m) & (np.minimum(each.height_m(start_m), each.height_m(end_m)) - sag_m < self._top_m)
        rays = np.flatnonzero(near.any(axis=1))
        while rays.size:
            block = near[rays].argmax(axis=1)
            near[rays, block] = False
            hit_m[rays] = self._hit_in_block_m(arcs.column(rays), block)
            rays = rays[np.isinf(hit_m[rays]) & near[rays].any(axis=1)]
        return hit_m

    def _hit_in_block_m(self, arcs: Arcs, block: Ints) -> Floats:
        x_m = self._x_m[block]
        gap_m = arcs.height_m(x_m) - self._z_m[block]
        # The arc is carried on to the point after its end; a crossing found out there is dropped below.
        under = (gap_m[:, 1:] < 0) & (x_m[:, 1:] > arcs.x_m) & (x_m[:, :-1] < arcs.end_m)
        hit_m = np.full(block.shape, np.inf)
        rows = np.flatnonzero(under.any(axis=1))
        first = under[rows].argmax(axis=1)
        left_m, right_m = x_m[rows, first], x_m[rows, first + 1]
        width_m = right_m - left_m
        half = arcs.curvature[rows, 0] / 2
        gap_right_m = gap_m[rows, first + 1]
        fall = (gap_m[rows, first] - gap_right_m) / width_m - half * width_m  # of the gap, at the right-hand point
        root = np.sqrt(np.maximum(fall**2 - 4 * half * gap_right_m, 0))
        back_m = -2 * gap_right_m / np.maximum(fall + root, 1e-300 - gap_right_m * 1e-12)
        found_m = np.maximum(right_m - back_m, np.maximum(left_m, arcs.x_m[rows, 0]))
        hit_m[rows] = np.where(found_m <= arcs.end_m[rows, 0], found_m, np.inf)
        return hit_m


def smoothed_surface(
    x_m: Floats, ground_m: Floats, cover_m: Floats, allowed: Bools, window_m: float, wavelength_m: float
) -> Surface:
    """Smooth the ground into the surface that reflects rays.

    A wave is reflected by kilometres of ground, not by one cell of a raster, so the mirror is the ground's moving
    average. Ground that strays from it by more than Rayleigh's limit keeps its own height and does not reflect. Nor
    does anything that stands on the ground. A long straight stretch, such as water, is left as it is.
    """
    smooth_m = _moving_average(x_m, _moving_average(x_m, ground_m, window_m), window_m) if window_m else ground_m
    smooth_m = np.where(long_and_straight(x_m, ground_m), ground_m, smooth_m)
    limit_m = _SMOOTH_F1 * np.sqrt(wavelength_m * x_m * (x_m[-1] - x_m) / x_m[-1])
    even = (np.abs(ground_m - smooth_m) <= limit_m + 1e-6) & (cover_m <= 0)
    return Surface(x_m, np.where(even, smooth_m, ground_m + cover_m), even & allowed, smooth_m)


def long_and_straight(x_m: Floats, z_m: Floats) -> Bools:
    """Mark the points of long stretches that have one slope, such as water."""
    slope = np.diff(z_m) / np.diff(x_m)
    run = np.concatenate([[0], np.cumsum(np.abs(np.diff(slope)) > _KINK)])
    long = np.bincount(run, np.diff(x_m))[run] > _LONG * x_m[-1]
    return np.concatenate([long, [False]]) | np.concatenate([[False], long])


def _moving_average(x_m: Floats, z_m: Floats, window_m: float) -> Floats:
    """Average the heights over a window. It narrows toward the ends, which leaves a straight slope as it is."""
    step_m = np.diff(x_m)
    rise_m = np.diff(z_m)
    area_m2 = np.concatenate([[0], np.cumsum(step_m * (z_m[:-1] + rise_m / 2))])

    def area_to(at_m: Floats) -> Floats:
        left = np.clip(np.searchsorted(x_m, at_m) - 1, 0, step_m.size - 1)
        run_m = at_m - x_m[left]
        return np.asarray(area_m2[left] + run_m * (z_m[left] + rise_m[left] * run_m / (2 * step_m[left])))

    half_m = np.minimum(window_m / 2, np.minimum(x_m, x_m[-1] - x_m))
    return np.where(half_m > 0.5, (area_to(x_m + half_m) - area_to(x_m - half_m)) / np.maximum(2 * half_m, 1), z_m)
