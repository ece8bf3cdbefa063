"""ITM's forward scatter, relative to free space (ITM algorithm eq 4.63 to 4.67 and 6.8 to 6.9)."""

import math

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.itm.geometry import Geometry, Pair

# The frequency gain function's curves, for scattering efficiencies 1 to 5.
_GAIN_CURVES = ((25, 24), (80, 45), (177, 68), (395, 80), (705, 105))


def scatter_losses_db(
    path: Geometry, frequency_mhz: float, refractivity: float, near_m: float, far_m: float
) -> Pair | None:
    """Find the scatter loss at two distances. Gives None where the antennas are too low for scatter."""
    near_gain, far_gain = (_frequency_gain_db(path, frequency_mhz, refractivity, d) for d in (near_m, far_m))
    if far_gain is None:
        return None
    if far_gain > 15 or (near_gain or 0) > 15:
        near_gain = far_gain
    if near_gain is None:
        return None
    return (
        near_gain + _attenuation_db(path, frequency_mhz, refractivity, near_m),
        far_gain + _attenuation_db(path, frequency_mhz, refractivity, far_m),
    )


def _attenuation_db(path: Geometry, frequency_mhz: float, refractivity: float, distance_m: float) -> float:
    angle = path.angle_rad(distance_m)
    product_m = angle * distance_m
    if product_m <= 10e3:
        a, b, c = 133.4, 0.332e-3, -10.0
    elif product_m <= 70e3:
        a, b, c = 104.6, 0.212e-3, -2.5
    else:
        a, b, c = 71.8, 0.157e-3, 5.0
    climate_db = 0.1 * (refractivity - 301) * math.exp(-product_m / 40e3)
    return a + b * product_m + c * math.log10(product_m) + 10 * math.log10(frequency_mhz * angle**4) - climate_db


def _frequency_gain_db(path: Geometry, frequency_mhz: float, refractivity: float, distance_m: float) -> float | None:
    """Give H0 at a distance, or None where the antennas are too low."""
    angle = sum(path.horizon_rad) + distance_m / path.radius_m
    r1, r2 = (2 * frequency_mhz / 47.7 * angle * height for height in path.effective_m)
    if max(r1, r2) < 0.2:
        return None
    if path.horizon_m[0] < path.horizon_m[1]:
        r1, r2 = r2, r1
    offset_m = abs(path.horizon_m[0] - path.horizon_m[1])
    asymmetry = (distance_m - offset_m) / (distance_m + offset_m)
    crossing_m = (distance_m**2 - offset_m**2) * angle / (4 * distance_m)
    return float(frequency_gain_db(r1, r2, asymmetry, crossing_m, refractivity))


def frequency_gain_db(r1: Number, r2: Number, asymmetry: Number, crossing_m: Number, refractivity: Number) -> Floats:
    """Give the frequency gain function H0: the loss of low antennas (Technical Note 101 eq 9.3 to 9.5).

    `r1` and `r2` are 4πθh/λ for the two antennas, `asymmetry` is α/β, and `crossing_m` is the height at which the
    horizon rays cross above the direct line.
    """
    thinning = np.exp(-(np.minimum(1.7, crossing_m / 8e3) ** 6))
    efficiency = crossing_m / 1755.6 * (1 + (0.031 - 2.32e-3 * refractivity + 5.67e-6 * refractivity**2) * thinning)
    gain_db: Number = 0.0
    for number, (a, b) in enumerate(_GAIN_CURVES, start=1):
        weight = np.maximum(1 - np.abs(np.clip(efficiency, 1, 5) - number), 0)
        gain_db = gain_db + weight * sum(5 * np.log10(1 + a / r**4 + b / r**2) for r in (r1, r2))
    skew = np.log10(np.clip(asymmetry, 0.1, 10)) * np.log10(np.clip(r2 / r1 / asymmetry, 0.1, 10))
    gain_db = np.maximum(gain_db + np.minimum(gain_db, 6 * (0.6 - np.log10(np.maximum(efficiency, 1))) * skew), 0)
    root2 = math.sqrt(2)
    limit_db = 10 * np.log10(((1 + root2 / r1) * (1 + root2 / r2)) ** 2 * (r1 + r2) / (r1 + r2 + 2 * root2))
    return np.where(efficiency >= 1, gain_db, efficiency * gain_db + (1 - efficiency) * limit_db)
