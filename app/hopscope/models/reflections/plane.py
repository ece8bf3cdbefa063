"""The reflective plane: a straight line through part of the profile, before the Earth's bulge is added."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats

_FIT_POINTS = 50


class Plane(NamedTuple):
    """A reflective plane, with its limits along the path and its elevation at both ends of the path."""

    start_km: float
    end_km: float
    at_a_m: float
    """Its elevation when extended to end a."""
    at_b_m: float
    roughness_m: float
    """The standard deviation of the ground about it."""


def fit_plane(distance_km: Floats, ground_m: Floats, start_km: float, end_km: float, two_point: bool = False) -> Plane:
    """Fit a plane by least squares through 50 equally spaced points, or through the ground at its two limits."""
    at_km = np.linspace(start_km, end_km, _FIT_POINTS)
    at_m = np.interp(at_km, distance_km, ground_m)
    if two_point:
        slope = (at_m[-1] - at_m[0]) / (end_km - start_km)
        at_a_m = at_m[0] - slope * start_km
    else:
        offset_km = at_km - at_km.mean()
        slope = offset_km @ (at_m - at_m.mean()) / (offset_km @ offset_km)
        at_a_m = at_m.mean() - slope * at_km.mean()
    roughness_m = float(np.std(at_m - slope * at_km))
    return Plane(start_km, end_km, float(at_a_m), float(at_a_m + slope * distance_km[-1]), roughness_m)


def visible_from_both(distance_km: Floats, top_m: Floats, a_m: float, b_m: float, radius_km: float) -> Bools:
    """Mark the points that both antennas see. `a_m` and `b_m` are above sea level."""
    near_km = distance_km[1:-1]
    far_km = distance_km[-1] - near_km
    curved_m = top_m[1:-1] + 500 * near_km * far_km / radius_km
    from_a, from_b = (curved_m - a_m) / near_km, ((curved_m - b_m) / far_km)[::-1]
    seen = (from_a >= np.maximum.accumulate(from_a)) & (from_b >= np.maximum.accumulate(from_b))[::-1]
    return np.concatenate([[False], seen, [False]])


def visible_plane(distance_km: Floats, ground_m: Floats, a_m: float, b_m: float, radius_km: float) -> Plane | None:
    """Find the Pathloss manual's automatic plane, on the ground that both antennas see.

    It reaches one standard deviation to each side of that ground's mean distance. Returns None if there is too little
    such ground.
    """
    even_km = np.linspace(0, distance_km[-1], max(distance_km.size, 501))  # a typed profile is unevenly spaced
    seen_km = even_km[visible_from_both(even_km, np.interp(even_km, distance_km, ground_m), a_m, b_m, radius_km)]
    if seen_km.size < 2:
        return None
    middle_km = float(seen_km.mean())
    spread_km = float(seen_km.std())
    limits_km = max(middle_km - spread_km, 0.0), min(middle_km + spread_km, float(distance_km[-1]))
    return fit_plane(distance_km, ground_m, *limits_km)
