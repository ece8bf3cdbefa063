"""Clearance criteria and the antenna heights that meet them (Pathloss 5 manual, "Antenna heights")."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.ray import bulge_m, fresnel_m

Pair = tuple[float, float]


class Criterion(NamedTuple):
    """Room for the Earth's bulge at K, plus a fraction of the first Fresnel radius, plus a fixed height."""

    k_factor: float
    f1: float
    fixed_m: float = 0.0


def criterion_m(near_km: Floats, length_km: float, wavelength_m: float, criterion: Criterion) -> Floats:
    """Find the clearance that a criterion requires at each point (eq 1)."""
    zone_m = criterion.f1 * fresnel_m(near_km, length_km, wavelength_m)
    return bulge_m(near_km, length_km, criterion.k_factor) + zone_m + criterion.fixed_m


def least_k(near_km: Floats, length_km: float, spare_m: Floats) -> float | None:
    """Find the least K whose bulge fits in `spare_m` at every point. None if even a flat Earth leaves no room."""
    room = float((spare_m / bulge_m(near_km, length_km, 1.0)).min())
    return 1 / room if room > 0 else None


class Hurdles:
    """Points that the ray must pass over: each `needed_m` above the line between the feet of the two towers.

    `share` is each point's part of the way from a to b, strictly between 0 and 1.
    """

    def __init__(self, share: Floats, needed_m: Floats) -> None:
        self.share = share
        self.needed_m = needed_m
        self._b_at_zero_m = needed_m / share
        self._b_per_a = (1 - share) / share

    def excess_m(self, a_m: float, b_m: float) -> Floats:
        """Give the ray's height above each point, for these antenna heights."""
        return a_m + (b_m - a_m) * self.share - self.needed_m

    def least_b_m(self, a_m: float) -> float:
        """Find the least height at B that clears every point, for a height at A."""
        return float((self._b_at_zero_m - self._b_per_a * a_m).max())

    def least_a_m(self, b_m: float) -> float:
        """Find the least height at A that clears every point, for a height at B."""
        return float(((self.needed_m - self.share * b_m) / (1 - self.share)).max())

    def optimum_m(self, lowest_m: Pair, highest_m: Pair = (np.inf, np.inf)) -> Pair | None:
        """Find the heights with the least sum of squares. None if even the highest do not clear.

        The least height at B is convex in the height at A, so the sum is too, and its slope can be bisected.
        """
        low_m = max(lowest_m[0], self.least_a_m(highest_m[1]))
        if low_m > highest_m[0] or lowest_m[1] > highest_m[1]:
            return None
        high_m = min(highest_m[0], max(low_m, self.least_a_m(lowest_m[1])))
        while high_m - low_m > 1e-12 * max(high_m, 1):
            a_m = (low_m + high_m) / 2
            b_m = self._b_at_zero_m - self._b_per_a * a_m
            critical = b_m.argmax()
            if a_m < b_m[critical] * self._b_per_a[critical]:
                low_m = a_m
            else:
                high_m = a_m
        return high_m, min(max(self.least_b_m(high_m), lowest_m[1]), highest_m[1])
