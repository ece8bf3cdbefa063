"""Finding ground that is a true mirror: water, or land so even that the places of the nulls can be predicted.

Every array has a row for each path. Points may be unevenly spaced, and repeated.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.diffraction.delta_bullington import knife_edge_loss_db

MOST_LOBES = 0.1
"""Ground is uneven if its roughness can move a null by more than this part of a lobe."""
PROUD_F1 = 0.25
"""Ground less than this above the plane is part of the mirror (Rayleigh's limit)."""
_LEVEL_M_KM = 0.01
_LEAST_LEVEL_SHARE, _LEAST_ZONE_SHARE = 0.03, 0.5
_MOST_LEVELS = 3
_LEAST_LAND_KM = 0.5  # over a few cells, interpolated ground is even whatever it is really like
_MOST_SHIELDING_DB = 3.0  # a ray weakened by more leaves no deep null


class Mirrors(NamedTuple):
    """The reflecting plane of each path. All values are NaN where a path has none."""

    start_km: Floats
    end_km: Floats
    at_a_m: Floats
    """The plane's elevation when it is extended to end A."""
    at_b_m: Floats
    roughness_m: Floats


class Paths(NamedTuple):
    """Profiles with their antennas. The last four members are columns, with one value for each path."""

    distance_km: Floats
    ground_m: Floats
    top_m: Floats
    """With trees and buildings."""
    antenna_a_m: Floats
    """Above sea level."""
    antenna_b_m: Floats
    radius_km: Floats
    wavelength_m: Floats

    def only(self, rows: Ints) -> "Paths":
        """Pick some of the paths."""
        return Paths._make(part[rows] for part in self)

    @property
    def length_km(self) -> Floats:
        """A column of the lengths."""
        return self.distance_km[:, -1:]

    def fresnel_m(self, at_km: Floats) -> Floats:
        """Give the radius of the first Fresnel zone at these distances."""
        return np.sqrt(1000 * self.wavelength_m * at_km * (self.length_km - at_km) / self.length_km)


def find_mirrors(paths: Paths, least_f1: Floats, critical_km: Floats) -> Mirrors:
    """Find each path's mirror: a long level stretch, or else even ground around its point of least clearance.

    An obstructed path gets no mirror. Nor does land under a path that is not clear of its first Fresnel zone.
    """
    found = np.full((len(Mirrors._fields), least_f1.size), np.nan)
    rows = np.flatnonzero(least_f1 > 0)
    if rows.size:
        _level_mirrors(paths.only(rows), rows, found)
    rows = np.flatnonzero((least_f1 > 1) & np.isnan(found[0]))
    if rows.size:
        _land_mirrors(paths.only(rows), least_f1[rows, None], critical_km[rows, None], rows, found)
    return Mirrors(*found)


def level_steps(distance_km: Floats, ground_m: Floats) -> Bools:
    """Tell for each step between two points whether it is dead level, as water is in terrain data."""
    return np.abs(np.diff(ground_m)) <= _LEVEL_M_KM * np.diff(distance_km) + 1e-9


def _level_mirrors(paths: Paths, rows: Ints, found: Floats) -> None:
    """Try the longest level stretches in turn, each with all the level ground at its height."""
    level = level_steps(paths.distance_km, paths.ground_m) & (paths.top_m[:, 1:] == paths.ground_m[:, 1:])
    km = paths.distance_km[:, 1:]
    run_km = km - np.maximum.accumulate(np.where(level, 0, km), axis=1)
    for _ in range(_MOST_LEVELS):
        last = run_km.argmax(axis=1)[:, None]
        long = np.take_along_axis(run_km, last, 1) >= _LEAST_LEVEL_SHARE * paths.length_km
        left = np.flatnonzero(long[:, 0] & np.isnan(found[0, rows]))
        if not left.size:
            return
        paths, level, run_km, rows = paths.only(left), level[left], run_km[left], rows[left]
        surface_m = np.take_along_axis(paths.ground_m, last[left] + 1, 1)
        point_km, grazing_rad = _reflection_point(paths, surface_m, surface_m)
        start_km, end_km = _zone_km(paths, point_km, grazing_rad)
        surface = level & (np.abs(paths.ground_m[:, 1:] - surface_m) < 0.1)
        covered_km = (_steps_within_km(paths, start_km, end_km) * surface).sum(axis=1, keepdims=True)
        mirrors = Mirrors(start_km, end_km, surface_m, surface_m, 0 * surface_m)
        _keep(paths, mirrors, point_km, covered_km >= _LEAST_ZONE_SHARE * (end_km - start_km), rows, found)
        run_km[surface] = 0


def _land_mirrors(paths: Paths, least_f1: Floats, point_km: Floats, rows: Ints, found: Floats) -> None:
    """Fit a plane around the critical point, and then again around that plane's own reflection point."""
    grazing_rad: Floats
    span_km = point_km * (paths.length_km - point_km) / paths.length_km
    grazing_rad = least_f1 * paths.fresnel_m(point_km) / (1000 * span_km)
    mirrors = _fitted(paths, *_zone_km(paths, point_km, grazing_rad))
    likely = np.flatnonzero(_lobes(paths, mirrors, grazing_rad) < 3 * MOST_LOBES)
    if not likely.size:
        return
    paths = paths.only(likely)
    point_km, grazing_rad = _reflection_point(paths, mirrors.at_a_m[likely], mirrors.at_b_m[likely])
    mirrors = _fitted(paths, *_zone_km(paths, point_km, grazing_rad))
    point_km, grazing_rad = _reflection_point(paths, mirrors.at_a_m, mirrors.at_b_m)
    even = _lobes(paths, mirrors, grazing_rad) <= MOST_LOBES
    holds_point = (mirrors.start_km < point_km) & (point_km < mirrors.end_km)
    wide = mirrors.end_km - mirrors.start_km >= _LEAST_LAND_KM
    # Trees or roofs of one typed height are even, but are no mirror.
    covered = paths.top_m[:, 1:] > paths.ground_m[:, 1:]
    covered_km = (_steps_within_km(paths, mirrors.start_km, mirrors.end_km) * covered).sum(axis=1, keepdims=True)
    bare = covered_km <= (1 - _LEAST_ZONE_SHARE) * (mirrors.end_km - mirrors.start_km)
    _keep(paths, mirrors, point_km, even & holds_point & wide & bare, rows[likely], found)


def _lobes(paths: Paths, mirrors: Mirrors, grazing_rad: Floats) -> Floats:
    return 2 * mirrors.roughness_m * grazing_rad / paths.wavelength_m


def _reflection_point(paths: Paths, at_a_m: Floats, at_b_m: Floats) -> tuple[Floats, Floats]:
    """Give the distance and the grazing angle on a plane (ITU-R P.452-17 eq 25). NaN where it cannot reflect."""
    a_m, b_m, length_km = paths.antenna_a_m - at_a_m, paths.antenna_b_m - at_b_m, paths.length_km
    total_m = np.where(np.minimum(a_m, b_m) > 0, a_m + b_m, np.nan)
    m = 250 * length_km**2 / (paths.radius_km * total_m)
    angle = np.arccos(np.clip(1.5 * (a_m - b_m) / total_m * np.sqrt(3 * m / (m + 1) ** 3), -1, 1))
    # cos((π + angle)/3) as a sine, which keeps its digits on a nearly flat Earth.
    point_km = length_km / 2 * (1 + 2 * np.sqrt((m + 1) / (3 * m)) * np.sin((np.pi / 2 - angle) / 3))
    grazing_rad = (total_m - 500 * (point_km**2 + (length_km - point_km) ** 2) / paths.radius_km) / (1000 * length_km)
    seen = (grazing_rad > 0) & (point_km > 0) & (point_km < length_km)
    return np.where(seen, point_km, np.nan), np.where(seen, grazing_rad, np.nan)


def _zone_km(paths: Paths, point_km: Floats, grazing_rad: Floats) -> tuple[Floats, Floats]:
    """Give the ends of the first Fresnel zone on the plane. Each lies F1/ψ from the point, or less near an antenna."""
    reach_km = paths.fresnel_m(point_km) / (1000 * grazing_rad)
    far_km = paths.length_km - point_km
    return (
        point_km - reach_km * point_km / np.hypot(reach_km, point_km),
        point_km + reach_km * far_km / np.hypot(reach_km, far_km),
    )


def _steps_within_km(paths: Paths, start_km: Floats, end_km: Floats) -> Floats:
    return np.diff(np.minimum(np.maximum(paths.distance_km, start_km), end_km))


def _fitted(paths: Paths, start_km: Floats, end_km: Floats) -> Mirrors:
    """Fit a line by least squares, with each step weighted by its length."""
    weight = _steps_within_km(paths, start_km, end_km) / (end_km - start_km)

    def mean(*factors: Floats) -> Floats:
        return np.einsum(",".join(["ij"] * (len(factors) + 1)) + "->i", weight, *factors)[:, None]

    km = paths.distance_km[:, 1:] + paths.distance_km[:, :-1]
    top_m = paths.top_m[:, 1:] + paths.top_m[:, :-1]
    mean_km, mean_m = mean(km) / 2, mean(top_m) / 2
    km, top_m = km / 2 - mean_km, top_m / 2 - mean_m
    covariance = mean(km, top_m)
    slope = covariance / np.maximum(mean(km, km), 1e-12)
    roughness_m = np.sqrt(np.maximum(mean(top_m, top_m) - slope * covariance, 0))
    at_a_m = mean_m - slope * mean_km
    return Mirrors(start_km, end_km, at_a_m, at_a_m + slope * paths.length_km, roughness_m)


def _keep(paths: Paths, mirrors: Mirrors, point_km: Floats, good: Bools, rows: Ints, found: Floats) -> None:
    """Store the good mirrors whose reflected ray is not shielded by other ground, trees or buildings."""
    chosen = np.flatnonzero(good)
    if not chosen.size:
        return
    paths, mirrors, point_km = paths.only(chosen), Mirrors._make(part[chosen] for part in mirrors), point_km[chosen]
    km, top_m, length_km = paths.distance_km[:, 1:-1], paths.top_m[:, 1:-1], paths.length_km
    slope = (mirrors.at_b_m - mirrors.at_a_m) / length_km
    corner_m = mirrors.at_a_m + slope * point_km + 500 * point_km * (length_km - point_km) / paths.radius_km
    ray_m = corner_m + np.where(
        km < point_km,
        (paths.antenna_a_m - corner_m) / point_km * (point_km - km),
        (paths.antenna_b_m - corner_m) / (length_km - point_km) * (km - point_km),
    )
    zone_m = paths.fresnel_m(km)
    proud = top_m - (mirrors.at_a_m + slope * km) > np.maximum(PROUD_F1 * zone_m, 3 * mirrors.roughness_m)
    nu = np.sqrt(2) * (top_m + 500 * km * (length_km - km) / paths.radius_km - ray_m) / zone_m
    open_to_both = knife_edge_loss_db(np.where(proud, nu, -1).max(axis=1)) <= _MOST_SHIELDING_DB
    found[:, rows[chosen[open_to_both]]] = np.array(mirrors)[:, open_to_both, 0]
