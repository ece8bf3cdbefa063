"""Multipath fading after Vigants, "Space-Diversity Engineering", BSTJ 54(1), 1975.

In the metric form of the Pathloss 5 manual.
"""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.geo.lengths import FOOT_M

MIN_FADE_DB = 15.0


def c_factor(climate_factor: Number, roughness_m: Number) -> Floats:
    """Find the C factor from the climate and the path's roughness, which counts from 20 to 140 ft."""
    return np.asarray(climate_factor * (np.clip(roughness_m / FOOT_M, 20, 140) / 50) ** -1.3)


def occurrence_pct(c: Number, distance_km: Number, frequency_ghz: Number) -> Floats:
    """Find p0. A fade of A dB is exceeded for p0·10^(−A/10) percent of the worst month."""
    return np.asarray(100 * 6.0e-7 * c * frequency_ghz * distance_km**3)


def worst_month_to_year(mean_temperature_c: Number) -> Floats:
    """Find the fading season as a share of the year.

    It is a quarter at 50 °F, and the temperature counts from 35 to 75 °F.
    """
    return np.asarray(0.25 * np.clip(mean_temperature_c * 1.8 + 32, 35, 75) / 50)
