"""The reflection point on a smooth Earth. All arguments broadcast."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Number

_HALVINGS = 36
_MOST_CONVERGENCE = 10.0  # in power: ray optics has no finite answer at a focus


class Specular(NamedTuple):
    """The geometry of a reflection, as arrays.

    Where `exists` is false, an antenna is under the plane or beyond its horizon, and the other members are NaN.
    """

    exists: Bools
    distance_km: Floats
    """The distance from end A."""
    grazing_rad: Floats
    path_difference_m: Floats
    divergence: Floats
    """A factor on the field (Pathloss 5 manual, "Two ray optics", eq 4)."""
    below_a_rad: Floats
    """The angle from the direct ray down to the reflected one, at end a."""
    below_b_rad: Floats


def specular(length_km: Number, above_a_m: Number, above_b_m: Number, radius_km: Number) -> Specular:
    """Find the reflection point for antennas at these heights above the plane.

    The effective radius may be infinite or negative.
    """
    length_m = 1000 * np.asarray(length_km)
    drop = 0.0005 / np.asarray(radius_km)
    low = np.zeros(np.broadcast(length_m, above_a_m, above_b_m, drop).shape)
    step = length_m / 2
    for _ in range(_HALVINGS):  # to where both antennas stand at the same angle above the tangent plane
        near = low + step
        far = length_m - near
        low += step * (above_a_m * far - above_b_m * near > drop * near * far * (near - far))
        step = step / 2
    near = low + step
    far = length_m - near
    a_m, b_m = above_a_m - drop * near**2, above_b_m - drop * far**2
    exists = np.asarray((np.minimum(above_a_m, above_b_m) > 0) & (np.minimum(a_m, b_m) > 0))
    near, a_m, b_m = (np.where(exists, value, np.nan) for value in (near, a_m, b_m))
    slope = (a_m + b_m) / length_m
    direct_rad = np.arctan((b_m - a_m) / length_m)
    grazing_rad = np.arctan(slope)
    difference_m = 4 * a_m * b_m / (np.hypot(length_m, a_m + b_m) + np.hypot(length_m, a_m - b_m))
    spread = np.maximum(np.abs(1 + 4 * drop * near * far / (length_m * slope)), 1 / _MOST_CONVERGENCE)
    return Specular(
        exists, near / 1000, grazing_rad, difference_m, spread**-0.5, grazing_rad + direct_rad, grazing_rad - direct_rad
    )
