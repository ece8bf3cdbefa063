"""How often the Earth's bulge fades a path, after Vigants (BSTJ 60(6), 1981) and the Pathloss 5 manual."""

import math

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.ray import RayGeometry

_Z_99 = 2.32635


def gradient_n_km(k: float) -> float:
    """Convert an Earth radius factor K to a refractivity gradient."""
    return 157 * (1 / k - 1)


def deviation_n_km(k_median: float, k_99: float) -> float:
    """Find the gradient's standard deviation, from the median K and the K exceeded for 99 % of the time."""
    return (gradient_n_km(k_99) - gradient_n_km(k_median)) / _Z_99


def time_below_pct(k_critical: float, k_median: float, k_99: float) -> float:
    """Find how often K is below `k_critical`. The gradient is taken as normal on its subrefractive side."""
    deviations = (gradient_n_km(k_critical) - gradient_n_km(k_median)) / deviation_n_km(k_median, k_99)
    return 50 * math.erfc(deviations / math.sqrt(2))


def att_curvature(ray: RayGeometry, loss_db: float) -> float:
    """Find the 1/K at which −10 + 20·clearance/F1 first reaches −`loss_db`. `ray` is for K = 1."""
    room_m: Floats = ray.clearance_m - (10 - loss_db) / 20 * ray.fresnel_m
    return 1 + float(np.min(room_m[1:-1] / ray.bulge_m[1:-1]))
