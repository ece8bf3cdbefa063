"""The coupling through many cells, for every rain rate and rain height at once (P.452-17 §5.3, Steps 4 to 7)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.models.rain import p838
from hopscope.models.rain_scatter import rain
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.geometry import TOP_KM, Cells
from hopscope.models.rain_scatter.quadrature import weighted_points
from hopscope.models.rain_scatter.records import Conditions

_BLOCK = 1 << 13  # points of each beam at once, so that the arrays stay in the processor's cache


def couplings(
    cells: Cells,
    conditions: Conditions,
    gains: Gains,
    rain_mm_h: Floats,
    rain_height_km: Floats,
    count: int,
    progress: Callable[[float], None] | None = None,
    *,
    thin: bool = False,
) -> Floats:
    """Give Pr/Pt by eq 147 without its gases, for each cell, rain rate and rain height.

    The heights must rise. `count` is the number of points along each beam, and must be a power of two. `thin` halves
    the work, at the cost of the weakest couplings through an opaque cell.
    """
    ghz = conditions.frequency_ghz
    radius_km = float(rain.cell_diameter_km(rain_mm_h.min())) / 2
    near_field_km = rain.near_field_km(ghz, gains.peak_dbi(cells.antenna))
    k, alpha = p838.coefficients(ghz, conditions.tilt_deg, np.degrees(cells.elevation_rad))  # as eq 120 allows
    nepers_km = rain.NEPERS_PER_DB * k * rain_mm_h[:, None, None] ** alpha

    transfer = np.zeros((cells.pair.size, rain_mm_h.size, rain_height_km.size))
    visible = np.flatnonzero(cells.lowest_visible_km(radius_km) < TOP_KM)
    at_once = max(_BLOCK // count, 1)
    for start in range(0, count, _BLOCK):
        part = range(start, min(start + _BLOCK, count))
        for first in range(0, visible.size, at_once):
            rows = visible[first : first + at_once]
            own = cells.where(rows)
            points_km, weight = weighted_points(own, gains, near_field_km[:, rows], radius_km, part, count)
            wet_weight = _thinned(weight, points_km[2], float(rain_height_km[-1])) if thin else weight
            weights = weight, wet_weight
            transfer[rows] += _summed(own, points_km, weights, nepers_km[..., rows], rain_mm_h, rain_height_km)
        if progress:
            progress(part.stop / count)

    per_rate_db = (
        rain.reflectivity_dbz(rain_mm_h)
        - rain.non_rayleigh_loss_db(ghz[:, None], rain_mm_h, cells.scattering_deg[:, None])
        - conditions.mismatch_db[:, None]
        - rain.RADAR_CONSTANT_DB
    )
    per_cell = rain.rayleigh_factor(ghz, conditions.temperature_c) * ghz**2
    return np.asarray(transfer * (per_cell[:, None] * 10 ** (per_rate_db / 10))[..., None])


def _thinned(weight: Floats, height_km: Floats, rain_height_km: float) -> Floats:
    """Keep only some of the points that are fainter than their cell's mean, and let them stand for the others."""
    echo = weight / (1 + np.maximum(height_km - rain_height_km, 0)) ** 2
    chance = np.minimum(echo / (echo.mean(axis=1, keepdims=True) + 1e-300), 1)
    kept = np.diff((np.cumsum(chance, axis=1) + 0.5).astype(np.intp), axis=1, prepend=0) > 0
    return np.asarray(weight * kept / (chance + 1e-300))


class _Legs(NamedTuple):
    """The paths from both stations to some points, as far as they do not depend on the rain."""

    plan_km: Floats  # d_B, eq 106 and 119
    along_km: Floats  # d cos δα, eq 121 and 126
    aside_km2: Floats  # the square of d sin δα
    slope: Floats

    def outside_km(self, radius_km: float) -> Floats:
        """Find the length in plan from each station to the cell's wall (eq 121)."""
        half_km = np.maximum(radius_km**2 - self.aside_km2, 0)
        outside_km = self.along_km - np.sqrt(half_km, out=half_km)
        np.maximum(outside_km, 0, out=outside_km)
        return np.asarray(np.minimum(outside_km, self.plan_km, out=outside_km))


def _legs(stations_km: Floats, points_km: Floats) -> _Legs:
    x, y, z = points_km[:, None] - stations_km
    plan_km = np.sqrt(x * x + y * y + 1e-24)
    along_km = -(stations_km[0] * x + stations_km[1] * y) / plan_km
    return _Legs(plan_km, along_km, stations_km[0] ** 2 + stations_km[1] ** 2 - along_km**2, z / plan_km)


def _summed(
    cells: Cells,
    points_km: Floats,
    weights: tuple[Floats, Floats],
    nepers_km: Floats,
    rain_mm_h: Floats,
    heights_km: Floats,
) -> Floats:
    """Sum C_b + C_a of eq 136 and 137 over the points of each cell, for each rain rate and rain height.

    Rain that ends below both paths to a point does not attenuate them, and all rain that ends above both attenuates
    alike. So a point needs a term of its own only for the few heights between. The second weights serve the
    attenuated terms. Only they may be thinned out, since the faint points above an opaque cell are all that couples.
    """
    size, classes = cells.pair.size, heights_km.size
    seen = weights[0] > 0
    cell = np.repeat(np.arange(size), seen.sum(axis=1))
    dry_weight, wet_weight = (weight[seen] for weight in weights)
    points_km = np.array([part[seen] for part in points_km])
    height_km = points_km[2]
    radius_km2 = points_km[0] ** 2 + points_km[1] ** 2
    radii_km = rain.cell_diameter_km(rain_mm_h) / 2
    legs = _legs(cells.position_km.take(cell, axis=-1), points_km)

    rise_km = legs.slope * (legs.plan_km - legs.outside_km(float(radii_km.max())))  # from the wall, eq 131
    lowest_wet = np.searchsorted(heights_km, height_km - np.maximum(rise_km.max(axis=0), 0), "right")
    all_wet = np.maximum(np.searchsorted(heights_km, height_km - np.minimum(rise_km.min(axis=0), 0)), lowest_wet)
    point, column = _runs(lowest_wet, np.where(wet_weight > 0, np.minimum(all_wet + 1, classes), lowest_wet))
    wet_bin = (2 * cell[point] + (column == all_wet[point])) * classes + column
    terms = np.bincount(cell[point], minlength=size)
    depth_km = heights_km[column] - height_km[point]
    echo = wet_weight[point] * np.exp(rain.FADE_ABOVE_RAIN_PER_KM * np.minimum(depth_km, 0))  # eq 79
    paths = _WetPaths(_Legs._make(part.take(point, axis=-1) for part in legs), depth_km)
    wet_radius_km2 = radius_km2[point]

    dry = np.flatnonzero(lowest_wet)
    dry_bin = cell[dry] * classes + lowest_wet[dry] - 1
    dry_echo = dry_weight[dry] * np.exp(-rain.FADE_ABOVE_RAIN_PER_KM * height_km[dry])
    dry_radius_km2 = radius_km2[dry]

    wet_sums = np.empty((rain_mm_h.size, size, 2, classes))
    dry_sums = np.empty((rain_mm_h.size, size, classes))
    for row, (rate, radius_km) in enumerate(zip(rain_mm_h.tolist(), radii_km.tolist(), strict=True)):
        nepers = paths.length_km(radius_km, rain.outside_decay_km(rate))
        nepers *= np.repeat(-nepers_km[row], terms, axis=-1)
        passed = np.exp(nepers[0] + nepers[1])
        passed *= echo
        passed *= wet_radius_km2 < radius_km**2
        wet_sums[row].flat = np.bincount(wet_bin, passed, 2 * size * classes)
        dry_sums[row].flat = np.bincount(dry_bin, dry_echo * (dry_radius_km2 < radius_km**2), size * classes)
    above = np.cumsum(dry_sums[..., ::-1], axis=-1)[..., ::-1] * np.exp(rain.FADE_ABOVE_RAIN_PER_KM * heights_km)
    return np.asarray((above + wet_sums[:, :, 0] + np.cumsum(wet_sums[:, :, 1], axis=-1)).swapaxes(0, 1))


def _runs(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """List every whole number from each start to before its stop, with the index of its run."""
    lengths = stops - starts
    run = np.repeat(np.arange(starts.size), lengths)
    return run, np.arange(run.size) + (stops - np.cumsum(lengths))[run]


class _WetPaths:
    """Paths to points that are `depth_km` below the rain height, or above it if that is negative."""

    def __init__(self, legs: _Legs, depth_km: Floats) -> None:
        self._legs = legs
        self._rising = (legs.slope > 0).astype(float)
        self._secant = np.sqrt(1 + legs.slope**2)
        self._level_km = depth_km / (np.abs(legs.slope) + 1e-12)  # in plan, from the point to the rain height

    def length_km(self, radius_km: float, decay_km: float) -> Floats:
        """Find the length in the cell's rain that attenuates as much as each path."""
        outside_km = self._legs.outside_km(radius_km)
        inside_km = self._legs.plan_km - outside_km
        length_km = self._rising * inside_km
        length_km += self._level_km
        wet = length_km > 0
        np.minimum(length_km, inside_km, out=length_km)  # eq 128, 129 and 132
        outside_km *= -1 / decay_km
        np.exp(outside_km, out=outside_km)
        outside_km -= 1
        outside_km *= decay_km
        length_km -= outside_km  # eq 135
        length_km *= self._secant
        length_km *= wet
        return np.asarray(length_km)
