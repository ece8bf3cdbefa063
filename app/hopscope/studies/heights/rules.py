"""One antenna's clearance criteria, applied to a path."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hopscope.models.clearance.antenna_heights import Criterion, Hurdles, Pair, criterion_m, least_k
from hopscope.models.clearance.ray import bulge_m, fresnel_m
from hopscope.studies.heights.path import ClearancePath, highest_in_each

_REPORT_PARTS = 100


@dataclass(frozen=True)
class ClearancePoint:
    """One row of the clearance report: what the criteria require at a point, and what the ray gives."""

    distance_km: float
    lat: float
    lon: float
    ground_m: float
    structure_m: float
    criterion: str
    """The criterion that requires the most here: `first`, `second` or `minimum`."""
    bulge_m: float
    fresnel_m: float
    fixed_m: float
    required_m: float
    ray_m: float
    """The height of the straight line between the antennas, above sea level."""
    excess_m: float


class Rules:
    """The clearance criteria of one antenna, worked out along a path. Its arrays leave out the two ends."""

    def __init__(self, path: ClearancePath, criteria: Sequence[Criterion], minimum_m: float) -> None:
        self.path = path
        self.criteria = criteria
        self.minimum_m = minimum_m
        self.near_km = path.distance_km[1:-1]
        each_m = [criterion_m(self.near_km, path.length_km, path.longest_wave_m, rule) for rule in criteria]
        self._each_m = np.array(each_m)
        # A criterion below zero asks for an obstructed path on purpose, which a minimum of 0 m leaves possible.
        self.required_m = np.maximum(self._each_m.max(axis=0), minimum_m or -np.inf)
        self._top_m = path.top_m[1:-1] - np.interp(self.near_km, [0, path.length_km], path.feet_m)
        self._share = self.near_km / path.length_km
        self._zone_m = fresnel_m(self.near_km, path.length_km, path.longest_wave_m)
        self.hurdles = Hurdles(self._share, self._top_m + self.required_m)

    def met(self, heights_m: Pair) -> tuple[float, float, float | None]:
        """Measure a pair of heights against the first criterion.

        Returns the clearance in F1 at the criterion's K, the distance in km at which it is least, and the least K that
        gives the criterion's clearance.
        """
        first = self.criteria[0]
        length_km = self.path.length_km
        spare_m = heights_m[0] + (heights_m[1] - heights_m[0]) * self._share - self._top_m - first.fixed_m
        f1 = (spare_m - bulge_m(self.near_km, length_km, first.k_factor)) / self._zone_m
        k = least_k(self.near_km, length_km, spare_m - first.f1 * self._zone_m)
        return float(f1.min()), float(self.near_km[f1.argmin()]), k

    def report(self, heights_m: Pair, tolerance_m: float) -> list[ClearancePoint]:
        """List the tightest point in each hundredth of the path, if it is within the tolerance.

        The tightest point of all is always listed, and so is the tightest in Fresnel radii.
        """
        excess_m = self.hurdles.excess_m(*heights_m)
        tightest = highest_in_each(self.near_km, -excess_m, _REPORT_PARTS)
        listed = tightest[excess_m[tightest] <= max(tolerance_m, excess_m.min())]
        listed = np.union1d(listed, np.searchsorted(self.near_km, self.met(heights_m)[1]))
        return [self._point(index, float(excess_m[index])) for index in listed]

    def _point(self, index: int, excess_m: float) -> ClearancePoint:
        path = self.path
        at_km = self.near_km[index]
        required_m = float(self.required_m[index])
        which = int(self._each_m[:, index].argmax())
        rule = self.criteria[which]
        profile = path.profile
        after = int(np.searchsorted(profile.distance_km, at_km))
        around = slice(after - 1, after + 1)
        lon = np.interp(at_km, profile.distance_km[around], np.unwrap(profile.lon[around], period=360))
        return ClearancePoint(
            distance_km=float(at_km),
            lat=float(np.interp(at_km, profile.distance_km[around], profile.lat[around])),
            lon=float((lon + 180) % 360 - 180),
            ground_m=float(path.ground_m[index + 1]),
            structure_m=float(path.cover_m[index + 1]),
            criterion="minimum" if required_m > self._each_m[which, index] else ("first", "second")[which],
            bulge_m=float(bulge_m(at_km, path.length_km, rule.k_factor)),
            fresnel_m=float(rule.f1 * self._zone_m[index]),
            fixed_m=rule.fixed_m,
            required_m=required_m,
            ray_m=float(path.top_m[index + 1]) + required_m + excess_m,
            excess_m=excess_m,
        )
